# shellcheck shell=bash
# Sets ROOT, and defines `build`. Source this file.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck source=scripts/lib/packages.sh
source "$ROOT/scripts/lib/packages.sh"

# build TARGET [-DOPTION=VALUE...] brings TARGET up to date in build/, or in $BUILD_DIR.
# It writes to standard error only, and nothing if there is nothing to do.
build() {
  local target=$1 folder=${BUILD_DIR:-$ROOT/build} option log
  shift
  # The tests need packages of their own, so a new build has them only if it asks.
  local configured=true defaults=()
  [[ -f $folder/build.ninja ]] || configured=false defaults=(-DMPC_TESTS=OFF)
  for option in "$@"; do
    option=${option#-D}
    grep -qsE "^${option%%=*}:[A-Z]+=${option#*=}$" "$folder/CMakeCache.txt" || configured=false
  done
  if ! $configured; then
    log=$(cmake -S "$ROOT" -B "$folder" --preset release "${defaults[@]}" "$@" 2>&1) || {
      echo "$log" >&2
      return 2
    }
  fi
  cmake --build "$folder" --target "$target" -j "$(nproc)" </dev/null |
    sed -uE '/no work to do|Re-checking globbed/d' >&2 || return 2
}
