#!/usr/bin/env bash
# Runs mpcmatch.sbatch on a Slurm of three nodes, each in namespaces of its own: to its end, until
# scancel, and through the death of a node. Needs root.
set -euo pipefail
# shellcheck source=scripts/lib/build.sh
source "$(dirname "$0")/../../scripts/lib/build.sh"

if (($$ != 1)); then
  install_packages slurmctld slurmd slurm-client munge iproute2 procps
  # As the first process of a PID namespace, this script takes every daemon with it when it ends.
  exec unshare --net --pid --fork --kill-child --mount-proc "$0"
fi
work=$(mktemp -d)
trap '(($? == 0)) || tail -n 20 "$work"/*.log; rm -rf "$work"' EXIT
trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR
cd "$work"
mkdir state scratch

# wait_until COMMAND... tries it for a minute.
wait_until() {
  local deadline=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < deadline)) || return
    sleep 0.2
  done
}
prints() { [[ $("${@:2}" 2>/dev/null) == "$1" ]]; }

export SLURM_CONF=$work/slurm.conf PATH=${MPC_BIN:-$ROOT/build/bin}:$PATH MPC_SCRATCH=$work/scratch
# KillOnBadExit and WaitTime are as harsh as a site may set them.
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(192.0.2.100)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool-%n
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SlurmdTimeout=9
KillOnBadExit=1
WaitTime=1
SchedulerParameters=batch_sched_delay=0
NodeName=node[1-3] NodeAddr=192.0.2.[1-3] CPUs=1
PartitionName=test Nodes=ALL Default=YES
CONF
head -c 64 /dev/urandom >munge.key
chmod 600 munge.key
munged --force --socket "$work/munge.socket" --key-file "$work/munge.key" \
  --pid-file "$work/munge.pid" --log-file "$work/munge.log" --seed-file "$work/munge.seed"
ip link set lo up
ip link add switch up type bridge
ip address add 192.0.2.100/24 dev switch
slurmctld -D >slurmctld.log 2>&1 &

# Each node has its own address, processes and scratch disk, which this script sees as disk-N.
boot() {
  hostname "node$1"
  mount --bind "disk-$1" scratch
  until ip link set cable up 2>/dev/null; do sleep 0.05; done
  ip link set lo up
  ip address add "192.0.2.$1/24" dev cable
  slurmd -D &
  wait
}
export -f boot
for n in 1 2 3; do
  mkdir "disk-$n"
  unshare --net --uts --pid --fork --kill-child --mount-proc bash -c "boot $n" >"node$n.log" 2>&1 &
  power[n]=$!
  disown
  wait_until test ! "/proc/$!/ns/net" -ef /proc/self/ns/net
  ip link add "port$n" up master switch type veth peer cable netns $!
done
wait_until prints "3 idle" sinfo -h -o '%D %t'

# submit NAME starts a job that runs the script on standard input, and sets `job`.
submit() {
  cat >"$1.sh"
  job=$(sbatch --parsable --nodes 3 --output "$1.log" "$ROOT/deploy/slurm/mpcmatch.sbatch" \
    bash -euo pipefail "$1.sh")
}
job_says() { scontrol show job "$job" | grep -E "$1" >/dev/null; }
expect_nothing_left_on() {
  local left
  left=$(find "$@" -mindepth 1 -maxdepth 1; pgrep -a '^(mpc|srun|nap)' || true)
  [[ -z $left ]] || { echo "left behind: $left" >&2 && false; }
}
seq 1000000 >text

echo "a job that runs to its end"
submit plain <<'JOB'
mpcctl load text text
mpcctl submit -c 12345 --dataset text >count
MPC_TOKEN=guess mpcctl status 2>refusal || exit 7
JOB
wait_until job_says 'JobState=FAILED'
job_says 'ExitCode=7:0'
prints "$(grep -c 12345 text)" cat count
grep -q "token is wrong" refusal
expect_nothing_left_on disk-{1,2,3}

cp /bin/sleep nap
# Deleting a real dataset takes a while, in which Slurm must not kill the job.
mkdir slow
printf '#!/bin/sh\nsleep 2\nexec /bin/rm "$@"\n' >slow/rm
chmod +x slow/rm
for cancel in "scancel" "scancel --full --signal TERM"; do
  echo "a job that ends by $cancel"
  rm -f loaded
  PATH=$work/slow:$PATH submit cancelled <<'JOB'
mpcctl load text text --block-size 256KiB
touch loaded
./nap 600
JOB
  wait_until test -e loaded
  for n in 1 2 3; do [[ $(find "disk-$n" -type f | wc -l) -gt 10 ]]; done
  $cancel "$job"
  wait_until job_says 'JobState=(CANCELLED|FAILED)'
  expect_nothing_left_on disk-{1,2,3}
done

echo "a search that outlives a node"
# The search has far more rows than the buffers hold, and is read only when Slurm has noticed.
submit outliving <<'JOB'
mpcctl load text text --block-size 64KiB
mpcctl submit '?' --dataset text --stats-json stats.json | {
  IFS= read -r row
  touch searching
  until [[ -e noticed ]]; do sleep 0.1; done
  echo "$row"
  cat
} | cksum >rows
JOB
wait_until test -e searching
ip link set port3 down
kill -KILL "${power[3]}"
wait_until prints node3 sinfo -h --states down -o %N
touch noticed
wait_until job_says 'JobState=COMPLETED'
prints "$(MPC_COORDINATOR='' mpcctl submit '?' text | cksum)" cat rows
grep -qE '"attempts": ?[2-9]' stats.json
expect_nothing_left_on disk-{1,2}
echo "the Slurm test passed"
