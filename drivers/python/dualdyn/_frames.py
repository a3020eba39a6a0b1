"""Reads the frames that dualdyn writes for ParaView."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, overload
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from ._library import Array, Error, InputError
from ._tables import Arrays

Indices = NDArray[np.intp]

_TYPES = {"Float64": "f8", "Int32": "i4", "Int64": "i8", "UInt8": "u1"}
_DATA_MARK = b'<AppendedData encoding="raw">\n_'


class Frame(Arrays):
    """The fields at one time, with a row for each of the `points` of the undeformed body.

    `cells` has the points of each line, quadrilateral or hexahedron, in the order of VTK. The time
    of a mode is its number, from 1.
    """

    def __init__(
        self, path: Path, time: float, points: Array, cells: Indices, arrays: Mapping[str, Array]
    ) -> None:
        super().__init__(arrays)
        self.path = path
        self.time = time
        self.points = points
        self.cells = cells

    def to_pyvista(self) -> Any:
        """As a grid of PyVista, whose active vectors are the displacement."""
        import pyvista

        return pyvista.read(self.path)


def _grid_cells(size: list[int]) -> Indices:
    counts = [count for count in size if count > 1]
    numbers = np.arange(np.prod(counts)).reshape(counts[::-1])
    first = numbers[(slice(-1),) * len(counts)].ravel()
    shifts = [0, 1]
    if len(counts) > 1:
        shifts += [counts[0] + 1, counts[0]]
    if len(counts) > 2:
        shifts += [counts[0] * counts[1] + shift for shift in shifts]
    return np.add.outer(first, shifts)


def _read_piece(path: Path) -> tuple[Indices, dict[str, Any]]:
    """The cells, and the arrays at the points with `position` among them."""
    content = path.read_bytes()
    start = content.index(_DATA_MARK)
    root = ElementTree.fromstring(content[:start] + b"</VTKFile>")
    order = "<" if root.get("byte_order") == "LittleEndian" else ">"

    def arrays(group: str) -> dict[str, Any]:
        found = {}
        for entry in root.iterfind(f".//{group}/DataArray"):
            place = start + len(_DATA_MARK) + int(entry.attrib["offset"])
            length = int(np.frombuffer(content, order + "u8", 1, place)[0])
            kind = np.dtype(order + _TYPES[entry.attrib["type"]])
            values = np.frombuffer(content, kind, length // kind.itemsize, place + 8)
            width = int(entry.attrib["NumberOfComponents"])
            found[entry.attrib["Name"]] = values.reshape(-1, width) if width > 1 else values
        return found

    if extent := root[0].get("WholeExtent"):
        cells = _grid_cells([int(last) + 1 for last in extent.split()[1::2]])
    else:
        lists = arrays("Cells")
        cells = lists["connectivity"].reshape(-1, lists["offsets"][0] if lists["types"].size else 1)
    return cells, arrays("PointData") | arrays("Points")


def read_frame(path: Path, time: float) -> Frame:
    try:
        files = [path]
        if path.suffix == ".pvtu":
            listed = ElementTree.parse(path).iterfind(".//Piece")
            files = [path.parent / piece.attrib["Source"] for piece in listed]
        pieces = [piece for piece in map(_read_piece, files) if piece[0].size]
        firsts = np.cumsum([0] + [len(own["position"]) for _, own in pieces])
        cells = np.concatenate(
            [own + first for (own, _), first in zip(pieces, firsts, strict=False)]
        )
        arrays = {name: np.concatenate([own[name] for _, own in pieces]) for name in pieces[0][1]}
    except (OSError, ValueError, LookupError, ElementTree.ParseError) as error:
        raise InputError(f"{path} is not a whole frame of dualdyn: {error}") from None
    # The frames of earlier releases have the tensor alone.
    if "von_mises" not in arrays and np.shape(arrays.get("stress", ()))[1:] == (6,):
        normal, shear = arrays["stress"][:, :3], arrays["stress"][:, 3:]
        differences = normal - np.roll(normal, 1, axis=1)
        arrays["von_mises"] = np.sqrt((differences**2).sum(1) / 2 + 3 * (shear**2).sum(1))
    return Frame(path, time, arrays.pop("position"), cells, arrays)


def stamp_of(path: Path) -> int | None:
    """It changes if the file is replaced."""
    return path.stat().st_mtime_ns if path.exists() else None


class Frames(Sequence[Frame]):
    """The frames of a series, each read when it is asked for. `owner` keeps their folder alive."""

    def __init__(self, series: Path | None = None, owner: object = None) -> None:
        self._owner = owner
        self._paths: list[Path] = []
        self.times: Array = np.empty(0)
        if series is not None:
            try:
                listed = list(ElementTree.parse(series).iterfind(".//DataSet"))
                self._paths = [series.parent / entry.attrib["file"] for entry in listed]
                self.times = np.array([float(entry.attrib["timestep"]) for entry in listed])
            except (ValueError, KeyError, ElementTree.ParseError) as error:
                raise InputError(f"{series} is not as dualdyn wrote it: {error}") from None
        self._stamps = [stamp_of(path) for path in self._paths]

    def __len__(self) -> int:
        return len(self._paths)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> list[Frame]: ...
    def __getitem__(self, index: int | slice) -> Frame | list[Frame]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        path = self._paths[operator.index(index)]
        if stamp_of(path) != self._stamps[index]:
            raise Error(f"{path} has been replaced since this result was made")
        frame = read_frame(path, float(self.times[index]))
        vars(frame)["_owner"] = self._owner
        return frame

    def nearest(self, time: float) -> Frame:
        if not len(self):
            raise InputError("there are no frames; the case needs output.fields_every")
        return self[int(np.abs(self.times - time).argmin())]
