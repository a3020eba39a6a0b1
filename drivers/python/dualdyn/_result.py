"""What a run, a static solution or a search for modes has found."""

from __future__ import annotations

import json
import operator
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._frames import Frames, stamp_of
from ._library import Array, Handle, InputError, doubles, library
from ._tables import Arrays, final_values, read_energy, read_traces

RESULTS_VERSION = 1
CHECKPOINT = "checkpoint.h5"


class Result:
    """`summary` is the dict of summary.json, and `folder` holds the files.

    `probes` and `reactions` map each name to its arrays, such as `time` and `displacement`, or
    `force`; a static solution has one value of each. `energy` has the columns of energy.csv. Modes
    have `frequency`, `omega` and `effective_mass`. A result that has just been computed also holds
    the model's memory, so that its fields can be evaluated.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
        summary: dict[str, Any],
        job: Handle | None = None,
        temporary: object = None,
    ) -> None:
        self.folder = Path(folder).absolute()
        self.summary = summary
        self._job = job if job and job.number("states") > 0 else None
        self._text = library().dualdyn_job_text(job.pointer).decode(errors="replace") if job else ""
        self._temporaries = [temporary]
        self._checkpoint_stamp = stamp_of(self.folder / CHECKPOINT)
        self.energy: Arrays = read_energy(self.folder)
        if self.energy:
            self.probes = read_traces(self.folder / "probes.csv")
            self.reactions = read_traces(self.folder / "reactions.csv")
        else:
            self.probes = final_values(summary.get("probes", {}), "displacement")
            self.reactions = final_values(summary.get("reactions", {}), "force")
        self.frequency: Array = np.array(summary.get("frequency", []))
        self.omega: Array = np.array(summary.get("omega", []))
        self.effective_mass: Array = np.array(summary.get("effective_mass", []))
        series = self.folder / ("modes.pvd" if self.omega.size else "fields.pvd")
        self._frames = Frames(series if series.exists() else None, self._temporaries)

    def __str__(self) -> str:
        return self._text.rstrip() or repr(self)

    def __repr__(self) -> str:
        return f"<Result in {self.folder}: {self.summary.get('status', 'unfinished')}>"

    @property
    def frames(self) -> Frames:
        """The frames or the modes. A fresh run without output.fields_every has its last state."""
        if not self._frames and self._job and self.summary["ranks"] == 1:
            folder = tempfile.TemporaryDirectory(prefix="dualdyn-")
            self._job("write_frame", 0, folder.name)
            self._frames = Frames(Path(folder.name) / "fields.pvd", folder)
        return self._frames

    def evaluate(
        self, field: str, points: ArrayLike, *, mode: int | None = None, outside: str = "error"
    ) -> Array:
        """A field of the last state, or of the mode with this index, at any undeformed points.

        The last axis of `points` holds the coordinates; in 1D it may be left out. The field's
        components take its place. With outside="nan" a point may lie outside the body.
        """
        if outside not in ("error", "nan"):
            raise InputError(f'outside is {outside!r}, but must be "error" or "nan"')
        job = self._solution()
        axes = 3 if "tops" in self.summary else self.summary["dimension"]
        shape = np.shape(points)
        if axes == 1 and len(shape) < 2:
            shape = (*shape, 1)
        if not shape or not axes <= shape[-1] <= 3:
            raise InputError(f"the points have the shape {shape}, whose last entry must be {axes}")
        rows = np.zeros((int(np.prod(shape[:-1])), 3))
        rows[:, : shape[-1]] = doubles(points, "the points").reshape(len(rows), shape[-1])
        width = int(job.number(field))
        values = np.empty(len(rows) * width)
        strict = int(outside == "error")
        job("evaluate", field, self._state(mode), len(rows), rows, strict, values.size, values)
        found: Array = values.reshape(shape[:-1] + ((width,) if width > 1 else ()))[()]
        return found

    def coefficients(self, field: str = "displacement", *, mode: int | None = None) -> Array:
        """The spline coefficients of that state, with a row for each component."""
        job = self._solution()
        values = np.empty(int(job.number("field_size")))
        job("coefficients", field, self._state(mode), values.size, values)
        return values.reshape(int(job.number("displacement")), -1)

    def to_pyvista(self, frame: int = -1) -> Any:
        """The frame or the mode with this index, as a grid of PyVista."""
        if not self.frames:
            raise InputError("there are no frames; the case needs output.fields_every")
        return self.frames[frame].to_pyvista()

    def plot(
        self,
        output: str | os.PathLike[str] | None = None,
        *,
        field: str | None = None,
        time: float | Sequence[float] | None = None,
        scale: float | None = None,
        up: str | None = None,
        view: Sequence[float] | None = None,
        mirror: str = "",
        animate: bool = False,
    ) -> list[Path]:
        """Draws what `dualdyn plot` draws, and returns the files. It needs matplotlib.

        They go into the result's folder, or into the current one if that is temporary.
        """
        from ._plot import draw_result
        from ._plot_fields import Choices

        is_temporary = any(own is not None for own in self._temporaries)
        folder = Path(output) if output is not None else Path() if is_temporary else self.folder
        return draw_result(self, folder, Choices(field, time, scale, up, view, animate, mirror))

    def _solution(self) -> Handle:
        if self._job is None:
            raise InputError(
                "only a result that has just been computed has its splines; this one has `frames`"
            )
        return self._job

    def _state(self, mode: int | None) -> int:
        count = self.omega.size
        if count == 0 and mode is None:
            return 0
        if count == 0 or mode is None or not -count <= operator.index(mode) < count:
            wanted = f"must be from 0 to {count - 1}" if count else "goes only with modes"
            raise InputError(f"mode is {mode}, but {wanted}")
        return mode % count

    def _checkpoint(self) -> Path:
        if self._checkpoint_stamp is None:
            raise InputError("restart: that result has no checkpoint; give output.checkpoint_every")
        if stamp_of(self.folder / CHECKPOINT) != self._checkpoint_stamp:
            raise InputError(
                "restart: a later run has replaced the checkpoint of that result; to go on from it "
                "several times, give each run an `output` folder of its own"
            )
        return self.folder / CHECKPOINT

    def _share_folder(self, other: Result) -> None:
        if other.folder == self.folder:
            self._temporaries.extend(other._temporaries)


def load(folder: str | os.PathLike[str]) -> Result:
    """Opens the folder that a run, `static` or `modes` has written, also while a run goes on."""
    path = Path(folder) / "summary.json"
    if not path.exists():
        if (path.parent / "energy.csv").exists():
            return Result(folder, {})
        raise InputError(f"{folder} is no folder of results: it has no summary.json")
    try:
        summary = json.loads(path.read_bytes())
        version = summary["format_version"]
        is_newer = version > RESULTS_VERSION
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not as dualdyn wrote it") from None
    if is_newer:
        raise InputError(f"{path} has the format {version}, which needs a newer dualdyn")
    if "dofs" not in summary:
        raise InputError(f"{folder} is not the folder of a run, of `static` or of `modes`")
    return Result(folder, summary)
