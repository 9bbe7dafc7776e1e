#!/usr/bin/env python3
"""Checks the kernel's litmus tests with `--verdict`, and prints each whose `Result:` comment says something else.

Such a comment has `Never`, `Sometimes`, `Always` or `Maybe`, and then perhaps `DATARACE`. `DEADLOCK` says that no run
ends. As in the kernel's own scripts, a race that was foretold excuses any verdict. The last line has the totals.

Exits 0 if every test was decided.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import programs

COMMENT = re.compile(r"^[ (]\* Result: (\w+)(.*)", re.MULTILINE)


def words(result: dict[str, Any]) -> tuple[str, bool]:
    """A result's verdict as a comment would have it, and whether it has a race."""
    no_run_ends = result["status"] == "complete" and not result["states"]
    return "DEADLOCK" if no_run_ends else str(result["observation"]), "data-race" in result.get("flags", [])


def agrees(foretold: tuple[str, bool], found: tuple[str, bool]) -> bool:
    """Whether a result is what its comment says."""
    (verdict, races), (our_verdict, we_race) = foretold, found
    return races == we_race and (races or verdict in ("Maybe", our_verdict) or (verdict, our_verdict) == ("Never", "DEADLOCK"))


def spelt(result: tuple[str, bool]) -> str:
    """As in a comment."""
    return result[0] + " DATARACE" * result[1]


def main() -> int:
    """Prints the differences."""
    parser = programs.command_line(__doc__)
    parser.add_argument("conf", type=Path, metavar="CONF", help="the kernel's linux-kernel.cfg")
    parser.add_argument("tests", type=Path, metavar="FOLDER", help="the tests")
    options = parser.parse_args()
    _, overtake = programs.find(parser, options, needs_herd7=False)
    command = [overtake, "check", options.tests, "--conf", options.conf, "--verdict", "--format", "json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    results = [json.loads(line) for line in done.stdout.splitlines()]
    compared = differing = 0
    for result in results:
        path = Path(result["path"])
        if comment := COMMENT.search(path.read_text(errors="replace")):
            foretold = comment[1], "DATARACE" in comment[2]
            compared += 1
            if not agrees(foretold, words(result)):
                differing += 1
                print(f"{path.relative_to(options.tests)}: {spelt(words(result))}, and not {spelt(foretold)}")
    print(f"{len(results)} tests, {compared} with a comment, {differing} differ")
    return done.returncode


if __name__ == "__main__":
    sys.exit(main())
