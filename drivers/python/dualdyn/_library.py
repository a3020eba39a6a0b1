"""Loads libdualdyn, and calls it with NumPy's arrays and Python's exceptions."""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import functools
import itertools
import operator
import os
import re
import signal
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _bindings as bindings

Array = NDArray[np.float64]

PACKAGE = Path(__file__).resolve().parent

# What the library calls a case that was given as a dict.
DICT_NAME = "<dict>"


class Error(Exception):
    """Any failure that the library reports."""

    result: Any = None
    """The Result of a run up to its failure, if it had begun."""


class InputError(Error, ValueError):
    """The model or an argument is wrong."""


class NumericalError(Error, ArithmeticError):
    """The computation ran away, left the finite numbers or did not converge."""


class ResourceError(Error, MemoryError):
    """The machine lacks the memory, or a result cannot be written."""


_ERRORS = {
    bindings.DUALDYN_BAD_INPUT: InputError,
    bindings.DUALDYN_NUMERICAL_FAILURE: NumericalError,
    bindings.DUALDYN_OUT_OF_RESOURCES: ResourceError,
}


def library_path() -> Path:
    """That in DUALDYN_LIBRARY, or the one that was installed with the package, or a checkout's."""
    if path := os.environ.get("DUALDYN_LIBRARY"):
        return Path(path)
    if (note := PACKAGE / "library_path.txt").exists():
        return Path(os.path.normpath(PACKAGE / note.read_text(encoding="utf-8")))
    built = PACKAGE.parents[2] / "build/lib/libdualdyn.so"
    if not built.exists():
        raise Error("the library of this checkout is not built; run ./dev build")
    return built


@functools.cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(library_path()))
    if sys.executable:
        os.environ.setdefault("DUALDYN_PYTHON", sys.executable)  # which reads CAD files for it
    for name, (result, *parameters) in bindings.SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, parameters
    return loaded


def _converted(argument: Any, kind: Any) -> Any:
    """For a parameter of this type. On its own, ctypes would cut an integer that is too large."""
    if kind in (ctypes.c_int, ctypes.c_int64):
        if kind(operator.index(argument)).value != argument:
            raise InputError(f"{argument} is too large")
        return operator.index(argument)
    if kind is ctypes.c_double:
        return float(argument)
    if argument is None:
        return kind()
    if isinstance(argument, np.ndarray):
        if argument.dtype != np.dtype(kind._type_) or not argument.flags.c_contiguous:
            raise TypeError(f"expected a contiguous array of {np.dtype(kind._type_)}")
        return argument.ctypes.data_as(kind)
    if isinstance(argument, str):
        if "\0" in argument:
            raise InputError(f"{argument!r} has a null character")
        return argument.encode(errors="surrogateescape")
    return argument


def in_python_terms(message: str) -> str:
    """Without the lines of a dict's text, and with our arguments for the command line's options."""
    message = re.sub(rf"^{DICT_NAME}(:\d+)?: ", "", message)
    message = re.sub(r"^--set ", "override ", message)
    return re.sub(r"(?<![\w/-])--(count|output|overwrite|restart)\b", r"`\1`", message)


def fortran_handle(communicator: Any) -> Any:
    """Of a communicator of mpi4py, unless it is such a handle already."""
    return communicator.py2f() if hasattr(communicator, "py2f") else communicator


def call(name: str, *arguments: Any) -> None:
    """Calls dualdyn_NAME, and raises its error."""
    report = bindings.CError()
    function = getattr(library(), f"dualdyn_{name}")
    pairs = zip((*arguments, ctypes.byref(report)), function.argtypes, strict=True)
    if function(*itertools.starmap(_converted, pairs)) != bindings.DUALDYN_OK:
        message = in_python_terms(report.message.decode(errors="replace"))
        raise _ERRORS.get(report.code, Error)(message)


