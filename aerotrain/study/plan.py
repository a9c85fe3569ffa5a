"""A study file, read and checked: the train, what is varied, and what is sought."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from aerotrain.api.conditions import conditions_for
from aerotrain.api.options import ConditionOptions
from aerotrain.api.train import load_train
from aerotrain.criteria.catalogue import CRITERIA, criterion_of
from aerotrain.criteria.conditions import Conditions
from aerotrain.criteria.rules import Rules
from aerotrain.errors import InputError, warn
from aerotrain.formats.examples import examples, locate
from aerotrain.formats.files import PathLike, is_one_of
from aerotrain.formats.route_tunnels import route_files
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.shape import EndSection
from aerotrain.formats.schema.study import MOST_DESIGNS, MOST_VARIED, StudyFile, dotted
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.tables.reader import ColumnMap
from aerotrain.formats.toml_file import read_toml
from aerotrain.formats.train_file import POINT_AXES, change_keys, train_table
from aerotrain.formats.train_keys import train_key
from aerotrain.study.variables import Values, Variable, stated_value, variable_of
from aerotrain.train.bore import tunnel_files
from aerotrain.train.davis import (
    C,
    reference_of,
    stated_terms,
    with_reference_worked_out,
    without_stated_C,
)
from aerotrain.train.library import library_path
from aerotrain.train.model import Train
from aerotrain.train.plausibility import train_notices

_DESIGNS = 100
_LEAST_OPTIMISED = 10
_ROUNDS = 4  # of CFD, unless a batch's size is given
_SHAPE_KEYS = ("body", "nose", "tail", "equipment", "vehicles", "length_m", "cars")
_CONDITION_KEYS = {*ConditionOptions.__annotations__, "cab_length_m"}
_ASKS_FOR = {"sealing_s": "comfort", "boom_distance_m": "boom"}


@dataclass(frozen=True)
class Plan:
    """`train` is the starting design. `designs` is how many others a search tries, at most.

    The train names no `library`: designs are saved as estimated, and corrected afterwards.
    """

    path: Path
    spec: StudyFile
    train: Train
    conditions: Conditions
    variables: tuple[Variable, ...]
    designs: int
    library: Path | None = None

    @property
    def name(self) -> str:
        return self.spec.name or self.path.stem

    @property
    def start_values(self) -> dict[str, Any]:
        """None stands for a key that the train file leaves to its default."""
        return {each.key: stated_value(self.train.spec, each.key) for each in self.variables}

    @property
    def inputs(self) -> list[Path]:
        service = self.conditions.service
        route = route_files(service.route) if service else []
        tunnel = _beside(self.path, self.spec.tunnel, "tunnel") if self.spec.tunnel else None
        library = [self.library] if self.library else []
        return [self.path, *self.train.files, *route, *tunnel_files(tunnel), *library]

    @property
    def margin_keys(self) -> list[str]:
        return list(self.conditions.rules.by_key) if self.conditions.rules else []

    @property
    def cfd_quality(self) -> str | None:
        return self.spec.foam_quality if self.spec.cfd_runs else None

    @property
    def cfd_batch(self) -> int:
        return self.spec.cfd_batch or math.ceil(self.spec.cfd_runs / _ROUNDS)

    @property
    def designs_again(self) -> int:
        """How many more an optimiser may try between two rounds of CFD."""
        return self.designs // 2 if self.spec.method == "optimise" else 0

    @property
    def most_designs(self) -> int:
        rounds = math.ceil(self.spec.cfd_runs / self.cfd_batch) if self.spec.cfd_runs else 1
        return self.designs + (rounds - 1) * self.designs_again

    def criteria(self, keys: Sequence[str]) -> tuple[str, ...]:
        """Those that every design is measured by, for a goal with these figures. The slow ones
        are otherwise measured only for the start and the best."""
        asked = {criterion_of(key).name for key in keys}
        asked |= {name for key, name in _ASKS_FOR.items() if getattr(self.spec, key) is not None}
        return tuple(name for name, each in CRITERIA.items() if name in asked or not each.is_slow)

    def admits(self, values: Values) -> bool:
        """Whether these are a design of this study's."""
        return values.keys() == {each.key for each in self.variables} and all(
            each.share_of(values[each.key]) is not None for each in self.variables
        )

    def design(self, number: int, values: Values) -> Train:
        name = f"{self.train.name:.450}, design {number}"
        return self.train.changed({**values, "name": name}) if number else self.train

    def export_case(self, train: Train, folder: Path) -> None:
        """A design's OpenFOAM case, as the study asks for it."""
        from aerotrain.api.foam.export import export_foam

        asked = {
            key: getattr(self.spec, f"foam_{key}") for key in ("equipment", "quality", "flavour")
        }
        export_foam(train, folder, speed_kmh=self.conditions.speed_kmh, **asked)


