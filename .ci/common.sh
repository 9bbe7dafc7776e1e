# shellcheck shell=bash
# What every step starts with. It moves to the top of the project.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# .ci/install puts the packages of requirements.txt here.
export python_tools=$PWD/target/python
export PATH=$python_tools/bin:$PATH
export corpora=../shared/corpora expected=../shared/expected
# The kernel's memory model is in here. .ci/install gets it from Debian.
export kernel_source=/usr/src/linux-source-6.12.tar.xz
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

overtake() {
  target/release/overtake "$@"
}

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# From a log to the name and the hash of each test.
names_and_hashes() {
  awk '$1 == "Test" { name = $2 } /^Hash=/ { print name, $0 }' | sort -u
}

# Prints CORPUS and MODEL for each expected log that is named CORPUS.MODEL.log.gz.
corpora_and_models() {
  basename --suffix .log.gz "$expected"/*.*.log.gz | tr . ' '
}

# check_corpus CORPUS MODEL OPTION...
# Checks the tests that the expected log has, in herd7's reading of the model. That of `scale` lacks some, and its files bear their names.
check_corpus() {
  local paths=("$corpora/$1")
  if [[ $1 == scale ]]; then
    mapfile -t paths < <(zcat "$expected/$1.$2.log.gz" | sed -n "s|^Test \([^ ]*\).*|$corpora/$1/\1.litmus|p")
  fi
  overtake check "${paths[@]}" --variant herd7 -m "${@:2}"
}
