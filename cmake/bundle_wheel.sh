#!/usr/bin/env bash
# Copies the shared libraries that a wheel needs into it, so that it works on a bare system. On
# Debian their licences go along. Needs auditwheel, patchelf and wheel.
# Usage: bundle_wheel.sh WHEEL FOLDER
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

auditwheel repair --wheel-dir "$work/bundled" "$1"
wheel unpack --dest "$work/open" "$work"/bundled/*.whl
contents=("$work"/open/*)
if command -v dpkg-query >/dev/null; then
  for library in "${contents[0]}"/dualdyn.libs/*; do
    # auditwheel has put a hash into each name.
    name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}\././')
    package=$(dpkg-query --search "*/$name" | sed -n '1s/:.*//p')
    install -D -m 644 "/usr/share/doc/$package/copyright" \
      "${contents[0]}/dualdyn/licenses/$package/copyright"
  done
  # Those files refer to these.
  cp -rL /usr/share/common-licenses "${contents[0]}/dualdyn/licenses"
fi
mkdir -p "$2"
wheel pack --dest-dir "$2" "${contents[0]}"
