#!/bin/sh
# Spreads any ptlua command over MPI's processes, and gathers the parts.
# usage: mpi.sh PROCESSES SCRIPT [name=value ...]
#    as: mpi.sh 8 cornell.lua spp=100000 checkpoint=cornell.checkpoint
# Run it in a folder that all the nodes share. PTLUA names the program, if that is not on the PATH.
set -u
processes=$1
shift

# One process a node is best: unbound, it uses all the cores.
mpirun -np "$processes" --map-by node --bind-to none "${PTLUA:-ptlua}" --shard auto "$@" ||
    echo "Some parts are unfinished: the gathering renders them." >&2
exec "${PTLUA:-ptlua}" "$@"
