#!/usr/bin/env bash
# Tests cmake/cuda_card.sh with stand-ins for nvidia-smi, nvcc and an installed Kokkos.
set -euo pipefail
script=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/bin" "$work/kokkos/include" "$work/kokkos/lib/cmake/Kokkos"
PATH=$work/bin:$PATH
unset DUALDYN_CUDA_ARCH CUDA_VISIBLE_DEVICES

# Usage: stand_in PROGRAM COMMANDS
stand_in() {
  printf '#!/bin/sh\n%s\n' "$2" >"$work/bin/$1"
  chmod +x "$work/bin/$1"
}

# Usage: expect STATUS PATTERN ARGUMENTS...
expect() {
  local output status=0
  output=$("$script" "${@:3}" 2>&1) || status=$?
  [[ $status == "$1" && $output =~ $2 ]] && return
  echo "'${*:3}' gave $status and '$output', and not $1 and '$2'"
  exit 1
}

# Usage: expect_of_kokkos VERSION ARCHITECTURE CARD STATUS PATTERN
expect_of_kokkos() {
  printf '#define KOKKOS_VERSION %s\n/* #undef KOKKOS_ARCH_VOLTA72 */\n#define KOKKOS_ARCH_%s\n' "$1" "$2" \
    >"$work/kokkos/include/KokkosCore_config.h"
  expect "$4" "$5" check "$3" "$work/kokkos/lib/cmake/Kokkos"
}

stand_in nvidia-smi 'echo "No devices were found"; exit 6'
expect 0 '^$' find
DUALDYN_CUDA_ARCH=sm_90 expect 0 '^90$' find
DUALDYN_CUDA_ARCH=ampere expect 1 'no compute capability' find
stand_in nvidia-smi 'case $* in *--id=1) echo 12.0 ;; *--id=*) exit 2 ;; *) printf "8.6\n12.0\n" ;; esac'
expect 0 '^86$' find
CUDA_VISIBLE_DEVICES=1,0 expect 0 '^120$' find

stand_in nvcc 'printf "sm_75\nsm_80\nsm_86\nsm_90\n"'
expect 0 '^AMPERE80$' debian 80
expect 0 '^AMPERE86$' debian 89
expect 1 'does not compile for sm_70' debian 70
expect 1 'Kokkos 4.0 or newer.*-DKokkos_ARCH_HOPPER90=ON' debian 90
expect 1 '-DKokkos_ARCH_BLACKWELL100=ON' debian 103

expect_of_kokkos 30401 AMPERE80 86 0 '^$'
expect_of_kokkos 30401 AMPERE86 80 1 'built for sm_86.*-DKokkos_ARCH_AMPERE80=ON'
expect_of_kokkos 30401 AMPERE80 90 1 'cannot start on this card of sm_90'
expect_of_kokkos 40601 AMPERE80 90 0 'may be slower'
expect_of_kokkos 50002 HOPPER90 89 1 '-DKokkos_ARCH_ADA89=ON'
expect_of_kokkos 40601 ZEN3 80 1 'for no NVIDIA card'
