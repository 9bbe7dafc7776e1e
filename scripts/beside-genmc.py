#!/usr/bin/env python3
"""Runs whole C programs in overtake, and in the `genmc` on PATH if there is one.

  beside-genmc.py verdicts FILE... -- FLAG...   fails if one finds a fault and the other finds none
  beside-genmc.py speed FOLDER                  our time for each program that FOLDER/verdicts.txt names
  beside-genmc.py race FOLDER                   both times at GenMC's largest size, on one thread

A line of verdicts.txt has a program, and the N that it should reach. -DBUG plants a fault.
"""

import argparse
import json
import math
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# With its in-place revisits, GenMC stops at a lock whose writes are not ordered by themselves.
GENMC = ["genmc", "-rc11", "-disable-ipr", "-disable-estimation"]
GENMC_FOUND_A_FAULT = 42
# GenMC cannot see that threads are alike if their ids are stored between their starts, and takes a hint in place of that.
# This gives it for each thread that has the function and the argument of the last.
SYMMETRY_HINTS = """
#include <pthread.h>
#include <genmc.h>
static struct { void *(*body)(void *), *argument; pthread_t id; } last_thread;
static int create_with_hint(pthread_t *id, void *(*body)(void *), void *argument) {
  int is_alike = body == last_thread.body && argument == last_thread.argument;
  *id = is_alike ? __VERIFIER_spawn_symmetric(body, argument, last_thread.id) : __VERIFIER_spawn(body, argument);
  last_thread.body = body, last_thread.argument = argument, last_thread.id = *id;
  return 0;
}
#define pthread_create(id, attributes, body, argument) create_with_hint(id, body, argument)
"""


@dataclass
class Result:
    """`has_fault` is None where there is no verdict."""

    has_fault: bool | None
    seconds: float
    processor_seconds: float
    # Our configurations, or GenMC's executions.
    size: int = 0

    def __str__(self) -> str:
        return "no answer" if self.has_fault is None else f"{self.processor_seconds:.2f} s"


def processor_time() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def timed(command: list[str], limit: float) -> tuple[subprocess.CompletedProcess[str], Result]:
    """The limit is on processor time, so that a busy machine changes no result."""

    def set_limits() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(limit), math.ceil(limit)))

    began, used = time.monotonic(), processor_time()
    ran = subprocess.run(command, capture_output=True, text=True, preexec_fn=set_limits)
    return ran, Result(None, time.monotonic() - began, processor_time() - used)


def overtake(options: argparse.Namespace, path: Path, flags: list[str], jobs: int) -> Result:
    command = [options.overtake, "check", str(path), "--format", "json", "-j", str(jobs), "--memory", "2G"]
    ran, result = timed(command + [f"--cflags='{flag}'" for flag in flags], jobs * options.timeout)
    if ran.stdout:
        record = json.loads(ran.stdout)
        result.has_fault = {"complete": False, "settled": True}.get(record["status"])
        result.size = record["configurations"]
    return result


def genmc(options: argparse.Namespace, path: Path, flags: list[str], hints: Path | None = None) -> Result:
    # A race spares it the search for hangs, which takes some loops of compare-and-swap for one.
    own = ["-check-liveness"] if options.task == "verdicts" else []
    # With hints it too stops at writes that are not ordered, unless it looks for no race.
    own, flags = (own + ["-disable-race-detection"], flags + ["-include", str(hints)]) if hints else (own, flags)
    ran, result = timed([*GENMC, *own, "--", *flags, str(path)], options.timeout)
    result.has_fault = {0: False, GENMC_FOUND_A_FAULT: True}.get(ran.returncode)
    result.size = sum(map(int, re.findall(r"complete executions explored: (\d+)", ran.stdout + ran.stderr)))
    return result


def verdicts(options: argparse.Namespace, flags: list[str]) -> bool:
    words = {None: "no answer", False: "no fault", True: "a fault"}
    compared = differing = 0
    for path in options.paths:
        ours, theirs = overtake(options, path, flags, 1).has_fault, genmc(options, path, flags).has_fault
        compared += None not in (ours, theirs)
        differing += {ours, theirs} == {False, True}
        if ours != theirs or ours is None:
            print(f"{path}: overtake has {words[ours]}, and GenMC has {words[theirs]}")
    print(f"The verdicts differ on {differing} of the {compared} programs that both decide.")
    return differing == 0 and compared > 0


def programs(folder: Path) -> Iterator[tuple[Path, int]]:
    for line in (folder / "verdicts.txt").read_text().splitlines():
        if line.strip() and not line.startswith("#"):
            name, size = line.split()[:2]
            yield folder / f"{name}.c", int(size)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def speed(options: argparse.Namespace, flags: list[str]) -> bool:
    has_passed = True
    print_row("program", "N", "configurations", "by the clock", "processor", "planted fault")
    print_row(*["---"] * 6)
    for path, size in programs(options.paths[0]):
        whole = overtake(options, path, [f"-DN={size}", *flags], options.jobs)
        planted = overtake(options, path, ["-DN=3", "-DBUG", *flags], options.jobs)
        has_passed &= whole.has_fault is False and planted.has_fault is True
        print_row(f"`{path.stem}`", size, f"{whole.size:,}", f"{whole.seconds:.2f} s", whole, planted)
    return has_passed


def race_one(options: argparse.Namespace, path: Path, most: int, flags: list[str], hints: Path | None) -> bool:
    """Prints both times at the last size that GenMC proves, and returns whether ours is no longer."""
    size, theirs = 1, Result(None, 0, 0)
    while size < most and (larger := genmc(options, path, [f"-DN={size + 1}", *flags], hints)).has_fault is False:
        size, theirs = size + 1, larger
    ours = overtake(options, path, [f"-DN={size}", *flags], 1)
    print_row(f"`{path.stem}`" + (", with hints" if hints else ""), size, theirs, ours)
    return ours.has_fault is False and ours.processor_seconds <= theirs.processor_seconds


def race(options: argparse.Namespace, flags: list[str]) -> bool:
    has_passed = True
    print_row("program", "N", "GenMC", "overtake")
    print_row(*["---"] * 4)
    with tempfile.TemporaryDirectory() as folder:
        hints = Path(folder) / "hints.h"
        hints.write_text(SYMMETRY_HINTS)
        for path, most in programs(options.paths[0]):
            has_passed &= race_one(options, path, most, flags, None)
            # The hints apply if they spare it some executions.
            if genmc(options, path, ["-DN=2", *flags], hints).size < genmc(options, path, ["-DN=2", *flags]).size:
                has_passed &= race_one(options, path, most, flags, hints)
    return has_passed


def main() -> int:
    words = sys.argv[1:]
    own, flags = (words[: words.index("--")], words[words.index("--") + 1 :]) if "--" in words else (words, [])
    tasks = {"verdicts": verdicts, "speed": speed, "race": race}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=list(tasks))
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--overtake", default="target/release/overtake")
    parser.add_argument("--timeout", type=float, default=15, help="the processor's seconds that a run may take on each thread")
    parser.add_argument("--jobs", type=int, default=2, help="overtake's threads, in `speed`")
    options = parser.parse_args(own)
    if options.task != "speed" and shutil.which("genmc") is None:
        parser.error("genmc is not on PATH")
    return 0 if tasks[options.task](options, flags) else 1


if __name__ == "__main__":
    sys.exit(main())
