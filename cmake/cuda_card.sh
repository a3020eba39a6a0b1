#!/usr/bin/env bash
# Matches an NVIDIA card with a Kokkos. A card is named by its compute capability, such as 86.
#   cuda_card.sh find                    prints the card; nothing if there is none
#   cuda_card.sh debian CARD             prints the architecture of Debian's Kokkos 3.4 that serves it
#   cuda_card.sh check CARD KOKKOS_DIR   succeeds if that installed Kokkos serves it
# The last two fail with the options for a Kokkos that does.
set -euo pipefail

# Kokkos's names, each with a version that knows it.
architectures=(VOLTA70:3.4 VOLTA72:3.4 TURING75:3.4 AMPERE80:3.4 AMPERE86:3.4 ADA89:4.1 HOPPER90:4.0
  BLACKWELL100:4.7 BLACKWELL120:4.7)

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

find_card() {
  local card=${DUALDYN_CUDA_ARCH:-}
  if [[ -z $card ]]; then
    local chosen=${CUDA_VISIBLE_DEVICES:-} query=(nvidia-smi --query-gpu=compute_cap "--format=csv,noheader")
    # Within a job's own set of devices, nvidia-smi numbers them anew.
    card=$("${query[@]}" --id="${chosen%%,*}" 2>/dev/null) || card=$("${query[@]}" 2>/dev/null) || return 0
    card=${card%%$'\n'*}
  fi
  card=${card#sm_}
  card=${card/./}
  [[ $card =~ ^[0-9]{2,3}$ ]] || fail "'$card' is no compute capability; set DUALDYN_CUDA_ARCH to one such as 80 or 90"
  echo "$card"
}

# Machine code runs on the cards of its own major capability, from its own minor one on.
runs_on() { (($1 / 10 == $2 / 10 && $1 <= $2)); }

# Prints the newest entry of `architectures` that runs on a card, of those that match a pattern.
entry_for() {
  local entry name found=""
  for entry in "${architectures[@]}"; do
    name=${entry%:*}
    if runs_on "${name//[A-Z]/}" "$1" && [[ $entry == *"${2:-}" ]]; then found=$entry; fi
  done
  echo "$found"
}

refuse() {
  local card=$1 reason=$2 entry
  entry=$(entry_for "$card")
  [[ -n $entry ]] || entry="NAME$card:a version that knows the card"
  fail "$reason" "Build Kokkos ${entry#*:} or newer from its source folder, and name it:" \
    "  cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX=\$HOME/kokkos-sm_$card \\" \
    "    -DCMAKE_CXX_COMPILER=\$PWD/bin/nvcc_wrapper -DCMAKE_POSITION_INDEPENDENT_CODE=ON \\" \
    "    -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ENABLE_OPENMP=ON -DKokkos_ARCH_${entry%:*}=ON" \
    "  cmake --build build --target install" \
    "  export Kokkos_CUDA_ROOT=\$HOME/kokkos-sm_$card" \
    "CUDA 13 needs Kokkos 4.7.01 or newer."
}

debian_architecture() {
  local entry name codes
  entry=$(entry_for "$1" :3.4)
  [[ -n $entry ]] || refuse "$1" "Debian's Kokkos 3.4 cannot start on a card of sm_$1."
  name=${entry%:*}
  if codes=$(nvcc --list-gpu-code 2>/dev/null) && ! grep -qx "sm_${name//[A-Z]/}" <<<"$codes"; then
    fail "This nvcc does not compile for sm_${name//[A-Z]/}. Put one that does on the PATH; CUDA 12 serves sm_70 to sm_90."
  fi
  echo "$name"
}

check_kokkos() {
  local card=$1 header built version
  header=$(find "$2/../../../include" "$2/../../../../include" -maxdepth 2 -name KokkosCore_config.h 2>/dev/null | head -n 1) || true
  if [[ -z $header ]]; then
    echo "The architecture of the Kokkos in $2 is unknown; it must serve sm_$card." >&2
    return
  fi
  built=$(sed -nE 's/^#define KOKKOS_ARCH_(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)([0-9]+)\b.*/\2/p' "$header" | tail -n 1)
  version=$(sed -n 's/^#define KOKKOS_VERSION \([0-9]*\).*/\1/p' "$header")
  [[ -n $built ]] || refuse "$card" "The Kokkos in $2 was built for no NVIDIA card."
  runs_on "$built" "$card" && return
  # Newer versions let the driver compile for a newer card.
  ((built < card && version >= 40200)) ||
    refuse "$card" "The Kokkos in $2 was built for sm_$built, and cannot start on this card of sm_$card."
  echo "The Kokkos in $2 was built for sm_$built. It starts on sm_$card, but may be slower than one built for it." >&2
}

case ${1:-} in
  find) find_card ;;
  debian) debian_architecture "$2" ;;
  check) check_kokkos "$2" "$3" ;;
  *) fail "Usage: cuda_card.sh find | debian CARD | check CARD KOKKOS_DIR" ;;
esac
