"""Reads a kernel's machine code, as NVIDIA's nvdisasm prints it, and finds its loops."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

FUNCTION = re.compile(r"^\.text\.(\w+):$", re.MULTILINE)
LINE = re.compile(r"^(\.L_\w+):|/\*[0-9a-f]+\*/\s+(@!?\w+\s+)?([A-Z]\w*)([^;]*);", re.MULTILINE)
TARGET = re.compile(r"`\((\.L_\w+)\)")

MULTIPLY_ADDS = {"DFMA", "FFMA"}
FLOATING_POINT = MULTIPLY_ADDS | {"DMUL", "DADD", "FMUL", "FADD"}
LOADS = {"LD", "LDG", "LDS", "LDL"}


@dataclass
class Block:
    """Instructions that are entered only at the first, and left only at the last."""

    operations: list[str] = field(default_factory=list)
    target: str | None = None
    falls_through: bool = True


@dataclass(frozen=True)
class Loop:
    """Each instruction of its body counts once, with those of its branches and inner loops."""

    blocks: frozenset[int]
    operations: tuple[str, ...]

    def count(self, kinds: set[str]) -> int:
        return sum(operation in kinds for operation in self.operations)

    @property
    def floating_point_share(self) -> float:
        return self.count(FLOATING_POINT) / len(self.operations)

    @property
    def loads_per_multiply_add(self) -> float:
        return self.count(LOADS) / max(1, self.count(MULTIPLY_ADDS))


def read_blocks(code: str) -> tuple[list[Block], list[set[int]]]:
    """The blocks, and for each the blocks that lead to it."""
    blocks = [Block()]
    labels: dict[str, int] = {}
    for label, guard, operation, operands in LINE.findall(code):
        if label:
            labels[label] = len(blocks)
            blocks.append(Block())
            continue
        blocks[-1].operations.append(operation)
        target = TARGET.search(operands)
        # A call of a label within the kernel is a far branch.
        if operation in ("EXIT", "RET") or (target and operation in ("BRA", "CALL")):
            blocks[-1].target = target.group(1) if target else None
            blocks[-1].falls_through = bool(guard) or "," in operands
            blocks.append(Block())
    sources: list[set[int]] = [set() for _ in blocks]
    for number, block in enumerate(blocks[:-1]):
        if block.falls_through:
            sources[number + 1].add(number)
        if block.target is not None:
            sources[labels[block.target]].add(number)
    return blocks, sources


def find_dominators(sources: list[set[int]]) -> dict[int, set[int]]:
    """For each block that can be reached, the blocks on every way to it."""
    dominators = {0: {0}}
    changed = True
    while changed:
        changed = False
        for block in range(1, len(sources)):
            known = [dominators[source] for source in sources[block] if source in dominators]
            if known and (found := set.intersection(*known) | {block}) != dominators.get(block):
                dominators[block] = found
                changed = True
    return dominators


def loops_of(code: str) -> list[Loop]:
    """The natural loops: a block, and all that lead back to it and cannot be reached without it."""
    blocks, sources = read_blocks(code)
    dominators = find_dominators(sources)
    loops = []
    for head in sorted(dominators):
        waiting = [source for source in sources[head] if head in dominators.get(source, ())]
        if not waiting:
            continue
        body = {head}
        while waiting:
            if (block := waiting.pop()) not in body and block in dominators:
                body.add(block)
                waiting += sources[block]
        operations = (name for block in sorted(body) for name in blocks[block].operations)
        loops.append(Loop(frozenset(body), tuple(operations)))
    return loops


def functions_in(listing: str) -> dict[str, str]:
    """The code of each, by its mangled name."""
    parts = FUNCTION.split(listing)
    return dict(zip(parts[1::2], parts[2::2], strict=True))
