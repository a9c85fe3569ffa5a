"""Write B-spline sheets as one closed solid, in STEP (ISO 10303-21, AP214) and millimetres."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.formats.files import write_text
from aerotrain.geometry.hull import MIRROR
from aerotrain.geometry.skin_splines import DEGREE, SplineSkin
from aerotrain.units import MM

_HEAD = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('aerotrain: millimetres, nose to -x, z up'),'2;1');
FILE_NAME('{name}','',(''),(''),'aerotrain','aerotrain','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));
ENDSEC;
DATA;
"""
_Use = tuple[str, bool]  # an edge, and whether it runs forward


def write_step(skin: SplineSkin, name: str, path: Path) -> int:
    """Returns the number of faces."""
    file = _Entities()
    faces = _faces(file, skin)
    shell = file.add(f"CLOSED_SHELL('',{_listed(faces)})")
    _product(file, file.add(f"MANIFOLD_SOLID_BREP('{_text(name)}',{shell})"), _text(name))
    lines = "".join(f"{number}={entity};\n" for entity, number in file.numbers.items())
    write_text(path, f"{_HEAD.format(name=_text(name))}{lines}ENDSEC;\nEND-ISO-10303-21;\n")
    return len(faces)


class _Entities:
    """Each is written once, so the faces that meet in an edge or a corner share it."""

    def __init__(self) -> None:
        self.numbers: dict[str, str] = {}

    def add(self, entity: str) -> str:
        return self.numbers.setdefault(entity, f"#{len(self.numbers) + 1}")

    def point(self, point_m: Floats) -> str:
        x, y, z = (point_m / MM).round(6) + 0.0
        return self.add(f"CARTESIAN_POINT('',({x:.6f},{y:.6f},{z:.6f}))")

    def points(self, points_m: Floats) -> str:
        return _listed(map(self.point, points_m))

    def edge(self, knots: Floats, points_m: Floats) -> str:
        start, end = (self.add(f"VERTEX_POINT('',{self.point(points_m[n])})") for n in (0, -1))
        curve = self.add(
            f"B_SPLINE_CURVE_WITH_KNOTS('',{DEGREE},{self.points(points_m)},.UNSPECIFIED.,.F.,.F.,"
            f"{','.join(_knots(knots))},.UNSPECIFIED.)"
        )
        return self.add(f"EDGE_CURVE('',{start},{end},{curve},.T.)")

    def face(self, surface: str, uses: Iterable[_Use], *, outwards: bool) -> str:
        """The edges run anticlockwise round the surface's own normal, which may point inwards."""
        edges = [
            self.add(f"ORIENTED_EDGE('',*,*,{edge},{_flag(forward == outwards)})")
            for edge, forward in list(uses)[:: 1 if outwards else -1]
        ]
        loop = self.add(f"EDGE_LOOP('',{_listed(edges)})")
        bound = self.add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        return self.add(f"ADVANCED_FACE('',({bound}),{surface},{_flag(outwards)})")

    def axes(self, origin_m: Floats, normal: str, across: str) -> str:
        ways = (self.add(f"DIRECTION('',({way}))") for way in (normal, across))
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin_m)},{','.join(ways)})")


def _faces(file: _Entities, skin: SplineSkin) -> list[str]:
    faces = []
    for along, side_m in skin.sheets:
        for net_m, outwards in ((side_m, False), (side_m * MIRROR, True)):
            (counts_along, at_along), (counts_around, at_around) = map(_knots, (along, skin.around))
            surface = file.add(
                f"B_SPLINE_SURFACE_WITH_KNOTS('',{DEGREE},{DEGREE},\n"
                f"{_listed(map(file.points, net_m))},.UNSPECIFIED.,.F.,.F.,.F.,\n"
                f"{counts_along},{counts_around},{at_along},{at_around},.UNSPECIFIED.)"
            )
            floor, roof = (file.edge(along, net_m[:, n]) for n in (0, -1))
            front, back = (file.edge(skin.around, net_m[n]) for n in (0, -1))
            uses = [(floor, True), (back, True), (roof, False), (front, False)]
            faces.append(file.face(surface, uses, outwards=outwards))
    for rim_m, outwards in ((skin.sheets[0][1][0], False), (skin.sheets[-1][1][-1], True)):
        plane = file.add(f"PLANE('',{file.axes(rim_m[0], '1.,0.,0.', '0.,1.,0.')})")
        uses = [
            (file.edge(skin.around, rim_m), True),
            (file.edge(skin.around, rim_m * MIRROR), False),
        ]
        faces.append(file.face(plane, uses, outwards=outwards))
    return faces


def _product(file: _Entities, solid: str, name: str) -> None:
    """The units and the part that a CAD system looks for round a solid."""
    add = file.add
    length = add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
    angle = add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
    cone = add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")
    near = add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-04),{length},"
        "'distance_accuracy_value','')"
    )
    space = add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({near})) "
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{cone})) REPRESENTATION_CONTEXT('',''))"
    )
    origin = file.axes(np.zeros(3), "0.,0.,1.", "1.,0.,0.")
    shape = add(f"ADVANCED_BREP_SHAPE_REPRESENTATION('',({origin},{solid}),{space})")
    use = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
    add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{use})")
    kind = add(f"PRODUCT_CONTEXT('',{use},'mechanical')")
    product = add(f"PRODUCT('{name}','{name}','',({kind}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{use},'design')")
    part = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    defined = add(f"PRODUCT_DEFINITION_SHAPE('','',{part})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({defined},{shape})")


def _knots(knots: Floats) -> tuple[str, str]:
    """How often each stands, and where."""
    places, counts = np.unique(knots, return_counts=True)
    return _listed(map(str, counts)), _listed(f"{place:.15f}" for place in places)


def _listed(items: Iterable[str]) -> str:
    """On lines of its own once it is long, since some readers limit a line's length."""
    words = list(items)
    rows = (",".join(words[n : n + 8]) for n in range(0, len(words), 8))
    return "(" + ",\n".join(rows) + ")"


def _flag(is_true: bool) -> str:
    return ".T." if is_true else ".F."


def _text(name: str) -> str:
    r"""A name with all but plain letters escaped.

    >>> print(_text("Żubr's"))
    \X2\017B\X0\ubr\X2\0027\X0\s
    """

    def escaped(letter: str) -> str:
        if letter.isascii() and (letter.isalnum() or letter in " -_."):
            return letter
        return f"\\X2\\{letter.encode('utf-16-be', 'replace').hex().upper()}\\X0\\"

    return "".join(map(escaped, name[:60]))