def read_plan(source: PathLike, column: ColumnMap = (), encoding: str | None = None) -> Plan:
    """`column` and `encoding` win over the file's."""
    path = locate(source, "study")
    spec = validate(StudyFile, read_toml(path), str(path))
    variables = tuple(variable_of(key, given, str(path)) for key, given in dotted(spec.vary))
    designs = _count(spec, variables, path)
    fixed = {train_key(key, f"{path}: in [set]")[0]: value for key, value in dotted(spec.set)}
    options = spec.model_dump(include=_CONDITION_KEYS, exclude_none=True)
    options |= {"column": column or spec.column or (), "encoding": encoding or spec.encoding}
    try:
        train = _train(spec.train, path).changed(fixed)
        keys = [variable.key for variable in variables]
        _check_varied(train, keys)
        library = path.parent / spec.cfd_library if spec.cfd_library else library_path(train)
        train = train.changed({"cfd_library": None} if train.spec.cfd_library else {})
        train = _following_shape(with_reference(train, path), keys)
        if spec.cfd_runs:
            _check_cfd(spec, train, keys)
        for kind in options.keys() & {"route", "tunnel"}:
            options[kind] = _beside(path, options[kind], kind) if options[kind] else None
        conditions = conditions_for([train], **options)
        if spec.spaces or spec.sight or spec.gauge:
            conditions = replace(conditions, rules=Rules(spec.spaces, spec.sight, spec.gauge))
    except InputError as error:
        raise InputError(f"{path}: {error.text.removeprefix(f'{path}: ')}", key=error.key) from None
    return Plan(path, spec, train, conditions, variables, designs, library)


def _count(spec: StudyFile, variables: Sequence[Variable], path: Path) -> int:
    if not 0 < len(variables) <= MOST_VARIED:
        raise InputError(f"{path}: [vary] has {len(variables)} keys. Give 1 to {MOST_VARIED}.")
    if spec.method == "optimise" and (spec.designs or _DESIGNS) < _LEAST_OPTIMISED:
        raise InputError(
            f"{path}: designs is too few to optimise. Give {_LEAST_OPTIMISED} or more."
        )
    if spec.method != "grid":
        return spec.designs or _DESIGNS
    if spec.designs is not None:
        raise InputError(
            f"{path}: a grid's size comes from its steps. Remove designs, or set method to "
            '"latin-hypercube" or "optimise".'
        )
    count = math.prod(len(variable.levels) for variable in variables)
    if count > MOST_DESIGNS:
        raise InputError(
            f"{path}: the grid has {count:,} designs, and the limit is {MOST_DESIGNS:,}. "
            'Take fewer steps, or method = "latin-hypercube".'
        )
    return count


def _train(given: Any, path: Path) -> Train:
    if isinstance(given, dict):
        spec = validate(TrainFile, given, "[train]")
        return Train(spec, path, tuple(train_notices(spec, path)))
    if not isinstance(given, str):
        raise InputError("train is not a name. Give a train file, a mesh or an example, in quotes.")
    return load_train(_beside(path, given, "train", "mesh"))


