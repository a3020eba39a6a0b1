#!/usr/bin/env bash
# Runs each case in RELEASE/cases with a program, and keeps what a user would have stored.
# Usage: record.sh PROGRAM RELEASE [RESULTS]
#
# RESULTS/CASE/stopped is the output folder after half of the steps, with its checkpoint.
# RESULTS/CASE/continued has the tables and the summary after a restart from there.
# RESULTS is RELEASE/results unless it is given.
set -euo pipefail

program=$(readlink -f "$1")
cases=$(readlink -f "$2/cases")
results=$(readlink -m "${3:-$2/results}")

for case in "$cases"/*.toml; do
  folder=$results/$(basename "$case" .toml)
  rm -rf "$folder"
  mkdir -p "$folder"
  cd "$folder"
  "$program" run "$case" --threads 1 --output stopped --set time.steps=20 >/dev/null
  cp -r stopped continued
  "$program" run "$case" --threads 1 --output continued --overwrite \
    --restart stopped/checkpoint.h5 >/dev/null
  rm -rf stopped/summary.json continued/{checkpoint.h5,fields,fields.pvd}
done
