#!/usr/bin/env bash
# Raises a cluster inside a Slurm allocation, runs a command against it, and tears it down:
#
#   sbatch --nodes 8 mpcmatch.sbatch ./my-searches.sh
#
# The command gets MPC_COORDINATOR and a fresh MPC_TOKEN, and its exit status is the job's. The
# three programs must be on the PATH of every node. Blocks go under MPC_SCRATCH, or else TMPDIR,
# which should be a local disk. MPC_WORKER_FLAGS is passed to each worker.
#
# The job goes on when a node dies, unless it is the first, which runs this script.
#
#SBATCH --job-name=mpcmatch
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --no-kill
set -euo pipefail

if (($# == 0)); then
  echo "usage: sbatch [OPTIONS] mpcmatch.sbatch COMMAND [ARGUMENT...]" >&2
  exit 2
fi

random_hex() { od -An -N"$1" -tx1 /dev/urandom | tr -d ' \n'; }
nodes=$SLURM_JOB_NUM_NODES
# The folders' names begin with this. Other users cannot guess it, and a requeued job has another.
scratch=${MPC_SCRATCH:-${TMPDIR:-/tmp}}/mpcmatch-$SLURM_JOB_ID-$(random_hex 4)
# Whatever the site's defaults, the end of one task must not end the others.
srun=(srun --overlap --ntasks-per-node 1 --whole --quiet --no-kill --kill-on-bad-exit=0 --wait 0)

# run_worker SCRATCH [FLAG...] runs on each node. A cancelled job can start no further step, so the
# step that made the data has to delete it.
run_worker() {
  local folder=$1-worker-$SLURM_NODEID # The scratch disk may be shared.
  # The worker gets the signal too, and this shell must outlive it.
  trap : TERM
  mkdir -m 700 "$folder" || return
  mpc-worker --listen 0.0.0.0:0 --data-dir "$folder" "${@:2}"
  trap '' TERM
  rm -rf "$folder"
}

coordinator='' workers=''
tear_down() {
  trap '' TERM
  set +e
  # This reaches the workers on every node, and not this script.
  scancel --quiet --signal TERM "$SLURM_JOB_ID" 2>/dev/null &
  [[ -z $coordinator ]] || { kill -KILL "$coordinator" && wait "$coordinator"; } 2>/dev/null
  rm -rf "$scratch-coordinator"
  [[ -n $workers ]] || return
  # srun would wait for a dead node until Slurm has given it up, which can take minutes.
  timeout 60 tail --pid "$workers" --sleep-interval 0.1 -f /dev/null || return
  wait "$workers" && return
  # A task that was killed, as all are when srun itself gets a signal, has left its folder.
  # The count must be exact: a range of nodes crashes the controller of Slurm 22.05.
  nodes=$(squeue --noheader --states running --job "$SLURM_JOB_ID" --format %D)
  # shellcheck disable=SC2016
  [[ -z $nodes ]] || timeout -s KILL 60 "${srun[@]}" --nodes "$nodes" --ntasks "$nodes" \
    bash -c 'rm -rf "$0"-worker-*' "$scratch"
}
trap tear_down EXIT
trap 'exit 143' TERM

# The token travels in the environment, where other users cannot read it.
MPC_TOKEN=$(random_hex 32)
export MPC_TOKEN

mkdir -m 700 "$scratch-coordinator"
log=$scratch-coordinator/log
: >"$log"
mpc-coordinator --listen 0.0.0.0:0 --data-dir "$scratch-coordinator/data" 2>>"$log" &
coordinator=$!
until port=$(grep -oP 'listening on .*:\K[0-9]+' "$log"); do
  kill -0 "$coordinator" 2>/dev/null || { cat "$log" >&2 && exit 2; }
  sleep 0.1
done
host=$(scontrol show node "$SLURMD_NODENAME" | grep -oP 'NodeAddr=\K\S+')
export MPC_COORDINATOR=$host:$port

read -ra flags <<<"${MPC_WORKER_FLAGS:-}"
"${srun[@]}" --nodes "$nodes" --ntasks "$nodes" \
  bash -c "$(declare -f run_worker); run_worker \"\$@\"" mpc-worker "$scratch" "${flags[@]}" &
workers=$!
# A node that fails at the start is done without, like one that fails later.
mpcctl status --wait-workers "$nodes" >&2 || mpcctl status --wait-workers 1 >&2

# The shell would put off its traps until a command in the foreground had ended.
"$@" <&0 &
wait $!
