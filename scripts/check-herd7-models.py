#!/usr/bin/env python3
"""Runs herd7's own .cat files in overtake and in the herd7 on PATH, and compares final states and flags.

Each model gets the same seeded random tests of each architecture, and the tests after --tests. A model
that herd7 cannot run on an architecture is passed over there, and a test on which it cuts a loop too.

With --recorded, the judge is what herd7's own repository records of the tests after --tests, and no herd7
is needed: the log in NAME.litmus.expected, or else the test's line in a kinds file of its folder. A test
that overtake refuses is counted apart there, since many need page tables, vectors or the like.

Where a value depends on itself, herd7 prints a state with a symbol such as S4, and overtake has no state.
Only the other states of such a test are compared.

Exits 0 if all agree, 1 on a difference or if nothing could be compared, and 2 on a wrong call.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import herd_log
import programs
import random_litmus

SYMBOL = re.compile(r"S\d+")
OBSERVATIONS = {"Allow": ("Sometimes", "Always"), "Forbid": ("Never",), "Require": ("Always",)}


@dataclass(frozen=True)
class Checkers:
    """The two programs, the folder that both include from, and the seconds that each gets for a test."""

    herd7: str
    overtake: str
    libdir: Path
    timeout: float

    def compare(self, model: Path, tests: Sequence[Path]) -> tuple[int, list[str]]:
        """How many tests were compared, and a line for each that differs."""
        theirs, _ = run(
            [self.herd7, "-I", model.parent, "-I", self.libdir, "-model", model, "-timeout", self.timeout, *tests]
        )
        theirs = {name: result for name, result in theirs.items() if not result.loop}
        # herd7 does not read the model for a test that has no execution, and so logs that even for a file it refuses.
        if not any(result.states for result in theirs.values()):
            return 0, []
        options: list[object] = ["-I", self.libdir, "--timeout", self.timeout, "--format", "herd"]
        ours, errors = run([self.overtake, "check", *tests, "-m", model, *options])
        if not ours:
            return len(theirs), [f"overtake gave no result: {errors}"]
        differing = [name for name, result in theirs.items() if not agree(result, ours.get(name))]
        return len(theirs), [f"{name}: {difference(theirs[name], ours.get(name))}" for name in differing]

    def compare_recorded(self, model: Path, tests: Sequence[Path]) -> tuple[int, list[str]]:
        """The same, against the results that are recorded beside the tests."""
        compared, refused, lines = 0, 0, []
        options: list[object] = ["-m", model, "-I", self.libdir, "--timeout", self.timeout, "--format", "herd"]
        # One by one, since several of herd7's tests share a name.
        for test in tests:
            logs, kinds = read_beside(test, f"{test.name}.expected"), read_beside(test, "*kinds*.txt")
            ours, _ = run([self.overtake, "check", test, *options])
            refused += not ours
            for name, result in ours.items():
                theirs = herd_log.parse(logs).get(name)
                kind = re.search(rf"^{re.escape(name)}\s+(Allow|Forbid|Require)", kinds, re.MULTILINE)
                if theirs and not theirs.loop:
                    compared += 1
                    lines += [] if agree(theirs, result) else [f"{test.name}: {difference(theirs, result)}"]
                elif kind:
                    compared += 1
                    fits = result.observation in OBSERVATIONS[kind[1]]
                    lines += [] if fits else [f"{test.name}: its kind is {kind[1]}, overtake has {result.observation}"]
        print(f"{model.name}: overtake refuses {refused} of {len(tests)} tests")
        return compared, lines


def read_beside(test: Path, pattern: str) -> str:
    """The text of the files in a test's folder whose names fit."""
    files = [file for file in sorted(test.parent.iterdir()) if file.name == pattern or file.match(pattern)]
    return "\n".join(file.read_text(errors="replace") for file in files)


def run(command: Sequence[object]) -> tuple[dict[str, herd_log.Result], str]:
    """The results that a command logs, and the first line of its errors."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace", check=False)
    return herd_log.parse(done.stdout), done.stderr.partition("\n")[0]


def agree(theirs: herd_log.Result, ours: herd_log.Result | None) -> bool:
    """Whether two results are the same, but for the states of herd7's that have symbols."""
    concrete = {state for state in theirs.states if not any(SYMBOL.fullmatch(value) for _, value in state)}
    if ours is None or concrete == theirs.states:
        return ours == theirs
    return ours.states == concrete


def difference(theirs: herd_log.Result, ours: herd_log.Result | None) -> str:
    """What differs, in a line."""
    if ours is None:
        return "overtake gave no result"
    if theirs.states == ours.states:
        return f"herd7 has {theirs.observation} {sorted(theirs.flags)}, overtake {ours.observation} {sorted(ours.flags)}"
    example = min(map(herd_log.show, theirs.states ^ ours.states))
    return f"{len(theirs.states - ours.states)} missing, {len(ours.states - theirs.states)} extra, such as {example}"


def below(paths: Sequence[Path], suffix: str) -> list[Path]:
    """These files, and those with that suffix below these folders."""
    return [file.absolute() for path in paths for file in (sorted(path.rglob(f"*{suffix}")) if path.is_dir() else [path])]


def random_tests(folder: Path, arch: str, options: argparse.Namespace) -> list[Path]:
    """Writes the random tests of one architecture."""
    drafts = [random_litmus.make(arch, options.seed, index) for index in range(options.count)]
    paths = [folder / f"{arch}-{draft.name}.litmus" for draft in drafts]
    for path, draft in zip(paths, drafts, strict=True):
        path.write_text(draft.text())
    return paths


def main() -> int:
    """Runs the comparison that the command line asks for."""
    parser = programs.command_line(__doc__)
    add = parser.add_argument
    add("libdir", type=Path, metavar="LIBDIR", help="herd7's folder of models")
    add("models", nargs="*", type=Path, metavar="MODEL", help="files or folders (default: all of LIBDIR)")
    add("--tests", nargs="+", type=Path, default=[], metavar="PATH", help="more tests, or folders of them")
    add("--recorded", action="store_true", help="compare with the results that are stored beside the tests")
    add("--skip", nargs="+", default=[], metavar="NAME", help="the names of models to pass over")
    add("--seed", type=int, default=1, help="of the random tests (default: 1)")
    add("--count", type=int, default=20, help="random tests of each architecture (default: 20)")
    add("--keep", type=Path, metavar="DIR", help="write the random tests there")
    add("--timeout", type=float, default=10, metavar="SECONDS", help="for each test (default: 10)")
    options = parser.parse_args()
    found = programs.find(parser, options, needs_herd7=not options.recorded)
    checkers = Checkers(*found, options.libdir.resolve(), options.timeout)
    compare = checkers.compare_recorded if options.recorded else checkers.compare

    compared, differing = 0, 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        suites = {arch: random_tests(folder, arch, options) for arch in random_litmus.ARCHS if not options.recorded}
        suites["given"] = below(options.tests, ".litmus")
        models = below(options.models or [options.libdir], ".cat")
        for model in (model for model in models if model.name not in options.skip):
            results = {name: compare(model, tests) for name, tests in suites.items() if tests}
            counts = ", ".join(f"{count} {name}" for name, (count, _) in results.items() if count)
            print(f"{model.name}: {counts or 'herd7 runs it on none of the tests'}", flush=True)
            for name, (count, lines) in results.items():
                compared, differing = compared + count, differing + len(lines)
                print("".join(f"  {name}: {line}\n" for line in lines), end="")
    print(f"{compared} results were compared, with {differing} differences")
    return 0 if compared and not differing else 1


if __name__ == "__main__":
    sys.exit(main())
