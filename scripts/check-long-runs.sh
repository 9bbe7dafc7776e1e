#!/usr/bin/env bash
# Checks, on the PowerPC campaign, what docs/nightly.md promises: however a run is split or stopped, its
# results are those of one run. It also checks the campaign against the log from hardware.
#
#   scripts/check-long-runs.sh SHARED
#
# SHARED has corpora/campaign and expected/hardware.log.gz. It needs jq, xmllint and GNU parallel.
set -euo pipefail

scripts=$(cd "$(dirname "$0")" && pwd)
shared=$(cd "${1:?usage: $0 SHARED}" && pwd)
campaign=$shared/corpora/campaign
export OVERTAKE=${OVERTAKE:-$scripts/../target/release/overtake}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "$0: $1" >&2
    exit 1
}

timeless() {
    jq -c 'del(.seconds)' "$1"
}

equals_one_run() {
    timeless "$2" | cmp - one.timeless || fail "$1 differs from one run"
    echo "ok: $1"
}

exits() {
    local wanted=$1 code=0
    shift
    "$@" || code=$?
    [[ $code -eq $wanted ]] || fail "exit code $code, and not $wanted: $*"
}

"$OVERTAKE" check "$campaign" --format json >one.json
timeless one.json >one.timeless

for index in 1 2 3; do
    "$OVERTAKE" check "$campaign" --shard "$index/3" --format json >"part-$index.json"
done
"$OVERTAKE" merge part-{1,2,3}.json >merged.json
equals_one_run "three shards" merged.json
exits 2 "$OVERTAKE" merge part-{1,3}.json 2>/dev/null

# Each run writes to a pipe that is read only so far, so it is still going when it is killed.
mkfifo pipe
for lines in 500 2000 3500; do
    "$OVERTAKE" check "$campaign" --resume journal --format json >pipe &
    exec 3<pipe
    head -n "$lines" <&3 >/dev/null
    kill -KILL $!
    exits 137 wait $! 2>/dev/null
    exec 3<&-
done
[[ $(wc -l <journal) -gt 3500 ]] || fail "the journal lacks finished results"
"$OVERTAKE" check "$campaign" --resume journal --format json >resumed.json
equals_one_run "a run killed three times" resumed.json

"$scripts/parallel-hosts.sh" : 4 "$campaign" >parallel.json
equals_one_run "GNU parallel" parallel.json

# A stand-in for an sbatch that exports no variable. It runs each task at once.
mkdir bin
cat >bin/sbatch <<'END'
#!/usr/bin/env bash
tasks=1 code=0
while [[ $1 == --* ]]; do
    case $1 in
        --parsable) echo 1 ;;
        --array) tasks=${2#1-} && shift ;;
        --job-name | --cpus-per-task | --output | --dependency) shift ;;
    esac
    shift
done
for task in $(seq "$tasks"); do
    env -i SLURM_ARRAY_TASK_ID="$task" SLURM_ARRAY_TASK_COUNT="$tasks" SLURM_CPUS_PER_TASK=2 "$@" || code=$?
done
exit "$code"
END
chmod +x bin/sbatch
PATH=$work/bin:$PATH "$scripts/slurm-array.sh" -e one.json 3 slurm "$campaign" >/dev/null
equals_one_run "a Slurm array" slurm/results.json

"$scripts/nightly.sh" one.json tonight "$campaign"
equals_one_run "the nightly job" tonight/results.json
tail -n +2 one.json >older.json
exits 1 "$scripts/nightly.sh" older.json tonight "$campaign" >/dev/null
[[ $(xmllint --xpath 'count(//failure)' tonight/junit.xml) -eq 1 ]] || fail "the JUnit file lacks its one failure"

hardware=$shared/expected/hardware.log.gz
"$OVERTAKE" check "$campaign" --observed "$hardware" | tail -n 1
exits 1 "$OVERTAKE" check "$campaign" -m relaxed --observed "$hardware" >relaxed.txt
grep 'is forbidden in 28 of' relaxed.txt || fail "relaxed should forbid a state that was seen in 28 tests"
