"""All that a worker needs to evaluate designs, with no access to the study's disk."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from urllib.parse import unquote

import aerotrain
from aerotrain.errors import AerotrainError, ImpossibleError, InputError, collect_warnings
from aerotrain.formats.examples import examples
from aerotrain.formats.files import read_bytes
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.train_file import train_table
from aerotrain.study.assess import Design, assess
from aerotrain.study.conditions import Conditions
from aerotrain.study.figures import Figures, describe
from aerotrain.study.goal import Goal, unasked
from aerotrain.study.plan import Plan
from aerotrain.study.variables import Values, stated_value
from aerotrain.train.model import Train

_FILE_KEYS = ("body.mesh", "body.tail_mesh", "drive.locomotive")
_FILE_LIMIT_BYTES = 1_000_000_000


@dataclass(frozen=True)
class Outcome:
    """A design's figures and warnings, or why it failed. One that was `lost` is worth retrying."""

    figures: Figures = field(default_factory=dict)
    warnings: Sequence[str] = ()
    error: str | None = None
    lost: bool = False


LOST = Outcome(error="Its worker died each time, perhaps for want of memory.", lost=True)

# Takes designs, and yields each one's place in the list with its outcome as soon as that is known.
Evaluator = Callable[[Sequence[Values]], Iterator[tuple[int, Outcome]]]


@dataclass(frozen=True)
class Job:
    spec: TrainFile
    path: Path
    files: Mapping[Path, bytes]
    conditions: Conditions
    needed: tuple[str, ...]
    version: str

    @classmethod
    def of(cls, plan: Plan, goal: Goal) -> "Job":
        trains = [plan.train]
        for variable in plan.variables:
            for value in variable.levels if variable.key in _FILE_KEYS else ():
                trains.append(plan.train.changed({variable.key: value}))
        linked = {path: None for train in trains for path in linked_files(train).values()}
        files = {path: _read(path) for path in linked}
        for path in linked:
            folder, buffers = path.parent.resolve(), _buffers(path, files[path])
            files |= {b: _read(b) for b in buffers if b.resolve().is_relative_to(folder)}
        train = plan.train
        return cls(train.spec, train.path, files, plan.conditions, goal.keys, release())

    def digests(self) -> dict[str, str]:
        """A digest of each thing that a design's figures depend on, by the name it goes by."""
        files = {path.name: hashlib.sha256(data).hexdigest() for path, data in self.files.items()}
        conditions = asdict(self.conditions)
        route = conditions["service"] and conditions["service"].pop("route")
        return {
            "the train": _digest(train_table(self.spec)),
            "a mesh or locomotive file": _digest(files),
            "the route": _digest(route and {**route, "source": None, "name": None}),
            "the study's conditions": _digest([conditions, unasked(self.needed)]),
        }

    def evaluate(self, values: Values) -> Outcome:
        """Whatever goes wrong with one design is its outcome, and stops no other."""
        if release() != self.version:
            raise ImpossibleError(f"aerotrain is {release()}, not {self.version}")
        moved: dict[str, str] = {}

        def as_at_home(message: str) -> str:
            for copy, original in moved.items():
                message = message.replace(copy, original)
            return message.replace(str(self.path), self.path.name)

        try:
            with collect_warnings() as found, self._train(values, moved) as train:
                figures = self._figures(train)
        except AerotrainError as error:
            return Outcome(error=as_at_home(str(error)))
        except Exception as error:
            return Outcome(error=as_at_home(f"{type(error).__name__}: {error}"), lost=True)
        return Outcome(figures, [as_at_home(message) for message in found])

    def _figures(self, train: Train) -> Figures:
        found = assess(Design(train, self.conditions), unasked(self.needed))
        for key in self.needed:
            if key not in found.figures:
                raise InputError(found.missing.get(describe(key).topic, f"It has no {key}."))
        return found.figures

    @contextmanager
    def _train(self, values: Values, moved: dict[str, str]) -> Iterator[Train]:
        """The design, with copies of its files in a scratch folder. They are listed in `moved`."""
        train = Train(self.spec, self.path).changed(values)
        if not self.files:
            yield train
            return
        with tempfile.TemporaryDirectory(prefix="aerotrain-") as scratch:
            copies = {}
            for key, path in linked_files(train).items():
                for file in self.files.keys() & {path, *_buffers(path, self.files[path])}:
                    copy = Path(scratch, key, file.relative_to(path.parent))
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_bytes(self.files[file])
                copies[key] = str(Path(scratch, key, path.name))
                moved[copies[key]] = path.name
            yield train.changed(copies)


def linked_files(train: Train) -> dict[str, Path]:
    """The files that a train names, by key. A shipped locomotive is wherever aerotrain is."""
    linked = {key: str(name) for key in _FILE_KEYS if (name := stated_value(train.spec, key))}
    if linked.get("drive.locomotive", "").lower() in examples("locomotive"):
        del linked["drive.locomotive"]
    return {key: train.path.parent / name for key, name in linked.items()}


def _read(path: Path) -> bytes:
    return read_bytes(path, _FILE_LIMIT_BYTES)


def _buffers(path: Path, data: bytes) -> list[Path]:
    """The files beside a glTF file that hold its triangles. Its reader reports any fault."""
    if path.suffix.lower() != ".gltf":
        return []
    try:
        uris = [buffer["uri"] for buffer in json.loads(data)["buffers"]]
        names = [Path(unquote(uri)) for uri in uris if not uri.startswith("data:")]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []
    return [path.parent / name for name in names if not name.anchor and ".." not in name.parts]


def release() -> str:
    return aerotrain.__version__


def _digest(data: object) -> str:
    text = json.dumps(data, sort_keys=True, default=lambda array: array.tolist())
    return hashlib.sha256(text.encode()).hexdigest()[:20]
