"""Turns a path or a dict into a job of the library."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._initial import is_formula, set_initial
from ._library import DICT_NAME, Callbacks, Handle, InputError, refuse_masked
from ._patches import patch_tables

Case = str | os.PathLike[str] | Mapping[str, Any]
Overrides = Mapping[str, Any] | Sequence[str] | str

_INITIAL_FIELDS = ("displacement", "velocity")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entries(table: Mapping[Any, Any], prefix: str) -> list[str]:
    """A key whose value is None is left out."""
    return [
        f"{_quoted(str(key))} = {as_toml(value, f'{prefix}{key}')}"
        for key, value in table.items()
        if value is not None
    ]


def as_toml(value: Any, key: str) -> str:
    """On one line, as an override needs it too. Errors name `key`."""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fspath(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value, key + ".")) + "}"
    refuse_masked(value, key)
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(as_toml(entry, key) for entry in value) + "]"
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        if array.dtype.kind in "if" and array.dtype.itemsize <= 8:
            return repr(array.tolist())
        if array.dtype.kind in "bOUu":
            return as_toml(array.tolist(), key)
    if callable(value) and key.removeprefix("initial.") in _INITIAL_FIELDS:
        raise InputError(f"{key}: one function must return all components, not one each")
    if callable(value):
        raise InputError(
            f"{key}: only an initial field can be a Python function; give a formula as text, or "
            "for a function of time an array with the rows [time, value]"
        )
    raise InputError(f"{key}: a case cannot hold a value of the type {type(value).__name__}")


def _with_patch_tables(geometry: Any) -> Any:
    if not isinstance(geometry, Mapping) or geometry.get("patch") is None:
        return geometry
    return {**geometry, "patch": patch_tables(geometry["patch"])}


def _without_arrays(initial: Any, fields: dict[str, Any]) -> Any:
    """Moves those that no text can hold into `fields`."""
    if not isinstance(initial, Mapping):
        return initial
    own = [name for name in _INITIAL_FIELDS if not is_formula(initial.get(name))]
    fields.update({name: initial[name] for name in own})
    return {key: value for key, value in initial.items() if key not in own}


def _assignments(overrides: Overrides, fields: dict[str, Any]) -> list[str]:
    if isinstance(overrides, str):
        return [overrides]
    if not isinstance(overrides, Mapping):
        if not all(isinstance(own, str) for own in overrides):
            raise InputError('each of these overrides must be a text, such as "time.end=2"')
        return list(overrides)
    texts = []
    for key, value in overrides.items():
        table, _, name = key.partition(".")
        if table == "initial" and name in _INITIAL_FIELDS:
            if fields.pop(name, None) is not None and value is None:
                continue
            if not is_formula(value):
                fields[name] = value
                continue
        own = value
        if key == "initial":
            fields.clear()
            own = _without_arrays(value, fields)
        elif key == "geometry":
            own = _with_patch_tables(value)
        elif key == "geometry.patch" and value is not None:
            own = patch_tables(value)
        texts.append(f"~{key}" if value is None else f"{key}={as_toml(own, key)}")
    return texts


def make_job(case: Case, overrides: Overrides = ()) -> Handle:
    fields: dict[str, Any] = {}
    if isinstance(case, Mapping):
        tables = dict(case)
        tables["geometry"] = _with_patch_tables(case.get("geometry"))
        tables["initial"] = _without_arrays(case.get("initial"), fields)
        job = Handle("job", "create", Callbacks(), DICT_NAME, "\n".join(_entries(tables, "")))
    elif isinstance(case, str) and "\n" in case:
        job = Handle("job", "create", Callbacks(), None, case)
    elif isinstance(case, str | os.PathLike):
        job = Handle("job", "create", Callbacks(), os.fspath(case), None)
    else:
        raise InputError(f"a case is a path, a dict or a text, and no {type(case).__name__}")
    for assignment in _assignments(overrides, fields):
        job("override", assignment)
    for name, field in fields.items():
        set_initial(job, name, field)
    return job
