#!/usr/bin/env bash
# Prints the name of a bare Debian 12 image. If none is at hand and none can be pulled, it makes one
# from this host's own apt sources.
set -euo pipefail
# shellcheck source=scripts/lib/packages.sh
source "$(dirname "$0")/../../scripts/lib/packages.sh"

official=debian:12-slim made=mpcmatch-test-base
for image in "$made" "$official"; do
  if docker image inspect "$image" >/dev/null 2>&1; then exec echo "$image"; fi
done
if timeout 60 docker pull "$official" >/dev/null 2>&1; then exec echo "$official"; fi

install_packages mmdebstrap
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
shopt -s nullglob
sources=()
for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
  if grep -qsE '^[^#]*bookworm' "$file"; then sources+=("$file"); fi
done
apt-config dump | grep -E '^Acquire::https?::' >"$work/apt.conf" || true
mmdebstrap --quiet --variant=apt --aptopt="$work/apt.conf" bookworm "$work/base.tar" \
  "${sources[@]}" >&2
docker import "$work/base.tar" "$made" >/dev/null
echo "$made"
