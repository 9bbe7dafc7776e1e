#!/usr/bin/env python3
"""Compiles litmus-suite/c with GCC and clang, for each target and level of optimisation, and checks the code.

Every test must be decided, and none may hang. One with `forall` must hold always. One with `exists` has too weak an order, and so
must fail sometimes, though never on x86.
"""

import argparse
import json
import re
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
    "gcc-aarch64": ("AArch64", "aarch64-linux-gnu-gcc"),
    "gcc-lse": ("AArch64", "aarch64-linux-gnu-gcc -march=armv8.1-a"),
    "clang-aarch64": ("AArch64", "clang --target=aarch64-linux-gnu -ffreestanding"),
    "clang-lse": ("AArch64", "clang --target=aarch64-linux-gnu -march=armv8.3-a -ffreestanding"),
    "gcc-riscv": ("RISCV", "riscv64-linux-gnu-gcc"),
    "clang-riscv": ("RISCV", "clang --target=riscv64-linux-gnu -ffreestanding"),
    "gcc-thumb": ("ARM", "arm-linux-gnueabihf-gcc -mthumb -march=armv7ve+fp"),
    "clang-arm": ("ARM", "clang --target=arm-linux-gnueabi -ffreestanding"),
}
# The C++ library takes long to compile, so each target has it from fewer compilers.
WITH_CPP_LIBRARY = ["gcc-ppc", "clang-ppc", "gcc-x86", "clang-x86", "gcc-aarch64", "clang-lse", "gcc-riscv", "gcc-thumb"]
LEVELS = ["-O0", "-O1", "-O2", "-Os"]
# The tests that overtake cannot decide, as patterns of their names.
LEFT_OUT = [
    # RV64IMA has no atomic byte or halfword, and GCC 12 calls a library for one.
    r"(spinlock|ticket)-gcc-riscv-.*",
    # `power` and `arm` do not run accesses that overlap.
    r"halves-.*-(ppc|arm|thumb)-.*",
    # Each atomic operation is two loops, one in the other, and these have too many paths through them.
    r"(bits|maximum|spinlock)-clang-arm-O0",
]


def name_of(source: Path, compiler: str, level: str) -> str:
    return f"{source.stem}-{compiler}{level}"


def write_test(folder: Path, source: Path, compiler: str, level: str) -> tuple[str, str]:
    """Compiles one test into `folder`, and gives its name and the verdict that it must have."""
    arch, command = COMPILERS[compiler]
    if source.suffix == ".cpp":
        command = command.replace(" -ffreestanding", "")
    name = name_of(source, compiler, level)
    text = litmus(source, arch, f"{command} {level}", name)
    (folder / f"{name}.litmus").write_text(text)
    return name, "Always" if "\nforall" in text else "Never" if arch == "X86_64" else "Sometimes"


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
            *product(sorted(sources.glob("*.cpp")), WITH_CPP_LIBRARY, LEVELS[1:]),
        ]
        jobs = [job for job in jobs if not any(re.fullmatch(pattern, name_of(*job)) for pattern in LEFT_OUT)]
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
