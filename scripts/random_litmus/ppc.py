"""Random PowerPC tests, which between them use every instruction that herd7 runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from random import Random

from . import ppc_arithmetic as arithmetic
from .draft import Draft, add_chain, add_strays, plan
from .ppc_arithmetic import SCRATCH
from .ppc_memory import LOADS, STORES, Location, declare, integer

# How often each style is drawn.
STYLES = {
    "order": 20,
    "chains": 12,
    "branches": 16,
    "atomics": 14,
    "pointers": 10,
    "arithmetic": 10,
    "sizes": 7,
    "arrays": 4,
    "loops": 3,
}

BARRIERS = ["sync", "sync", "hwsync", "lwsync", "lwsync", "lwsync", "eieio", "isync"]
BRANCHES = ["beq", "bne", "blt", "ble", "bgt", "bge", "bnl", "bng"]
ACCESSES = [*STORES.values(), *(load for loads in LOADS.values() for load in loads)]
MNEMONICS = {
    *arithmetic.COMPUTING,
    *arithmetic.COMPARING,
    *BARRIERS,
    *BRANCHES,
    *ACCESSES,
    *(f"{access}x" for access in ACCESSES),
    *("b", "lwzu", "stwu", "lwarx", "stwcx.", "dcbf", "nop"),
}

# r1 to r16 hold results, and r20 and up hold addresses that never change.
RESULTS = 16
# How many of the results arithmetic leaves for later reads.
RESERVE = 4
INDEX = "r17"
CURSOR = "r18"


def fill(draft: Draft, rng: Random, count: int) -> None:
    """Writes the initial values and the threads."""
    locations = declare(draft, rng)
    # The cycle of a test with pointers most often goes through the pointer and its first target only.
    in_cycle = len(locations) - (draft.style == "pointers" and rng.random() < 0.7)
    threads = plan(rng, 2 if draft.style in ("arithmetic", "chains") else count, in_cycle)
    (add_chain if draft.style == "chains" else add_strays)(rng, threads, len(locations))
    # A fault in one link shows only if all the others hold, so some tests have nearly every barrier.
    fenced = 1.0 if draft.style == "chains" else rng.choice([0.3, 0.9])
    for number, accesses in enumerate(threads):
        thread = Thread(draft, rng, number, locations)
        for index, (location, writes) in enumerate(accesses):
            if index:
                thread.link(0.15 if thread.values and thread.chance(0.5, chains=0.9) else fenced)
            thread.step(locations[location], writes)
        draft.columns.append(thread.code)


class Thread:
    """One thread's code, written an access at a time."""

    def __init__(self, draft: Draft, rng: Random, number: int, locations: list[Location]) -> None:
        self.draft, self.rng, self.number, self.locations = draft, rng, number, locations
        self.code: list[str] = []
        self.bases: dict[str, str] = {}
        self.registers = 0
        self.labels = 0
        # Registers with integers that were read or computed, the latest last.
        self.values: list[str] = []
        # Registers with pointers that were read on every way to here.
        self.pointers: list[str] = []
        self.reserved: Location | None = None
        if self.chance(0.1):
            draft.init.append(f"{number}:r0=8")

    def chance(self, usual: float, **by_style: float) -> bool:
        """A coin, whose odds may depend on the test's style."""
        return self.rng.random() < by_style.get(self.draft.style, usual)

    def step(self, location: Location, writes: bool) -> None:
        """One access, perhaps under a branch, and the arithmetic after it."""
        if self.values and self.chance(0.08, branches=0.7, atomics=0.15, arithmetic=0.3):
            self.branch(location, writes)
        else:
            self.access(location, writes)
        while self.chance(0, arithmetic=0.7):
            self.compute()

    def link(self, barrier_odds: float) -> None:
        """What stands between two accesses, but for address and data dependencies."""
        if self.chance(barrier_odds):
            self.code.append(self.rng.choice(BARRIERS))
        elif self.values and self.chance(0.45):
            label, source = self.label(), self.source()
            self.code += [f"cmpw {source},{source}", f"beq {label}", f"{label}:"]
            self.code += ["isync"] * self.chance(0.5)
        if self.chance(0.04):
            self.code.append(self.rng.choice(["nop", f"dcbf r0,{self.base(self.locations[0])}"]))

    def branch(self, location: Location, writes: bool) -> None:
        """A branch that skips the access, or skips a barrier before it, or chooses between two accesses."""
        self.set_flags()
        kind = self.rng.choice(["access", "access", "barrier", "either"])
        end = self.label()
        with self.skipped_by(self.rng.choice(BRANCHES)):
            if kind == "barrier" or self.chance(0.3):
                self.code.append(self.rng.choice([*BARRIERS, "isync"]))
            if kind != "barrier":
                self.access(location, writes)
            if kind == "either":
                self.code.append(f"b {end}")
        if kind == "barrier":
            self.access(location, writes)
        elif kind == "either":
            known = list(self.pointers)
            self.access(self.rng.choice([location, *self.locations]), self.chance(0.5))
            self.pointers = known
            self.code.append(f"{end}:")

    @contextmanager
    def skipped_by(self, branch: str) -> Iterator[None]:
        """Puts the code of the block between a branch and its label."""
        label, known = self.label(), list(self.pointers)
        self.code.append(f"{branch} {label}")
        self.draft.forks += 1
        yield
        self.code.append(f"{label}:")
        self.pointers = known

    def set_flags(self) -> None:
        """Sets cr0 from a value, and sometimes another field after it."""
        source = self.source()
        if self.chance(0.2):
            self.code.append(
                self.rng.choice([f"andi. {SCRATCH},{source},1", f"or. {SCRATCH},{source},{source}"])
            )
        else:
            field = 0 if self.chance(0.15) else None
            self.code.append(arithmetic.compare(self.rng, source, self.rng.choice(self.values), field))
        if self.chance(0.15):
            other = self.rng.choice(self.values)
            self.code.append(arithmetic.compare(self.rng, other, source, self.rng.randint(1, 7)))

    def compute(self) -> None:
        """An instruction on registers, and often a look at the flags that it sets."""
        if self.registers + 2 > RESULTS - RESERVE:
            return
        while len(self.values) < 2:
            kind, value = integer(self.rng, self.rng.choice([1, 4, 8]))
            self.values.insert(0, self.fresh(typed=False))
            self.draft.init.append(f"{kind} {self.number}:{self.values[0]}={value}")
        left, right = self.source(), self.rng.choice(self.values)
        target = self.rng.choice(self.values) if self.chance(0.25) else self.fresh()
        self.code += arithmetic.compute(self.rng, target, left, right)
        self.values.append(target)
        if self.code[-1].split()[0].endswith(".") and self.chance(0.6):
            self.show_equal()

    def show_equal(self) -> None:
        """Sets a register to 1 if the last comparison found equality, or the last `stwcx.` succeeded."""
        register = self.fresh(["0", "1"])
        with self.skipped_by("bne"):
            self.code.append(f"li {register},1")

    def access(self, location: Location, writes: bool) -> None:
        """A read or a write, in one of the forms that the style and the location allow."""
        if location.targets:
            self.access_pointer(location, writes)
        elif self.pointers and self.chance(0.75):
            self.follow_pointer(location, writes)
        elif self.chance(0, atomics=0.55):
            self.access_reserving(location, writes)
        elif not writes and not self.draft.forks and self.chance(0, loops=0.7):
            self.spin(location)
        elif writes and not self.draft.forks and self.chance(0, loops=0.2):
            self.retry(location)
        elif writes:
            self.transfer(STORES[location.size], self.stored(location), location)
        else:
            self.load(location)

    def load(self, location: Location) -> None:
        """A plain read."""
        signs = self.chance(0.05, sizes=0.5)
        target = self.fresh()
        self.transfer(LOADS[location.size][-1 if signs else 0], target, location)
        self.values.append(target)

    def transfer(self, mnemonic: str, register: str, location: Location) -> None:
        """A load or a store, in its displacement, indexed or update form."""
        self.count(location, mnemonic.startswith("st"))
        if self.values and self.chance(0.4) or self.chance(0.08, sizes=0.4):
            self.code.append(f"{mnemonic}x {register},{self.indexed(location)}")
        elif mnemonic in ("lwz", "stw") and self.chance(0, arrays=0.6):
            self.code += [
                f"mr {CURSOR},{self.base(location)}",
                f"{mnemonic}u {register},{location.offset}({CURSOR})",
            ]
            if self.chance(0.4):
                self.count(location, writes=False)
                self.values.append(self.fresh())
                self.code.append(f"lwz {self.values[-1]},0({CURSOR})")
        else:
            self.code.append(f"{mnemonic} {register},{location.offset}({self.base(location)})")

    def indexed(self, location: Location) -> str:
        """The two registers of an indexed address, which often depends on a value."""
        if self.values and self.chance(0.85, atomics=0.5):
            source = self.source()
            self.code.append(f"xor {INDEX},{source},{source}")
            if location.offset:
                self.code.append(f"addi {INDEX},{INDEX},{location.offset}")
        elif location.offset:
            self.code.append(f"li {INDEX},{location.offset}")
        else:
            return f"r0,{self.base(location)}"
        return ",".join(self.rng.sample([INDEX, self.base(location)], 2))

    def stored(self, location: Location) -> str:
        """A register with a value to store: a new constant, or something that depends on a value."""
        location.stored += 1
        if not self.values or self.chance(0.55, arithmetic=0.2):
            self.code.append(f"li {SCRATCH},{location.stored}")
            return SCRATCH
        source = self.source()
        if self.chance(0.6, arithmetic=0.1, sizes=0.3):
            self.code += [f"xor {SCRATCH},{source},{source}", f"addi {SCRATCH},{SCRATCH},{location.stored}"]
        elif self.draft.style in ("arithmetic", "sizes"):
            # Narrows the value to what any location can hold, with a sign or without.
            self.code.append(f"clrldi {SCRATCH},{source},57")
        elif self.chance(0.5):
            self.code.append(f"addi {SCRATCH},{source},{location.stored}")
        else:
            return source
        return SCRATCH

    def access_pointer(self, location: Location, writes: bool) -> None:
        """Publishes a pointer, or reads one to follow later."""
        if writes:
            target = location.targets[self.chance(0.2)]
            copies = self.pointers and self.chance(0.3)
            self.transfer(STORES[location.size], self.pointers[-1] if copies else self.base(target), location)
            return
        pointer = self.fresh([target.name for target in location.targets], typed=False)
        self.transfer(LOADS[location.size][0], pointer, location)
        self.pointers.append(pointer)

    def follow_pointer(self, likely: Location, writes: bool) -> None:
        """An access to wherever the last pointer read leads."""
        self.count(likely, writes)
        self.draft.forks += 2
        if writes:
            self.code.append(f"stw {self.stored(likely)},0({self.pointers[-1]})")
        else:
            self.values.append(self.fresh())
            self.code.append(f"lwz {self.values[-1]},0({self.pointers[-1]})")

    def access_reserving(self, location: Location, writes: bool) -> None:
        """`lwarx` or `stwcx.`: in a pair, alone, or after a reservation for another address."""
        if not writes or self.reserved is not location and self.chance(0.75):
            self.reserve(location)
            if not writes and self.chance(0.6):
                return
            if self.chance(0.2):
                self.link(0.4)
        self.store_conditional(location)
        if self.chance(0.4):
            self.show_equal()
        elif self.chance(0.7):
            with self.skipped_by("bne"):
                self.code += [f"li {self.fresh()},1"] + ["isync"] * self.chance(0.4)
            self.draft.forks -= 1

    def reserve(self, location: Location) -> None:
        """`lwarx`."""
        self.count(location, writes=False)
        address, target = self.indexed(location), self.fresh()
        self.code.append(f"lwarx {target},{address}")
        self.values.append(target)
        self.reserved = location

    def store_conditional(self, location: Location) -> None:
        """`stwcx.`."""
        self.count(location, writes=True)
        self.draft.forks += 1
        value, address = self.stored(location), self.indexed(location)
        self.code.append(f"stwcx. {value},{address}")
        self.reserved = None

    def spin(self, location: Location) -> None:
        """Reads until the value is not zero."""
        label = self.label()
        self.code.append(f"{label}:")
        self.count(location, writes=False, times=3)
        self.values.append(self.fresh())
        self.code += [
            f"lwz {self.values[-1]},0({self.base(location)})",
            f"cmpwi {self.values[-1]},0",
            f"beq {label}",
        ]
        self.draft.forks += 1

    def retry(self, location: Location) -> None:
        """Repeats `lwarx` and `stwcx.` until they succeed."""
        label = self.label()
        self.code.append(f"{label}:")
        self.count(location, writes=False, times=2)
        self.reserve(location)
        self.store_conditional(location)
        self.code.append(f"bne {label}")

    def count(self, location: Location, writes: bool, times: int = 1) -> None:
        """Notes an access, for the estimate of herd7's work."""
        (self.draft.writes if writes else self.draft.reads)[location.place] += times

    def source(self) -> str:
        """A register with a value, most often the latest."""
        return self.values[-1] if self.chance(0.75) else self.rng.choice(self.values)

    def fresh(self, values: list[str] | None = None, typed: bool = True) -> str:
        """A register for a result, which the test may observe. Past the last, they come round again."""
        register = f"r{self.registers % RESULTS + 1}"
        self.registers += 1
        self.draft.observable(f"{self.number}:{register}", values)
        if typed and self.registers <= RESULTS and self.chance(0, arithmetic=0.7, sizes=0.7):
            kind, _ = integer(self.rng, self.rng.choice([1, 2, 4, 8, 8, 8, 8, 8]))
            self.draft.init.append(f"{kind} {self.number}:{register}")
        return register

    def base(self, location: Location) -> str:
        """The register that holds the address of a location, or of its array."""
        if location.name not in self.bases:
            self.bases[location.name] = f"r{20 + len(self.bases)}"
            self.draft.init.append(f"{self.number}:{self.bases[location.name]}={location.name}")
        return self.bases[location.name]

    def label(self) -> str:
        """A label that no thread has used."""
        self.labels += 1
        return f"L{self.number}x{self.labels}"
