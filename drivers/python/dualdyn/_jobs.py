"""What the command line does with a case."""

from __future__ import annotations

import json
import operator
import os
import tempfile
from typing import Any

from ._bindings import CListener
from ._case import Case, Overrides, make_job
from ._library import Error, Handle, InputError, deferred_interrupts, fortran_handle, library
from ._listener import Listener, Progress
from ._result import CHECKPOINT, Result

Folder = str | os.PathLike[str] | None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a run. `result` holds it up to then, and can be given as `restart`."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"the run has stopped at t = {result.summary['time']:.6g}")
        self.result = result


def _execute(job: Handle, command: str, progress: Progress) -> None:
    listener = Listener(progress)

    def hear(kind: int, text: bytes, done: float) -> int:
        listener.hear(kind, text, done)
        return len(interrupts)

    try:
        with deferred_interrupts() as interrupts:
            job("execute", command, job.callbacks.wrap(CListener, hear, 1), None)
    finally:
        listener.clear()


def _summary(job: Handle) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads(library().dualdyn_job_summary(job.pointer) or "{}")
    return summary


def _solve(
    job: Handle, command: str, output: Folder, overwrite: bool, progress: Progress, ranks: Any
) -> Result:
    if ranks is not None:
        if output is None:
            raise InputError("ranks need an `output` folder that all of them can reach")
        job("set_communicator", fortran_handle(ranks))
    temporary = tempfile.TemporaryDirectory(prefix="dualdyn-") if output is None else None
    folder = temporary.name if temporary else os.fspath(output or ".")
    job("set_option", "output", folder)
    job("set_option", "overwrite", "true" if overwrite else "false")

    def result() -> Result | None:
        summary = _summary(job)
        is_written = "steps" in summary or summary.get("status") == "done"
        return Result(folder, summary, job, temporary) if is_written else None

    try:
        _execute(job, command, progress)
    except KeyboardInterrupt:
        if command == "run" and (partial := result()):
            raise Interrupted(partial) from None
        raise
    except Error as error:
        error.result = None if isinstance(error, MemoryError) else result()
        raise
    return Result(folder, _summary(job), job, temporary)


def run(
    case: Case,
    overrides: Overrides = (),
    *,
    output: Folder = None,
    overwrite: bool = False,
    restart: Folder | Result = None,
    progress: Progress = True,
    communicator: Any = None,
) -> Result:
    """Steps a case in time. It is a path, a dict with the tables of a case file, or such a text.

    `overrides` are such as {"time.end": 2}. Without `output` the files go into a temporary folder,
    which lives as long as the result. `restart` is a checkpoint, or a result or folder with one.
    `progress` may be False, or a function that gets the part that is done.
    """
    job = make_job(case, overrides)
    if isinstance(restart, Result):
        job("set_option", "restart", os.fspath(restart._checkpoint()))
        output = restart.folder if output is None else output
    elif restart is not None:
        path = os.path.join(restart, CHECKPOINT) if os.path.isdir(restart) else restart
        job("set_option", "restart", os.fspath(path))
    found = _solve(job, "run", output, overwrite, progress, communicator)
    if isinstance(restart, Result):
        found._share_folder(restart)
    return found


def static(
    case: Case,
    overrides: Overrides = (),
    *,
    output: Folder = None,
    overwrite: bool = False,
    communicator: Any = None,
) -> Result:
    """Finds the body at rest under its loads. The arguments are those of `run`."""
    return _solve(make_job(case, overrides), "static", output, overwrite, False, communicator)


def modes(
    case: Case,
    overrides: Overrides = (),
    *,
    count: int = 6,
    output: Folder = None,
    overwrite: bool = False,
    progress: Progress = True,
) -> Result:
    """Finds the `count` lowest frequencies and their shapes. The rest is as for `run`."""
    job = make_job(case, overrides)
    job("set_option", "count", str(operator.index(count)))
    return _solve(job, "modes", output, overwrite, progress, None)


def check(case: Case, overrides: Overrides = ()) -> dict[str, Any]:
    """The summary of a case's set-up, or of a geometry file, with the list of its sides."""
    job = make_job(case, overrides)
    _execute(job, "check", False)
    return _summary(job)
