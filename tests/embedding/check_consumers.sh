#!/usr/bin/env bash
# Uses dualdyn as other projects do, in a folder outside the checkout.
# Usage: check_consumers.sh BUILD_TREE PYTHON
set -euo pipefail

tree=$(readlink -f "$1")
python=$2
here=$(dirname "$(readlink -f "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Shows the output only if the command fails.
quietly() {
  "$@" >"$work/log" 2>&1 || {
    cat "$work/log" >&2
    echo "failed: $*" >&2
    exit 1
  }
}

# Usage: build_and_test SOURCE TREE CMAKE_OPTIONS...
build_and_test() {
  quietly cmake -S "$1" -B "$2" -G Ninja "${@:3}"
  quietly cmake --build "$2"
  ctest --test-dir "$2" --output-on-failure --no-tests=error | grep -v '^ *Start '
}

echo "An installed copy, after it has been moved"
quietly cmake --install "$tree" --prefix "$work/first"
mv first prefix
prefix=$work/prefix
examples=$prefix/share/dualdyn/examples
cp -r "$here" tests
build_and_test "$examples/embedding" installed -DCMAKE_PREFIX_PATH="$prefix" \
  -DCMAKE_C_FLAGS='-Wall -Wextra -Wpedantic -Werror'
[[ -x installed/example_string ]] || { echo "no Fortran compiler was found" >&2 && exit 1; }
build_and_test tests guest -DCMAKE_PREFIX_PATH="$prefix"

echo "pkg-config, from C and Fortran"
PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name dualdyn.pc)")
export PKG_CONFIG_PATH
read -ra flags <<<"$(pkg-config --cflags --libs dualdyn) -Wl,-rpath,$(pkg-config --variable=libdir dualdyn)"
cc "$examples/embedding/run_case.c" -o run_case "${flags[@]}"
./run_case "$examples/arch_dam.toml" time.end=0.05 | grep -x 'steps 288'
gfortran -std=f2018 -Wall -Werror -c "$(pkg-config --variable=fortran_module dualdyn)"
gfortran -fcheck=all tests/bindings.f90 dualdyn.o -o bindings "${flags[@]}"
./bindings "$examples/arch_dam.toml"

echo "Python"
export PYTHONPATH=$prefix/lib/python3/dist-packages DUALDYN_PROGRAM=$prefix/bin/dualdyn
"$python" "$examples/embedding/modes.py"
"$python" -B -m pytest -q -p no:cacheprovider tests/test_python.py "$here/../python"
if grep -qx 'DUALDYN_MPI:BOOL=ON' "$tree/CMakeCache.txt"; then
  echo "Python on 3 ranks"
  read -ra mpi_environment <"$tree/tests/generated/mpi_environment"
  env "${mpi_environment[@]}" timeout 300 mpiexec -n 3 "$python" -m mpi4py tests/ranks.py
fi

for release in "$here"/../release/*/; do
  echo "The examples of release $(basename "$release"), as they were"
  old=$release/examples
  build_and_test "$old/embedding" "release-$(basename "$release")" -DCMAKE_PREFIX_PATH="$prefix"
  "release-$(basename "$release")/example_run_case" "$old/arch_dam.toml" time.end=0.05 |
    grep -x 'steps 288'
  "$python" "$old/embedding/modes.py"
done

echo "FetchContent of the last commit, with none of the drivers' dependencies in reach"
options=(-DDUALDYN_GIT="file://$(git -C "$here" rev-parse --show-toplevel)"
  -DDUALDYN_GIT_TAG="$(git -C "$here" rev-parse HEAD)" -DCMAKE_UNITY_BUILD=ON
  -DKokkos_DIR="$(sed -n 's/^Kokkos_DIR:[A-Z]*=//p' "$tree/CMakeCache.txt")")
for package in CLI11 fmt HDF5 MPI muparser nlohmann_json pugixml tomlplusplus; do
  options+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON")
done
build_and_test "$examples/embedding" fetched "${options[@]}"
