#!/usr/bin/env python3
"""Runs whole C programs in overtake, and in the `genmc` on PATH if there is one.

  beside-genmc.py verdicts FILE... -- FLAG...   fails if one finds a fault and the other finds none
  beside-genmc.py speed FOLDER                  the times of each program that FOLDER/verdicts.txt names

A line of verdicts.txt has a program, and the N that it should reach. -DBUG plants a fault.
"""

import argparse
import json
import resource
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

# With its in-place revisits, GenMC stops at a lock whose writes are not ordered by themselves.
GENMC = ["genmc", "-rc11", "-check-liveness", "-disable-ipr", "-disable-estimation"]
GENMC_FOUND_A_FAULT = 42


@dataclass
class Result:
    """`has_fault` is None where there is no verdict."""

    has_fault: bool | None
    seconds: float
    processor_seconds: float
    configurations: int = 0

    def __str__(self) -> str:
        return "no answer" if self.has_fault is None else f"{self.seconds:.2f} s"


def timed(command: list[str], limit: float) -> tuple[subprocess.CompletedProcess[str] | None, Result]:
    began, used = time.monotonic(), resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    try:
        ran = subprocess.run(command, capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        ran = None
    return ran, Result(None, time.monotonic() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - used)


def overtake(options: argparse.Namespace, path: Path, flags: list[str], jobs: int) -> Result:
    limits = ["-j", str(jobs), "--memory", "2G", "--timeout", str(options.timeout)]
    command = [options.overtake, "check", str(path), "--format", "json", *limits]
    ran, result = timed(command + [f"--cflags='{flag}'" for flag in flags], 2 * options.timeout + 10)
    if ran is not None and ran.stdout:
        record = json.loads(ran.stdout)
        result.has_fault = {"complete": False, "settled": True}.get(record["status"])
        result.configurations = record["configurations"]
    return result


def genmc(options: argparse.Namespace, path: Path, flags: list[str]) -> Result:
    ran, result = timed([*GENMC, "--", *flags, str(path)], options.timeout)
    if ran is not None:
        result.has_fault = {0: False, GENMC_FOUND_A_FAULT: True}.get(ran.returncode)
    return result


def verdicts(options: argparse.Namespace, flags: list[str]) -> int:
    if shutil.which("genmc") is None:
        sys.exit("genmc is not on PATH")
    words = {None: "no answer", False: "no fault", True: "a fault"}
    compared = differing = 0
    for path in options.paths:
        ours, theirs = overtake(options, path, flags, 1).has_fault, genmc(options, path, flags).has_fault
        compared += None not in (ours, theirs)
        differing += {ours, theirs} == {False, True}
        if ours != theirs or ours is None:
            print(f"{path}: overtake has {words[ours]}, and GenMC has {words[theirs]}")
    print(f"The verdicts differ on {differing} of the {compared} programs that both decide.")
    return int(differing > 0 or compared == 0)


def at_largest_size_of_genmc(options: argparse.Namespace, path: Path, most: int) -> list[str]:
    row = ["", "", ""]
    for size in range(2, most + 1) if shutil.which("genmc") else []:
        theirs = genmc(options, path, [f"-DN={size}"])
        if theirs.has_fault is not False:
            break
        row = [str(size), str(theirs), str(overtake(options, path, [f"-DN={size}"], 1))]
    return row


def speed(options: argparse.Namespace) -> int:
    folder, missed = options.paths[0], 0
    columns = ["program", "N", "configurations", "time", "processor", "planted fault", "GenMC's N", "its time", "ours"]
    print("|", " | ".join(columns), "|\n|" + " --- |" * len(columns))
    for line in (folder / "verdicts.txt").read_text().splitlines():
        if line.startswith("#") or not line.strip():
            continue
        name, size = line.split()[:2]
        path = folder / f"{name}.c"
        whole = overtake(options, path, [f"-DN={size}"], options.jobs)
        planted = overtake(options, path, ["-DN=3", "-DBUG"], options.jobs)
        missed += whole.has_fault is not False or planted.has_fault is not True
        row = [f"`{name}`", size, f"{whole.configurations:,}", str(whole), f"{whole.processor_seconds:.2f} s", str(planted)]
        print("|", " | ".join(row + at_largest_size_of_genmc(options, path, int(size))), "|", flush=True)
    return int(missed > 0)


def main() -> int:
    words = sys.argv[1:]
    own, flags = (words[: words.index("--")], words[words.index("--") + 1 :]) if "--" in words else (words, [])
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["verdicts", "speed"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--overtake", default="target/release/overtake")
    parser.add_argument("--timeout", type=float, default=15, help="the seconds that one run may take")
    parser.add_argument("--jobs", type=int, default=2, help="overtake's threads, at the size to reach")
    options = parser.parse_args(own)
    return verdicts(options, flags) if options.task == "verdicts" else speed(options)


if __name__ == "__main__":
    sys.exit(main())
