#!/usr/bin/env bash
# An example nightly job, for cron or a CI server. It says nothing unless a result has changed or could
# not be had, and then it fails.
#
#   scripts/nightly.sh BASELINE FOLDER PATH... [OPTIONS OF check]
#
# FOLDER gets results.json, changes.txt and junit.xml. To accept the changes:
#
#   overtake merge FOLDER/results.json --expect BASELINE --accept --format text
#
# OVERTAKE names the binary, which cron's PATH may lack.
set -euo pipefail

if [[ $# -lt 3 ]]; then
    echo "usage: $0 BASELINE FOLDER PATH... [OPTIONS OF check]" >&2
    exit 2
fi
baseline=$1 folder=$2 overtake=${OVERTAKE:-overtake}
shift 2
# `merge` gives the exit code, so it must know of --strict too.
judge=(--expect "$baseline")
for word in "$@"; do
    [[ $word != --strict ]] || judge+=(--strict)
done
mkdir -p "$folder"
rm -f "$folder"/{results.json,changes.txt,junit.xml}

# As one shard of one, so that `merge` refuses a run that was stopped. Its journal is then left for the
# next call. The errors of single tests are in the results, and `merge` shows them.
"$overtake" check --shard 1/1 --resume "$folder/journal" --format json "$@" \
    >"$folder/part.json" 2>"$folder/check.log" || true
"$overtake" merge "$folder/part.json" >"$folder/merging.json" 2>>"$folder/check.log" || true
if [[ ! -s $folder/merging.json ]]; then
    cat "$folder/check.log" >&2
    exit 2
fi
mv "$folder/merging.json" "$folder/results.json"
rm "$folder/part.json" "$folder/journal"

code=0
"$overtake" merge "$folder/results.json" "${judge[@]}" --format junit >"$folder/junit.xml" 2>/dev/null || true
"$overtake" merge "$folder/results.json" "${judge[@]}" --format text >"$folder/changes.txt" 2>&1 || code=$?
[[ $code -eq 0 ]] || cat "$folder/changes.txt"
exit "$code"
