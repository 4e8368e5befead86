#!/bin/sh
# Runs `comseg run` or `comseg fuzz` as a Slurm job array, waits for it, and merges the shards.
# The exit status is that of `comseg merge`. The nodes must see this folder, and have comseg and the simulator.
#
#   slurm.sh 8 out/nightly run comseg.yaml --sim verilator
#   slurm.sh 8 out/soak fuzz comseg.yaml --sim verilator --time 10m
#
# COMSEG names the command if it is not on the PATH. SBATCH_PARTITION, SBATCH_TIMELIMIT and the like reach sbatch.
#
#SBATCH --job-name=comseg
#SBATCH --cpus-per-task=1
set -eu
comseg=${COMSEG:-comseg}

if [ "${1-}" = --task ]; then
  shards=$2 out=$3
  shift 3
  exec "$comseg" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out" --jobs "${SLURM_CPUS_PER_TASK:-1}"
fi

case "$#:${1-}" in
  [012]:* | *: | *:0* | *:*[!0-9]*)
    echo "usage: $0 SHARDS OUT run|fuzz [CONFIG] [FLAG...]" >&2
    exit 2
    ;;
esac
shards=$1 out=$2
shift 2

# Older results would stand in for a task that never starts.
if [ -e "$out" ]; then
  echo "$out exists. Name a new folder" >&2
  exit 2
fi
mkdir -p -- "$out"

# A task that finds a mismatch fails, and so does sbatch. The merge tells that from a task that was lost.
sbatch --wait --array="1-$shards" --output="$out/slurm-%a.log" "$0" --task "$shards" "$out" "$@" || true
exec "$comseg" merge "$out" --out "$out" --junit "$out/junit.xml"
