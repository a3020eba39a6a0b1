"""Fails on an include that runs against the order of the folders in docs/design.md.

Usage: python3 tests/lint/folder_order.py [CHECKOUT]
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ("core/src", "kernels/src", "drivers/src")
ROW = re.compile(r"^\| `((?:core|kernels|drivers)/src[\w/]*)` \|", re.MULTILINE)
INCLUDE = re.compile(r'\s*#\s*include\s*["<](.+?)[">]')


def included_folder(root: Path, source: Path, name: str) -> str | None:
    """None for a header that is not the project's own, or is public."""
    for base in (source.parent, *(root / layer for layer in LAYERS)):
        if (base / name).is_file():
            return (base / name).resolve().parent.relative_to(root).as_posix()
    return None


def faults(root: Path) -> Iterator[str]:
    order = ROW.findall((root / "docs/design.md").read_text(encoding="utf-8"))
    sources = [file for layer in LAYERS for file in sorted((root / layer).rglob("*.[ch]pp"))]
    folders = {file.parent.relative_to(root).as_posix() for file in sources}
    for folder in sorted(folders ^ set(order)):
        yield f"{folder}: must both hold sources and have a row in the table of docs/design.md"
    for source in sources:
        own = source.parent.relative_to(root).as_posix()
        for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
            found = INCLUDE.match(line)
            other = included_folder(root, source, found[1]) if found else None
            if own in order and other in order and order.index(other) > order.index(own):
                yield (
                    f"{source.relative_to(root)}:{number}: includes from {other}, "
                    f"which comes after {own} in docs/design.md"
                )


if __name__ == "__main__":
    checkout = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "../.."
    sys.exit("\n".join(faults(checkout.resolve())) or 0)
