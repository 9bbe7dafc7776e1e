#!/usr/bin/env python3
"""Compares overtake with the herd7 on PATH, on seeded random tests or on the tests given.

A test agrees when both find the same final states and the same observation. Where herd7 says `Loop`,
only the states are compared. A test that herd7 rejects or does not finish never counts as agreeing.

Exits 0 if all agree and 2 on a wrong call. Exits 1 on a difference, if nothing could be compared, or if
a run of 1,000 random tests or more missed a mnemonic or got no answer from herd7 for 2% of them.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

import herd_log
import programs
import random_litmus
from herd_log import Result

BATCH = 50
LARGE_RUN = 1000
MOST_UNANSWERED = 0.02
SHOWN_STATES = 4


class Verdict(Enum):
    """How one comparison ended."""

    AGREE = "agree"
    DIFFER = "differ"
    REJECTED = "rejected by herd7"
    TIMED_OUT = "timed out in herd7"
    CUT_SHORT = "with a loop that neither decided"


@dataclass(frozen=True)
class Case:
    """A test to compare. Only random ones have a style and known mnemonics."""

    name: str
    origin: str
    source: bytes
    style: str = ""
    mnemonics: frozenset[str] = field(default_factory=frozenset)


@dataclass(frozen=True)
class Silence:
    """Why a checker gave no result."""

    message: str
    cut_short: bool


@dataclass(frozen=True)
class Outcome:
    """A test, how its comparison ended, and why."""

    case: Case
    verdict: Verdict
    reason: str = ""


@dataclass(frozen=True)
class Checkers:
    """The two programs, the seconds that each gets for a test, and herd7's model if not its own."""

    herd7: str
    overtake: str
    timeout: float
    cat: Path | None

    def compare(self, batch: Sequence[Case]) -> list[Outcome]:
        """Runs both on tests whose names differ."""
        theirs, ours = self.answers(self.herd7, batch), self.answers(self.overtake, batch)
        return [Outcome(case, *judge(theirs[case.name], ours[case.name])) for case in batch]

    def answers(self, program: str, batch: Sequence[Case]) -> dict[str, Result | Silence]:
        """Runs a batch, then alone each test that got no result, so that one crash hides no other test."""
        results, silence = self.run(program, batch)
        answers: dict[str, Result | Silence] = {}
        for case in batch:
            if case.name in results or len(batch) == 1:
                answers[case.name] = results.get(case.name, silence)
            else:
                answers |= self.answers(program, [case])
        return answers

    def run(self, program: str, batch: Sequence[Case]) -> tuple[dict[str, Result], Silence]:
        """One call of a checker: its results, and what to say of a test that has none."""
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{index:03}.litmus") for index in range(len(batch))]
            for path, case in zip(paths, batch, strict=True):
                path.write_bytes(case.source)
            if program == self.herd7:
                model = ["-model", str(self.cat.resolve())] if self.cat else []
                command = [program, *model, "-timeout", str(self.timeout), *map(str, paths)]
            else:
                command = [program, "check", folder, "--variant", "herd7", "--format", "herd"]
            try:
                limit = self.timeout * (len(batch) + 2)
                done = subprocess.run(command, capture_output=True, timeout=limit, check=False)
            except subprocess.TimeoutExpired:
                return {}, Silence("no answer in time", cut_short=True)
        message = done.stderr.decode(errors="replace").strip()
        # When time runs out herd7 says nothing and exits 0. overtake exits 3.
        cut_short = done.returncode == 3 if program == self.overtake else not (message or done.returncode)
        return herd_log.parse(done.stdout.decode(errors="replace")), Silence(message, cut_short)


def judge(theirs: Result | Silence, ours: Result | Silence) -> tuple[Verdict, str]:
    """Compares herd7's answer with overtake's."""
    if isinstance(theirs, Silence):
        return Verdict.TIMED_OUT if theirs.cut_short else Verdict.REJECTED, theirs.message
    if isinstance(ours, Silence):
        verdict = Verdict.CUT_SHORT if theirs.loop and ours.cut_short else Verdict.DIFFER
        return verdict, f"overtake gave no result: {ours.message}"
    faults = [*only("herd7", theirs, ours), *only("overtake", ours, theirs)]
    if not theirs.loop and theirs.observation != ours.observation:
        faults.append(f"herd7 observes {theirs.observation}, overtake {ours.observation}")
    return Verdict.DIFFER if faults else Verdict.AGREE, "\n".join(faults)


def only(checker: str, result: Result, other: Result) -> list[str]:
    """Lines on the states that one checker finds and the other does not."""
    states = sorted(map(herd_log.show, result.states - other.states))
    lines = [f"only {checker}: {state}" for state in states[:SHOWN_STATES]]
    return lines + [f"only {checker}: {len(states) - SHOWN_STATES} more"] * (len(states) > SHOWN_STATES)


