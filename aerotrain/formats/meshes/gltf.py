"""The triangles of a glTF 2 scene, with its fans, strips, instances, skins and packed positions."""

import base64
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from scipy.spatial.transform import Rotation

from aerotrain.arrays import Floats, Ints
from aerotrain.errors import InputError
from aerotrain.formats.files import read_bytes
from aerotrain.formats.meshes.apart import check_extra, decoded, scratch_copy
from aerotrain.formats.meshes.limits import MOST_BYTES, check_face_count, check_json_depth
from aerotrain.formats.meshes.plain import Mesh, joined

_INSTANCING, _DRACO = "EXT_mesh_gpu_instancing", "KHR_draco_mesh_compression"
_READ_OR_HARMLESS = (
    rf"{_INSTANCING}|{_DRACO}|KHR_mesh_quantization|\w+?_(materials|texture|lights)_\w+"
)
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_COLUMNS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_AT_REST = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}


def scene_mesh(data: bytes, path: Path) -> Mesh:
    """Every mesh of the scene, where its nodes put it. Buffers must lie beside the file."""
    chunk = b""
    if data[:4] == b"glTF":
        if int.from_bytes(data[8:12], "little") > len(data):
            raise InputError(f"{path} is cut short. Export or copy it again.")
        end = 20 + int.from_bytes(data[12:16], "little")
        data, chunk = data[20:end], data[end + 8 :]
    check_json_depth(data, path)
    tree = json.loads(data)
    for name in tree.get("extensionsRequired", []):
        if not re.fullmatch(_READ_OR_HARMLESS, name):
            raise InputError(
                f"{path} needs the glTF extension {name[:80]}, which is not read. "
                "Export it without that extension, and with Draco compression or none."
            )
    buffers = [_buffer(path, b["uri"]) if "uri" in b else chunk for b in tree.get("buffers", [])]
    return joined(_Scene(tree, buffers, path).meshes(), path)


