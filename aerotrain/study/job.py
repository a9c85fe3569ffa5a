"""All that a worker needs to evaluate designs, with no access to the study's disk."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import aerotrain
from aerotrain.criteria.catalogue import measured, why_missing
from aerotrain.criteria.conditions import Conditions
from aerotrain.criteria.record import Design, Figures
from aerotrain.errors import AerotrainError, ImpossibleError, InputError, Notice, hold_notices
from aerotrain.formats.bundles import with_buffers
from aerotrain.formats.examples import examples
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.train_file import read_train_file, train_table
from aerotrain.study.goal import Goal
from aerotrain.study.plan import Plan
from aerotrain.study.variables import Values, stated_value
from aerotrain.train.digest import file_digest
from aerotrain.train.model import Train
from aerotrain.train.reference import Reference
from aerotrain.tunnel.bore import RailTunnel, Tube

_FILE_KEYS = ("body.mesh", "body.tail_mesh", "drive.locomotive")
_SAVED_AS = {"tunnels": "named"}  # a field's name in the digests


@dataclass(frozen=True)
class Outcome:
    """A design's figures and notices, or why it failed. One that was `lost` is worth retrying."""

    figures: Figures = field(default_factory=dict)
    notices: Sequence[Notice] = ()
    error: str | None = None
    lost: bool = False


LOST = Outcome(error="Its worker died each time, perhaps for want of memory.", lost=True)

# A design to work out, or other work that needs nothing of the job's.
Task = Values | Callable[[], Outcome]
# Takes tasks, and yields each one's place in the list with its outcome as soon as that is known.
Evaluator = Callable[[Sequence[Task]], Iterator[tuple[int, Outcome]]]


