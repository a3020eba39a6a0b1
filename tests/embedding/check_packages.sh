#!/usr/bin/env bash
# Makes the packages from a clone of the last commit, and deletes the clone. Each then runs and draws
# the demo case, from the command and from Python. The Debian package is unpacked, and not installed.
# Usage: check_packages.sh [FOLDER], which then keeps the packages.
set -euo pipefail

source=$(git -C "$(dirname "$(readlink -f "$0")")" rev-parse --show-toplevel)
kept=$(readlink -f "${1:-}" || true)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone --quiet "$source" clone
clone/dev package
mv clone/dist .
[[ -z $kept ]] || install -D -m 644 -t "$kept" dist/*
python3 -m venv from_wheel
from_wheel/bin/pip install --quiet dist/*.whl
python3 -m venv from_git
from_git/bin/pip install --quiet "git+file://$work/clone"
rm -rf clone
dpkg-deb --extract dist/*.deb root

echo "The wheel takes nothing from the system but the libraries of C, C++ and zlib"
ldd from_wheel/lib/python3*/site-packages/dualdyn/{libdualdyn.so,bin/dualdyn} >needed
if grep '=>' needed | grep -v "$work" | grep -Ev 'lib(c|m|resolv|stdc\+\+|gcc_s|z)\.so'; then exit 1; fi

# Usage: try_package NAME PROGRAM PYTHON...
try_package() (
  mkdir "try_$1"
  cd "try_$1"
  "$2" --version
  "$2" examples
  "$2" run examples/arch_dam.toml --output demo
  "$2" plot demo
  "${@:3}" - <<'PYTHON'
import math, os, dualdyn
expected = dualdyn.load("demo").summary["probes"]["crown"]["peak"][1]
result = dualdyn.run(dualdyn.example_path())
found = max(result.probes["crown"].displacement[:, 1], key=abs)
print(dualdyn.version(), "from", dualdyn.__path__[0], "gives the peak", found)
assert math.isclose(found, expected, rel_tol=1e-9), expected
assert all(os.path.getsize(path) > 10_000 for path in ["demo/fields.png", *result.plot()])
PYTHON
)

try_package wheel "$work"/from_wheel/bin/{dualdyn,python}
try_package git "$work"/from_git/bin/{dualdyn,python}
try_package debian "$work/root/usr/bin/dualdyn" \
  env PYTHONPATH="$work/root/usr/lib/python3/dist-packages" /usr/bin/python3
