"""The script by which the program and the library draw pictures and read CAD files.

Usage: _helper.py plot OPTIONS_AS_JSON RESULTS OUTPUT, or _helper.py cad FILE
It prints its answer, or the reason for an exit with the code 2 or 4. The code 5 says that this
Python lacks a package, so that the caller tries another.
"""

import json
import os
import sys
import types
import warnings
from pathlib import Path


def plot(options: str, results: str, output: str) -> str:
    from dualdyn._result import load

    result = load(results)
    with warnings.catch_warnings(record=True) as caught:
        paths = result.plot(output or results, **json.loads(options))
    texts = [str(own.message) for own in caught if own.category is UserWarning]
    return json.dumps({"pictures": [str(path) for path in paths], "warnings": texts})


def cad(path: str) -> str:
    from dualdyn._cad import as_geopdes, read_drawing

    return as_geopdes(read_drawing(Path(path)))


def answer(task: str, *arguments: str) -> tuple[int, str]:
    try:
        from dualdyn._library import InputError

        try:
            return 0, plot(*arguments) if task == "plot" else cad(*arguments)
        except InputError as error:
            return 2, str(error)
    except ImportError:
        return 5, ""
    except OSError as error:
        return 4, f"cannot use {error.filename}: {error.strerror}"


if __name__ == "__main__":
    # This very package, without its __init__.py, which would need SciPy too.
    package = sys.modules["dualdyn"] = types.ModuleType("dualdyn")
    package.__path__ = [str(Path(__file__).resolve().parent)]
    # What a library prints must not get into the answer.
    channel = os.dup(1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    code, text = answer(*sys.argv[1:])
    with open(channel, "w", encoding="utf-8", errors="surrogateescape") as stream:
        stream.write(text)
    sys.exit(code)
