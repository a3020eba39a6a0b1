"""Prints what the force and mass kernels need of a GPU, and fails if any spills registers.

It assembles the PTX that `./dev cuda` leaves, so it needs ptxas and c++filt but no GPU.
Usage: python3 bench/gpu_resources.py [BUILD_TREE [ARCHITECTURE ...]]
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

KERNEL = re.compile(r"ForTeams<dualdyn::(TeamKernel<.*?> ?>|TeamCollect<\w+>|BandTeam)")
REPORT = re.compile(
    r"Compiling entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores, "
    r"(\d+) bytes spill loads.*?Used (\d+) registers",
    re.DOTALL,
)


@dataclass
class Usage:
    registers: int
    stack_bytes: int
    spill_bytes: int


def output_of(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return done.stdout + done.stderr


def assemble(ptx: Path, architecture: str) -> dict[str, Usage]:
    with tempfile.TemporaryDirectory() as folder:
        log = output_of(["ptxas", "-v", f"-arch={architecture}", str(ptx), "-o", f"{folder}/out"])
    found = {}
    for symbol, stack, stores, loads, registers in REPORT.findall(log):
        if kernel := KERNEL.search(output_of(["c++filt", "--no-recurse-limit", symbol])):
            name = kernel.group(1).replace("dualdyn::", "").replace(" >", ">")
            found[name] = Usage(int(registers), int(stack), int(stores) + int(loads))
    return found


def main(tree: str = "build-cuda", *architectures: str) -> int:
    spilling = 0
    for architecture in architectures or ("sm_80", "sm_90"):
        kernels: dict[str, Usage] = {}
        for ptx in Path(tree, "ptx").glob("*.ptx"):
            kernels.update(assemble(ptx, architecture))
        if not kernels:
            sys.exit(f"no kernel was found in {tree}/ptx; run ./dev cuda first")
        print(f"{architecture:<62} registers  stack  spills")
        for name, usage in sorted(kernels.items()):
            print(f"{name:<62} {usage.registers:>9} {usage.stack_bytes:>6} {usage.spill_bytes:>7}")
            spilling += usage.spill_bytes > 0
    print(f"{spilling} kernels spill")
    return 1 if spilling else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
