"""What the random tests of AArch64, RISC-V and ARM share. Each has a subclass of `Thread` that spells the steps."""

from abc import ABC, abstractmethod
from random import Random

from .draft import Draft, add_chain, add_strays, plan

LOCATIONS = ["x", "y", "z"]
# How often each style is drawn.
STYLES = {"order": 25, "chains": 20, "branches": 15, "atomics": 25, "picks": 15}


class Thread(ABC):
    """One thread's code, written an access at a time."""

    # The registers for results, those that hold the address of each location, and three for passing values.
    RESULTS: list[str]
    BASES: list[str]
    VALUE: str
    ZERO: str
    SPARE: str
    BARRIERS: list[str]
    # The barrier that makes a branch order later reads.
    ISYNC: str
    MNEMONICS: set[str]

    def __init__(self, draft: Draft, rng: Random, number: int) -> None:
        self.draft, self.rng, self.number = draft, rng, number
        self.code: list[str] = []
        # Registers with values that were read, the latest last.
        self.values: list[str] = []
        self.locations: set[int] = set()
        self.labels = 0

    @classmethod
    def fill(cls, draft: Draft, rng: Random, count: int) -> None:
        """Writes the initial values and the threads."""
        has_chain = draft.style in ("chains", "picks") or draft.style == "atomics" and rng.random() < 0.5
        locations = 3 if has_chain else rng.choice([2, 2, 3])
        threads = plan(rng, 2 if has_chain else count, 2 if has_chain else locations)
        (add_chain if has_chain else add_strays)(rng, threads, locations)
        # A fault in one link shows only if all the others hold, so some tests have nearly every barrier.
        fenced = 1.0 if has_chain else rng.choice([0.3, 0.9])
        for number, accesses in enumerate(threads):
            thread = cls(draft, rng, number)
            for index, (location, writes) in enumerate(accesses):
                if index:
                    thread.link(0.1 if thread.values and (has_chain or thread.chance(0.5)) else fenced)
                thread.step(location, writes)
            draft.columns.append(thread.code)

    def chance(self, usual: float, **by_style: float) -> bool:
        """A coin, whose odds may depend on the test's style."""
        return self.rng.random() < by_style.get(self.draft.style, usual)

    def link(self, barrier_odds: float) -> None:
        """What stands between two accesses, but for address and data dependencies."""
        if self.chance(barrier_odds):
            self.code.append(self.rng.choice(self.BARRIERS))
        elif self.values and self.chance(0.3):
            label = self.label()
            self.branch(self.carried(), label)
            self.code += [f"{label}:", *[self.ISYNC] * self.chance(0.5)]
        elif self.chance(0.1):
            self.code.append(self.ISYNC)

    def step(self, location: int, writes: bool) -> None:
        """One access or one atomic pair, perhaps under a branch."""
        label = self.label() if self.values and self.chance(0.05, branches=0.6) else None
        if label:
            self.draft.forks += 1
            self.branch(self.source(), label)
        name, is_atomic = LOCATIONS[location], self.chance(0.06, atomics=0.5, picks=0.2)
        if location not in self.locations:
            self.locations.add(location)
            self.draft.init.append(f"{self.number}:{self.observed(self.BASES[location])}={name}")
        if writes or is_atomic:
            self.draft.writes[name] += 1
            self.draft.observable(name)
            self.stored(self.draft.writes[name])
        has_dependency = bool(self.values) and self.chance(0.25 if writes else 0.6)
        if has_dependency:
            self.zero(self.ZERO, self.carried())
        if is_atomic or not writes:
            self.draft.reads[name] += 1
        if is_atomic:
            self.atomic(self.address(self.BASES[location], has_dependency))
        else:
            self.access(writes, self.BASES[location], has_dependency)
        self.code += [f"{label}:"] if label else []

    def stored(self, number: int) -> None:
        """Puts what a write is to store into `VALUE`: a number, perhaps with a false or a true dependency."""
        if not self.values or self.chance(0.35):
            self.code.append(self.move(self.VALUE, number))
        elif self.chance(0.8):
            self.zero(self.VALUE, self.carried())
            self.code.append(self.add(self.VALUE, self.VALUE, number))
        else:
            self.code.append(self.add(self.VALUE, self.carried(), 1))

    def source(self) -> str:
        """A register with a value that was read, most often the last."""
        return self.values[-1] if self.chance(0.75) else self.rng.choice(self.values)

    def carried(self) -> str:
        """The same, or a register that it has picked."""
        return self.pick(self.source()) if self.chance(0.05, picks=0.6) else self.source()

    def result(self) -> str:
        """A register for a result, which the question may then name."""
        register = self.RESULTS[len(self.values) % len(self.RESULTS)]
        self.values.append(register)
        self.draft.observable(f"{self.number}:{self.observed(register)}")
        return register

    def label(self) -> str:
        """A new label."""
        self.labels += 1
        return f"L{self.number}{self.labels:02}"

    def observed(self, register: str) -> str:
        """What the initial values and the question call a register."""
        return register

    @abstractmethod
    def move(self, target: str, number: int) -> str:
        """The instruction that sets a register."""

    @abstractmethod
    def add(self, target: str, source: str, number: int) -> str:
        """The instruction that adds a number."""

    @abstractmethod
    def zero(self, target: str, source: str) -> None:
        """Sets `target` to a 0 that depends on `source`."""

    @abstractmethod
    def pick(self, source: str) -> str:
        """Sets `SPARE` by a condition on `source`, with no branch, and gives that register."""

    @abstractmethod
    def branch(self, source: str, label: str) -> None:
        """Branches on `source`."""

    @abstractmethod
    def address(self, base: str, adds_zero: bool) -> str:
        """The operand for an address in one register, to which `ZERO` may first have to be added."""

    @abstractmethod
    def access(self, writes: bool, base: str, adds_zero: bool) -> None:
        """Loads a result, or stores `VALUE`."""

    @abstractmethod
    def atomic(self, address: str) -> None:
        """Reads, and writes `VALUE` or something made of it."""
