#!/usr/bin/env bash
# Runs mpcmatch.sbatch on a one-node Slurm that it starts in namespaces of its own. Needs root.
set -euo pipefail
# shellcheck source=scripts/lib/build.sh
source "$(dirname "$0")/../../scripts/lib/build.sh"

if (($$ != 1)); then
  install_packages slurmctld slurmd slurm-client munge iproute2
  # As the first process of a PID namespace, this script takes every daemon with it when it ends.
  exec unshare --net --pid --fork --kill-child --mount-proc "$0"
fi
ip link set lo up
# Slurm resolves no address at all on a host that has only loopback.
ip link add bridge0 up type bridge
ip address add 192.0.2.1/24 dev bridge0
work=$(mktemp -d)
trap '(($? == 0)) || tail "$work"/*.log; rm -rf "$work"' EXIT
cd "$work"
mkdir state spool scratch

export SLURM_CONF=$work/slurm.conf PATH=${MPC_BIN:-$ROOT/build/bin}:$PATH MPC_SCRATCH=$work/scratch
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=1
PartitionName=test Nodes=ALL Default=YES
CONF
head -c 64 /dev/urandom >munge.key
chmod 600 munge.key
munged --force --socket "$work/munge.socket" --key-file "$work/munge.key" \
  --pid-file "$work/munge.pid" --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &
until [[ $(sinfo -h -o %t 2>/dev/null) == idle ]]; do
  ((SECONDS < 30))
  sleep 0.5
done

printf abracadabra >text
cat >searches.sh <<'SEARCHES'
mpcctl load text text && mpcctl submit -c 'a?a' --dataset text >count
MPC_TOKEN=guess mpcctl status 2>refusal
exit 7
SEARCHES
status=0
timeout 60 sbatch --wait --output job.log "$ROOT/deploy/slurm/mpcmatch.sbatch" bash searches.sh ||
  status=$?
cat job.log
((status == 7))
[[ $(<count) == 2 && $(<refusal) == *"token is wrong"* && -z $(ls scratch) ]]
[[ -z $(pgrep '^mpc-' || true) ]]
echo "the Slurm test passed"
