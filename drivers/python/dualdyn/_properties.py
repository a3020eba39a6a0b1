"""What set-up has found out about a model."""

from __future__ import annotations

import ctypes
import functools
import itertools
import warnings
from dataclasses import dataclass

import numpy as np

from ._bindings import CBlock
from ._library import Array, Handle, call, library, view


@dataclass(frozen=True)
class Block:
    """A box of one patch's control points, as it lies in a field. On one rank it is the patch."""

    patch: int
    offset: int
    degrees: tuple[int, ...]
    knots: tuple[Array, ...]
    stored: tuple[range, ...]
    owned: tuple[range, ...]
    control_points: Array
    """A row of three coordinates for each, with the first direction fastest."""
    weights: Array | None


class Properties:
    """A field has `field_size` entries: one component after the other."""

    def __init__(self, owner: Handle, getter: str) -> None:
        self._owner = owner
        self._pointer = getattr(library(), getter)(owner.pointer)
        self.components = int(self._number("components"))
        self.dofs = int(self._number("dofs"))
        self.free_dofs = int(self._number("free_dofs"))
        self.field_size = int(self._number("field_size"))
        self.linear = bool(self._number("linear"))
        self.symmetric = bool(self._number("symmetric"))
        self.mass = self._number("mass")
        self.omega_max = self._number("omega_max")
        self.critical_step = self._number("critical_step")
        self.resolved_frequency = self._number("resolved_frequency")
        self.kernel = self._texts("kernel")[0]
        self.probes = self._texts("probe")
        self.reactions = self._texts("reaction")
        for text in self._texts("warning"):
            warnings.warn(text, stacklevel=3)

    @functools.cached_property
    def blocks(self) -> list[Block]:
        return [self._block(index) for index in range(int(self._number("blocks")))]

    def _number(self, key: str) -> float:
        value = ctypes.c_double()
        call("properties_get", self._pointer, key, ctypes.byref(value))
        return value.value

    def _texts(self, key: str) -> list[str]:
        function = library().dualdyn_properties_text
        texts = (function(self._pointer, key.encode(), index) for index in itertools.count())
        present = itertools.takewhile(lambda text: text is not None, texts)
        return [text.decode(errors="replace") for text in present]

    def _block(self, index: int) -> Block:
        found = CBlock()
        call("properties_block", self._pointer, index, ctypes.byref(found))
        directions = range(found.dimension)
        stored = tuple(range(found.begin[d], found.end[d]) for d in directions)
        count = int(np.prod([len(indices) for indices in stored]))
        return Block(
            found.patch,
            found.offset,
            tuple(found.degrees[d] for d in directions),
            tuple(view(found.knots[d], found.knot_counts[d]).copy() for d in directions),
            stored,
            tuple(range(found.owned_begin[d], found.owned_end[d]) for d in directions),
            view(found.control_points, count, 3).copy(),
            view(found.weights, count).copy() if found.weights else None,
        )
