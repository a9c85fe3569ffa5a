"""The public interface as lists of words, by topic.

At a release, `python -m tests.interface > tests/compatibility/interface-VERSION.json` stores it.
"""

import inspect
import json
import tempfile
from pathlib import Path

import typer

import aerotrain
from aerotrain.cli.main import build_app
from aerotrain.drag import friction
from aerotrain.flow import elementary
from tests.results import one_of_each

METHODS = {
    "Train": ("changed",),
    "Davis": ("resistance_N", "from_units", "in_units"),
    "Result": ("to_dict",),
}
ATTRIBUTES = {
    "Train": ("name", "mass_kg", "axles", "cars", "length_m", "max_speed_mps", "air"),
    "Air": ("density_kg_per_m3", "viscosity_Pa_s", "sound_speed_mps"),
    "Result": ("tables", "warnings"),
}


def commands(group=None, prefix=""):
    """Each command that does a job, by its full name."""
    found = {}
    for name, command in (group or typer.main.get_command(build_app())).commands.items():
        is_group = hasattr(command, "commands")
        found |= commands(command, f"{name} ") if is_group else {prefix + name: command}
    return found


def functions_of(module):
    found = inspect.getmembers(module, inspect.isfunction)
    return {n: f for n, f in found if f.__module__ == module.__name__ and not n.startswith("_")}


def arguments_of(function):
    """A positional one has its place. One that must be given has no "=" and no default."""
    words = []
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind != each.VAR_KEYWORD:
            name = each.name if each.kind == each.KEYWORD_ONLY else f"{place}:{each.name}"
            words.append(name if each.default is each.empty else f"{name}={each.default!r}")
    return words


def flags_of(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    words = [(f"argument {place}", each) for place, each in enumerate(arguments)]
    words += [(flag, each) for each in options for flag in (*each.opts, *each.secondary_opts)]
    return [word if each.required else f"{word}={each.default!r}" for word, each in words]


def keys_of(value, prefix=""):
    """Dotted keys. Those of a list's items follow "[]"."""
    if isinstance(value, list):
        return {prefix}.union(*(keys_of(item, f"{prefix}[]") for item in value))
    if isinstance(value, dict):
        inner = (keys_of(item, f"{prefix}.{key}".lstrip(".")) for key, item in value.items())
        return {prefix}.union(*inner)
    return {prefix}


def calls():
    """Names, arguments and flags."""
    named = {name: getattr(aerotrain, name) for name in aerotrain.__all__}
    called = {n: f for n, f in named.items() if inspect.isfunction(f) or n in ("Air", "Davis")}
    called |= {f"{c}.{n}": getattr(named[c], n) for c, names in METHODS.items() for n in names}
    for module in (friction, elementary):
        called |= {f"{module.__name__}.{n}": f for n, f in functions_of(module).items()}
    members = [f"{c}.{n}" for c, names in ATTRIBUTES.items() for n in names if hasattr(named[c], n)]
    return {
        "names": [*named, *members],
        **{f"arguments of {name}": arguments_of(f) for name, f in called.items()},
        **{f"flags of {name}": flags_of(command) for name, command in commands().items()},
    }


def outputs(results):
    """JSON keys, the attributes that are named like them, and tables."""
    found = {}
    for name, result in results.items():
        found[f"JSON of {name}"] = sorted(keys_of(result.to_dict()) - {""})
        found[f"attributes of {name}"] = [key for key in result.to_dict() if hasattr(result, key)]
        columns = ((table, key) for table, frame in result.tables.items() for key in frame)
        named = [f"{table}: {key}" for table, key in columns if " " not in key]  # not "design 3"
        found[f"tables of {name}"] = [*result.tables, *named]
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        topics = calls() | outputs(one_of_each(Path(scratch)))
    lines = (f" {json.dumps(topic)}: {json.dumps(words)}" for topic, words in topics.items())
    print("{\n" + ",\n".join(lines) + "\n}")
