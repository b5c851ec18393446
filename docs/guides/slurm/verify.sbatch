#!/bin/sh
#SBATCH --job-name=troth
#SBATCH --output=troth-%A_%a.log
#
# Verifies one shard of a portfolio for each task of a job array:
#
#   sbatch --wait --array=1-8 verify.sbatch REPORTS PATH... [FLAGS]
#   troth merge REPORTS/*.json
#
# TROTH names the binary if it is not on the PATH. If only some tasks are
# submitted again, SHARDS must say how many there were.
set -eu

if [ $# -lt 2 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=1-N verify.sbatch REPORTS PATH... [FLAGS]" >&2
  exit 2
fi
reports=$1
shift
mkdir -p "$reports"
report="$reports/shard-$SLURM_ARRAY_TASK_ID.json"
rm -f "$report"

# A cluster need not enforce its limits in a way that Troth can see.
threads=${SLURM_CPUS_PER_TASK:-1}
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * threads))}
if [ "$megabytes" -gt 0 ]; then
  set -- --max-memory "$((megabytes * 3 / 4))M" "$@"
fi

# A task has done its job if it leaves a report. The verdict is merge's.
"${TROTH:-troth}" verify --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_MAX}" \
  --threads "$threads" --format json -o "$report" "$@" || [ -f "$report" ]
