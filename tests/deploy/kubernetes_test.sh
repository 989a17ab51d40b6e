#!/usr/bin/env bash
# Builds the manifests with kustomize, and checks them against the Kubernetes schema. Debian has no
# package with that, so this takes kubernetes-validate from pip. Debian's kubectl is too old, so
# unless there is one on the PATH it takes that of conda-forge.
set -euo pipefail
# shellcheck source=scripts/lib/build.sh
source "$(dirname "$0")/../../scripts/lib/build.sh"

install_packages python3-venv
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
/usr/bin/python3 -m venv "$work/python"
"$work/python/bin/pip" install --quiet kubernetes-validate
if ! command -v kubectl >/dev/null; then
  micromamba create --yes --quiet --prefix "$work/kubectl" --channel conda-forge kubernetes-client
  PATH=$work/kubectl/bin:$PATH
fi

cp -r "$ROOT/deploy" "$work"
echo secret | tee "$work/deploy/kubernetes/token" >"$work/deploy/kubernetes-standby/password"
for name in kubernetes kubernetes-standby; do
  kubectl kustomize "$work/deploy/$name" >"$work/$name.yaml"
  "$work/python/bin/kubernetes-validate" --strict "$work/$name.yaml"
done
grep -q 'replicas: 2' "$work/kubernetes-standby.yaml"
if grep 'value: mpc-coordinator:7070' "$work/kubernetes-standby.yaml"; then
  echo "the workers still call a single coordinator" >&2
  exit 1
fi
echo "the Kubernetes test passed"
