#!/usr/bin/env bash
# Checks the manifests against the Kubernetes schema. Debian has no package with it, so this takes
# kubernetes-validate from pip.
set -euo pipefail
# shellcheck source=scripts/lib/build.sh
source "$(dirname "$0")/../../scripts/lib/build.sh"

install_packages python3-venv
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
/usr/bin/python3 -m venv "$work"
"$work/bin/pip" install --quiet kubernetes-validate
"$work/bin/kubernetes-validate" --strict "$ROOT"/deploy/kubernetes/{coordinator,worker}.yaml
