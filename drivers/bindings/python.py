"""Writes the module dualdyn._bindings, for ctypes."""

from __future__ import annotations

from collections.abc import Iterable

from header import Function, Header, Variable

_TYPES = {"int": "c_int", "int64_t": "c_int64", "double": "c_double", "char": "c_char"}

_START = '''"""The declarations of dualdyn.h. `./dev bindings` writes this file from that one."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_void_p,
)
from typing import Any
'''


def _class_name(name: str) -> str:
    """dualdyn_block gives CBlock."""
    return "C" + name.removeprefix("dualdyn_").title().replace("_", "")


def _type(header: Header, variable: Variable) -> str:
    pointers = variable.pointers
    if variable.base == "void" and not pointers:
        return "None"
    if variable.base == "void" or variable.base in header.handles:
        name, pointers = "c_void_p", pointers - 1
    elif variable.base == "char" and pointers:
        name, pointers = "c_char_p", pointers - 1
    else:
        name = _TYPES.get(variable.base) or _class_name(variable.base)
    return "POINTER(" * pointers + name + ")" * pointers


def _signature(header: Header, function: Function) -> list[str]:
    """The type of the result, and those of the parameters. An array is passed as a pointer."""
    parameters = [
        f"POINTER({_type(header, given)})" if given.length else _type(header, given)
        for given in function.parameters
    ]
    return [_type(header, function.result), *parameters]


def _lines(indent: int, entries: Iterable[str]) -> str:
    return "".join(f"{' ' * indent}{entry},\n" for entry in entries)


def python_module(header: Header) -> str:
    text = _START + "\n"
    text += "".join(f"{name} = {value}\n" for name, value in header.constants.items())
    for name, members in header.structs.items():
        fields = (
            f'("{each.name}", {_type(header, each)}{f" * {each.length}" if each.length else ""})'
            for each in members
        )
        text += f"\n\nclass {_class_name(name)}(Structure):\n"
        text += f"    _fields_ = (\n{_lines(8, fields)}    )\n"
    text += "\n\n"
    for name, callback in header.callbacks.items():
        text += f"{_class_name(name)} = CFUNCTYPE(\n{_lines(4, _signature(header, callback))})\n"
    text += "\n# For each function, the type of its result and then those of its parameters.\n"
    text += "SIGNATURES: dict[str, tuple[Any, ...]] = {\n"
    for function in header.functions:
        text += f'    "{function.name}": (\n{_lines(8, _signature(header, function))}    ),\n'
    return text + "}\n"