def _beside(study: Path, name: str, *kinds: str) -> PathLike:
    """A file beside the study's, or else an example."""
    beside = study.parent / name
    is_name = name.lower() in examples(*kinds) or not Path(name).suffix
    return name if is_name and not beside.is_file() else beside


def _check_varied(train: Train, keys: Sequence[str]) -> None:
    """Refuse keys that would change nothing, since the result would look like an answer."""
    spec = train.spec
    for key in keys:
        section, _, rest = key.partition(".")
        place = {"nose": 1, "tail": len(spec.vehicles)}.get(section)
        if keys.count(key) > 1:
            raise InputError(f'"{key}" is varied twice. Keep one.')
        if section == "vehicles" and not 0 < int(rest.split(".")[0]) <= len(spec.vehicles):
            raise InputError(f'"{key}" is past the train\'s {len(spec.vehicles)} [[vehicles]].')
        if section in ("reference", "cfd_library"):
            raise InputError(f'"{key}" cannot be varied. Give it under [set].')
        if place and spec.vehicles and getattr(spec.vehicles[place - 1], section):
            raise InputError(f'a vehicle has its own {section}. Vary "vehicles.{place}.{key}".')
        if not {"nose", "tail"}.isdisjoint(steps := key.split(".")):
            _check_end(key, steps[-1] in EndSection.RESHAPING, bool(train.meshes))
        if not POINT_AXES.keys().isdisjoint(steps):
            change_keys(spec, {key: stated_value(spec, key)}, train.path.name)


def _check_end(key: str, reshapes: bool, has_mesh: bool) -> None:
    if has_mesh and not reshapes:
        raise InputError(
            f'"{key}" cannot reshape a mesh. Vary its stretch, raise_m or widen, or list meshes '
            'under "body.mesh".'
        )
    if reshapes and not has_mesh:
        raise InputError(f'"{key}" reshapes a mesh, and there is none. Vary length_m or a point.')


def _check_cfd(spec: StudyFile, train: Train, keys: Sequence[str]) -> None:
    seen = [key for key in keys if key.split(".")[0] in _SHAPE_KEYS]
    if not (train.has_shape and seen) or any(key.startswith("cfd.") for key in keys):
        raise InputError("cfd_runs needs a shape that is varied, with no [cfd]. Check [vary].")
    if not spec.foam_equipment and all("equipment" in key.split(".") for key in seen):
        raise InputError("a case holds only the bare shape. Add foam_equipment = true.")


def with_reference(train: Train, study: Path) -> Train:
    """With it worked out afresh. In a study, a measured train may be its own reference."""
    train = replace(train, given_reference=None)
    if not (train.reference_path and is_one_of(train.reference_path, [train.path])):
        return with_reference_worked_out(train)
    apart = replace(train.changed({"reference.train": train.path.absolute()}), path=study)
    return replace(train, given_reference=reference_of(apart))


def _following_shape(train: Train, keys: Sequence[str]) -> Train:
    """The train without a stated drag, which would hide every change of its shape."""
    sections = {key.split(".")[0] for key in keys}
    if not train.has_shape or sections.isdisjoint(_SHAPE_KEYS):
        return train
    changes: dict[str, Any] = {}
    if "davis" not in sections and C in stated_terms(train):
        warn(
            "The C that [davis] gives holds for one shape, so the study estimates C throughout. "
            "To start from it, name the train's own file as reference.train under [set]."
            if train.spec.reference is None
            else "The C that [davis] gives holds for one shape, so [reference] takes its place."
        )
        kept = without_stated_C(train)
        is_empty = not train_table(train.changed(kept).spec)["davis"]
        changes |= {"davis": None} if is_empty else kept
    if "cfd" not in sections and train.spec.cfd:
        warn("[cfd] holds for one shape, so the study leaves it out.")
        changes["cfd"] = None
    return train.changed(changes)
