from validation.optimised_nose import comparison


def test_openfoam_confirms_the_direction_of_the_shipped_optimisations_gain():
    start, best = comparison()
    assert not best["broken"]
    assert best["figures"]["drag_area_m2"] < 0.95 * start["figures"]["drag_area_m2"]
    scatter_m2 = start["areas_m2"]["std"] + best["areas_m2"]["std"]
    assert best["areas_m2"]["total"] < start["areas_m2"]["total"] - 3 * scatter_m2
