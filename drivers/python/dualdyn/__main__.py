"""The command `dualdyn` of a wheel, and `python -m dualdyn`: both start the program."""

import os
import signal
import sys

from ._library import PACKAGE, library_path


def main() -> None:
    folder = library_path().parent
    candidates = [PACKAGE / "bin", folder.parent / "bin", folder.parent.parent / "bin"]
    program = next((own / "dualdyn" for own in candidates if (own / "dualdyn").is_file()), None)
    if program is None:
        sys.exit("error: this package was installed without the program dualdyn")
    os.environ.setdefault("DUALDYN_PYTHON", sys.executable)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that is inherited
    os.execv(program, [str(program), *sys.argv[1:]])


if __name__ == "__main__":
    main()
