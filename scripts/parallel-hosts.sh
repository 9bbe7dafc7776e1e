#!/usr/bin/env bash
# Runs `overtake check` on a few hosts with GNU parallel, and prints the merged results as JSON.
#
#   scripts/parallel-hosts.sh HOST[,HOST] SHARDS PATH... [OPTIONS OF check]
#
# `:` is this machine. Each host needs the binary, which OVERTAKE may name, and the tests in the same folder.
set -eu

if [[ $# -lt 3 || ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 HOST[,HOST] SHARDS PATH... [OPTIONS OF check]" >&2
    exit 2
fi
hosts=$1 shards=$2 overtake=${OVERTAKE:-overtake}
shift 2

# `merge` gives the exit code, so it must know of --strict too.
strict=()
for word in "$@"; do
    [[ $word != --strict ]] || strict=(--strict)
done

# Every word goes to parallel as input, which it quotes, and none as a command, which it would expand.
# The exit code is that of `merge`, which finds a shard that failed.
for index in $(seq "$shards"); do
    printf '%s\0' "$overtake" check --format json --shard "$index/$shards" "$@"
done | parallel --null --max-replace-args $(($# + 6)) --sshlogin "$hosts" --jobs 1 --workdir . command |
    "$overtake" merge - "${strict[@]}"
