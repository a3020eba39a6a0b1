"""Prints what the team kernels ask of a GPU, and fails if one spills or has too little arithmetic.

It assembles the PTX that `./dev cuda` leaves, so it needs ptxas, nvdisasm and c++filt but no GPU.
Usage: python3 bench/gpu_resources.py [BUILD_TREE [ARCHITECTURE ...]]
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from sass import MULTIPLY_ADDS, Loop, functions_in, loops_of

KERNEL = re.compile(r"ForTeams<dualdyn::((?:Team|Band|Line|Hinge)\w+<.*?>) ?>, Kokkos::TeamPolicy")
REPORT = re.compile(
    r"Compiling entry function '(\w+)'.*?(\d+) bytes spill stores, "
    r"(\d+) bytes spill loads.*?Used (\d+) registers",
    re.DOTALL,
)
BAND_KINDS = ("sum", "single", "scaled")

# The force, the band products and the line sweeps in 2D and 3D, at the sizes of degrees 3 and 6.
HELD = re.compile(
    r"TeamKernel<\w+, (Elastic|Scalar|FiniteStrain)Law<[23].*, [47]>"
    r"|BandTeam<[36],.*|LineTeam<(3|7|13),.*"
)
LEAST_SHARE = 0.4
MOST_LOADS = 1.0

# Nonlinear solids of degrees 7 and 8 lack a few registers for what they need once in a stride.
HIGHEST_SOLIDS = re.compile(r"TeamKernel<double, FiniteStrainLaw<[23].*, 9>")
SPILL_OF_HIGHEST_SOLIDS = 300

# A law with history holds its internal variables besides, and has several times the arithmetic.
WITH_HISTORY = re.compile(r"TeamKernel<double, (Plastic|Pressure)Law<[23]>, \d>")
SPILL_WITH_HISTORY = 1000


@dataclass
class Kernel:
    name: str
    registers: int
    spill_bytes: int
    hot_loops: list[Loop]

    def faults(self) -> list[str]:
        allowed = SPILL_OF_HIGHEST_SOLIDS if HIGHEST_SOLIDS.fullmatch(self.name) else 0
        if WITH_HISTORY.fullmatch(self.name):
            allowed = SPILL_WITH_HISTORY
        found = ["spills"] if self.spill_bytes > allowed else []
        if not HELD.fullmatch(self.name):
            return found
        if not self.hot_loops:
            found.append("has no loop with multiply-adds")
        if any(loop.floating_point_share < LEAST_SHARE for loop in self.hot_loops):
            found.append(f"has a loop with under {LEAST_SHARE:.0%} of floating-point operations")
        if any(loop.loads_per_multiply_add > MOST_LOADS for loop in self.hot_loops):
            found.append("has a loop with more loads than multiply-adds")
        return found


def output_of(command: list[str], given: str = "") -> str:
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return done.stdout + done.stderr


def find_disassembler() -> str:
    """That of the toolkit, or else the one that `./dev cuda` has installed."""
    packages = Path(__file__).resolve().parent.parent / ".deps" / "nvdisasm"
    found = shutil.which("nvdisasm") or next(packages.glob("**/bin/nvdisasm"), None)
    if found is None:
        sys.exit("nvdisasm was not found; run ./dev cuda first")
    return str(found)


def hot_loops_of(code: str) -> list[Loop]:
    """Those with multiply-adds outside their inner loops, but for Kokkos's loop over the teams."""
    loops = loops_of(code)
    teams = max(loops, key=lambda loop: len(loop.blocks))

    def is_hot(loop: Loop) -> bool:
        inner = [other for other in loops if other.blocks < loop.blocks]
        outermost = [a for a in inner if not any(a.blocks < b.blocks for b in inner)]
        return loop.count(MULTIPLY_ADDS) > sum(other.count(MULTIPLY_ADDS) for other in outermost)

    return [loop for loop in loops if loop is not teams and is_hot(loop)]


def short_name(signature: str) -> str | None:
    found = KERNEL.search(signature)
    if not found:
        return None
    name = found.group(1).replace("dualdyn::", "").replace(" >", ">")
    return re.sub(r"\(BandKind\)(\d)", lambda kind: BAND_KINDS[int(kind.group(1))], name)


def assemble(ptx: Path, architecture: str) -> list[Kernel]:
    with tempfile.TemporaryDirectory() as folder:
        binary = f"{folder}/kernels.cubin"
        log = output_of(["ptxas", "-v", f"-arch={architecture}", str(ptx), "-o", binary])
        reports = REPORT.findall(log)
        code = functions_in(output_of([find_disassembler(), "-c", binary])) if reports else {}
    symbols = "\n".join(report[0] for report in reports)
    signatures = output_of(["c++filt", "--no-recurse-limit"], symbols).splitlines()
    kernels = []
    for (symbol, stores, loads, registers), signature in zip(reports, signatures, strict=True):
        if name := short_name(signature):
            loops = hot_loops_of(code[symbol])
            kernels.append(Kernel(name, int(registers), int(stores) + int(loads), loops))
    return kernels


def print_kernel(kernel: Kernel) -> None:
    loops = "  ".join(
        f"{len(loop.operations)}: {loop.floating_point_share:.1%} {loop.loads_per_multiply_add:.2f}"
        for loop in kernel.hot_loops
    )
    print(f"{kernel.name:<62} {kernel.registers:>9} {kernel.spill_bytes:>6}  {loops}".rstrip())


def main(tree: str = "build-cuda", *architectures: str) -> int:
    files = sorted(Path(tree, "ptx").glob("*.ptx"))
    if not files:
        sys.exit(f"there is no PTX in {tree}/ptx; run ./dev cuda first")
    faults: list[str] = []
    for architecture in architectures or ("sm_80",):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            parts = pool.map(assemble, files, [architecture] * len(files))
        kernels = sorted((kernel for part in parts for kernel in part), key=lambda own: own.name)
        print(f"{architecture:<62} registers spills  hot loops")
        for kernel in kernels:
            print_kernel(kernel)
            faults += [f"{architecture}: {kernel.name} {fault}" for fault in kernel.faults()]
        if not any(HELD.fullmatch(kernel.name) for kernel in kernels):
            faults.append(f"{architecture}: the kernels of degrees 3 and 6 were not found")
    print("For each loop: instructions, floating-point share, and loads per multiply-add.")
    print("\n".join(faults) or "All kernels keep to their limits.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
