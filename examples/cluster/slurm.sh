#!/bin/sh
# Spreads any ptlua command over a Slurm array, and gathers the parts when all its tasks have ended.
# usage: slurm.sh INDICES SCRIPT [name=value ...]
#    as: slurm.sh 1-100 cornell.lua spp=100000 checkpoint=cornell.checkpoint
# Run it in a folder that all the nodes share. PTLUA names the program, if that is not on the PATH.
set -eu
here=$(dirname "$0")
indices=$1
shift

array=$(sbatch --parsable --array="$indices" "$here/job.sbatch" --shard auto "$@")
# afterany, not afterok: the gathering renders whatever a failed task has left undone.
sbatch --dependency="afterany:${array%%;*}" "$here/job.sbatch" "$@"