@dataclass(frozen=True)
class Job:
    """It holds no Path, which Windows and Linux cannot unpickle for each other."""

    spec: TrainFile
    file_name: str
    # By the name that the train gives it: a linked file, then its buffers, each by relative path.
    files: Mapping[str, Mapping[str, bytes]]
    conditions: Conditions
    needed: tuple[str, ...]
    criteria: tuple[str, ...]
    version: str
    reference: Reference | None = None
    reference_digest: str | None = None

    @classmethod
    def of(cls, plan: Plan, goal: Goal) -> "Job":
        trains = [plan.train]
        for variable in plan.variables:
            for value in variable.levels if variable.key in _FILE_KEYS else ():
                trains.append(plan.train.changed({variable.key: value}))
        train = plan.train
        names = dict.fromkeys(name for each in trains for name in _linked_names(each).values())
        files = {name: with_buffers(train.path.parent / name) for name in names}
        reference = train.given_reference, _reference_digest(train)
        sought = plan.conditions, goal.keys, plan.criteria(goal.keys)
        return cls(train.spec, train.path.name, files, *sought, release(), *reference)

    def digests(self) -> dict[str, str]:
        """A digest of each thing that a design's figures depend on, by the name it goes by."""
        files = {
            name.rpartition("/")[2]: hashlib.sha256(data).hexdigest()
            for bundle in self.files.values()
            for name, data in bundle.items()
        }
        conditions, rules = self._saved_conditions(), self.conditions.rules
        route = conditions["service"] and conditions["service"].pop("route")
        unasked = [] if "signature" in self.criteria else ["signature"]
        return {
            "the train": _digest(train_table(self.spec)),
            "a mesh or locomotive file": _digest(files),
            "the route": _digest(route and {**route, "source": None, "name": None}),
            "the study's conditions": _digest([conditions, unasked]),
            **({"the spaces, the sight or the gauge": _digest(rules.to_dict())} if rules else {}),
            **({"the reference train": self.reference_digest} if self.reference_digest else {}),
        }

    def _saved_conditions(self) -> dict[str, Any]:
        """In the form of the first release, with what came later only where it is used. The route
        has its own digest, so only its longest tunnel is here, and with its first section."""
        given, first = self.conditions, self.conditions.passages[0]
        tube = Tube(*(getattr(first.tunnel, each.name) for each in fields(Tube)))
        plain = RailTunnel(**vars(tube))
        found = {key: getattr(given, key) for key in ("speed_kmh", "cab_length_m", "service")}
        found |= {"tunnel": tube, "tunnel_speed_kmh": first.speed_kmh}
        later = {
            "tunnel": first.tunnel if first.tunnel.name else plain,
            "sealing_s": given.sealing_s if "comfort" in self.criteria else None,
            "boom_distance_m": given.boom_distance_m if "boom" in self.criteria else None,
        }
        if [*later.values()] != [plain, None, None]:
            found["given"] = {key: _as_saved(value) for key, value in later.items()}
        if "side wind" in self.criteria:
            found["side_wind"] = True
        return {key: _as_saved(value) for key, value in found.items()}

    def evaluate(self, task: Task) -> Outcome:
        """Whatever goes wrong with one design is its outcome, and stops no other."""
        if release() != self.version:
            raise ImpossibleError(f"aerotrain is {release()}, not {self.version}")
        if callable(task):
            return task()
        moved: dict[str, str] = {}

        def as_at_home(message: str) -> str:
            for copy, original in moved.items():
                message = message.replace(copy, original)
            return message

        with hold_notices() as found:
            try:
                with self._train(task, moved) as train:
                    outcome = Outcome(self._figures(train))
            except AerotrainError as error:
                outcome = Outcome(error=as_at_home(str(error)))
            except Exception as error:
                outcome = Outcome(error=as_at_home(f"{type(error).__name__}: {error}"), lost=True)
        return replace(outcome, notices=[replace(n, text=as_at_home(n.text)) for n in found])

    def _figures(self, train: Train) -> Figures:
        found = measured(Design(train, self.conditions), self.criteria)
        for key in self.needed:
            if key not in found.figures:
                raise InputError(why_missing(found, key))
        return found.figures

    @contextmanager
    def _train(self, values: Values, moved: dict[str, str]) -> Iterator[Train]:
        """The design, with copies of its files in a scratch folder. They are listed in `moved`."""
        train = Train(self.spec, Path(self.file_name), given_reference=self.reference)
        train = train.changed(values)
        if not self.files:
            yield train
            return
        with tempfile.TemporaryDirectory(prefix="aerotrain-") as scratch:
            copies = {}
            for key, name in _linked_names(train).items():
                for relative, data in self.files[name].items():
                    copy = Path(scratch, key, relative)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_bytes(data)
                own_name = next(iter(self.files[name]))
                copies[key] = str(Path(scratch, key, own_name))
                moved[copies[key]] = own_name
            yield train.changed(copies)


def linked_files(train: Train) -> dict[str, Path]:
    """The files that a train names, by key. A shipped locomotive is wherever aerotrain is."""
    return {key: train.path.parent / name for key, name in _linked_names(train).items()}


def _linked_names(train: Train) -> dict[str, str]:
    linked = {key: str(name) for key in _FILE_KEYS if (name := stated_value(train.spec, key))}
    if linked.get("drive.locomotive", "").lower() in examples("locomotive"):
        del linked["drive.locomotive"]
    return linked


def _reference_digest(variant: Train) -> str | None:
    """Of its files, since its estimate's last digits differ between machines."""
    if (path := variant.reference_path) is None:
        return None
    train = Train(read_train_file(path), path)
    return _digest([train_table(train.spec), *map(file_digest, train.meshes)])


def release() -> str:
    return aerotrain.__version__


def _as_saved(value: Any) -> Any:
    """Dataclasses as dictionaries, less the keyword-only fields that hold their defaults.

    Those came after studies were first saved, so a study that does not use them keeps its digest.
    """
    if isinstance(value, tuple):
        return [_as_saved(each) for each in value]
    if not is_dataclass(value):
        return value
    return {
        _SAVED_AS.get(each.name, each.name): _as_saved(getattr(value, each.name))
        for each in fields(value)
        if each.compare and not (each.kw_only and getattr(value, each.name) == each.default)
    }


def _digest(data: object) -> str:
    text = json.dumps(data, sort_keys=True, default=lambda array: array.tolist())
    return hashlib.sha256(text.encode()).hexdigest()[:20]
