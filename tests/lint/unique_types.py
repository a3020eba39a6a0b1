"""Checks that no two files define a type of the same name in the same namespace.

The linker would silently take the inline functions of one for both, and so destroy an object as if
it were the other.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

FOLDERS = ("core", "kernels", "drivers/src", "bench", "tests")
NAMESPACE = re.compile(r"namespace ([\w:]*) ?\{")
TYPE = re.compile(r"(?:struct|class|union|enum class|enum) (\w+)(?: final)?(?: : [^{]*| )(?:\{|$)")


def defined_types(text: str) -> Iterator[str]:
    """Those that other files can see. It relies on clang-format, which indents nested ones."""
    namespaces: list[str] = []
    for line in text.splitlines():
        if opening := NAMESPACE.match(line):
            namespaces.append(opening[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (found := TYPE.match(line)) and namespaces and all(namespaces):
            yield "::".join([*namespaces, found[1]])


def faults(root: Path) -> list[str]:
    homes: dict[str, Path] = {}
    found = []
    for path in sorted(path for folder in FOLDERS for path in (root / folder).rglob("*.[ch]pp")):
        for name in defined_types(path.read_text(encoding="utf-8")):
            if (first := homes.setdefault(name, path)) != path:
                found.append(
                    f"{path.relative_to(root)}: {name} is also in {first.relative_to(root)}"
                )
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).parents[2])) or 0)
