#!/usr/bin/env bash
# Builds the latest release from git's history, and holds this checkout to its promises: its mpcctl,
# its examples and the data of its daemons must all work with the daemons of today.
#
#   compatibility_test.sh [COMMIT]
set -euo pipefail
# shellcheck source=scripts/lib/build.sh
source "$(dirname "$0")/../../scripts/lib/build.sh"

install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
release=$("$ROOT/tests/release/build.sh" "${1:-bbdf39b}")
build programs
MPC_RELEASE=$release PYTHONPATH=$ROOT/tests/system \
  /usr/bin/python3 -B -m pytest --quiet --tb=short "$ROOT/tests/release"
