#!/usr/bin/env bash
# Runs `overtake check` as a Slurm job array, merges the shards, and exits with the code of the merge.
#
#   scripts/slurm-array.sh [-c CPUS] [-e EXPECTED] SHARDS FOLDER PATH... [OPTIONS OF check]
#
# FOLDER gets results.json and, with -e, changes.txt. It and the tests must be on a file system that the
# nodes share. If a shard is killed, the same call again takes up where it stopped.
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply. OVERTAKE names the binary.
set -euo pipefail

usage() {
    echo "usage: $0 [-c CPUS] [-e EXPECTED] SHARDS FOLDER PATH... [OPTIONS OF check]" >&2
    exit 2
}

# One task of the array.
shard() {
    local folder=$1 index=$SLURM_ARRAY_TASK_ID
    shift
    exec "$OVERTAKE" check -j "${SLURM_CPUS_PER_TASK:-1}" --shard "$index/$SLURM_ARRAY_TASK_COUNT" \
        --resume "$folder/journal-$index" --format json "$@" >"$folder/part-$index.json"
}

# The job after the array. It runs however the shards ended, since `merge` is what finds a gap.
merge() {
    local folder=$1 expected=$2 code=0 word strict=()
    # `merge` gives the exit code, so it must know of --strict too.
    for word in "${@:3}"; do
        [[ $word != --strict ]] || strict=(--strict)
    done
    "$OVERTAKE" merge "$folder"/part-*.json "${strict[@]}" >"$folder/merging.json" || code=$?
    [[ -s $folder/merging.json ]] || exit 2
    mv "$folder/merging.json" "$folder/results.json"
    [[ -n $expected ]] || exit "$code"
    exec "$OVERTAKE" merge "$folder/results.json" --expect "$expected" "${strict[@]}" --format text >"$folder/changes.txt"
}

submit() {
    local cpus=1 expected='' option
    while getopts c:e: option; do
        case $option in
            c) cpus=$OPTARG ;;
            e) expected=$OPTARG ;;
            *) usage ;;
        esac
    done
    shift $((OPTIND - 1))
    [[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]] || usage
    local shards=$1 folder=$2 array code=0
    shift 2
    OVERTAKE=$(command -v "${OVERTAKE:-overtake}") || { echo "$0: overtake is not on PATH" >&2; exit 2; }
    # `sbatch` may be set to export no variable, so the jobs get theirs as words.
    local settings=("$OVERTAKE" "${HERDLIB:-}")

    mkdir -p "$folder"
    rm -f "$folder"/part-*.json "$folder"/{results.json,changes.txt,merge.log}
    local logs=${folder//%/%%}
    array=$(sbatch --parsable --job-name overtake --array "1-$shards" --cpus-per-task "$cpus" \
        --output "$logs/shard-%a.log" "$0" --as-shard "${settings[@]}" "$folder" "$@") || exit 2
    sbatch --quiet --wait --job-name overtake-merge --dependency "afterany:${array%%;*}" \
        --output "$logs/merge.log" "$0" --as-merge "${settings[@]}" "$folder" "$expected" "$@" || code=$?
    [[ ! -f $folder/merge.log ]] || cat "$folder/merge.log" >&2
    if [[ ! -f $folder/results.json ]]; then
        echo "$0: there are no results: see $folder/shard-*.log" >&2
        exit 2
    fi
    [[ -z $expected ]] || cat "$folder/changes.txt"
    exit "$code"
}

case ${1:-} in
    --as-shard | --as-merge)
        OVERTAKE=$2
        [[ -z $3 ]] || export HERDLIB=$3
        if [[ $1 == --as-shard ]]; then shard "${@:4}"; else merge "${@:4}"; fi
        ;;
    *) submit "$@" ;;
esac
