#!/usr/bin/env bash
# Generates litmus-suite/power again, and rewrites every baseline of litmus-suite with today's results.
# A baseline is named after its model: MODEL.log, or MODEL.log.gz. An empty file starts a new one.
set -euo pipefail
shopt -s globstar nullglob
cd "$(dirname "$0")/.."

cargo build --release --quiet
overtake=target/release/overtake
log=$(mktemp)
trap 'rm -f "$log"' EXIT

rm -rf litmus-suite/power/*/
"$overtake" generate --suite -o litmus-suite/power

for baseline in litmus-suite/**/*.log litmus-suite/**/*.log.gz; do
  file=$(basename "$baseline")
  "$overtake" check "$(dirname "$baseline")" -m "${file%%.*}" --format herd |
    grep -Ev '^(Witnesses$|Positive: |Condition |Time |Hash=)' >"$log"
  # gzip's own bytes may differ from one version to the next, so a baseline that holds is left alone.
  gzip -dcf "$baseline" | cmp -s - "$log" && continue
  if [[ $file == *.gz ]]; then gzip -9n; else cat; fi <"$log" >"$baseline"
  echo "changed $baseline"
done
