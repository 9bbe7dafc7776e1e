#!/usr/bin/env python3
"""Times overtake and the herd7 on PATH side by side, and prints the tables in Markdown.

CORPORA is a folder that holds `campaign`, `sarkar`, `scale` and `algorithms`. Each time is that of the whole
process, with its log written to a file: the median of several runs for overtake, and one run for herd7.
herd7 needs about a quarter of an hour for `campaign`, and up to --timeout for each test of a family.
On Linux a peak of memory is never below that of this script, some 18 MiB, which the process starts from.
"""

import argparse
import sys
from pathlib import Path

import programs
from side_by_side.measure import Bench, Failure
from side_by_side.plot import plot
from side_by_side.rows import ROWS, family_points, family_table, table

# The corpora of tests that grow with one number, and what that number counts.
FAMILIES = {"scale": "size", "algorithms": "threads"}


def command_line() -> argparse.ArgumentParser:
    """The options."""
    parser = programs.command_line(__doc__)
    add = parser.add_argument
    add("corpora", type=Path, metavar="CORPORA")
    add("--rows", nargs="+", choices=ROWS, default=list(ROWS), metavar="ROW", help=f"of {', '.join(ROWS)}")
    add("--runs", type=int, default=5, help="of overtake, for each time (default: 5)")
    add("--timeout", type=float, default=40, metavar="SECONDS", help="for one test that may not end (default: 40)")
    add("--sample", type=int, default=1, metavar="N", help="give herd7 one in N tests of `campaign` (default: 1)")
    add("--plot", type=Path, metavar="FILE", help="write time against size for `scale` there, as SVG")
    add("--plot-algorithms", type=Path, metavar="FILE", help="the same of `algorithms`, against threads")
    add("--earlier", metavar="PROGRAM", help="an earlier overtake, for the row `earlier`")
    return parser


def main() -> int:
    """Measures the rows that the command line asks for."""
    parser = command_line()
    options = parser.parse_args()
    if min(options.runs, options.timeout, options.sample) <= 0:
        parser.error("--runs, --timeout and --sample must be above 0")
    plots = {"scale": options.plot, "algorithms": options.plot_algorithms}
    families = [corpus for corpus in FAMILIES if corpus in options.rows]
    for corpus, file in plots.items():
        if file and corpus not in families:
            parser.error(f"that plot needs the row `{corpus}`")
    for corpus in ("campaign", "sarkar", "scale", *families):
        if not (options.corpora / corpus).is_dir():
            parser.error(f"{options.corpora} has no folder {corpus}")
    herd7, overtake = programs.find(parser, options)
    bench = Bench(herd7, overtake, options.corpora, options.runs, options.timeout, options.earlier, options.sample)
    try:
        for line in table(bench, options.rows):
            print(line, flush=True)
        for corpus in families:
            print("", *family_table(bench, corpus), sep="\n")
            if file := plots[corpus]:
                picture = plot(family_points(bench, corpus), options.timeout, FAMILIES[corpus])
                file.write_text(picture, encoding="utf-8")
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
