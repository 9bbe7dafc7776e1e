#!/usr/bin/env python3
"""Times overtake's cat engine beside the herd7 on PATH, on one thread, and prints tables.

herd7 needs an hour for the four corpora, so both get the same seeded sample of each. herd7 runs its own model
of the architecture. overtake runs that file unchanged, and its own built-in model of AArch64, RISC-V or ARM. Each
test of `scale` is timed alone. The times are the CPU times of whole processes. Ours is the median of five runs.

Exits 1 if the two programs give different results for a test that herd7 finishes.
"""

import argparse
import json
import random
import re
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import herd_log
import programs

RUNS = 5

# For each corpus, herd7's model of it and our built-in one.
CORPORA = {
    "aarch64": ("aarch64.cat", "aarch64"),
    "riscv": ("riscv.cat", "riscv"),
    "arm": ("arm.cat", "arm"),
    "campaign": ("ppc.cat", None),
}
PARTS = (*CORPORA, "mixed", "scale", "cores", "kernel")
# All the states of a kernel test are listed only if its condition names no more registers than this.
MOST_REGISTERS = 12


@dataclass(frozen=True)
class Run:
    """What one process took, in seconds, and what it printed."""

    cpu: float
    clock: float
    log: str


def timed(command: Sequence[object]) -> Run:
    """Runs a command. overtake exits with 3 if a test is bounded, and has still printed every result."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    after, clock = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter() - start
    if done.returncode not in (0, 3):
        sys.exit(f"{command[0]} failed: {done.stderr[:500]}")
    return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, clock, done.stdout)


@dataclass(frozen=True)
class Bench:
    """The two programs, and the options of the command line."""

    herd7: str
    overtake: str
    options: argparse.Namespace

    def ours(self, tests: Sequence[Path], model: str, threads: int = 1) -> Run:
        """The median of several runs of overtake."""
        command = [self.overtake, "check", *tests, "-m", model, "-I", self.options.libdir, "--format", "herd"]
        runs = [timed([*command, "-j", threads]) for _ in range(RUNS)]
        return Run(statistics.median(run.cpu for run in runs), statistics.median(run.clock for run in runs), runs[0].log)

    def theirs(self, tests: Sequence[Path], model: str, timeout: float) -> Run:
        """One run of herd7."""
        libdir = self.options.libdir
        return timed([self.herd7, "-I", libdir, "-model", libdir / model, "-timeout", timeout, *tests])

    def corpus(self, name: str) -> None:
        """Prints a row for each of our models of a corpus."""
        folder, (file, built_in) = self.options.corpora / name, CORPORA[name]
        tests = sorted(folder.rglob("*.litmus"))
        sample = random.Random(self.options.seed).sample(tests, max(1, len(tests) // self.options.one_in))
        theirs = self.theirs(sample, file, self.options.timeout)
        for model in filter(None, [built_in, file]):
            ours, whole = self.ours(sample, model), self.ours([folder], model)
            estimate = theirs.cpu * len(tests) / len(sample)
            row(f"`{name}`", f"`{model}`", f"{len(sample)} tests", *compared(ours, theirs, len(sample)),
                f"{len(tests):,} tests in {whole.cpu:.2f} s", f"{estimate:.0f} s", f"{estimate / whole.cpu:,.0f}×")

    def mixed(self) -> None:
        """Prints a table of mixed sizes. The tests that are not aligned are left out, since both programs refuse them."""
        command = [self.overtake, "check", str(self.options.corpora / "mixed-aarch64"), "--format", "json"]
        results = map(json.loads, subprocess.run(command, capture_output=True, check=False).stdout.splitlines())
        tests = sorted(Path(result["path"]) for result in results if result["status"] != "error")
        sample = random.Random(self.options.seed).sample(tests, max(1, len(tests) // self.options.one_in))
        libdir = self.options.libdir
        theirs = timed([self.herd7, "-I", libdir, "-variant", "mixed", "-timeout", self.options.timeout, *sample])
        heading("our model of `mixed-aarch64`", "sample", "overtake", "herd7", "lead", "overtake, on all")
        for model in ("aarch64", "aarch64.cat"):
            row(f"`{model}`", f"{len(sample)} tests", *compared(self.ours(sample, model), theirs, len(sample)),
                f"{len(tests):,} tests in {self.ours(tests, model).cpu:.2f} s")

    def scale(self) -> None:
        """Prints a table of the tests that grow."""
        heading("test, in `ppc.cat`", "overtake", "herd7", "lead")
        for test in sorted((self.options.corpora / "scale").glob("*.litmus")):
            theirs = self.theirs([test], "ppc.cat", self.options.scale_timeout)
            row(f"`{test.stem}`", *compared(self.ours([test], "ppc.cat"), theirs, 1))

    def kernel(self) -> None:
        """Prints a table of the kernel's tests, in the model that `--kernel` names."""
        folder, conf = (self.options.corpora / "kernel").resolve(), self.options.kernel.resolve()
        tests = sorted(folder.rglob("*.litmus"))
        listed = [test for test in tests if registers_in_condition(test) <= MOST_REGISTERS]
        sample = random.Random(self.options.seed).sample(listed, len(listed) // self.options.one_in)

        def ours(some: Sequence[Path], *options: str) -> Run:
            return timed([self.overtake, "check", *some, "--conf", conf, "--format", "herd", "-j", 1, *options])

        heading("work", "overtake", "herd7", "lead")
        row(f"all {len(tests):,} tests, with `--verdict`", f"{ours(tests, '--verdict').cpu:.1f} s", "", "")
        row(f"all the states of {len(listed):,}", f"{ours(listed).cpu:.1f} s", "", "")
        slowest = max(ours([test]).cpu for test in (folder / "manual/absperf").glob("*.litmus"))
        row("the slowest test of `absperf`", f"{slowest:.2f} s", "", "")
        herd7 = [self.herd7, "-I", conf.parent, "-I", self.options.libdir, "-conf", conf]
        runs = {test: timed([*herd7, "-timeout", self.options.timeout, test]) for test in sample}
        finished = {test: run for test, run in runs.items() if "\nObservation " in run.log}
        theirs = Run(sum(run.cpu for run in finished.values()), 0, "".join(run.log for run in finished.values()))
        work = f"the {len(finished)} tests of a sample of {len(sample)} that herd7 finishes"
        row(work, *compared(ours(list(finished)), theirs, len(finished)))

    def cores(self) -> None:
        """Prints what more threads gain on one large test, by the clock."""
        test, threads = self.options.corpora / "algorithms/tas-8.litmus", self.options.threads
        one, many = (self.ours([test], "ppc.cat", count).clock for count in (1, threads))
        heading("test, in `ppc.cat`", "one thread", f"{threads} threads", "gain")
        row(f"`{test.stem}`", f"{one:.2f} s", f"{many:.2f} s", f"{one / many:.2f}×")


def registers_in_condition(test: Path) -> int:
    """How many registers a C test names after its last thread."""
    return len(set(re.findall(r"\b\d+:\w+", test.read_text(errors="replace").rpartition("\n}")[2])))


def compared(ours: Run, theirs: Run, tests: int) -> list[str]:
    """The two times and the lead. Where herd7 was stopped on some test, its time and the lead are lower bounds."""
    our_results, their_results = herd_log.parse(ours.log), herd_log.parse(theirs.log)
    for name, result in their_results.items():
        if not result.loop and (name not in our_results or our_results[name].states != result.states):
            sys.exit(f"the results differ on {name}")
    if len(our_results) < tests:
        sys.exit("overtake gave no result for some test")
    over = "over " if len(their_results) < tests else ""
    return [f"{ours.cpu * 1000:.1f} ms", f"{over}{theirs.cpu:.3g} s", f"{over}{theirs.cpu / ours.cpu:,.0f}×"]


def row(*cells: str) -> None:
    """Prints a row of a table."""
    print("|", " | ".join(cells), "|", flush=True)


def heading(*cells: str) -> None:
    """Starts a table."""
    print()
    row(*cells)
    row(*["---"] * len(cells))


def main() -> int:
    """Prints the tables that the command line asks for."""
    parser = programs.command_line(__doc__)
    add = parser.add_argument
    add("corpora", type=Path, metavar="CORPORA", help=f"the folder with {', '.join(CORPORA)}, scale and algorithms")
    add("libdir", type=Path, metavar="LIBDIR", help="herd7's folder of models")
    add("--only", nargs="+", choices=PARTS, default=PARTS, help="what to time (default: all)")
    add("--kernel", type=Path, metavar="CONF", help="linux-kernel.cfg, with which the corpus `kernel` is timed too")
    add("--one-in", type=int, default=20, metavar="N", help="the size of the samples (default: 20)")
    add("--seed", type=int, default=1, help="of the samples (default: 1)")
    add("--timeout", type=float, default=10, metavar="SECONDS", help="for herd7 on a test of a sample (default: 10)")
    add("--scale-timeout", type=float, default=2, metavar="SECONDS", help="the same on `scale` (default: 2)")
    add("--threads", type=int, default=2, help="for the large test (default: 2)")
    options = parser.parse_args()
    options.libdir = options.libdir.resolve()
    bench = Bench(*programs.find(parser, options), options)

    corpora = [name for name in CORPORA if name in options.only]
    if corpora:
        heading("corpus", "our model", "sample", "overtake", "herd7", "lead", "overtake, on all",
                "herd7 on all, from the sample", "lead on all")
    for name in corpora:
        bench.corpus(name)
    if "mixed" in options.only:
        bench.mixed()
    if "scale" in options.only:
        bench.scale()
    if "cores" in options.only:
        bench.cores()
    if "kernel" in options.only and options.kernel:
        bench.kernel()
    return 0


if __name__ == "__main__":
    sys.exit(main())
