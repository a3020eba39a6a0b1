"""Reads the declarations of dualdyn.h."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pycparser import CParser, c_ast
from pycparser.c_generator import CGenerator


@dataclass(frozen=True)
class Variable:
    """A parameter, a member of a struct, or the result of a function."""

    name: str
    base: str
    """The type without its stars, such as "double" or "dualdyn_model"."""
    pointers: int = 0
    const: bool = False
    length: int | None = None
    """That of an array."""


@dataclass(frozen=True)
class Function:
    name: str
    result: Variable
    parameters: list[Variable]


@dataclass
class Header:
    constants: dict[str, int] = field(default_factory=dict)
    handles: list[str] = field(default_factory=list)
    """The structs whose members are hidden."""
    structs: dict[str, list[Variable]] = field(default_factory=dict)
    callbacks: dict[str, Function] = field(default_factory=dict)
    functions: list[Function] = field(default_factory=list)


def _variable(name: str, node: Any) -> Variable:
    length = None
    if isinstance(node, c_ast.ArrayDecl):
        length, node = int(node.dim.value), node.type
    pointers = 0
    while isinstance(node, c_ast.PtrDecl):
        pointers, node = pointers + 1, node.type
    return Variable(name, " ".join(node.type.names), pointers, "const" in node.quals, length)


def _function(name: str, node: Any) -> Function:
    parameters = [_variable(given.name, given.type) for given in node.args.params]
    return Function(name, _variable("", node.type), parameters)


def read_header(path: Path) -> Header:
    """pycparser takes no comments or directives, and knows no system header."""
    text = re.sub(r"/\*.*?\*/", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    text = re.sub(r"^#.*", "", text, flags=re.MULTILINE)
    header = Header()
    tree: Any = CParser().parse("typedef long int64_t;" + text)
    for node in tree.ext[1:]:
        if isinstance(node.type, c_ast.Enum):
            value = -1
            for entry in node.type.values.enumerators:
                value = int(CGenerator().visit(entry.value)) if entry.value else value + 1
                header.constants[entry.name] = value
        elif isinstance(node.type, c_ast.FuncDecl):
            header.functions.append(_function(node.name, node.type))
        elif isinstance(node.type.type, c_ast.FuncDecl):
            header.callbacks[node.name] = _function(node.name, node.type.type)
        elif members := node.type.type.decls:
            header.structs[node.name] = [_variable(each.name, each.type) for each in members]
        else:
            header.handles.append(node.name)
    return header
