"""Runs a checker as a whole process, and measures its time and its memory."""

import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

# From this many tests on, herd7 may be given a sample.
LARGE_CORPUS = 1000


class Failure(Exception):
    """A checker did not decide every test, so its time means nothing."""


def run(command: Sequence[str | Path]) -> tuple[float, str]:
    """Runs a command that must succeed, and gives its seconds and its output."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        status = subprocess.run(command, stdout=output, check=False).returncode
        seconds = time.perf_counter() - start
        if status:
            raise Failure(f"{' '.join(map(str, command[:8]))} exited with {status}")
        output.seek(0)
        return seconds, output.read().decode(errors="replace")


@dataclass(frozen=True)
class Bench:
    """The two checkers, and how they are measured. Nothing is measured twice."""

    herd7: str
    overtake: str
    corpora: Path
    runs: int
    # The seconds that herd7 gets for a test that it may not finish.
    timeout: float
    # An earlier overtake to measure against.
    earlier: str | None = None
    # Of a large corpus, herd7 gets one test in so many.
    sample: int = 1

    def share_of(self, folder: Path) -> int:
        """herd7 gets one in so many of the tests below a folder."""
        return self.sample if sum(1 for _ in folder.rglob("*.litmus")) >= LARGE_CORPUS else 1

    @cache
    def theirs(self, folder: Path) -> float:
        """herd7's seconds for all the tests below a folder, or what a sample of them comes to for all."""
        everything = sorted(folder.rglob("*.litmus"))
        tests = everything[:: self.share_of(folder)]
        seconds, log = run([self.herd7, *tests])
        if (decided := log.count("\nObservation ")) != len(tests):
            raise Failure(f"herd7 decided {decided} of the {len(tests)} tests in {folder}")
        return seconds * len(everything) / len(tests)

    @cache
    def theirs_in_time(self, test: Path) -> float | None:
        """herd7's seconds for one test, unless its time runs out. Then it prints nothing and exits 0."""
        seconds, log = run([self.herd7, "-timeout", str(self.timeout), test])
        if "\nObservation " in log:
            return seconds
        if seconds < self.timeout:
            raise Failure(f"herd7 refused {test}")
        return None

    @cache
    def ours(self, call: tuple[str | Path, ...], threads: int) -> float:
        """overtake's median seconds. `check` prints the same log as herd7."""
        options = ["--format", "herd"] if call[0] == "check" else []
        command = [self.overtake, *call, "-j", str(threads), *options]
        return statistics.median(run(command)[0] for _ in range(self.runs))

    def ours_and_earlier(self, call: tuple[str | Path, ...]) -> tuple[float, float]:
        """The median seconds of overtake and of the earlier one on one thread, which take turns."""
        options = [*call, "-j", "1", "--format", "herd"]
        turns = [(run([self.overtake, *options])[0], run([str(self.earlier), *options])[0]) for _ in range(self.runs)]
        now, then = zip(*turns)
        return statistics.median(now), statistics.median(then)

    def within_limits(self, tests: Sequence[Path], model: str) -> list[dict[str, Any]]:
        """overtake's result for each test, searched alone on two threads, whether or not it ends in time."""
        options = ["-m", model, "-j", "2", "--timeout", str(self.timeout), "--memory", "1G", "--format", "json"]
        runs = (subprocess.run([self.overtake, "check", test, *options], capture_output=True) for test in tests)
        return [json.loads(finished.stdout) for finished in runs]

    def peak_bytes(self, call: tuple[str | Path, ...]) -> int:
        """overtake's peak resident memory on two threads, by GNU time: our own child would inherit our peak."""
        with tempfile.NamedTemporaryFile("r") as report:
            run(["time", "-f", "%M", "-o", report.name, self.overtake, *call, "-j", "2"])
            return 1024 * int(report.read())

    @cache
    def configurations(self, call: tuple[str | Path, ...]) -> int:
        """The configurations that a call of overtake stores, over all its tests."""
        _, output = run([self.overtake, *call, "--format", "json"])
        return sum(json.loads(line)["configurations"] for line in output.splitlines())
