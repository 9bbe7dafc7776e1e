#!/usr/bin/env python3
"""Times overtake and the herd7 on PATH side by side, and prints the tables in Markdown.

CORPORA is a folder that holds `campaign`, `sarkar` and `scale`. Each time is that of the whole process,
with its log written to a file: the median of several runs for overtake, and one run for herd7.
herd7 needs about a quarter of an hour for `campaign`, and up to --timeout for each test of `scale`.
On Linux a peak of memory is never below that of this script, some 18 MiB, which the process starts from.
"""

import argparse
import sys
from pathlib import Path

import programs
from side_by_side.measure import Bench, Failure
from side_by_side.plot import plot
from side_by_side.rows import ROWS, scale_points, scale_table, table


def command_line() -> argparse.ArgumentParser:
    """The options."""
    parser = programs.command_line(__doc__)
    add = parser.add_argument
    add("corpora", type=Path, metavar="CORPORA")
    add("--rows", nargs="+", choices=ROWS, default=list(ROWS), metavar="ROW", help=f"of {', '.join(ROWS)}")
    add("--runs", type=int, default=5, help="of overtake, for each time (default: 5)")
    add("--timeout", type=float, default=40, metavar="SECONDS", help="for herd7 on `scale` (default: 40)")
    add("--plot", type=Path, metavar="FILE", help="write time against size for `scale` there, as SVG")
    return parser


def main() -> int:
    """Measures the rows that the command line asks for."""
    parser = command_line()
    options = parser.parse_args()
    if min(options.runs, options.timeout) <= 0:
        parser.error("--runs and --timeout must be above 0")
    if options.plot and "scale" not in options.rows:
        parser.error("--plot needs the row `scale`")
    for corpus in ("campaign", "sarkar", "scale"):
        if not (options.corpora / corpus).is_dir():
            parser.error(f"{options.corpora} has no folder {corpus}")
    bench = Bench(*programs.find(parser, options), options.corpora, options.runs, options.timeout)
    try:
        for line in table(bench, options.rows):
            print(line, flush=True)
        if "scale" in options.rows:
            print("", *scale_table(bench), sep="\n")
        if options.plot:
            options.plot.write_text(plot(scale_points(bench), options.timeout), encoding="utf-8")
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
