import json

import pytest

from aerotrain.drag.friction import coles_fernholz
from validation.cfd import plate
from validation.cfd.library import cases
from validation.cfd_error import against_references


def test_exported_cases_meet_their_independent_references():
    for name, (found_m2, reference_m2) in against_references().items():
        assert found_m2 == pytest.approx(reference_m2, rel=0.15 if "ahmed" in name else 0.1), name


def test_the_fine_meshs_friction_is_that_of_a_measured_plate():
    recorded = json.loads(plate.RECORD.read_text())
    law = coles_fernholz(recorded["reynolds"])
    assert recorded["mean_cf"]["fine"] == pytest.approx(law, rel=0.02)


def test_each_record_is_of_the_case_that_is_listed():
    for case in (case for case in cases() if case.record):
        listed = (case.role, case.train, case.sculpt, case.quality, case.bogies_m)
        keys = ("role", "train", "sculpt", "quality")
        assert (*map(case.record.get, keys), case.record.get("bogies_m", [])) == listed
