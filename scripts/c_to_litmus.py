#!/usr/bin/env python3
"""Compiles the functions P0, P1, ... of a C or C++ file, and prints a litmus test with their code untouched.

The rest of the test comes from the lines that start with `//:`. The first of them has the declarations, in
braces, and the others the question. A parameter of a thread is a pointer to the location of its name.
"""

import argparse
import re
import subprocess
import sys
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

# These keep out what a test cannot have: symbols of the compiler's own, calls, and vector registers.
COMMON_FLAGS = ["-S", "-o", "-", "-fno-stack-protector", "-fno-jump-tables"]
GCC_FLAGS = ["-fno-section-anchors", "-fno-ipa-icf"]


class Target(NamedTuple):
    """How to compile for one architecture, and where a function then finds its arguments."""

    compiler: str
    flags: list[str]
    arguments: list[str]
    # What only GCC, or only clang, is given.
    gcc_flags: tuple[str, ...] = ()
    clang_flags: tuple[str, ...] = ()


def numbered(letter: str, numbers: range) -> list[str]:
    return [f"{letter}{number}" for number in numbers]


TARGETS = {
    "PPC": Target("powerpc64le-linux-gnu-gcc", ["-fno-pie", "-mno-altivec", "-mno-vsx"], numbered("r", range(3, 11))),
    "X86_64": Target("x86_64-linux-gnu-gcc", ["-fpie", "-mgeneral-regs-only"], ["rdi", "rsi", "rdx", "rcx", "r8", "r9"]),
    "AArch64": Target(
        "aarch64-linux-gnu-gcc", ["-fno-pie", "-mgeneral-regs-only", "-mno-outline-atomics"], numbered("X", range(8))
    ),
    "RISCV": Target("riscv64-linux-gnu-gcc", ["-fno-pie"], numbered("a", range(8))),
    "ARM": Target(
        "arm-linux-gnueabihf-gcc",
        ["-fno-pie"],
        numbered("R", range(4)),
        gcc_flags=("-mgeneral-regs-only",),
        clang_flags=("-march=armv7-a", "-mfpu=none"),
    ),
}


def statements(line: str) -> list[str]:
    """A line of assembly as cells. GCC joins some of RISC-V's instructions with `;`, which would end a row."""
    line = " ".join(line.split())
    return [line] if re.search(r"lock;|#|//|@", line) else [part.strip() for part in line.split(";")]


def table_entries(assembly: str, body: str) -> list[str]:
    """The entries of PowerPC's table of contents that `body` loads, as cells. GCC gives one entry several labels."""
    entries = dict(re.findall(r"^(\.LC\d+):\n\s*(\.(?:quad|tc)\s.*)", assembly, re.MULTILINE))
    aliases = dict(re.findall(r"\.set (\.LC\d+),(\.LC\d+)", assembly))
    labels = sorted(set(re.findall(r"(\.LC\d+)@toc", body)))
    found = [(label, entries.get(aliases.get(label, label))) for label in labels]
    return [cell for label, entry in found if entry for cell in (f"{label}:", *statements(entry))]


def litmus(path: Path, arch: str, compiler: str, name: str) -> str:
    source = path.read_text()
    remarks = re.findall(r"^//: *(.*)", source, re.MULTILINE)
    signatures = re.findall(r"\bvoid\s+P(\d+)\s*\(\s*(.*?)\s*\)\s*{", source, re.DOTALL)
    if not remarks or not remarks[0].startswith("{") or not signatures:
        raise ValueError("it needs a line `//: { declarations }`, and a function `void P0(...)`")
    target = TARGETS[arch]
    arguments = target.arguments
    own_flags = target.clang_flags if "clang" in compiler else (*GCC_FLAGS, *target.gcc_flags)
    command = [*compiler.split(), *COMMON_FLAGS, *target.flags, *own_flags, str(path)]
    assembly = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    declarations, columns = [remarks[0].strip("{} ")], []
    for thread, parameters in signatures:
        locations = re.findall(r"(\w+)\s*(?:,|$)", "" if parameters == "void" else parameters)
        if len(locations) > len(arguments):
            raise ValueError(f"P{thread} has more than {len(arguments)} parameters")
        declarations.append(" ".join(f"{thread}:{one}={other};" for one, other in zip(arguments, locations)))
        body = re.search(rf"^P{thread}:.*?\n(.*?)^\s*\.size\s+P{thread},", assembly, re.MULTILINE | re.DOTALL)
        if not body:
            raise ValueError(f'the compiler wrote no function P{thread}: in C++, declare it `extern "C"`')
        cells = [cell for line in body[1].splitlines() for cell in statements(line)]
        columns.append([f"P{thread}", *cells, *table_entries(assembly, body[1])])

    widths = [max(map(len, column)) for column in columns]
    rows = [" | ".join(map(str.ljust, cells, widths)) + " ;" for cells in zip_longest(*columns, fillvalue="")]
    return "\n".join([f"{arch} {name}", "{", *filter(None, declarations), "}", *rows, *remarks[1:], ""])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--arch", choices=list(TARGETS), default="PPC")
    parser.add_argument("--compiler", help="the command with its flags [default: GCC for that target, with -O2]")
    options = parser.parse_args()
    try:
        name = "_".join(options.file.stem.split())
        compiler = options.compiler or f"{TARGETS[options.arch].compiler} -O2"
        print(litmus(options.file, options.arch, compiler, name), end="")
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        print(f"{options.file}: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
