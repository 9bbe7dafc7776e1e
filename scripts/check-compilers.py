#!/usr/bin/env python3
"""Compiles litmus-suite/c with GCC and clang, for each target and level of optimisation, and checks the code.

Every test must be decided, and none may hang. One with `forall` must hold always. One with `exists` has too weak an order, and so
must fail sometimes on PowerPC, though never on x86.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from c_to_litmus import litmus

ROOT = Path(__file__).resolve().parent.parent
COMPILERS = {
    "gcc-ppc": ("PPC", "powerpc64le-linux-gnu-gcc"),
    "clang-ppc": ("PPC", "clang --target=powerpc64le-linux-gnu -ffreestanding"),
    "gcc-x86": ("X86_64", "x86_64-linux-gnu-gcc"),
    "clang-x86": ("X86_64", "clang --target=x86_64-linux-gnu -ffreestanding"),
}
LEVELS = ["-O0", "-O1", "-O2", "-Os"]


def write_test(folder: Path, source: Path, compiler: str, level: str) -> tuple[str, str]:
    """Compiles one test into `folder`, and gives its name and the verdict that it must have."""
    arch, command = COMPILERS[compiler]
    if source.suffix == ".cpp":
        command = command.replace(" -ffreestanding", "")
    name = f"{source.stem}-{compiler}{level}"
    text = litmus(source, arch, f"{command} {level}", name)
    (folder / f"{name}.litmus").write_text(text)
    return name, "Always" if "\nforall" in text else "Sometimes" if arch == "PPC" else "Never"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overtake", default=str(ROOT / "target/release/overtake"), help="the binary to check")
    parser.add_argument("--keep", type=Path, help="write the tests to this folder, and leave them there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        sources = ROOT / "litmus-suite/c"
        jobs = [
            *product(sorted(sources.glob("*.c")), COMPILERS, LEVELS),
            # With no optimisation, the library's atomics are calls.
            *product(sorted(sources.glob("*.cpp")), COMPILERS, LEVELS[1:]),
        ]
        expected = dict(pool.map(lambda job: write_test(folder, *job), jobs))
        command = [options.overtake, "check", str(folder), "--format", "json", "--timeout", "30"]
        results = [json.loads(line) for line in subprocess.run(command, stdout=subprocess.PIPE).stdout.splitlines()]
    found = {Path(result["path"]).stem: (result["status"], result["observation"], result.get("hangs")) for result in results}
    wrong = [name for name, verdict in expected.items() if found.get(name) != ("complete", verdict, False)]
    for name in wrong:
        print(f"{name}: expected {expected[name]}, found {found.get(name)}")
    print(f"{len(expected) - len(wrong)} of {len(expected)} compiled tests have their verdicts")
    return 1 if wrong or not expected else 0


if __name__ == "__main__":
    sys.exit(main())
