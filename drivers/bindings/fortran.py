"""Writes the Fortran module dualdyn_bindings."""

from __future__ import annotations

import textwrap

from header import Function, Header, Variable

_TYPES = {
    "int": "integer(c_int)",
    "int64_t": "integer(c_int64_t)",
    "double": "real(c_double)",
    "char": "character(kind=c_char)",
}

# The arrays that a function takes as NULL, which C's types do not show.
_OPTIONAL = {
    "dualdyn_job_create": ("path", "text"),
    "dualdyn_model_add_patch": ("weights",),
    "dualdyn_model_add_material": ("patches",),
    "dualdyn_solver_get_state": ("displacement", "velocity"),
    "dualdyn_solver_set_state": ("displacement", "velocity"),
    "dualdyn_dual_mass_create": ("fixed",),
}

# Fortran can pass an argument by its name, so names are part of the interface. A function's own
# object is its `handle`, and C's `value` is named by its type.
_VALUE_NAMES = {"double": "number", "char": "text", "dualdyn_function": "field"}


def _statement(indent: int, text: str) -> list[str]:
    lines = textwrap.wrap(
        text, 98, initial_indent=" " * indent, subsequent_indent=" " * (indent + 4)
    )
    return [line + " &" for line in lines[:-1]] + lines[-1:]


def _name(header: Header, function: Function, given: Variable) -> str:
    if given.base in header.handles and function.name.startswith(given.base + "_"):
        return "handle"
    return _VALUE_NAMES[given.base] if given.name == "value" else given.name


def _parameter(header: Header, function: Function, given: Variable) -> str:
    name = _name(header, function, given)
    intent = "intent(in)" if given.const else "intent(out)"
    if given.base in header.callbacks:
        return f"type(c_funptr), value :: {name}"
    if given.pointers == 2:
        return f"type(c_ptr), {intent} :: {name}{'(*)' if given.const else ''}"
    if given.base == "void" or given.base in header.handles:
        return f"type(c_ptr), value :: {name}"
    if given.base in header.structs:
        return f"type({given.base}), {intent} :: {name}"
    if given.pointers == 0 and given.length is None:
        return f"{_TYPES[given.base]}, value :: {name}"

    # A function that fails leaves its results as they were.
    attributes = "intent(in)" if given.const else "intent(inout)"
    if given.name in _OPTIONAL.get(function.name, ()):
        attributes += ", optional"
    if name == "number":
        return f"{_TYPES[given.base]}, {attributes} :: {name}"
    has_size = any(other.name == "size" for other in function.parameters)
    extent = given.length or ("size" if function.name in header.callbacks and has_size else "*")
    return f"{_TYPES[given.base]}, {attributes} :: {name}({extent})"


def _stored_type(variable: Variable) -> str:
    return "type(c_ptr)" if variable.pointers else _TYPES[variable.base]


def _interface(header: Header, function: Function) -> list[str]:
    result = function.result
    kind = "subroutine" if result.base == "void" and not result.pointers else "function"
    start = kind if kind == "subroutine" else f"{_stored_type(result)} {kind}"
    names = ", ".join(_name(header, function, given) for given in function.parameters)
    return [
        *_statement(4, f"{start} {function.name}({names}) bind(c)"),
        "      import",
        *("      " + _parameter(header, function, given) for given in function.parameters),
        f"    end {kind}",
    ]


def _interfaces(header: Header, opening: str, functions: list[Function]) -> str:
    bodies = "\n\n".join("\n".join(_interface(header, function)) for function in functions)
    return f"  {opening}\n{bodies}\n  end interface"


def _struct(name: str, members: list[Variable]) -> str:
    lines = [f"  type, bind(c) :: {name}"]
    for member in members:
        extent = f"({member.length})" if member.length else ""
        lines.append(f"    {_stored_type(member)} :: {member.name}{extent}")
    return "\n".join([*lines, "  end type"])


def fortran_module(header: Header) -> str:
    constants = (
        f"  integer(c_int), parameter :: {name.lower()} = {value}"
        for name, value in header.constants.items()
    )
    parts = [
        "module dualdyn_bindings\n  use, intrinsic :: iso_c_binding\n  implicit none",
        "\n".join(constants),
        *(_struct(name, members) for name, members in header.structs.items()),
        _interfaces(header, "abstract interface", list(header.callbacks.values())),
        _interfaces(header, "interface", header.functions),
    ]
    return "\n\n".join(parts) + "\nend module\n"
