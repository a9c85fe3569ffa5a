"""Each flag is a keyword of its function, and each caller reads messages in its own terms."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest

import aerotrain as a
from aerotrain import AerotrainWarning, InputError
from aerotrain.api.traction.run_result import RunResult
from aerotrain.errors import for_caller
from tests.interface import commands
from validation.places import ROOT

# After its function come the calls that take the command's remaining flags.
BY_COMMAND = {
    "example": [a.copy_example],
    "drag": [a.estimate_drag],
    "flow": [a.solve_flow],
    "inspect": [a.inspect_mesh],
    "shape": [a.export_shape],
    "trace": [a.trace_sketch],
    "levers": [a.find_levers],
    "crosswind": [a.estimate_crosswind],
    "tunnel": [a.tunnel_passage],
    "cutting": [a.cutting_drag],
    "pulse": [a.head_pulse],
    "sites": [a.equipment_sites],
    "report": [a.write_report],
    "compare": [a.compare_trains, a.write_report],
    "study": [a.run_study, a.write_report],
    "formulas": [a.compare_formulas],
    "convert": [a.convert_davis],
    "export": [a.export_train],
    "run": [a.simulate_run, RunResult.plot],
    "duty": [a.compare_runs],
    "coastdown": [a.fit_coastdown],
    "hybrid": [a.fit_hybrid],
    "constant-speed": [a.fit_constant_speed],
    "energy-balance": [a.balance_energy],
    "recorder": [a.read_recorder],
    "fuel": [a.fit_fuel_curve],
    "foam export": [a.export_foam],
    "foam run": [a.run_foam],
    "foam read": [a.read_foam],
    "foam sweep": [a.sweep_foam],
}
FORMER = {"stations_m", "passing_limit_Pa", "locomotives", "masses_t"}
FUNCTIONS = [name for name in a.__all__ if inspect.isfunction(getattr(a, name))]


def options_of(command):
    options = (each for each in command.params if each.param_type_name == "option")
    found = {each.opts[0].removeprefix("--").replace("-", "_"): each for each in options}
    return {
        key: each for key, each in found.items() if key not in ("json", "plot", "fail_on_limit")
    }


@pytest.mark.parametrize(("name", "command"), commands().items())
def test_flags_and_keywords_match_with_their_defaults(name, command):
    own, *others = (inspect.signature(function).parameters for function in BY_COMMAND[name])
    keywords = {key: each for some in (*others, own) for key, each in some.items()}
    options = options_of(command)
    assert options.keys() - keywords.keys() == set()
    by_keyword = {key for key, each in own.items() if each.kind == each.KEYWORD_ONLY}
    assert by_keyword - options.keys() - FORMER - {"progress"} == set()
    for key, option in options.items():
        if option.required:
            assert keywords[key].default is inspect.Parameter.empty, key
        elif (name, key) != ("report", "out"):  # Python writes no page unless it is asked to
            assert option.default == (
                None if keywords[key].default == () else keywords[key].default
            )


def test_mesh_and_air_keywords_act_as_their_flags(cli):
    flags = "--length-m 20 --roughness-mm 2 --altitude-m 900 --temperature-c 30 --speed-kmh 90"
    options = {"length_m": 20, "roughness_mm": 2, "altitude_m": 900, "temperature_c": 30}
    result = a.estimate_drag("head-car", speed_kmh=90, **options)
    assert result.geometry.length_m == pytest.approx(20, rel=0.01)
    assert result.train.roughness_m == 0.002
    assert result.train.air.density_kg_per_m3 == pytest.approx(1.045, abs=0.002)
    assert cli("drag", "head-car", *flags.split(), "--json").json["drag_N"] == result.drag_N
    passage = a.tunnel_passage("head-car", area_m2=50, length_m=200, mesh_length_m=20)
    assert (passage.tunnel.length_m, passage.train.length_m) == pytest.approx((200, 20), rel=0.01)


def test_earlier_keywords_give_the_same():
    bore = {"area_m2": 25, "length_m": 600, "method": "empirical"}
    for function, arguments, old, new, value in [
        (a.tunnel_passage, bore, "stations_m", "station_m", [300]),
        (a.head_pulse, {"panels": 1000}, "passing_limit_Pa", "passing_limit_pa", 200),
        (a.compare_runs, {"route": "metro-line"}, "masses_t", "mass_t", [250]),
        (a.compare_runs, {"route": "metro-line"}, "locomotives", "locomotive", "electric-bo-bo"),
    ]:
        given = ({old: value}, {new: value}, {})
        earlier, later, without = (function("metro", **arguments, **g).to_dict() for g in given)
        assert earlier == later != without
        with pytest.raises(InputError, match=f"{old} is the earlier name of {new}"):
            function("metro", **arguments, **{old: value, new: value})


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_type_is_refused_by_its_keyword_before_any_work(name):
    function = getattr(a, name)
    parameters = inspect.signature(function).parameters
    samples = {"float": 1.0, "Sequence": ["a", "b"]}
    required = {
        key: next((v for k, v in samples.items() if re.match(rf"[^|]*\b{k}\b", str(each))), "a")
        for key, each in parameters.items()
        if each.default is each.empty
    }
    for key in parameters:
        with pytest.raises(InputError, match=rf'^{key} is 1j\. Give (a |2 |True |"\w+" or )'):
            function(**required | {key: 1j})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speed_kmh": "200"}, "speed_kmh is '200'. Give a number or a list of them."),
        ({"speed_kmh": True}, "speed_kmh is True"),
        ({"speed_kmh": [100, None]}, "speed_kmh is [100, None]"),
        ({"speed_kmh": np.ones((2, 2))}, "speed_kmh is of type ndarray"),
        ({"panels": 999.5}, "panels is 999.5. Give a whole number."),
        ({"panels": float("inf")}, "panels is inf"),
        ({"train": None}, "train is None. Give a Train, a path or a dict."),
        ({"train": pd.DataFrame({"a": [1]})}, "train is of type DataFrame"),
    ],
)
def test_the_message_says_what_to_give(options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        a.estimate_drag(**{"train": "metro", **options})


def test_numpy_numbers_are_numbers():
    result = a.estimate_drag("metro", speed_kmh=np.float32(80), panels=np.float64(1000))
    assert result.to_dict() == a.estimate_drag("metro", speed_kmh=80, panels=1000).to_dict()


def test_a_misspelt_keyword_gets_a_suggestion():
    with pytest.raises(TypeError, match='Did you mean "wind_kmh"'):
        a.fit_coastdown("coastdown-out", mass_t=400, wind_kph=3)


def test_errors_name_keywords_in_python_and_flags_in_the_command(cli):
    for key, value in (("wind_angle_deg", 30), ("speed_kmh", -1)):
        flag = "--" + key.replace("_", "-")
        with pytest.raises(InputError, match=key) as raised:
            a.estimate_drag("metro", **{key: value})
        assert "--" not in str(raised.value)
        assert flag in cli("drag", "metro", flag, value).err
    assert "--speed-kmh" in cli("drag", "metro", "--speed-kmh", "fast").err


def test_warnings_do_likewise(cli):
    with pytest.warns(AerotrainWarning, match="No `rotating_mass_factor` is given"):
        result = a.fit_coastdown("coastdown-out", mass_t=400)
    assert "No `rotating_mass_factor`" in result.warnings[0]
    printed = cli("coastdown", "coastdown-out", "--mass-t", 400, "--json").json
    assert "No --rotating-mass-factor" in printed["warnings"][0]


def test_every_flag_in_a_message_becomes_a_real_keyword():
    keywords = {key for f in FUNCTIONS for key in inspect.signature(getattr(a, f)).parameters}
    sources = (path for path in (ROOT / "aerotrain").rglob("*.py") if "cli" not in path.parts)
    flags = {
        f
        for path in sources
        for f in re.findall(r'(?<!wsl)[" ]--([a-z][\w-]*)', path.read_text("utf-8"))
    }
    assert {flag.replace("-", "_") for flag in flags} - keywords <= {
        "json",
        "plot",
        "fail_on_limit",
    }


def test_a_file_name_with_dashes_is_left_alone():
    message = "runs/--up.csv, a--b.toml and --out.csv"
    assert for_caller(message) == message
