#!/usr/bin/env bash
# Counts `ab` in standard input on two hosts, of which the coordinator's has a worker too. Run it as
# the first process of new network and PID namespaces, in a scratch folder.
set -euo pipefail
export MPC_TOKEN=two-hosts

unshare --net sleep 120 &
far=$!
while [[ /proc/$far/ns/net -ef /proc/self/ns/net ]]; do sleep 0.01; done
on_far=(nsenter --target "$far" --net)
ip link set lo up
ip link add near up type veth peer far netns "$far"
ip address add 192.0.2.1/24 dev near
"${on_far[@]}" sh -c 'ip link set lo up; ip link set far up; ip address add 192.0.2.2/24 dev far'

mpc-coordinator --listen 0.0.0.0:7070 --data-dir coordinator &
mpc-worker --listen 0.0.0.0:7071 --data-dir near &
"${on_far[@]}" mpc-worker --listen 0.0.0.0:7071 --data-dir far --coordinator 192.0.2.1:7070 &
mpcctl status --wait-workers 2 >&2
mpcctl submit --coordinator 127.0.0.1:7070 --count --block-size 1 ab
