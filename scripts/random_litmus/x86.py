"""Random x86 tests, in Intel or AT&T syntax, of what herd7 and the hardware agree on.

herd7 does not wrap a 32-bit sum before it sets the flags, so no jump follows `add` or `inc`. It has no
`lock or`, and no `cmpxchg` with its operands in the usual order.
"""

from random import Random

from .draft import Draft, add_strays, plan

# How often each style is drawn.
STYLES = {"order": 4, "branches": 3, "updates": 3}

BINARY = ["add", "xor", "or"]
UNARY = ["inc", "dec"]
LOCKABLE = ["add", "xor", "inc", "dec", "xchg"]
FENCES = ["mfence", "mfence", "mfence", "lfence", "sfence"]
UNSIZED = [*FENCES, "je", "jne", "jmp"]


def mnemonics(arch: str) -> set[str]:
    """Every mnemonic, with each suffix that the syntax gives it."""
    sized = ["mov", "cmp", "xchg", *BINARY, *UNARY, *(f"lock {mnemonic}" for mnemonic in LOCKABLE)]
    suffixes = [""] if arch == "X86" else ["l", "q"]
    return {*UNSIZED, *(mnemonic + suffix for mnemonic in sized for suffix in suffixes)}


def fill(draft: Draft, rng: Random, count: int) -> None:
    """Writes the initial values and the threads."""
    suffix = "" if draft.arch == "X86" else rng.choice("lq")
    locations = "xyz"[: rng.choice([1, 2, 2, 2, 3, 3])]
    for location in locations:
        draft.init.append(f"{'int64_t ' if suffix == 'q' else ''}{location}={rng.choice([0, 0, 0, 1])}")
        draft.observable(location)
    threads = plan(rng, count, len(locations))
    add_strays(rng, threads, len(locations))
    for number, accesses in enumerate(threads):
        thread = Thread(draft, rng, number, suffix)
        for index, writes in accesses:
            thread.step(locations[index], writes)
        draft.columns.append(thread.code)


class Thread:
    """One thread's code. `suffix` is the size of every operand in AT&T syntax, and empty in Intel's."""

    def __init__(self, draft: Draft, rng: Random, number: int, suffix: str) -> None:
        self.draft, self.rng, self.number, self.suffix = draft, rng, number, suffix
        self.code: list[str] = []
        self.values: list[str] = []
        self.pointee: str | None = None

    def step(self, location: str, writes: bool) -> None:
        """One access, with what leads up to it."""
        if self.code and self.rng.random() < 0.25:
            self.code.append(self.rng.choice(FENCES))
        if self.values and self.rng.random() < 0.2:
            self.update(self.rng.choice(self.values), self.rng.choice(BINARY + UNARY))
        if self.code and self.rng.random() < (0.7 if self.draft.style == "branches" else 0.05):
            self.branch(location, writes)
        else:
            self.access(location, writes)

    def branch(self, location: str, writes: bool) -> None:
        """A jump that skips the access, or chooses between it and a fence."""
        if not self.values:
            self.emit("cmp", self.memory(location, reads=True), self.constant(0))
        elif self.rng.random() < 0.25:
            self.update(self.values[-1], self.rng.choice(["dec", "xor", "or"]))
        else:
            self.emit("cmp", self.values[-1], self.operand(0))
        label = f"L{self.number}x{len(self.code)}"
        self.code.append(f"{self.rng.choice(['je', 'jne'])} {label}")
        self.draft.forks += 1
        self.access(location, writes)
        otherwise = self.rng.random() < 0.3
        self.code += (
            [f"jmp {label}end", f"{label}:", "mfence", f"{label}end:"] if otherwise else [f"{label}:"]
        )

    def access(self, location: str, writes: bool) -> None:
        """A move, or an instruction that computes with memory."""
        plain = self.rng.random() > (0.6 if self.draft.style == "updates" else 0.1)
        if writes and plain:
            self.emit("mov", self.memory(location, writes=True), self.operand(self.draft.writes[location]))
        elif not writes and (plain or not self.values):
            self.emit("mov", self.fresh(), self.memory(location, reads=True))
        elif not writes:
            self.emit(self.rng.choice(BINARY), self.values[-1], self.memory(location, reads=True))
        else:
            mnemonic = self.rng.choice([*BINARY, *UNARY, "xchg", "xchg"])
            locked = mnemonic in LOCKABLE and self.rng.random() < 0.6
            self.update(self.memory(location, reads=True, writes=True), mnemonic, locked)

    def update(self, target: str, mnemonic: str, locked: bool = False) -> None:
        """An instruction that reads its target and writes it."""
        if mnemonic == "xchg":
            sources = [self.fresh()]
            self.emit("mov", sources[0], self.constant(3))
        else:
            sources = [] if mnemonic in UNARY else [self.operand(1)]
        self.emit(mnemonic, target, *sources, locked=locked)

    def emit(self, mnemonic: str, *operands: str, locked: bool = False) -> None:
        """Adds an instruction whose operands are given with the target first."""
        prefix = self.rng.choice(["lock ", "lock; "]) if locked else ""
        if self.suffix:
            self.code.append(f"{prefix}{mnemonic}{self.suffix} {','.join(reversed(operands))}")
        else:
            self.code.append(f"{(prefix + mnemonic).upper()} {','.join(operands)}")

    def constant(self, least: int) -> str:
        """A small immediate."""
        return f"${least + self.rng.choice([0, 0, 1])}"

    def operand(self, least: int) -> str:
        """A register with a value, or a small immediate."""
        return (
            self.rng.choice(self.values) if self.values and self.rng.random() < 0.3 else self.constant(least)
        )

    def memory(self, location: str, reads: bool = False, writes: bool = False) -> str:
        """A location, by name or through a register. Notes the access, for the estimate of herd7's work."""
        self.draft.reads[location] += reads
        self.draft.writes[location] += writes
        if self.pointee is None and self.rng.random() < 0.15:
            self.pointee = location
            self.draft.init.append(f"{self.number}:{'rsi' if self.suffix else 'ESI'}={location}")
        if self.suffix:
            return "(%rsi)" if location == self.pointee else f"({location})"
        return "[ESI]" if location == self.pointee else f"[{location}]"

    def fresh(self) -> str:
        """A register for a result, which the test may observe. Past the last, they come round again."""
        letter = "abcd"[len(self.values) % 4]
        whole = f"r{letter}x" if self.suffix else f"E{letter.upper()}X"
        place = f"{self.number}:{whole}"
        if self.suffix == "q" and place not in self.draft.places:
            self.draft.init.append(f"int64_t {place}")
        self.draft.observable(place)
        self.values.append({"": whole, "l": f"%e{letter}x", "q": f"%{whole}"}[self.suffix])
        return self.values[-1]
