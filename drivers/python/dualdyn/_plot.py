"""Writes the pictures of a result."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from ._library import InputError
from ._plot_fields import Choices, animation, field_values, still
from ._plot_traces import energy_figure, traces_figure
from ._result import Result

# By this a picture is known as ours, which a later one may replace.
_MARK = "dualdyn"


def _refuse_foreign(path: Path) -> None:
    if not path.exists():
        return
    with path.open("rb") as file:
        if _MARK.encode() not in file.read(1 << 16):
            raise InputError(
                f"{path} is not a picture of dualdyn; move it, or choose another folder"
            )


def _write_gif(figures: Iterable[Figure], path: Path) -> None:
    images = []
    for figure in figures:
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=75, pil_kwargs={"compress_level": 0})
        images.append(Image.open(picture).convert("RGB").quantize())
    images[0].save(
        path, save_all=True, append_images=images[1:], duration=80, loop=0, comment=_MARK
    )


def _without_entry(field: str | None) -> str:
    return re.sub(r"_[xyz]{1,2}$", "", field or "")


def _only_probes_have(result: Result, field: str | None) -> bool:
    """Such as the acceleration, or a whole tensor, which no colour can show."""
    if not field or not any(_without_entry(field) in own for own in result.probes.values()):
        return False
    try:
        field_values(result.frames[-1], field)
    except InputError:
        return True
    return False


def _probe_quantities(result: Result, field: str | None) -> list[str]:
    own = next(iter(result.probes.values()))
    chosen = _without_entry(field)
    if chosen in own and chosen != "time":
        return [chosen]
    if field and not result.frames:
        raise InputError(
            f"the probes have no field {field!r}; they have {', '.join(list(own)[1:])}"
        )
    return [name for name in ("displacement", "von_mises", "plastic_strain") if name in own]


def draw_result(result: Result, folder: Path, choices: Choices) -> list[Path]:
    if choices.animate and not result.omega.size and len(result.frames) < 2:
        raise InputError("an animation needs modes, or a run with output.fields_every")
    field = choices.field
    series = "modes" if result.omega.size else "fields"
    figures = {}
    if result.frames:
        if result.energy and _only_probes_have(result, field):
            choices = replace(choices, field=None)
        figures[series] = still(result, choices)
    else:
        warnings.warn(
            "the run has no frames, so its fields are not drawn; give it output.fields_every",
            stacklevel=3,
        )
    if result.energy:
        if result.probes:
            quantities = _probe_quantities(result, field)
            figures["probes"] = traces_figure(result.probes, quantities)
        if result.reactions:
            figures["reactions"] = traces_figure(result.reactions, ["force", "moment"])
        figures["energy"] = energy_figure(result.energy)
    paths = [folder / f"{name}.png" for name in figures]
    paths += [folder / f"{series}.gif"] if choices.animate else []
    for path in paths:
        _refuse_foreign(path)
    folder.mkdir(parents=True, exist_ok=True)
    for path, figure in zip(paths, figures.values(), strict=False):
        figure.savefig(path, dpi=100, bbox_inches="tight", metadata={"Software": _MARK})
    if choices.animate:
        _write_gif(animation(result, choices), paths[-1])
    return paths
