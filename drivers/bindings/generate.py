"""Writes the Fortran and the ctypes declarations of dualdyn.h.

Usage: python3 drivers/bindings/generate.py [--check]
With --check it writes nothing, and fails if the files in the checkout are out of date.
"""

from __future__ import annotations

import sys
from pathlib import Path

from fortran import fortran_module
from header import read_header
from python import python_module

DRIVERS = Path(__file__).resolve().parent.parent

# Users compile dualdyn.f90 as one file, so the generated module stands in it between these lines.
BEGIN = "! `./dev bindings` writes the next module from dualdyn.h.\n"
END = "! The generated module ends here.\n"


def generated_files() -> dict[Path, str]:
    header = read_header(DRIVERS / "include/dualdyn.h")
    fortran = DRIVERS / "fortran/dualdyn.f90"
    before, rest = fortran.read_text(encoding="utf-8").split(BEGIN)
    _, after = rest.split(END)
    return {
        fortran: before + BEGIN + fortran_module(header) + END + after,
        DRIVERS / "python/dualdyn/_bindings.py": python_module(header),
    }


def main(arguments: list[str]) -> int:
    if arguments not in ([], ["--check"]):
        sys.exit(__doc__)
    status = 0
    for path, text in generated_files().items():
        if path.exists() and path.read_text(encoding="utf-8") == text:
            continue
        if arguments:
            print(f"{path} does not match dualdyn.h; run ./dev bindings", file=sys.stderr)
            status = 1
        else:
            path.write_text(text, encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
