#!/usr/bin/env python3
"""Holds the values of whole C programs to native runs, on random sequential programs.

Each program mixes its variables into a checksum. clang builds it and it is run, and then
overtake must find that an assertion of that checksum holds, and that one of another fails.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

TYPES = [f"{sign}int{bits}_t" for sign in ("", "u") for bits in (8, 16, 32, 64)]
PRELUDE = """\
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct flags { unsigned low : 3; int middle : 9; unsigned long long wide : 40; };
struct __attribute__((packed)) odd { char tag; uint64_t word; uint32_t *pointer; };
struct small { short one; long two; };
struct large { int rows[3][2]; struct small small; };
union bytes { uint64_t whole; uint16_t halves[4]; uint8_t each[8]; };
static uint64_t sum;
static _Thread_local uint32_t own = 5;
static void mix(uint64_t value) { sum = (sum ^ value) * 0x100000001b3 + (sum >> 29); }
static struct small pair(uint64_t seed) { return (struct small){seed, seed >> 7}; }
static struct large turn(struct large it, unsigned row) { it.rows[row % 3][1] ^= it.small.one; return it; }
static uint64_t deep(unsigned depth, uint64_t seed) { return depth ? deep(depth - 1, seed * 3) + depth : seed; }
static uint64_t plain(unsigned depth, uint64_t seed) { return seed - depth; }
static uint64_t (*const table[])(unsigned, uint64_t) = {deep, plain};
"""
LOCALS = """\
  struct flags flags = {0};
  struct odd odd = {1, 2, &own};
  struct large large = {{{1, 2}, {3, 4}}};
  union bytes bytes = {0x0123456789abcdef};
  uint32_t *heap = calloc(4, sizeof *heap);
"""
VARIABLES = [f"v{index}" for index in range(8)]
PLACES = VARIABLES + ["flags.low", "flags.middle", "flags.wide", "odd.word", "*odd.pointer", "large.small.two"]


class Maker:
    """Writes code that has no undefined behaviour, given -fwrapv."""

    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)

    def place(self) -> str:
        index = f"(uint8_t){self.dice.choice(VARIABLES)}"
        indexed = [f"heap[{index} % 4]", f"bytes.each[{index} % 8]", f"bytes.halves[{index} % 4]"]
        return self.dice.choice(PLACES + indexed + [f"large.rows[{index} % 3][1]"])

    def value(self, depth: int = 3) -> str:
        dice = self.dice
        if depth == 0:
            constant = f"({dice.choice(TYPES)}){dice.getrandbits(dice.choice([3, 16, 64]))}u"
            return self.place() if dice.random() < 0.7 else constant
        left, right = self.value(depth - 1), self.value(dice.randrange(depth))
        forms = [
            f"({left} {dice.choice(['+', '-', '*', '&', '|', '^'])} {right})",
            f"({left} {dice.choice(['+', '-', '*'])} {right})",
            f"({left} {dice.choice(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} {right})",
            f"({left} {dice.choice('/%')} (({right} & 63) + 1))",
            f"({left} >> ({right} & 31))",
            f"((uint64_t){left} << ({right} & 63))",
            f"({dice.choice(TYPES)}){left}",
            f"({dice.choice('-~!')}{left})",
            f"({left} & 1 ? {right} : {self.place()})",
            f"(int64_t)((int16_t){left} * 1.25 - (float)(uint8_t){right} / 3)",
            f"__builtin_{dice.choice(['popcount', 'clz', 'ctz', 'bswap32'])}((uint32_t){left} | 16)",
            f"table[{left} & 1]({right} & 3, {self.place()})",
            f"pair({left}).{dice.choice(['one', 'two'])}",
        ]
        return dice.choice(forms)

    def statement(self, depth: int = 2) -> str:
        dice, value, variable = self.dice, self.value(), self.dice.choice(VARIABLES)
        update = dice.choice(["add", "sub", "and", "or", "xor", "nand"])
        forms = [
            f"{self.place()} = {value};",
            f"{self.place()} {dice.choice('+-*^|')}= {value};",
            f"mix({value});",
            f"large = turn(large, {value});",
            f"memmove(bytes.each + {dice.randrange(4)}, bytes.each + {dice.randrange(4)}, {value} & 3);",
            f"memset((char *)heap + {dice.randrange(9)}, {value}, {dice.randrange(8)});",
            f"mix(memcmp(bytes.each, heap, {value} & 7) > 0);",
            f'mix(strlen("overtake" + ({value} & 7)) + (strcmp("over" + ({variable} & 3), "er") < 0));',
            f"heap = realloc(heap, {16 + dice.randrange(16)});",
            f"mix(*(uint32_t *)(((uintptr_t)heap | ({value} & 3)) & ~(uintptr_t)3));",
            f"{{ uint64_t by = {value}; mix(__atomic_fetch_{update}(&{variable}, by, __ATOMIC_RELAXED)); }}",
            f"{{ uint64_t to = {value}; mix(__sync_val_compare_and_swap(&own, own & ~1u, to)); }}",
        ]
        if depth > 0:
            one, other = self.statement(depth - 1), self.statement(depth - 1)
            forms += [
                f"if ({value} & 1) {{ {one} }} else {{ {other} }}",
                f"for (int i = {value} & 3; i > 0; i--) {{ {one} if ({variable} & 1) continue; {other} }}",
                f"switch ({value} & 3) {{ case 0: {one} case 2: {other} break; default: mix(7); }}",
            ]
        return dice.choice(forms)

    def program(self) -> str:
        dice = self.dice
        declared = [f"{dice.choice(TYPES)} {name} = {dice.getrandbits(63)};" for name in VARIABLES]
        body = declared[4:] + [self.statement() for _ in range(40)] + [f"mix({place});" for place in PLACES]
        ending = '#ifdef SUM\n  assert(sum == SUM);\n#else\n  printf("%llu", (unsigned long long)sum);\n#endif\n}\n'
        return PRELUDE + "\n".join(declared[:4]) + "\nint main(void) {\n" + LOCALS + "\n".join(body) + "\n" + ending


def faults(overtake: str, compiler: str, path: Path, checksum: int) -> object:
    flags = ["--cc", compiler, "--cflags", "-w -fwrapv", f"-DSUM={checksum}u", "--format", "json"]
    ran = subprocess.run([overtake, "check", str(path), *flags], capture_output=True, text=True)
    result = json.loads(ran.stdout)
    return [fault["kind"] for fault in result["faults"]] if result["status"] in ("complete", "settled") else result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overtake", default="target/release/overtake")
    parser.add_argument("--cc", default="clang")
    parser.add_argument("--programs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, binary = Path(folder, "random.c"), Path(folder, "random")
        for seed in range(options.seed, options.seed + options.programs):
            path.write_text(Maker(seed).program())
            subprocess.run([options.cc, "-w", "-fwrapv", path, "-o", binary], check=True)
            checksum = int(subprocess.run([binary], check=True, capture_output=True).stdout)
            found = [faults(options.overtake, options.cc, path, wanted) for wanted in (checksum, checksum ^ 1)]
            if found != [[], ["assertion"]]:
                print(f"{path.read_text()}\nseed {seed}: the native checksum is {checksum}, and overtake finds {found}")
                return 1
    print(f"{options.programs} programs have their native values")
    return 0


if __name__ == "__main__":
    sys.exit(main())
