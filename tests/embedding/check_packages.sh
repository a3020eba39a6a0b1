#!/usr/bin/env bash
# Makes the packages from a clone of the last commit, deletes the clone, and runs the demo case
# with each. The Debian package is unpacked, and not installed.
set -euo pipefail

source=$(git -C "$(dirname "$(readlink -f "$0")")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone --quiet "$source" clone
clone/dev package
mv clone/dist .
python3 -m venv from_wheel
from_wheel/bin/pip install --quiet dist/*.whl
python3 -m venv from_git
from_git/bin/pip install --quiet "git+file://$work/clone"
rm -rf clone

dpkg-deb --extract dist/*.deb root
root/usr/bin/dualdyn --version
root/usr/bin/dualdyn run root/usr/share/dualdyn/examples/arch_dam.toml --json >summary.json
for environment in from_wheel from_git; do
  "$environment/bin/python" - <<'PYTHON'
import json, math, dualdyn
expected = json.load(open("summary.json"))["probes"]["crown"]["peak"][1]
found = max(dualdyn.Solver(dualdyn.Model(dualdyn.example_path())).finish().displacement[:, 0, 1], key=abs)
print(dualdyn.version(), "from", dualdyn.__path__[0], "gives the peak", found)
assert math.isclose(found, expected, rel_tol=1e-9), expected
PYTHON
done
