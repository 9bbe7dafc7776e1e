#!/usr/bin/env python3
"""Makes every memory order of each C program `seq_cst`, times `overtake fence --weaken` on it, and checks the patched source.

The headers beside a program are copied with it. Exits 1 unless each patched program has no fault, and cannot be weakened further.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import programs


def weaken(overtake: str, program: Path, size: int) -> str:
    """A row of the table for one program."""
    with tempfile.TemporaryDirectory() as folder:
        for source in [program, *program.parent.glob("*.h")]:
            strongest = re.sub(r"memory_order_(##order|[a-z_]+\b(?! ##))", "memory_order_seq_cst", source.read_text())
            (Path(folder) / source.name).write_text(strongest)

        def run(*words: str) -> str:
            command = [overtake, words[0], program.name, f"-DN={size}", *words[1:]]
            return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout

        start = time.perf_counter()
        patch = run("fence", "--weaken", "--format", "diff", "-j", "1")
        seconds = time.perf_counter() - start
        subprocess.run(["patch", "--silent", "-p0"], cwd=folder, input=patch, text=True, check=True)
        run("check")
        again = json.loads(run("fence", "--weaken", "--format", "json"))
    if again["orders"]:
        sys.exit(f"{program} can be weakened further: {again['orders']}")
    orders = [order["to"] for order in again["kept"]]
    return f"| `{program.stem}` | {len(orders)} | {orders.count('relaxed')} | {orders.count('seq_cst')} | {seconds:.2f} s |"


def main() -> int:
    """Prints a table."""
    parser = programs.command_line(__doc__)
    parser.add_argument("folder", type=Path, help="the programs, whose size is the macro N")
    parser.add_argument("--size", type=int, default=2, help="the value of N (default: 2)")
    options = parser.parse_args()
    overtake = str(Path(programs.find(parser, options, needs_herd7=False)[1]).resolve())
    print("| program | orders | left relaxed | left `seq_cst` | time |\n| --- | --- | --- | --- | --- |")
    for program in sorted(options.folder.glob("*.c")):
        print(weaken(overtake, program, options.size), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
