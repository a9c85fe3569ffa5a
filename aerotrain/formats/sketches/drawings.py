"""Draw an SVG or a DXF as a PNG. This runs in a process of its own."""

import io
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from aerotrain.arrays import Floats

MOST_ELEMENTS, MOST_DEPTH = 200_000, 100

_PIXELS, _LONGEST = 6e6, 16_000
_SVG = "http://www.w3.org/2000/svg"
# No picture, script or font is loaded, and no effect blurs an outline.
_LEFT_OUT = {"image", "feImage", "script", "foreignObject", "text", "filter", "metadata"}
_NOT_OUTLINES = {"DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "VIEWPORT"}
_VIEW_LAYERS = ("side|profile", "plan|top", "front")


def main(kind: str) -> None:
    """From standard input to standard output. The last line of standard error is the fault."""
    try:
        picture = {"svg": svg_picture, "dxf": dxf_picture}[kind](sys.stdin.buffer.read())
    except ImportError:
        raise
    except Exception as error:
        sys.exit(" ".join(str(error).split()) or "it is damaged")
    sys.stdout.buffer.write(picture)


def svg_picture(data: bytes) -> bytes:
    import resvg_py
    from PIL import Image

    text = ElementTree.tostring(_inert(data), encoding="unicode")

    def drawn(width: int, height: int) -> bytes:
        options: dict[str, Any] = {"skip_system_fonts": True, "dpi": 96}
        return bytes(resvg_py.svg_to_bytes(text, width=width, height=height, **options))

    width, height = Image.open(io.BytesIO(drawn(400, 400))).size
    scale = _scale(width, height)
    return drawn(round(scale * width), round(scale * height))


def _scale(width: float, height: float) -> float:
    return float(min((_PIXELS / (width * height)) ** 0.5, _LONGEST / max(width, height)))


def _inert(data: bytes) -> ElementTree.Element:
    """The drawing with no link out of itself. An entity may stand only for a short plain text, as
    some programs write their namespaces and styles."""
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    kept: list[bool] = []
    count = 0

    def declare(name: str, _: bool, value: str | None, *__: object) -> None:
        if value is None or len(value) > 300 or re.search("[&%<]", value):
            raise ValueError(f'it declares the entity "{name:.40}", which is never followed')

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MOST_ELEMENTS or len(kept) >= MOST_DEPTH:
            raise ValueError(f"it has over {MOST_ELEMENTS:,} elements or {MOST_DEPTH} levels")
        name = name.removeprefix("svg:")
        if not kept and name != "svg":
            raise ValueError(f"it starts with <{name:.40}>, and not <svg>")
        kept.append(all(kept) and name not in _LEFT_OUT and ":" not in name)
        if kept[-1]:
            plain = {key: value for key, value in attributes.items() if ":" not in key}
            link = plain.pop("href", None) or attributes.get("xlink:href", "")
            own = {"href": link} if link.startswith("#") else {}
            builder.start(name, {**plain, **own, "xmlns": _SVG})

    def end(name: str) -> None:
        if kept.pop():
            builder.end(name.removeprefix("svg:"))

    parser.EntityDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: builder.data(text) if all(kept) else None
    parser.Parse(data.lstrip(), True)
    root = builder.close()
    ElementTree.SubElement(root, "style").text = "* { filter: none !important }"
    return root


def dxf_picture(data: bytes) -> bytes:
    from ezdxf import recover
    from ezdxf.filemanagement import read
    from ezdxf.lldxf.tagger import binary_tags_loader
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    if data.startswith(b"AutoCAD Binary DXF"):
        from ezdxf.document import Drawing

        drawing = Drawing.load(binary_tags_loader(data))
    elif data.startswith((b"\xff\xfe", b"\xfe\xff")):
        drawing = read(io.StringIO(data.decode("utf-16"), newline=None))
    else:
        drawing, _ = recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))
    hidden = {layer.dxf.name for layer in drawing.layers if layer.is_off() or layer.is_frozen()}
    curves: list[tuple[str, Floats]] = []
    for count, entity in enumerate(_entities(drawing.modelspace(), 0)):
        if count > MOST_ELEMENTS:
            raise ValueError(f"it has over {MOST_ELEMENTS:,} entities")
        if (layer := entity.dxf.get("layer", "0")) not in hidden:
            curves += [(layer, np.array(points)) for points in _flattened(entity)]
    if not curves:
        raise ValueError("its model space holds no lines")
    lines = _laid_out(curves)
    low, high = np.concatenate(lines).min(axis=0), np.concatenate(lines).max(axis=0)
    if not (np.isfinite(high - low).all() and (high > low).all()):
        raise ValueError("its lines enclose nothing")
    margin = 0.05 * (high - low).min()
    size = high - low + 2 * margin
    pixels = np.ceil(size * _scale(*size))
    figure = Figure(figsize=tuple(pixels / 72), dpi=72)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, pixels[0]), ylim=(0, pixels[1]))
    placed = [(line - low + margin) * _scale(*size) for line in lines]
    axes.add_collection(LineCollection(placed, colors="k", linewidths=3, snap=False))
    axes.set_axis_off()
    figure.savefig(picture := io.BytesIO(), format="png", dpi=72)
    return picture.getvalue()


def _entities(entities: Iterable[Any], depth: int) -> Iterator[Any]:
    """With those of blocks, each in its place."""
    if depth > MOST_DEPTH:
        raise ValueError(f"its blocks nest over {MOST_DEPTH} deep")
    for entity in entities:
        if entity.dxftype() not in _NOT_OUTLINES:
            yield entity
        if entity.dxftype() == "INSERT":
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _entities(each.virtual_entities(), depth + 1)


def _flattened(entity: Any) -> Iterator[list[tuple[float, float, float]]]:
    from ezdxf.math import BoundingBox
    from ezdxf.path import make_path

    try:
        whole = make_path(entity)
    except TypeError:  # lettering, and all else that is no curve
        return
    for path in whole.sub_paths():
        if len(path) and 0 < (size := BoundingBox(path.control_vertices()).size.magnitude) < 1e30:
            yield [point.xyz for point in path.flattening(2e-5 * size)]


def _laid_out(curves: list[tuple[str, Floats]]) -> list[Floats]:
    """Flat lines. Views on layers that name them may overlap, or stand in their own planes, so
    they are set one under the other."""
    views = [
        [points for layer, points in curves if re.search(f"(?<![a-z])({words})", layer.lower())]
        for words in _VIEW_LAYERS
    ]
    if not all(views[:2]):
        return _flat([points for _, points in curves])
    side, plan, front = map(_flat, views)
    lines, top = [], 0.0
    for view in filter(None, (side, plan, _whole_front(front))):
        corners = np.concatenate(view)
        lines += [points + np.array([0, top - corners[:, 1].max()]) for points in view]
        top -= 1.3 * np.ptp(corners[:, 1])
    return lines


def _flat(curves: list[Floats]) -> list[Floats]:
    """Seen along the axis in which they are thinnest."""
    sizes = np.ptp(np.concatenate(curves or [np.zeros((1, 3))]), axis=0)
    return [np.delete(points, 2 - sizes[::-1].argmin(), axis=1) for points in curves]


def _whole_front(lines: list[Floats]) -> list[Floats]:
    """Half a section stands to one side of x = 0."""
    is_half = lines and np.abs(np.ptp(x := np.concatenate(lines)[:, 0]) - np.abs(x).max()) < 1e-6
    width, height = np.ptp(np.concatenate(lines), axis=0) if is_half else (1, 1)
    return [*lines, *(line * [-1, 1] for line in lines)] if width < 0.55 * height else lines
