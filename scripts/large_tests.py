"""Litmus tests that are large in one way each, so that each makes another phase of a run long."""

from collections.abc import Callable, Iterable
from itertools import zip_longest


def machine(arch: str, init: str, threads: list[list[str]], condition: str) -> str:
    rows = [[f"P{number}" for number in range(len(threads))], *zip_longest(*threads, fillvalue="")]
    table = "".join(" | ".join(row) + " ;\n" for row in rows)
    return f"{arch} large\n{{ {init} }}\n{table}{condition}\n"


def power(threads: list[list[str]], condition: str, init: str = "") -> str:
    """A PowerPC test in which r10 points to x, and r11 to y."""
    pointers = " ".join(f"{number}:r10=x; {number}:r11=y;" for number in range(len(threads)))
    return machine("PPC", f"{pointers} {init}", threads, condition)


def all_of(parts: Iterable[str]) -> str:
    return "exists (" + " /\\ ".join(parts) + ")"


def ring(count: int, barrier: str = "") -> str:
    """Store buffering among many threads."""
    init = " ".join(f"{number}:r2=x{number}; {number}:r3=x{(number + 1) % count};" for number in range(count))
    code = ["li r1,1", "stw r1,0(r2)", barrier, "lwz r4,0(r3)"]
    return machine("PPC", init, [code] * count, all_of(f"{number}:r4=0" for number in range(count)))


def peers() -> str:
    """Threads that are alike, and all observed: each final state stands for millions."""
    code = ["L:", "lwarx r4,0,r10", "addi r5,r4,1", "stwcx. r5,0,r10", "bne L"]
    return power([code] * 14, all_of(f"{number}:r4=0" for number in range(14)))


def readers() -> str:
    """Very many final states of few steps each."""
    reads = [f"lwz r{register},0(r10)" for register in range(1, 8)]
    writes = [line for value in range(1, 7) for line in (f"li r1,{value}", "stw r1,0(r10)")]
    observed = (f"{thread}:r{register}=1" for thread in range(1, 7) for register in range(1, 8))
    return power([writes] + [reads] * 6, all_of(observed))


def diamonds() -> str:
    """Paths that double at each branch on a value read."""
    def diamond(number: int) -> list[str]:
        return ["lwz r1,0(r10)", "cmpwi r1,0", f"beq L{number}", "addi r2,r2,1", "stw r2,0(r11)", f"L{number}:"]

    code = [line for number in range(40) for line in diamond(number)]
    return power([code, ["li r1,1", "stw r1,0(r10)", "li r1,0", "stw r1,0(r10)"]], "exists (y=20)")


def nested_loops() -> str:
    """Many jumps back, each over the one before."""
    heads = [f"L{number}:" for number in range(1000)]
    jumps = [line for number in reversed(range(1000)) for line in (f"cmpwi r1,{number + 1}", f"beq L{number}")]
    return power([[*heads, "lwz r1,0(r10)", *jumps]] * 8, "exists (0:r1=0)")


def spins() -> str:
    """Many loops in a row, which all wait."""
    code = [line for n in range(300) for line in (f"L{n}:", "lwz r1,0(r10)", "cmpwi r1,0", f"beq L{n}")]
    return power([code, code, ["li r1,1", "stw r1,0(r10)"]], "exists (0:r1=1)")


def arithmetic() -> str:
    """Values that are long sums of what was read."""
    steps = ["add r2,r2,r1", "mullw r1,r1,r2", "xor r2,r2,r3", "lwz r3,0(r11)"] * 6
    code = ["lwz r1,0(r10)", *steps, *["add r2,r2,r1", "xor r1,r1,r2"] * 1900, "stw r1,0(r10)", "stw r2,0(r11)"]
    return power([code] * 6, "exists (x=7)", "x=3; y=5;")


def counting() -> str:
    """Threads that run long on their own."""
    code = ["lwz r1,0(r10)", "li r2,0", "L:", "addi r2,r2,1", "cmpwi r2,30000", "bne L", "stw r2,0(r10)"]
    return power([[f"li r5,{number}", *code] for number in range(32)], "exists (0:r1=1)")


def wide_condition() -> str:
    """A condition that is slow to work out, in many states."""
    threads = "".join(f"P{n} {{ x{n} := 1; r{n} := !x{(n + 1) % 14} }}\n" for n in range(14))
    init = " ".join(f"x{n}=0; r{n}=0;" for n in range(14))
    ways = " \\/ ".join(f"(r{n % 14}={n + 2} /\\ r{(n + 3) % 14}=0)" for n in range(30000))
    return f"ML large\n{{ {init} }}\n{threads}exists ({ways})\n"


def spawning() -> str:
    """A thread that starts others without end."""
    return "ML large\n{ x=0; }\nP0 { while tt do spawn (x := !x + 1) done }\nexists (x=3)\n"


def arm_writers() -> str:
    """Very many orders of writes, for the engine of `.cat` models."""
    def code(thread: int) -> list[str]:
        return [line for n in range(12) for line in (f"MOV W1,#{12 * thread + n}", "STR W1,[X0]", f"LDR W{n + 2},[X0]")]

    init = " ".join(f"{thread}:X0=x;" for thread in range(8))
    return machine("AArch64", init, [code(thread) for thread in range(8)], all_of(f"{t}:X9=1" for t in range(8)))


def guesses() -> str:
    """Reads that may be performed beyond many branches."""
    def skip(number: int) -> list[str]:
        return ["LDR W1,[X0]", f"CBZ W1,L{number}", "LDR W2,[X9]", "ADD W3,W3,W2", f"L{number}:"]

    code = [*(line for number in range(40) for line in skip(number)), "STR W3,[X9]", "STR W3,[X0]"]
    init = " ".join(f"{thread}:X0=x; {thread}:X9=y;" for thread in range(4))
    return machine("AArch64", init, [code] * 3 + [["MOV W1,#1", "STR W1,[X0]", "STR W1,[X9]"]], "exists (x=1)")


def many_cells() -> str:
    """Large final states, with a choice of the last write to each cell."""
    threads = [[f"li r1,{number + 1}", *(f"stw r1,{4 * cell}(r12)" for cell in range(60))] for number in range(4)]
    return power(threads, "locations [a;]", "int a[250]; " + " ".join(f"{number}:r12=a;" for number in range(4)))


SHAPES: dict[str, Callable[[], str]] = {
    "ring": lambda: ring(32),
    "fenced-ring": lambda: ring(32, "sync"),
    "peers": peers,
    "readers": readers,
    "diamonds": diamonds,
    "nested-loops": nested_loops,
    "spins": spins,
    "arithmetic": arithmetic,
    "counting": counting,
    "wide-condition": wide_condition,
    "spawning": spawning,
    "arm-writers": arm_writers,
    "guesses": guesses,
    "many-cells": many_cells,
}
