#!/usr/bin/env bash
# Tests a GPU and times it against the CPU. All that it finds goes into FOLDER/gpu-report.txt, also
# if a part fails. `./dev gpu` calls it with --build, which first builds both trees.
# Usage: gpu_report.sh [--build] CPU_TREE GPU_TREE FOLDER [ARGUMENTS OF dualdyn bench]
set -uo pipefail
builds=false
if [[ $1 == --build ]]; then builds=true && shift; fi
cpu=$1 gpu=$2 folder=$3
shift 3
here=$(dirname "$(readlink -f "$0")")
report=$folder/gpu-report.txt
failures=()

# Usage: part TITLE COMMAND...
part() {
  local status
  printf '\n== %s\n' "$1" | tee -a "$report"
  "${@:2}" 2>&1 | tee -a "$report"
  status=${PIPESTATUS[0]}
  ((status == 0)) && return
  echo "This part failed with the code $status." | tee -a "$report"
  failures+=("$1")
  return 1
}

describe_build() {
  date -u '+%F %T UTC'
  git -C "$here" describe --always --dirty 2>/dev/null
  nvcc --version | tail -n 2
  lscpu | grep -E '^(Model name|CPU\(s\)|Socket|Thread)'
  "$cpu/bin/dualdyn" --version && "$gpu/bin/dualdyn" --version
}

build_both() {
  "$here/../dev" cuda && "$here/../dev" build
}

run_tests() {
  "$gpu/bin/dualdyn_team_tests" && "$gpu/bin/dualdyn_tests" --test-case='*agree*'
}

mkdir -p "$folder" && echo "dualdyn GPU report, format 1" >"$report" || exit 1
[[ $* == *--dofs* || $* == *--elements* ]] || set -- "$@" --dofs 2e5,2e6,1e7
[[ $* == *--degree* ]] || set -- "$@" --degree 3,6
[[ $* == *--preset* ]] || set -- "$@" --preset default,high-order
export OMP_PROC_BIND=${OMP_PROC_BIND:-spread}

part Device nvidia-smi --query-gpu=name,compute_cap,memory.total,clocks.max.sm,clocks.max.memory,driver_version --format=csv
if $builds; then part Building build_both; fi
part Versions describe_build
# The timings of kernels that give wrong answers are worth nothing.
if [[ ${failures[*]} != *Building* ]] && part Tests run_tests; then
  part "Timings on the CPU" "$cpu/bin/dualdyn" bench --output "$folder/cpu" "$@" &&
    part "Timings on the GPU" "$gpu/bin/dualdyn" bench --output "$folder/gpu" --compare "$folder/cpu" "$@" &&
    part "The GPU's table" cat "$folder/gpu/bench.csv"
fi
# The limits are those of sm_80, so a card that misses them has not failed.
printf '\n== Registers and instructions\n' >>"$report"
python3 "$here/gpu_resources.py" "$gpu" "sm_$("$here/../cmake/cuda_card.sh" find)" >>"$report" 2>&1

printf '\n== Result\n%s\n' "${failures[*]:+Failed: }${failures[*]:-All parts passed.}" | tee -a "$report"
echo "The file to send is $report"
((${#failures[@]} == 0))
