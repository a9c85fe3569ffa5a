"""Three pushes that the levers recommend, against CFD."""

from aerotrain import find_levers
from validation.pages import markdown_table
from validation.samples import sample_of

PUSHES = {  # the case that has it, with the key and its change in m
    "lever-longer": ("nose.length_m", 2.5),
    "lever-narrower": ("body.width_m", -0.34),
    "lever-finer-plan": ("nose.half_width_m.3.y", -0.14),
}


def changes_m2() -> dict[str, tuple[float, float, float]]:
    """By key: the change in drag area by the lever's slope, by the estimate and by CFD."""
    base = sample_of("lever-base")
    slopes = {row["key"]: row["per_m"] for row in find_levers(base.train).to_dict()["shape"]}
    return {
        key: (
            slopes[key] * push_m,
            sample_of(name).shipped.drag_area_m2 - base.shipped.drag_area_m2,
            sample_of(name).total_m2 - base.total_m2,
        )
        for name, (key, push_m) in PUSHES.items()
    }


def report() -> str:
    rows = [
        [f"`{key}` {push_m:+g} m", *(f"{change_m2:+.3f}" for change_m2 in found)]
        for (key, push_m), found in zip(PUSHES.values(), changes_m2().values(), strict=True)
    ]
    return f"""## Levers

**Validation.** Three pushes that [`levers`](own-noses.md) recommends were run in standard CFD, on a bare, drawn body of 30 m with 7.5 m ends and
{sample_of("lever-base").total_m2:.2f} m² of drag. The changes are in m². A lever is a slope, so it overstates a long push. No short tail has been tried.

{markdown_table(["Push", "By the lever", "By the estimate", "By CFD"], rows)}
"""


if __name__ == "__main__":
    print(report())
