#!/usr/bin/env bash
# Builds Kokkos with OpenMP from the source of Debian 12's package, whose binary is Serial-only.
# Usage: debian_kokkos.sh PREFIX [openmp|cuda ARCHITECTURE]
# `cuda` adds that back end for an architecture such as AMPERE80.
# The system's package lists stay untouched: apt works in a private folder.
set -euo pipefail

prefix=$1
flavour=${2:-openmp}
architecture=${3:-}
here=$(dirname "$(readlink -f "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The mirror that this system already uses for Debian 12.
find_mirror() {
  # shellcheck disable=SC2016 # apt expands $(REPO_URI), not the shell
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
    awk '($2 == "bookworm" || $2 ~ /^(old)*stable$/) && $3 == "main" && /debian/ && !seen++ { print $1 }'
}

download_source() {
  local mirror options
  mirror=$(find_mirror)
  if [[ -z $mirror ]]; then
    echo "No Debian 12 mirror is listed in apt's sources. Install Kokkos and set Kokkos_ROOT." >&2
    exit 1
  fi
  mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$work/parts"
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm main" \
    >"$work/sources.list"
  options=(-qq -o "Dir::Etc::sourcelist=$work/sources.list" -o "Dir::Etc::sourceparts=$work/parts"
    -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
  apt-get "${options[@]}" update
  (cd "$work" && apt-get "${options[@]}" source --download-only libtrilinos-kokkos-dev)
  mkdir "$work/source"
  tar -xf "$work"/trilinos_*.orig.tar.* -C "$work/source" --strip-components=3 \
    --wildcards --no-wildcards-match-slash '*/packages/kokkos/*'
}

build_source() {
  local options=()
  if [[ $flavour == cuda ]]; then
    mkdir -p "$prefix/include"
    cp "$here/kokkos_3_on_cuda_13.hpp" "$prefix/include"
    options=(-DCMAKE_CXX_COMPILER="$work/source/bin/nvcc_wrapper" -DKokkos_ENABLE_CUDA=ON
      -DKokkos_ENABLE_CUDA_LAMBDA=ON "-DKokkos_ARCH_$architecture=ON"
      "-DCMAKE_CXX_FLAGS=-arch=sm_${architecture//[A-Z]/} -include $prefix/include/kokkos_3_on_cuda_13.hpp")
  fi
  cmake -S "$work/source" -B "$work/build" -G Ninja -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_CXX_STANDARD=17 \
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON \
    "${options[@]}" &&
    cmake --build "$work/build" && cmake --install "$work/build" &&
    install -D -m 644 "$work/source/LICENSE" "$prefix/share/LICENSE"
}

download_source
if ! build_source >"$work/log" 2>&1; then
  cat "$work/log" >&2
  exit 1
fi
