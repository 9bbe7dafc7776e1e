#!/usr/bin/env python3
"""Checks the values of every instruction against qemu-user, on seeded random one-thread programs.

Each program is run twice: as a litmus test, and assembled, under qemu. All registers and locations must agree.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from random_values.aarch64 import AARCH64
from random_values.arm import ARM
from random_values.ppc import POWERPC
from random_values.program import InstructionSet, Program
from random_values.riscv import RISCV
from random_values.x86 import X86, X86_64

ROOT = Path(__file__).resolve().parent.parent
TABLES = ROOT / "crates/overtake-isa/src"
MOST_SHOWN = 3
# The programs in one executable. With many more, AArch64's `adr` could not reach their data.
BATCH = 1000
LANGUAGES = {language.header: language for language in (POWERPC, X86_64, X86, AARCH64, RISCV, ARM)}

State = dict[str, str]


def unchecked(language: InstructionSet) -> set[str]:
    """The instructions in overtake's table that no program uses."""
    table = (TABLES / language.module / "table.rs").read_text().split("instructions! {")[1]
    rows = re.findall(r"^ *(\".*\") => (?:\{\s*)?(.*)", table, re.MULTILINE)
    known = {name for names, recipe in rows if not re.search("Refused|OfArmv8", recipe) for name in re.findall(r'"(.+?)"', names)}
    return known - set(language.mnemonics) - language.without_values


def litmus(language: InstructionSet, name: str, program: Program) -> str:
    declarations = [f"uint{8 * language.word}_t 0:{register}={value};" for register, value in program.registers.items()]
    declarations += [f"0:{register}={location};" for register, location in program.pointers.items()]
    for location in program.locations:
        values = ",".join(map(str, location.values))
        rest = f"={values}" if len(location.values) == 1 else f"[{len(location.values)}]={{{values}}}"
        declarations.append(f"uint{8 * location.size}_t {location.name}{rest};")
    places = [f"0:{register}" for register in program.registers] + [location.name for location in program.locations]
    rows = [f" {row} ;" for row in ["P0", *program.column]]
    return "\n".join([f"{language.header} {name}", "{", *declarations, "}", *rows, f"locations [{';'.join(places)}]", ""])


def run_by_overtake(overtake: str, folder: Path) -> dict[str, list[State] | str]:
    """The final states of each test, or why it has none."""
    done = subprocess.run([overtake, "check", str(folder), "--format", "json"], capture_output=True, text=True)
    results = [json.loads(line) for line in done.stdout.splitlines()]
    return {
        Path(result["path"]).stem: result["states"] if result["status"] == "complete" else json.dumps(result)
        for result in results
    }


def run_by_qemu(language: InstructionSet, programs: list[Program], folder: Path) -> list[State]:
    """Runs all programs in one executable. Each writes out a block: its registers, then its locations."""
    first = programs[0]
    sizes = [("results", language.word * len(first.registers))]
    # Every location gets a multiple of 8 bytes, so that all are aligned.
    sizes += [(location.name, 8 * len(location.values)) for location in first.locations]
    length = sum(size for _, size in sizes)
    lines = [*language.preamble, ".data", ".balign 16", *(f"{name}: .zero {size}" for name, size in sizes)]
    lines += [".text", ".globl _start", "_start:"]
    for program in programs:
        lines += [*language.before(program), *program.assembly, *language.after(program, length)]
    source, compiled, linked = (str(folder / name) for name in ("all.s", "all.o", "all"))
    Path(source).write_text("\n".join([*lines, *language.exit, ""]))
    subprocess.run([*language.assembler, source, "-o", compiled], check=True)
    subprocess.run([*language.linker, compiled, "-o", linked], check=True)
    output = subprocess.run([*language.emulator, linked], check=True, stdout=subprocess.PIPE).stdout
    return [state(language, program, output[index * length :][:length]) for index, program in enumerate(programs)]


def state(language: InstructionSet, program: Program, block: bytes) -> State:
    def numbers(start: int, size: int, count: int) -> list[str]:
        return [str(int.from_bytes(block[start + size * index :][:size], "little")) for index in range(count)]

    values = numbers(0, language.word, len(program.registers))
    found = {f"0:{register}": value for register, value in zip(program.registers, values)}
    start = language.word * len(program.registers)
    for location in program.locations:
        values = numbers(start, location.size, len(location.values))
        found[location.name] = values[0] if len(values) == 1 else f"{{{','.join(values)}}}"
        start += 8 * len(values)
    return found


def agrees(language: InstructionSet, overtake: str, seed: int, rounds: int) -> bool:
    random = Random(f"{seed} {language.header}")
    programs = [language.program(random, mnemonic) for mnemonic in language.mnemonics * rounds]
    tests = [litmus(language, f"t{index}", program) for index, program in enumerate(programs)]
    with tempfile.TemporaryDirectory() as name:
        for index, test in enumerate(tests):
            (Path(name) / f"t{index}.litmus").write_text(test)
        ours = run_by_overtake(overtake, Path(name))
        batches = [programs[start:][:BATCH] for start in range(0, len(programs), BATCH)]
        theirs = [state for batch in batches for state in run_by_qemu(language, batch, Path(name))]
    differences = 0
    for index, expected in enumerate(theirs):
        found = ours.get(f"t{index}", "no result")
        if not isinstance(found, str):
            states = [{place.strip("[]"): value for place, value in one.items()} for one in found]
            if states == [expected]:
                continue
            wrong = {place for one in states for place in expected if one.get(place) != expected[place]}
            found = "; ".join(f"{place} is {[one.get(place) for one in states]}, not {expected[place]}" for place in wrong)
        differences += 1
        if differences <= MOST_SHOWN:
            print(f"{tests[index]}{found or 'no final state'}\n")
    missing = sorted(unchecked(language))
    print(f"{language.header}: {len(programs)} programs of {len(language.mnemonics)} instructions, {differences} differ")
    if missing:
        print(f"{language.header}: no program uses {' '.join(missing)}")
    return not differences and not missing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overtake", default=str(ROOT / "target/release/overtake"), help="the binary to check")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=25, help="how many programs end in each instruction")
    parser.add_argument("--arch", nargs="+", choices=LANGUAGES, default=LANGUAGES, help="default: all")
    options = parser.parse_args()
    results = [agrees(LANGUAGES[arch], options.overtake, options.seed, options.rounds) for arch in options.arch]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