@dataclass(frozen=True)
class _Scene:
    tree: dict[str, Any]
    buffers: list[bytes]
    path: Path

    def meshes(self) -> Iterator[Mesh]:
        for index, place in self._places.items():
            node = self.tree["nodes"][index]
            if "mesh" not in node:
                continue
            mesh, instances = self.tree["meshes"][node["mesh"]], self._instances(node)
            for primitive in (p for p in mesh["primitives"] if "POSITION" in p["attributes"]):
                points = self._attribute(primitive, "POSITION")
                weights = node.get("weights", mesh.get("weights", ()))
                for weight, target in zip(weights, primitive.get("targets", ()), strict=False):
                    if weight and "POSITION" in target:
                        points = points + weight * self._values(target["POSITION"])
                places = place @ instances
                if "skin" in node and "JOINTS_0" in primitive["attributes"]:
                    points, places = self._skinned(points, primitive, node["skin"]), instances
                faces = self._faces(primitive, len(points))
                check_face_count(len(places) * max(len(faces), len(points) // 3), self.path)
                for each in places:
                    yield points @ each[:3, :3].T + each[:3, 3], faces

    @cached_property
    def _places(self) -> dict[int, Floats]:
        """The matrix of each node of the scene."""
        nodes = self.tree.get("nodes", [])
        if scenes := self.tree.get("scenes"):
            roots = scenes[self.tree.get("scene", 0)].get("nodes", [])
        else:
            roots = set(range(len(nodes))) - {c for node in nodes for c in node.get("children", [])}
        waiting, places = [(root, np.eye(4)) for root in roots], {}
        while waiting:
            index, parent = waiting.pop()
            if index in places:
                raise ValueError(f"node {index} has two parents")
            node = nodes[index]
            if "matrix" in node:
                place = parent @ np.reshape(node["matrix"], (4, 4)).T
            else:
                place = parent @ _matrices(*([node.get(k, v)] for k, v in _AT_REST.items()))[0]
            places[index] = place
            waiting += [(child, place) for child in node.get("children", [])]
        return places

    def _skinned(self, points: Floats, primitive: dict[str, Any], index: int) -> Floats:
        """The points where their joints put them. Their own node's place does not count."""
        skin = self.tree["skins"][index]
        if not set(skin["joints"]) <= self._places.keys():
            raise ValueError("a skin has joints that are not in the scene")
        joints = np.array([self._places[joint] for joint in skin["joints"]])
        if "inverseBindMatrices" in skin:
            unbind = self._values(skin["inverseBindMatrices"])[: len(joints)]
            joints = joints @ unbind.reshape(-1, 4, 4).swapaxes(1, 2)
        points = np.column_stack([points, np.ones(len(points))])
        moved = np.zeros_like(points)
        for name in (name for name in primitive["attributes"] if name.startswith("JOINTS_")):
            weights = self._attribute(primitive, name.replace("JOINTS", "WEIGHTS"))
            for joint, weight in zip(self._attribute(primitive, name).T, weights.T, strict=True):
                used = np.flatnonzero(weight)
                matrices = joints[joint[used].astype(int)]
                moved[used] += weight[used, None] * np.einsum("nij,nj->ni", matrices, points[used])
        moved = np.where(moved[:, 3:] > 0, moved, points)
        return np.asarray(moved[:, :3] / moved[:, 3:])

    def _instances(self, node: dict[str, Any]) -> Floats:
        given = node.get("extensions", {}).get(_INSTANCING, {}).get("attributes", {})
        return _matrices(
            *(
                self._values(given[key.upper()]) if key.upper() in given else [rest]
                for key, rest in _AT_REST.items()
            )
        )

    def _faces(self, primitive: dict[str, Any], count: int) -> Ints:
        """Lines and points give none."""
        if packed := self._packed(primitive):
            return np.asarray(self._unpacked[f"{packed['bufferView']}/faces"], np.int64)
        listed = self._values(primitive["indices"]) if "indices" in primitive else np.arange(count)
        corners, mode = listed.ravel().astype(np.int64), primitive.get("mode", _TRIANGLES)
        if mode == _TRIANGLES:
            return corners.reshape(-1, 3)
        i = np.arange(len(corners) - 2 if mode in (_STRIP, _FAN) else 0)
        rows = [0 * i, i + 1, i + 2] if mode == _FAN else [i, i + 1 + i % 2, i + 2 - i % 2]
        return np.asarray(corners[np.column_stack(rows)])

    def _attribute(self, primitive: dict[str, Any], name: str) -> Floats:
        index, packed = primitive["attributes"][name], self._packed(primitive)
        if not packed or name not in packed["attributes"]:
            return self._values(index)
        key = "points" if name == "POSITION" else packed["attributes"][name]
        return _as_stated(
            self._unpacked[f"{packed['bufferView']}/{key}"], self.tree["accessors"][index]
        )

    def _packed(self, primitive: dict[str, Any]) -> Any:
        """How Draco holds a primitive, unless the file has it plain too."""
        plain = "bufferView" in self.tree["accessors"][primitive["attributes"]["POSITION"]]
        return None if plain else primitive.get("extensions", {}).get(_DRACO)

    @cached_property
    def _unpacked(self) -> dict[str, Any]:
        """All that Draco holds, by buffer view and attribute."""
        check_extra("DracoPy", "draco", self.path, "compressed with Draco")
        streams, count = {}, 0
        for primitive in (each for mesh in self.tree["meshes"] for each in mesh["primitives"]):
            if "POSITION" in primitive["attributes"] and (packed := self._packed(primitive)):
                streams[str(packed["bufferView"])] = np.frombuffer(self._view(packed), np.uint8)
                count += self.tree["accessors"][primitive.get("indices", 0)]["count"] // 3
        check_face_count(count, self.path)
        np.savez(bundle := io.BytesIO(), **streams)  # type: ignore[arg-type]
        with scratch_copy(bundle.getvalue(), ".npz") as source:
            return decoded("draco", source)

    def _values(self, index: int) -> Floats:
        accessor = self.tree["accessors"][index]
        kind, columns = np.dtype(_COMPONENTS[accessor["componentType"]]), _COLUMNS[accessor["type"]]
        check_face_count(accessor["count"] // 3, self.path)
        values = np.zeros((accessor["count"], columns))
        if "bufferView" in accessor:
            values[:] = self._stored(accessor, kind, values.shape)
        if sparse := accessor.get("sparse"):
            row_kind = np.dtype(_COMPONENTS[sparse["indices"]["componentType"]])
            rows = self._stored(sparse["indices"], row_kind, (sparse["count"], 1))[:, 0]
            values[rows] = self._stored(sparse["values"], kind, (len(rows), columns))
        return _as_stated(values, accessor)

    def _view(self, place: dict[str, Any]) -> memoryview:
        view = self.tree["bufferViews"][place["bufferView"]]
        start = view.get("byteOffset", 0)
        return memoryview(self.buffers[view["buffer"]])[start : start + view["byteLength"]]

    def _stored(self, place: dict[str, Any], kind: np.dtype[Any], shape: tuple[int, ...]) -> Any:
        view, data = self.tree["bufferViews"][place["bufferView"]], self._view(place)
        strides = view.get("byteStride") or shape[1] * kind.itemsize, kind.itemsize
        if not len(data) or place.get("byteOffset", 0) < 0:
            raise ValueError("a buffer is shorter than its views")
        return np.ndarray(shape, kind, data, place.get("byteOffset", 0), strides)


def _as_stated(values: Any, accessor: dict[str, Any]) -> Floats:
    kind = np.dtype(_COMPONENTS[accessor["componentType"]])
    if accessor.get("normalized") and kind.kind in "iu":
        return np.asarray(np.maximum(values / np.iinfo(kind).max, -1))
    return np.asarray(values, float)


def _matrices(translations: Any, rotations: Any, scales: Any) -> Floats:
    """A 4 × 4 matrix for each row."""
    places = np.tile(np.eye(4), (max(len(translations), len(rotations), len(scales)), 1, 1))
    places[:, :3, :3] = Rotation.from_quat(rotations).as_matrix() * np.array(scales)[:, None]
    places[:, :3, 3] = translations
    return places


def _buffer(path: Path, uri: str) -> bytes:
    if uri.startswith("data:"):
        return base64.b64decode(uri.partition(",")[2])
    target = (path.parent / unquote(uri)).resolve()
    if ":" in uri or not target.is_relative_to(path.parent.resolve()):
        raise InputError(
            f'{path} refers to "{uri[:80]}", outside its own folder, and that is never followed. '
            "Export it as one .glb file."
        )
    return read_bytes(target, MOST_BYTES)
