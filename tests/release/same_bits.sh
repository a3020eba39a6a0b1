#!/usr/bin/env bash
# Shows that a change has changed no result: two programs must write the same bytes for the cases of
# all releases and for the examples. Build both on one machine, with the same options.
# Usage: same_bits.sh OLD_PROGRAM NEW_PROGRAM
set -euo pipefail

here=$(dirname "$(readlink -f "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Usage: run_all PROGRAM FOLDER
run_all() {
  local program release example
  program=$(readlink -f "$1")
  for release in "$here"/*/; do
    "$here/record.sh" "$program" "$release" "$2/$(basename "$release")"
  done
  for example in "$here"/../../drivers/examples/*.toml; do
    (cd "$2" && "$program" run "$example" >/dev/null)
  done
  find "$2" -name summary.json -exec sed -i '/_seconds"\|_per_second"/d' {} +
}

if ! { run_all "$1" "$work/old" && run_all "$2" "$work/new"; } 2>"$work/log"; then
  cat "$work/log" >&2
  exit 1
fi
diff --recursive --brief "$work/old" "$work/new"
echo "all $(find "$work/old" -type f | wc -l) files are the same"
