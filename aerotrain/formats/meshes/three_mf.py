"""The triangles of a 3MF package's build, in metres."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from aerotrain.arrays import Floats, Ints
from aerotrain.errors import InputError
from aerotrain.formats.meshes.limits import check_face_count, check_xml_depth, unpacked
from aerotrain.formats.meshes.plain import Mesh, joined

_UNITS_M = {
    "micron": 1e-6,
    "millimeter": 1e-3,
    "centimeter": 0.01,
    "inch": 0.0254,
    "foot": 0.3048,
    "meter": 1.0,
}
_OTHER_PART = "{http://schemas.microsoft.com/3dmanufacturing/production/2015/06}path"
_READ_OR_HARMLESS = r".+/3dmanufacturing/(core|production|material|trianglesets)/[\d/]+"
_NOT_THE_MODEL = ("support", "solidsupport", "other")
_MOST_PLACED = 200_000


def build_mesh(path: Path) -> Mesh:
    """Without the supports that a slicer adds."""
    with zipfile.ZipFile(path) as package:
        entries = {_plain(name): name for name in package.namelist()}

        @cache
        def part(name: str) -> Element:
            if name not in entries:
                raise ValueError(f"it has no part {name}")
            with package.open(entries[name]) as file:
                return _parsed(unpacked(file, path), path)

        @cache
        def objects(name: str) -> dict[str, Element]:
            return {
                each.attrib["id"]: each for each in part(name).iterfind("{*}resources/{*}object")
            }

        contents = cache(_contents)

        def meshes(name: str) -> Iterator[Mesh]:
            unit = np.diag([*[_UNITS_M[part(name).get("unit", "millimeter")]] * 3, 1])
            waiting = [(item, name, unit) for item in part(name).iterfind("{*}build/{*}item")]
            for item, home, parent in waiting:
                name, place = _plain(item.get(_OTHER_PART, "")) or home, _transform(item) @ parent
                found = objects(name)[item.attrib["objectid"]]
                if found.get("type") in _NOT_THE_MODEL:
                    continue
                points, faces, components = contents(found)
                if len(faces):
                    yield points @ place[:3, :3] + place[3, :3], faces
                waiting += [(each, name, place) for each in components]
                if len(waiting) > _MOST_PLACED:
                    raise InputError(
                        f"{path} places over {_MOST_PLACED:,} objects, or one inside itself. "
                        "Export it as one mesh."
                    )

        (start,) = (r for r in part("_rels/.rels") if r.attrib["Type"].endswith("/3dmodel"))
        return joined(meshes(_plain(start.attrib["Target"])), path)


def _plain(name: str) -> str:
    """A part's name, in which neither letter case nor percent-encoding counts."""
    return unquote(name).lstrip("/").lower()


def _parsed(data: bytes, path: Path) -> Element:
    """A part, if every extension that it requires is read or leaves the shape as it is."""
    if b"<!DOCTYPE" in data.replace(b"\0", b""):
        raise ValueError("3MF allows no DOCTYPE")
    check_face_count(data.count(b"<triangle "), path)
    check_xml_depth(data, path)
    parser = ElementTree.iterparse(io.BytesIO(data), ["start-ns"])
    namespaces = dict(reversed([declared for _, declared in parser]))
    root: Element = parser.root  # type: ignore[attr-defined]
    for prefix in root.get("requiredextensions", "").split():
        if not re.fullmatch(_READ_OR_HARMLESS, name := namespaces.get(prefix, prefix)):
            raise InputError(
                f"{path} needs the 3MF extension {name[:120]}, which is not read. "
                "Export it as a plain mesh."
            )
    return root


def _contents(found: Element) -> tuple[Floats, Ints, list[Element]]:
    """An object's points, faces and components."""
    points = [[v.attrib[k] for k in "xyz"] for v in found.iterfind(".//{*}vertex")]
    faces = [[t.attrib[k] for k in ("v1", "v2", "v3")] for t in found.iterfind(".//{*}triangle")]
    return np.array(points, float), np.array(faces, int), found.findall(".//{*}component")


def _transform(item: Element) -> Floats:
    """The matrix that multiplies rows (x, y, z, 1)."""
    matrix = np.eye(4)
    if text := item.get("transform"):
        matrix[:, :3] = np.array(text.split(), float).reshape(4, 3)
    return matrix
