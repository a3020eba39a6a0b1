"""Shows a job's notes, warnings and progress while it runs."""

from __future__ import annotations

import logging
import sys
import time
import warnings
from collections.abc import Callable

from ._bindings import DUALDYN_NOTE, DUALDYN_WARNING
from ._library import in_python_terms

Progress = bool | Callable[[float], object]


class Listener:
    """Notes go to the logger "dualdyn". Warnings name the line that has called the package."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._rewrites = sys.stderr is not None and (
            sys.stderr.isatty() or "ipykernel" in sys.modules
        )
        self._due = time.monotonic() + (1.0 if self._rewrites else 10.0)
        self._width = 0
        self._caller = sys._getframe()
        while self._caller.f_back and self._caller.f_globals.get("__package__") == __package__:
            self._caller = self._caller.f_back

    def hear(self, kind: int, raw_text: bytes, done: float) -> None:
        text = in_python_terms(raw_text.decode(errors="replace"))
        if kind == DUALDYN_NOTE:
            logging.getLogger("dualdyn").info("%s", text)
        elif kind == DUALDYN_WARNING:
            self.clear()
            place = self._caller.f_code.co_filename, self._caller.f_lineno
            warnings.warn_explicit(text, UserWarning, *place)
        elif done >= 0 and callable(self._progress):
            self._progress(done)
        elif done >= 0 and self._progress and time.monotonic() > self._due:
            self._show(text, done)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
        self._width = 0

    def _show(self, text: str, done: float) -> None:
        if not self._rewrites:
            self._due = time.monotonic() + 10.0
            print(text, file=sys.stderr, flush=True)
            return
        line = f"[{'#' * int(20 * done):.<20}] {text}".ljust(self._width)
        self._width = len(line)
        print("\r" + line, end="", file=sys.stderr, flush=True)
