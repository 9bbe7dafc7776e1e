#!/usr/bin/env python3
"""Measures how well each command keeps --timeout and --memory, on tests that are far too large.

The tests are those of large_tests.py, and any files that are named. A run is marked if it takes half a second
or a fifth more than it was given, or ends in any other way than with one of overtake's exit codes.
It needs GNU time. The exit code is 1 if some run is marked.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import programs
from large_tests import SHAPES

TWIN = programs.ROOT / "crates/overtake-cat/library/sc-twin.cat"
CALLS = [
    "check",
    "check -m relaxed",
    "check -m relaxed --strategy literal",
    "check -m tso --strategy partitioned",
    "check -m TWIN",
    "count --strategy ordered",
    "count -m relaxed --strategy tree",
    "count -m relaxed --strategy dag",
    "count --strategy executions",
    "explain",
    "explain -m sc",
    "fence",
    "step",
    "step -m relaxed",
]


def measure(command: list[str | Path], patience: float) -> tuple[float, float, int]:
    """The seconds, the peak megabytes and the exit code of a command, which is killed once `patience` is up."""
    with tempfile.NamedTemporaryFile("r") as report:
        timed = ["time", "-f", "%e %M", "-o", report.name, "timeout", "-s", "KILL", "--foreground", str(patience)]
        nothing = subprocess.DEVNULL
        status = subprocess.run([*timed, *command], stdin=nothing, stdout=nothing, stderr=nothing).returncode
        seconds, kilobytes = report.read().split()[-2:]
    return float(seconds), int(kilobytes) / 1024, status


def main() -> int:
    parser = programs.command_line(__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="more tests")
    parser.add_argument("--timeout", type=float, default=2, metavar="SECONDS", help="default: 2")
    parser.add_argument("--memory", type=int, default=100, metavar="MEGABYTES", help="default: 100")
    parser.add_argument("--only", default="", metavar="TEXT", help="the runs whose row has this text")
    options = parser.parse_args()
    _, overtake = programs.find(parser, options, needs_herd7=False)
    limits = ["--timeout", str(options.timeout), "--memory", f"{options.memory}M"]
    marked = 0
    with tempfile.TemporaryDirectory() as folder:
        made = [Path(folder, f"{name}.litmus") for name in SHAPES]
        for path in made:
            path.write_text(SHAPES[path.stem]())
        runs = [(test, call) for test in options.files + made for call in CALLS if options.only in f"{test.stem} {call}"]
        for test, call in runs:
            words = [TWIN if word == "TWIN" else word for word in call.split()]
            seconds, megabytes, status = measure([overtake, *words, test, *limits], 3 * options.timeout)
            is_over = seconds > options.timeout + 0.5 or megabytes > 1.2 * options.memory or status not in range(4)
            marked += is_over
            figures = f"{seconds:5.2f} s {megabytes:5.0f} MB  exit {status}"
            print(f"{test.stem + ' ' + call:56} {figures}{'  OVER' if is_over else ''}", flush=True)
    print(f"{marked} of {len(runs)} runs went over")
    return 1 if marked else 0


if __name__ == "__main__":
    sys.exit(main())
