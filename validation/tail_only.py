"""Tail-only CFD cases against the whole trains that they stand for."""

from validation.cfd.library import Record, cases
from validation.pages import markdown_table, percent

CLOSE_SHARE, CLOSE_M2 = 0.15, 0.1


def pairs() -> dict[str, tuple[Record, Record]]:
    """The whole train's record and the tail-only one, where both have been run."""
    records = {case.name: case.record for case in cases("match", "match-tail")}
    found = {case.name: (case.record, records[f"{case.name}-tail"]) for case in cases("match")}
    return {name.removeprefix("match-"): pair for name, pair in found.items() if all(pair)}


def tail_m2(record: Record) -> float:
    return record["patches"]["tail"]["pressure_m2"]


def is_close(whole: Record, alone: Record) -> bool:
    return abs(tail_m2(alone) - tail_m2(whole)) <= max(CLOSE_SHARE * tail_m2(whole), CLOSE_M2)


def report() -> str:
    rows = [
        [
            name,
            whole["train"]["length_m"],
            *(f"{tail_m2(each):.2f} ± {each['tail']['swing_m2']:.2f}" for each in (whole, alone)),
            percent(tail_m2(alone) / tail_m2(whole) - 1, "+.0f"),
            f"{whole['cells'] / alone['cells']:.0f}",
            "" if whole["converged"] and alone["converged"] else "unsettled",
        ]
        for name, (whole, alone) in pairs().items()
    ]
    header = ["Train", "Length (m)", "Whole", "Tail only", "Error", "Times fewer cells", "Wake"]
    close = sum(is_close(*pair) for pair in pairs().values())
    return f"""## Tail-only cases

**Calibration**: the [inlet's air](openfoam.md#the-tail-alone) was shaped on all but the long one of these equipped trains. The tail's pressure drag is in m², with its swing
over the averaged iterations. {close} of the {len(rows)} are within {percent(CLOSE_SHARE)} or {CLOSE_M2:g} m². An unsettled wake counts by its mean; the long train was stopped at 450 iterations, after two of its swings.
The locomotive's is the least sure: other profiles of the air beside and under its floor gave up to 2.85 m².

{markdown_table(header, rows)}
"""


if __name__ == "__main__":
    print(report())
