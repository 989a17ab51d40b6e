#!/usr/bin/env bash
# Brings up docker-compose.yml under a project name of its own, and checks that a count survives a
# killed worker and `down` and `up`. The image is the package installed in a bare Debian.
#
#   compose_test.sh [--compile] [FILE PATTERN COUNT]
#
# With --compile the image builds the programs itself, as it does for a user.
set -euo pipefail
# shellcheck source=scripts/lib/build.sh
source "$(dirname "$0")/../../scripts/lib/build.sh"
cd "$ROOT"

if ! docker info >/dev/null 2>&1; then
  echo "skipped the Compose test: no Docker engine answers"
  exit 0
fi
compose=(docker compose)
if ! docker compose version >/dev/null 2>&1; then
  command -v docker-compose >/dev/null || install_packages docker-compose
  compose=(docker-compose)
fi

if [[ ${1:-} == --compile ]]; then
  shift
else
  package=$(scripts/package)
  export MPC_PACKAGE=build/${package##*/}
fi
MPC_BASE_IMAGE=$(tests/deploy/base_image.sh)
MPC_FILES=$(mktemp -d)
export MPC_BASE_IMAGE MPC_FILES MPC_PORT=0 MPC_TOKEN=smoke-$RANDOM COMPOSE_PROJECT_NAME=mpctest$$
clean_up() {
  (($? == 0)) || "${compose[@]}" logs --tail 20 || true
  "${compose[@]}" --profile tools down --volumes --rmi local >/dev/null 2>&1 || true
  rm -rf "$MPC_FILES"
}
trap clean_up EXIT

pattern=${2:-99?9} expected=${3:-}
if (($# > 0)); then cp "$1" "$MPC_FILES/text"; else seq 200000 >"$MPC_FILES/text"; fi
(($# > 0)) || expected=$(grep -oP '9(?=9.9)' "$MPC_FILES/text" | wc -l)
chmod -R a+rX "$MPC_FILES"

mpcctl() { "${compose[@]}" run --rm -T mpcctl "$@" </dev/null; }
expect_count() {
  local when=$1 count
  shift
  count=$(mpcctl submit --count "$pattern" "$@")
  echo "$when: $count matches"
  [[ $count == "$expected" ]]
}

"${compose[@]}" --profile tools build >"$MPC_FILES/build.log" 2>&1 || {
  tail -40 "$MPC_FILES/build.log"
  exit 1
}
"${compose[@]}" up --detach
mpcctl status --wait-workers 3
expect_count "from the file" text
mpcctl load text text --block-size 256KiB
[[ $("${compose[@]}" port coordinator 7070) == 127.0.0.1:* ]]
[[ $("${compose[@]}" exec -T coordinator id -u </dev/null) != 0 ]]
[[ $(MPC_TOKEN=wrong mpcctl status 2>&1) == *"token is wrong"* ]]
embedded=$("${compose[@]}" run --rm -T -e MPC_COORDINATOR= mpcctl submit -c "$pattern" text </dev/null)
[[ $embedded == "$expected" ]]

"${compose[@]}" kill worker2
expect_count "with a worker killed" --dataset text
"${compose[@]}" down
"${compose[@]}" up --detach
expect_count "after down and up" --dataset text
echo "the Compose test passed"
