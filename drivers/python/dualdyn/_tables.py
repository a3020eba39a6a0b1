"""The tables of a run, as arrays with names."""

from __future__ import annotations

import csv
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._library import Array, InputError

_LETTERS = {"u": "displacement", "v": "velocity", "a": "acceleration", "f": "force", "m": "moment"}


class Arrays(Mapping[str, Array]):
    """Arrays by name, as items or as attributes. A last axis holds the components, if several."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self._arrays = dict(arrays)

    def __getitem__(self, name: str) -> Array:
        if name not in self._arrays:
            raise KeyError(f"there is no {name!r}, but only {', '.join(self._arrays) or 'nothing'}")
        return self._arrays[name]

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._arrays]

    def __repr__(self) -> str:
        shapes = ", ".join(f"{name} {np.shape(array)}" for name, array in self._arrays.items())
        return f"<{type(self).__name__}: {shapes}>"


def _read_columns(path: Path) -> list[tuple[str, Array]]:
    if not path.exists():
        return []
    try:
        with path.open(newline="", encoding="utf-8-sig") as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "loadtxt: input contained no data")
            names = next(csv.reader(iter(file.readline, "")), [""])
            if names[0] != "time":
                raise ValueError("its first column is not `time`")
            rows = np.loadtxt(file, delimiter=",", ndmin=2)
        if rows.size and rows.shape[1] != len(names):
            raise ValueError(f"it has {len(names)} names and {rows.shape[1]} columns")
    except ValueError as error:
        raise InputError(f"{path} is not as dualdyn wrote it: {error}") from None
    return list(zip(names, rows.reshape(-1, len(names)).T, strict=True))


def _quantity(column: str) -> str:
    """ux_absolute gives displacement_absolute, and stress_xy gives stress."""
    if found := re.fullmatch(r"([uvafm])[xyz]?(_absolute)?", column):
        return _LETTERS[found[1]] + (found[2] or "")
    return re.sub(r"_[xyz]{1,2}$", "", column)


def read_energy(folder: Path) -> Arrays:
    return Arrays(dict(_read_columns(folder / "energy.csv")))


def read_traces(path: Path) -> dict[str, Arrays]:
    """Those of each probe or reaction, with their times."""
    columns = _read_columns(path)
    groups: dict[str, dict[str, list[Array]]] = {}
    for column, values in columns[1:]:
        owner, _, quantity = re.sub(r"^'(?=[-=+@\t\r])", "", column).rpartition(".")
        own = groups.setdefault(owner, {"time": [columns[0][1]]})
        own.setdefault(_quantity(quantity), []).append(values)
    return {
        owner: Arrays({key: np.stack(c, 1) if len(c) > 1 else c[0] for key, c in own.items()})
        for owner, own in groups.items()
    }


def final_values(entries: Mapping[str, Any], own_name: str) -> dict[str, Arrays]:
    """The same from a summary's probes or reactions, without times."""

    def array(entry: Any) -> Any:
        return np.array(entry["final"], dtype=float).squeeze()[()]

    return {
        owner: Arrays(
            {own_name: array(entry)}
            | {key: array(value) for key, value in entry.items() if isinstance(value, dict)}
        )
        for owner, entry in entries.items()
    }
