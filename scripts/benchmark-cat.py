#!/usr/bin/env python3
"""Times overtake and the herd7 on PATH under herd7's own ppc.cat, on one thread, and prints a table.

herd7 needs a quarter of an hour for the campaign, so both get the same seeded sample of it. Each test
of `scale` is timed alone. The times are the CPU times of whole processes, and ours is the median of five.
"""

import random
import resource
import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import herd_log
import programs

RUNS = 5


def timed(command: Sequence[object]) -> tuple[float, dict[str, herd_log.Result]]:
    """The CPU time of a command, and the results that it logs."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    log = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, herd_log.parse(log)


def main() -> int:
    """Prints a row for the sample, and one for each test of `scale`."""
    parser = programs.command_line(__doc__)
    add = parser.add_argument
    add("corpora", type=Path, metavar="CORPORA", help="the folder with `campaign` and `scale`")
    add("libdir", type=Path, metavar="LIBDIR", help="herd7's folder of models")
    add("--one-in", type=int, default=40, metavar="N", help="the size of the sample (default: 40)")
    add("--seed", type=int, default=1, help="of the sample (default: 1)")
    add("--timeout", type=float, default=2, metavar="SECONDS", help="for herd7 on `scale` (default: 2)")
    options = parser.parse_args()
    herd7, overtake = programs.find(parser, options)
    model = (options.libdir / "ppc.cat").resolve()

    campaign = sorted((options.corpora / "campaign").rglob("*.litmus"))
    sample = random.Random(options.seed).sample(campaign, len(campaign) // options.one_in)
    rows: list[tuple[str, list[Path], list[object]]] = [(f"{len(sample)} tests of `campaign`", sample, [])]
    for test in sorted((options.corpora / "scale").glob("*.litmus")):
        rows.append((f"`{test.stem}`", [test], ["-timeout", options.timeout]))

    print("| work | overtake | herd7 | lead |\n| --- | --- | --- | --- |")
    for name, tests, limit in rows:
        runs = [timed([overtake, "check", *tests, "-m", model, "-j1", "--format", "herd"]) for _ in range(RUNS)]
        ours, results = statistics.median(seconds for seconds, _ in runs), runs[0][1]
        theirs, their_results = timed([herd7, "-model", model, *limit, *tests])
        if their_results and their_results != results:
            sys.exit(f"the results differ on {name}")
        over = "" if their_results else "over "
        print(f"| {name} | {ours * 1000:.1f} ms | {over}{theirs:.2f} s | {over}{theirs / ours:,.0f}× |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
