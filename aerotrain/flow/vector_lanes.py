"""Sixteen numbers that numba treats as one, so that a kernel compiles to vector instructions.

LLVM maps the type onto whatever registers the processor has. Inside a kernel, lanes take
+, −, × and ÷ with each other and with plain numbers, which adopt the lanes' precision.
"""

import operator
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
_FLAGS = ("contract", "nnan", "nsz")  # fuse a·b + c and drop 0·x, but never reorder a sum


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Any) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, WIDTH))


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as lanes of the result's type, with plain numbers repeated in every lane."""
    lanes = signature.return_type

    def spread(value: Any, kind: Any) -> Any:
        number = context.cast(builder, value, kind, lanes.dtype)
        empty = context.get_value_type(lanes)(None)
        first = builder.insert_element(empty, number, ir.IntType(32)(0))
        return _shuffle(builder, first, [0] * WIDTH)

    return [v if t == lanes else spread(v, t) for v, t in zip(values, signature.args, strict=True)]


def _define_arithmetic(function: Any, instruction: str) -> None:
    def result_type(left: Any, right: Any) -> Any:
        kinds = {kind for kind in (left, right) if isinstance(kind, _LanesType)}
        return kinds.pop() if len(kinds) == 1 else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = _operands(context, builder, signature, values)
        return getattr(builder, instruction)(*operands, flags=_FLAGS)

    type_callable(function)(lambda context: result_type)
    for pair in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(function, *pair)(emit)


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_arithmetic(getattr(operator, _name), _code)
    _define_arithmetic(getattr(operator, f"i{_name}"), _code)


def _address(context: Any, builder: Any, signature: Any, values: Any, lanes: Any) -> Any:
    """Where `array[*row, 0]` lies, for arguments that start with an array and a row."""
    array_type, row_type = signature.args[:2]
    row = zip(cgutils.unpack_tuple(builder, values[1]), row_type, strict=True)
    index = [context.cast(builder, value, kind, types.intp) for value, kind in row]
    array = context.make_array(array_type)(context, builder, values[0])
    first = cgutils.get_item_pointer(
        context, builder, array_type, array, [*index, index[0].type(0)]
    )
    return builder.bitcast(first, context.get_value_type(lanes).as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def load(_: Any, array: Any, row: Any) -> Any:
    """`array[*row, :]` of a contiguous array whose last axis has `WIDTH` entries."""
    lanes = _LanesType(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values, lanes)
        return builder.load(address, align=4, typ=context.get_value_type(lanes))

    return lanes(array, row), emit


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    """`array[*row, :] = lanes`, converted to the array's precision."""
    stored = _LanesType(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        convert = builder.fptrunc if stored.dtype < lanes.dtype else builder.fpext
        value = convert(values[2], context.get_value_type(stored))
        builder.store(value, _address(context, builder, signature, values, stored), align=4)

    return types.none(array, row, lanes), emit


def _conversion(dtype: Any, instruction: str) -> Any:
    def convert(_: Any, lanes: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return getattr(builder, instruction)(*values, context.get_value_type(_LanesType(dtype)))

        return _LanesType(dtype)(lanes), emit

    return intrinsic(convert)


single, double = _conversion(types.float32, "fptrunc"), _conversion(types.float64, "fpext")


@intrinsic  # type: ignore[untyped-decorator]
def sqrt(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(values[0].type, [values[0].type])
        name = f"llvm.sqrt.v{WIDTH}f{lanes.dtype.bitwidth}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

    return lanes(lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def by_sign(_: Any, test: Any, if_negative: Any, otherwise: Any) -> Any:
    """`if_negative` in the lanes where `test` < 0, and `otherwise` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        tested, *choices = _operands(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered("<", tested, tested.type(None)), *choices)

    return test(test, if_negative, otherwise), emit


@intrinsic  # type: ignore[untyped-decorator]
def total(_: Any, lanes: Any) -> Any:
    """The sum over the lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        while half := vector.type.count // 2:
            halves = (_shuffle(builder, vector, [*range(at, at + half)]) for at in (0, half))
            vector = builder.fadd(*halves)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return lanes.dtype(lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def match_exponent(_: Any, value: Any, model: Any) -> Any:
    """(value·2ᵏ, k) for the whole k that brings a positive float32 `value` nearest to `model`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.VectorType(ir.IntType(32), WIDTH)
        own, wanted = (builder.bitcast(each, bits) for each in values)
        mantissa, half = bits([23] * WIDTH), bits([1 << 22] * WIDTH)
        k = builder.ashr(builder.add(builder.sub(wanted, own), half), mantissa)
        scaled = builder.bitcast(builder.add(own, builder.shl(k, mantissa)), values[0].type)
        exponent = builder.sitofp(k, values[0].type)
        return context.make_tuple(builder, signature.return_type, [scaled, exponent])

    return types.UniTuple(value, 2)(value, model), emit
