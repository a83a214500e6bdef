#!/bin/bash
# Runs examples/cluster under a real Open MPI and a real one-node Slurm, and compares with a single process.
# usage: run.sh PROGRAM mpi|slurm
set -eu

script=$(realpath "$0")
examples=${script%/tests/*}/examples/cluster
PTLUA=$(realpath "$1")
export PTLUA PATH=$PATH:/usr/sbin:/sbin

# Both listen on every interface, so they get namespaces in which loopback is the only one. Whatever they start
# then ends with this script, too.
if (($$ != 1)); then
    isolate=(unshare --net --uts --pid --fork --kill-child --mount-proc)
    if ((EUID != 0)) && [[ $2 == mpi ]] && "${isolate[@]}" --map-root-user true 2>/dev/null; then
        isolate+=(--map-root-user)
    elif ((EUID != 0)); then
        isolate=(sudo "${isolate[@]}")
    fi
    if [[ $2 == mpi ]] && ! "${isolate[@]}" true; then
        echo "SKIPPED - mpirun: this system allows no network namespace"
        exit 0
    fi
    exec "${isolate[@]}" "$script" "$PTLUA" "$2"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # With 127.0.0.1 alone, getaddrinfo takes it that there is no IPv4.

scratch=$(mktemp -d)
daemons=()
finish() {
    local status=$?
    if ((status != 0)); then
        echo "FAILED. The logs:" >&2
        find "$scratch" \( -name '*.log' -o -name '*.out' \) -exec tail -v -n 20 {} + >&2
    fi
    ((${#daemons[@]} == 0)) || kill "${daemons[@]}" || true
    wait
    rm -rf "$scratch"
}
trap finish EXIT
trap 'exit 130' INT TERM

enter() {
    mkdir "$scratch/$1"
    cd "$scratch/$1"
    cp "${script%/*}/job.lua" "$examples/../cornell.lua" .
}

# The logs must show each of these shards, and a gathering that had only $2 samples a pixel left to trace.
check() {
    local name=$1 left=$2 part
    shift 2
    for part; do
        grep -q "shard $part has done .* of the sweep" ./*.out
    done
    grep -qx "traced $left spp" ./*.out
    [[ $left != 0 ]] || grep -q "6 of 6 frames were finished" ./*.out
    [[ $left != 0 ]] || grep -q "12 of the sweep's 12 renders are in the cache" ./*.out
    cmp out/dolly.apng ../alone/out/dolly.apng
    cmp out/cells.txt ../alone/out/cells.txt
    "$PTLUA" -e 'assert(pt.compare(pt.read_image "out/still.pfm", pt.read_image "../alone/out/still.pfm").relmse < 1e-14)'
    echo "ok - $name"
}

wait_until() {
    for _ in {1..600}; do
        "$@" && return
        sleep 0.2
    done
    return 1
}

test_mpi() {
    enter mpi
    OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_plm=isolated OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_ALLOW_RUN_AS_ROOT=1 \
        OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "$examples/mpi.sh" 3 job.lua >mpi.out 2>&1
    check "mpirun -np 3" 0 1/3 2/3 3/3
}

# shellcheck disable=SC2317 # wait_until calls these
{
    node_is_idle() { [[ $(sinfo -h -o %T 2>/dev/null) == idle ]]; }
    queue_is_empty() { [[ -z $(squeue -h) ]]; }
}

start_slurm() {
    mkdir "$scratch/state" "$scratch/spool"
    export SLURM_CONF=$scratch/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
MailProg=/bin/true
MpiDefault=none
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES State=UP
END
    mungekey --create --keyfile="$scratch/munge.key"
    munged --foreground --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
        --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" >"$scratch/munge.log" 2>&1 &
    daemons+=($!)
    wait_until test -S "$scratch/munge.socket"
    for daemon in slurmctld slurmd; do
        "$daemon" -D >"$scratch/$daemon.log" 2>&1 &
        daemons+=($!)
    done
    wait_until node_is_idle
}

test_array() {
    enter "array $1"
    "$examples/slurm.sh" "$1" job.lua >/dev/null
    wait_until queue_is_empty
    check "sbatch --array=$1" "${@:2}"
}

test_slurm() {
    start_slurm
    test_array 0-2 0 1/3 2/3 3/3
    test_array 5-15:5 0 1/3 2/3 3/3
    test_array 1,3,4 12 1/4 3/4 4/4

    enter tasks
    sbatch --wait --array=1-2 --ntasks=2 --wrap "srun '$PTLUA' --shard auto job.lua" >/dev/null
    "$PTLUA" job.lua >gather.out 2>&1
    check "srun within an array" 0 1/4 2/4 3/4 4/4
}

enter alone
"$PTLUA" job.lua >alone.out 2>&1
"test_$2"
