#!/usr/bin/env bash
# Runs a command with a private one-node Slurm on the loopback interface, and stops it afterwards.
# Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail

state=$(mktemp -d)
daemons=()
stop() {
    timeout 10 scancel --me 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state"
}
export SLURM_CONF="$state/slurm.conf" HARNESS_TEST_SLURM_CONF="$state/slurm.conf"
trap stop EXIT

chmod 755 "$state"
mkdir "$state/control" "$state/spool"
(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
host=$(hostname -s)
port=$((20000 + $$ % 5000 * 2))
cat >"$SLURM_CONF" <<CONF
ClusterName=harness
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=root
# A requeued job waits for its credential to expire, which takes two minutes by default.
AuthInfo=socket=$state/munge.socket,cred_expire=5
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$state/control
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=test Nodes=$host Default=YES State=UP
CONF

start() {
    "$@" >>"$state/daemons.log" 2>&1 &
    daemons+=($!)
}
await() {
    for _ in $(seq 150); do
        if "$@"; then return; fi
        sleep 0.2
    done
    cat "$state/daemons.log" >&2
    echo "Slurm did not start" >&2
    exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

start munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munged.pid" --seed-file="$state/munged.seed"
await test -S "$state/munge.socket"
start slurmctld -D
start slurmd -D -N "$host"
await node_is_idle

"$@"
