#!/bin/sh
# One run of ptlua, as a task of the array or as the gathering: see slurm.sh. Add your site's partition and account.
#SBATCH --job-name=ptlua
#SBATCH --nodes=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --requeue
# SIGTERM a minute before the time limit, so that the checkpoint is written.
#SBATCH --signal=B:TERM@60
exec "${PTLUA:-ptlua}" "$@"
