#!/usr/bin/env python3
"""Checks that each forbidden condition in some folders of tests has a cycle, and that it is one of its execution.

Usage: scripts/check-cycles.py FOLDER... [--overtake BINARY] [--model MODEL] [--most N]
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

COMMUNICATION = ("rf", "co", "fr")


def run(binary: Path, *words: str) -> str:
    return subprocess.run([binary, *words, "-j", "1", "--format", "json"], capture_output=True, text=True).stdout


def flaws(way: dict[str, Any]) -> Iterator[str]:
    """What is wrong with one way to an outcome."""
    cycle, execution = way["edges"], way["execution"]
    order = {event["name"]: (event["thread"], place) for place, event in enumerate(execution["events"])}
    steps = {(edge["from"], edge["relation"], edge["to"]) for edge in execution["edges"]}

    def replaces(start: str, relation: str) -> set[str]:
        """The execution has only the next write of `co` and `fr`, and a cycle may skip to a later one."""
        nearest = {to for source, name, to in steps if (source, name) == (start, relation)}
        return nearest.union(*(replaces(write, "co") for write in nearest))

    if not cycle:
        yield "it has no edge"
    for edge, following in zip(cycle, cycle[1:] + cycle[:1]):
        start, relation, end = edge["from"], edge["relation"], edge["to"]
        if end != following["from"]:
            yield f"it is not closed at {end}"
        if relation == "rf":
            is_there = (start, relation, end) in steps
        elif relation in COMMUNICATION:
            # The read and the write of an update are one event, so what follows its read starts at its own write.
            is_there = end in replaces(start, relation) | replaces(start, "co" if "," in start else relation)
        else:
            is_backwards = relation.endswith("^-1")
            is_there = order[start][0] == order[end][0] and (start == end or (order[start] < order[end]) != is_backwards)
        if not is_there:
            yield f"the execution has no {start} -{relation}-> {end}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--overtake", type=Path, default=Path(__file__).parent / "../target/release/overtake")
    parser.add_argument("--model")
    parser.add_argument("--most", type=int, default=300, help="how many tests of each folder, evenly spread")
    arguments = parser.parse_args()
    model = ["-m", arguments.model] if arguments.model else []

    failures = 0
    for folder in arguments.folders:
        results = map(json.loads, run(arguments.overtake, "check", folder, *model).splitlines())
        never = [result for result in results if result["observation"] == "Never"]
        paths = [result["path"] for result in never if not result.get("condition", "forall").startswith("forall")]
        paths, cycles = paths[:: len(paths) // arguments.most + 1], 0
        for path in paths:
            finding = json.loads(run(arguments.overtake, "explain", path, *model))
            problems = [f"{way['text']}: {flaw}" for way in finding["cycles"] for flaw in flaws(way)]
            if not finding["cycles"] and not finding["all_cycles"]:
                problems.append("no cycle was found")
            for problem in problems:
                print(f"{path}: {problem}", file=sys.stderr)
            failures += len(problems)
            cycles += len(finding["cycles"])
        print(f"{folder}: {len(paths)} forbidden outcomes, with {cycles} cycles")
        failures += cycles == 0
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
