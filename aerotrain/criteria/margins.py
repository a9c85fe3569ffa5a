"""The margins of a designer's rules. They are figures, under the names that the rules are given."""

from aerotrain.criteria.record import EXACT, Criterion, Design, Figure, Figures


def margin_figure(key: str) -> Figure:
    name = key.removesuffix("_m").replace("_", " ").capitalize()
    return Figure(key, name, "m", EXACT, places=3)


def _measure(design: Design) -> Figures:
    if (rules := design.conditions.rules) is None:
        return {}
    design.need_shape()
    return rules.margins_m(design.train.body)


CRITERION = Criterion("margins", [], _measure)
