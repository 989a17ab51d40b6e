#!/usr/bin/env bash
# Builds a release from git's history, unless that has been done, and prints the folder that it is
# in. The test of compatibility and the benchmarks share it.
#
#   build.sh COMMIT
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
release=$root/build-release-$1
if [[ ! -d $release ]]; then
  git -C "$root" archive --prefix="${release##*/}/" "$1" | tar -x -C "$root"
fi
"$release/scripts/run" --version >&2
echo "$release"
