"""The ends that a train file draws, by their place in it."""

from aerotrain.formats.schema.shape import EndSection
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.train.ends import tail_keys
from aerotrain.train.model import Train


def end_keys_of(train: Train) -> dict[str, EndSection]:
    """The ends that the file gives, by key, such as "nose" or "vehicles.2.tail".

    A tail comes with what it takes from its nose. One that the file leaves out is not listed.
    """
    spec, found = train.spec, {}
    holders = {f"vehicles.{n}.": (v.nose, v.tail) for n, v in enumerate(spec.vehicles, start=1)}
    for place, (nose, tail) in {"": (spec.nose, spec.tail), **holders}.items():
        found[f"{place}nose"] = nose
        found[f"{place}tail"] = tail and tail_keys(tail, nose or spec.nose)
    return {place: keys for place, keys in found.items() if keys}


def drawn_ends_of(train: Train) -> dict[str, DrawnEnd]:
    """Those of them that are drawn, each at its `length_m`."""
    found = {}
    for place, keys in end_keys_of(train).items():
        if keys.shape == "drawn" and keys.roof_m and keys.floor_m and keys.half_width_m:
            along = (keys.length_m or keys.drawn_length_m) / keys.drawn_length_m
            curves = keys.roof_m, keys.floor_m, keys.half_width_m
            found[place] = DrawnEnd(*(tuple((along * x, y) for x, y in each) for each in curves))
    return found