def refuse_masked(values: Any, name: str) -> None:
    """NumPy's conversions would silently give what lies under the mask."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them or leave them out")


def doubles(values: ArrayLike, name: str, size: int | None = None) -> Array:
    """A flat array, without a copy where that is possible."""
    refuse_masked(values, name)
    if np.iscomplexobj(values):
        raise InputError(f"{name} must be real")
    array = np.ascontiguousarray(values, dtype=np.float64).reshape(-1)
    if size is not None and array.size != size:
        raise InputError(f"{name} has {array.size} entries, but must have {size}")
    return array


def field_values(values: ArrayLike, name: str, components: int) -> Array:
    """A flat field. It holds one component after the other, so only such axes may be flattened."""
    shape = [length for length in np.shape(values) if length != 1]
    if components > 1 and len(shape) > 1 and shape[0] != components:
        raise InputError(
            f"{name} has the shape {np.shape(values)}, but a field holds its {components} "
            "components one after the other; transpose an array that has a row for each point"
        )
    return doubles(values, name)


def view(pointer: Any, *shape: int) -> Array:
    """The library's own memory."""
    if not pointer:
        return np.zeros(shape)
    return np.ctypeslib.as_array(pointer, shape)


@contextlib.contextmanager
def deferred_interrupts() -> Iterator[list[int]]:
    """Lists each Ctrl-C, and raises it at the end. On the way into a callback it would be lost."""
    interrupts: list[int] = []
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    try:
        yield interrupts
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if interrupts:
            raise KeyboardInterrupt from None


class Callbacks:
    """Keeps Python's functions alive for C, and carries their exceptions across it."""

    def __init__(self) -> None:
        self._kept: list[Any] = []
        self._failure: BaseException | None = None

    def wrap(self, prototype: Any, function: Callable[..., Any], on_failure: float) -> Any:
        """The result lives only as long as the caller or `keep` holds it."""

        def guarded(*arguments: Any) -> Any:
            try:
                return on_failure if self._failure else function(*arguments[:-1])
            except BaseException as failure:
                self._failure = failure
                return on_failure

        return prototype(guarded)

    def keep(self, callback: Any) -> Any:
        self._kept.append(callback)
        return callback

    def call(self, name: str, *arguments: Any) -> None:
        try:
            call(name, *arguments)
        except Error:
            failure, self._failure = self._failure, None
            if failure is None:
                raise
            raise failure from None
        failure, self._failure = self._failure, None
        if failure is not None:  # in a callback whose answer came too late to stop the call
            raise failure


class Handle:
    """An object of the library, which ends with this one."""

    def __init__(self, kind: str, maker: str, callbacks: Callbacks, *arguments: Any) -> None:
        self.pointer = ctypes.c_void_p()
        self.callbacks = callbacks
        self._kind = kind
        self._lock = threading.RLock()
        callbacks.call(f"{kind}_{maker}", *arguments, ctypes.byref(self.pointer))
        weakref.finalize(self, getattr(library(), f"dualdyn_{kind}_destroy"), self.pointer)

    def __call__(self, name: str, *arguments: Any) -> None:
        with self._lock:
            self.callbacks.call(f"{self._kind}_{name}", self.pointer, *arguments)

    def __reduce__(self) -> str:
        raise TypeError("an object of dualdyn cannot be copied or pickled")

    def number(self, key: str) -> float:
        value = ctypes.c_double()
        self("get", key, ctypes.byref(value))
        return value.value


def start(threads: int = 0) -> None:
    """Starts Kokkos on so many threads, unless it is running. Else the first use does that."""
    runtime = ctypes.c_void_p()
    call("runtime_create", threads, ctypes.byref(runtime))
    atexit.register(library().dualdyn_runtime_destroy, runtime)


def version() -> str:
    """Such as "0.1.0 (Kokkos 3.4.1, OpenMP, AVX2)"."""
    text = ctypes.create_string_buffer(256)
    library().dualdyn_version(text, len(text))
    return text.value.decode()


def example_path(name: str = "arch_dam.toml") -> Path:
    """A case of the gallery, which comes with the package; by default the demo."""
    installed = PACKAGE / "examples"
    return (installed if installed.is_dir() else PACKAGE.parents[1] / "examples") / name
