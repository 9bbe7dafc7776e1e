"""Runs a checker as a whole process, and measures its time and its memory."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path


class Failure(Exception):
    """A checker did not decide every test, so its time means nothing."""


@dataclass(frozen=True)
class Cost:
    """What a process took."""

    seconds: float
    peak_bytes: int


def run(command: Sequence[str | Path]) -> tuple[Cost, str]:
    """Runs a command that must succeed, and gives its cost and its output."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise Failure(f"{' '.join(map(str, command[:8]))} exited with {process.returncode}")
        output.seek(0)
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Cost(seconds, peak_bytes), output.read().decode(errors="replace")


@dataclass(frozen=True)
class Bench:
    """The two checkers, and how they are measured. Nothing is measured twice."""

    herd7: str
    overtake: str
    corpora: Path
    runs: int
    # The seconds that herd7 gets for a test that it may not finish.
    timeout: float

    @cache
    def theirs(self, folder: Path) -> float:
        """herd7's seconds for all the tests below a folder."""
        tests = sorted(folder.rglob("*.litmus"))
        cost, log = run([self.herd7, *tests])
        if (decided := log.count("\nObservation ")) != len(tests):
            raise Failure(f"herd7 decided {decided} of the {len(tests)} tests in {folder}")
        return cost.seconds

    @cache
    def theirs_in_time(self, test: Path) -> float | None:
        """herd7's seconds for one test, unless its time runs out. Then it prints nothing and exits 0."""
        cost, log = run([self.herd7, "-timeout", str(self.timeout), test])
        if "\nObservation " in log:
            return cost.seconds
        if cost.seconds < self.timeout:
            raise Failure(f"herd7 refused {test}")
        return None

    @cache
    def ours(self, call: tuple[str | Path, ...], threads: int) -> Cost:
        """overtake's median time and highest peak. `check` prints the same log as herd7."""
        options = ["--format", "herd"] if call[0] == "check" else []
        costs = [run([self.overtake, *call, "-j", str(threads), *options])[0] for _ in range(self.runs)]
        return Cost(statistics.median(cost.seconds for cost in costs), max(cost.peak_bytes for cost in costs))

    @cache
    def configurations(self, call: tuple[str | Path, ...]) -> int:
        """The configurations that a call of overtake stores, over all its tests."""
        _, output = run([self.overtake, *call, "--format", "json"])
        return sum(json.loads(line)["configurations"] for line in output.splitlines())
