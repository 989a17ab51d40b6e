#!/usr/bin/env bash
# Raises a cluster inside a Slurm allocation, runs a command against it, and tears it down:
#
#   sbatch --nodes 8 mpcmatch.sbatch ./my-searches.sh
#
# The command gets MPC_COORDINATOR and a fresh MPC_TOKEN, and its exit status is the job's. The
# three programs must be on the PATH of every node. Blocks go under MPC_SCRATCH, or else TMPDIR,
# which should be a local disk. MPC_WORKER_FLAGS is passed to each worker.
#
#SBATCH --job-name=mpcmatch
#SBATCH --exclusive
#SBATCH --mem=0
set -euo pipefail

if (($# == 0)); then
  echo "usage: sbatch [OPTIONS] mpcmatch.sbatch COMMAND [ARGUMENT...]" >&2
  exit 2
fi

nodes=$SLURM_JOB_NUM_NODES
scratch=${MPC_SCRATCH:-${TMPDIR:-/tmp}}/mpcmatch-$SLURM_JOB_ID
# The token travels in the environment, where other users cannot read it.
MPC_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export MPC_TOKEN
on_every_node=(srun --overlap --nodes "$nodes" --ntasks-per-node 1 --ntasks "$nodes" --whole)

coordinator=''
tear_down() {
  trap '' TERM
  # This reaches the workers on every node, and not this script.
  scancel --signal TERM "$SLURM_JOB_ID" || true
  [[ -z $coordinator ]] || kill "$coordinator" 2>/dev/null || true
  wait
  "${on_every_node[@]}" rm -rf "$scratch" || rm -rf "$scratch"
}
trap tear_down EXIT

mkdir -m 700 "$scratch"
log=$scratch/coordinator.log
: >"$log"
mpc-coordinator --listen 0.0.0.0:0 --data-dir "$scratch/coordinator" 2>>"$log" &
coordinator=$!
until port=$(grep -oP 'listening on .*:\K[0-9]+' "$log"); do
  kill -0 "$coordinator" 2>/dev/null || { cat "$log" >&2 && exit 2; }
  sleep 0.1
done
host=$(scontrol show node "$SLURMD_NODENAME" | grep -oP 'NodeAddr=\K\S+')
export MPC_COORDINATOR=$host:$port

read -ra flags <<<"${MPC_WORKER_FLAGS:-}"
# Each node has a folder of its own, in case the scratch disk is shared.
# shellcheck disable=SC2016
"${on_every_node[@]}" --quiet --no-kill bash -c \
  'exec mpc-worker --listen 0.0.0.0:0 --data-dir "$0/worker-$SLURM_NODEID" "$@"' \
  "$scratch" "${flags[@]}" &
mpcctl status --wait-workers "$nodes" >&2

"$@"