def random_cases(options: argparse.Namespace) -> Iterator[Case]:
    """The random tests of a run, which `--keep` also writes out."""
    for index in range(options.count):
        draft = random_litmus.make(options.arch, options.seed, index, options.style)
        path, source = Path(options.keep or "", f"{draft.name}.litmus"), draft.text().encode()
        if options.keep:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(source)
        yield Case(draft.name, str(path), source, draft.style, frozenset(draft.mnemonics()))


def given_cases(paths: Sequence[Path]) -> Iterator[Case]:
    """The tests in these files and below these folders."""
    for path in paths:
        for file in sorted(path.rglob("*.litmus")) if path.is_dir() else [path]:
            source = file.read_bytes()
            header = re.search(r"^\s*\w+[ \t]+(\S+)", source.decode(errors="replace"), re.MULTILINE)
            yield Case(header[1].removesuffix(".litmus") if header else file.stem, str(file), source)


def batches(cases: Sequence[Case]) -> Iterator[list[Case]]:
    """Runs of tests in which no name comes twice, since a log tells tests apart by name."""
    batch: list[Case] = []
    for case in cases:
        if len(batch) == BATCH or any(case.name == other.name for other in batch):
            yield batch
            batch = []
        batch.append(case)
    if batch:
        yield batch


def report(outcome: Outcome) -> None:
    """Prints a test that did not agree, with its whole file if it differs."""
    print(f"== {outcome.verdict.value}: {outcome.case.origin}")
    if outcome.verdict is Verdict.DIFFER:
        print(outcome.case.source.decode(errors="replace").rstrip())
    print(f"{outcome.reason}\n", flush=True)


def tally(counts: Counter[str], names: Sequence[str]) -> str:
    """Counts in aligned rows."""
    cells = [f"{name:>12} {counts[name]:<5}" for name in names]
    return "\n".join("".join(cells[start : start + 6]).rstrip() for start in range(0, len(cells), 6))


def summarise(outcomes: Sequence[Outcome], arch: str | None) -> bool:
    """Prints the totals, and says whether the run passes. `arch` is that of random tests."""
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    compared = [outcome.case for outcome in outcomes if outcome.verdict in (Verdict.AGREE, Verdict.DIFFER)]
    faults = [] if compared else ["no test was compared"]
    if arch:
        mnemonics = random_litmus.mnemonics(arch)
        used = Counter(mnemonic for case in compared for mnemonic in case.mnemonics)
        print(f"Compared tests that use each mnemonic:\n{tally(used, mnemonics)}")
        differing = Counter(outcome.case.style for outcome in outcomes if outcome.verdict is Verdict.DIFFER)
        if differing:
            print(f"Differences in each style:\n{tally(differing, random_litmus.styles(arch))}")
        if len(outcomes) >= LARGE_RUN:
            faults += [f"no compared test uses {mnemonic}" for mnemonic in mnemonics if not used[mnemonic]]
            if len(outcomes) - len(compared) >= MOST_UNANSWERED * len(outcomes):
                faults.append(f"{MOST_UNANSWERED:.0%} of the tests or more could not be compared")
    totals = ", ".join(f"{verdicts[verdict]} {verdict.value}" for verdict in Verdict)
    print(*faults, f"{len(outcomes)} tests: {totals}", sep="\n")
    return not faults and not verdicts[Verdict.DIFFER]


def command_line() -> argparse.ArgumentParser:
    """The options."""
    parser = programs.command_line(__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="tests or folders, in place of random tests")
    add("--arch", choices=random_litmus.ARCHS, default="PPC", help="of the random tests (default: PPC)")
    add("--seed", type=int, default=1, help="of the random tests (default: 1)")
    add("--count", type=int, default=200, help="how many random tests (default: 200)")
    add("--style", help="make random tests of one style only. A test's name starts with its style")
    add("--keep", type=Path, metavar="DIR", help="write the random tests there")
    add("--cat", type=Path, metavar="FILE", help="a model for herd7, in place of its default")
    add("--timeout", type=float, default=10, metavar="SECONDS", help="for each test (default: 10)")
    add("-j", "--jobs", type=int, default=1, help="batches to run at once (default: 1)")
    return parser


def main() -> int:
    """Runs the comparison that the command line asks for."""
    parser = command_line()
    options = parser.parse_args()
    if min(options.count, options.jobs, options.timeout) <= 0:
        parser.error("--count, --jobs and --timeout must be above 0")
    if options.style not in (None, *random_litmus.styles(options.arch)):
        parser.error(f"the styles for {options.arch} are {', '.join(random_litmus.styles(options.arch))}")
    herd7, overtake = programs.find(parser, options)
    try:
        cases = list(given_cases(options.paths) if options.paths else random_cases(options))
    except OSError as error:
        parser.error(str(error))
    outcomes: list[Outcome] = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for batch in pool.map(Checkers(herd7, overtake, options.timeout, options.cat).compare, batches(cases)):
            outcomes += batch
            for outcome in batch:
                if outcome.verdict is not Verdict.AGREE:
                    report(outcome)
    # One style cannot be expected to use every mnemonic.
    return 0 if summarise(outcomes, None if options.paths or options.style else options.arch) else 1


if __name__ == "__main__":
    sys.exit(main())
