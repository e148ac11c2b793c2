#!/usr/bin/env bash
# Runs a command beside a one-node Slurm, and then stops that. It needs root, and Debian's
# slurm-wlm, munge and iproute2.
set -euo pipefail
PATH=$PATH:/usr/sbin

for program in unshare ip munged slurmctld slurmd; do
    command -v $program >/dev/null ||
        { echo "$program is missing: apt-get install slurm-wlm munge iproute2" >&2; exit 2; }
done
# The daemons listen on every interface, so they get a network with nothing but loopback.
if [[ -z ${KPLEXBENCH_TEST_SLURM:-} ]]; then
    KPLEXBENCH_TEST_SLURM=1 exec unshare --net "$0" "$@"
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo # without a second address, getaddrinfo fails in the daemons

folder=$(mktemp -d)
chmod 755 "$folder"
mkdir "$folder"/{state,spool,munge}
daemons=()
stop() {
    for daemon in "${daemons[@]}"; do
        kill "$daemon" 2>/dev/null && wait "$daemon" || true
    done
    rm -rf "$folder"
}
trap stop EXIT

start() {
    "$@" >"$folder/$1.log" 2>&1 &
    daemons=($! "${daemons[@]}")
}

await() {
    for _ in {1..120}; do
        "$@" && return
        sleep 0.5
    done
    tail -n 20 "$folder"/*.log >&2
    exit 1
}

node_is_idle() {
    [[ $(sinfo --noheader --partition=main --format=%t 2>/dev/null) == idle ]]
}

host=$(hostname -s)
export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=one
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge/socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,max_array_tasks=3
SlurmdParameters=config_overrides
MaxArraySize=10
JobRequeue=0
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000 Features=fast
PartitionName=main Nodes=ALL Default=YES
PartitionName=short Nodes=ALL MaxTime=10
END

mungekey --create --keyfile="$folder/munge/key"
start munged --foreground --key-file="$folder/munge/key" --socket="$folder/munge/socket" \
    --pid-file="$folder/munge/pid" --seed-file="$folder/munge/seed"
await test -S "$folder/munge/socket"
start slurmctld -D
start slurmd -D
await node_is_idle
"$@"
