"""What random tests of all architectures share: their plan, their question and their layout."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest
from math import factorial, prod
from random import Random

# An access: the number of its location, and whether it writes.
Access = tuple[int, bool]


def plan(rng: Random, count: int, locations: int) -> list[list[Access]]:
    """The accesses of `count` threads.

    Accesses drawn freely seldom form a cycle, and only a cycle tells memory models apart. So each
    thread starts where the one before it ended, with a write on one side at least.
    """
    hops = min(count, max(locations, 2))
    moving = rng.sample(range(count), hops)
    meetings = [rng.choice([(True, False), (True, False), (False, True), (True, True)]) for _ in range(count)]
    threads: list[list[Access]] = []
    here = 0
    for number in range(count):
        accesses = [(here % hops % locations, meetings[number - 1][1])]
        here += number in moving
        last = (here % hops % locations, meetings[number][0])
        threads.append(accesses if accesses == [last] else [*accesses, last])
    return threads


def add_strays(rng: Random, threads: list[list[Access]], locations: int) -> None:
    """Puts a few more accesses into these threads, half of them to a location that the thread has."""
    for _ in range(rng.choice([0, 0, 1, 1, 2, 2, 3, 4])):
        accesses = rng.choice(threads)
        location = rng.choice(accesses)[0] if rng.random() < 0.5 else rng.randrange(locations)
        accesses.insert(rng.randint(1, max(1, len(accesses) - 1)), (location, rng.random() < 0.5))


def add_chain(rng: Random, threads: list[list[Access]], locations: int) -> None:
    """Puts accesses to one location inside a thread that starts with a read, and often a rival write."""
    accesses = min(threads, key=lambda accesses: accesses[0][1])
    location = rng.choice([locations - 1, rng.randrange(locations)])
    chain = rng.choice([[True, False], [True, False], [False, False], [True, True], [False], [True]])
    accesses[1:1] = [(location, writes) for writes in chain]
    if rng.random() < 0.5:
        threads.append([(location, True)])


@dataclass
class Draft:
    """A test being written."""

    arch: str
    name: str
    style: str
    init: list[str] = field(default_factory=list)
    columns: list[list[str]] = field(default_factory=list)
    # What may be observed, each with values that it is likely to end with.
    places: dict[str, list[str]] = field(default_factory=dict)
    question: list[str] = field(default_factory=list)
    reads: Counter[str] = field(default_factory=Counter)
    writes: Counter[str] = field(default_factory=Counter)
    forks: int = 0

    def candidates(self) -> int:
        """About how many executions herd7 must look at."""
        sources = prod((self.writes[location] + 1) ** count for location, count in self.reads.items())
        return int(sources * prod(map(factorial, self.writes.values())) * 1.5**self.forks)

    def observable(self, place: str, values: list[str] | None = None) -> None:
        """Lets the question name a place."""
        self.places[place] = values or ["0", "0", "1", "1", "2"]

    def ask(self, rng: Random) -> None:
        """Adds a condition on a few places. Half of the tests observe all the others too."""
        if rng.random() < 0.5:
            self.question.append(f"locations [{'; '.join(self.places)};]")
        if rng.random() < 0.04:
            self.question.append(f"filter ({self._proposition(rng, 1)})")
        quantifier = rng.choice(["exists"] * 6 + ["~exists", "forall"])
        self.question.append(f"{quantifier} ({self._proposition(rng, rng.randint(1, 4))})")

    def _proposition(self, rng: Random, size: int) -> str:
        places = rng.sample(list(self.places), min(size, len(self.places)))
        atoms = [f"{place}={rng.choice(self.places[place])}" for place in places]
        joint = rng.choice([" /\\ ", " /\\ ", " /\\ ", " \\/ "])
        return joint.join(f"not ({atom})" if rng.random() < 0.1 else atom for atom in atoms)

    def mnemonics(self) -> set[str]:
        """The mnemonics in its code. A locked instruction counts as one of its own."""
        lines = (line.lower().replace(";", "").split() for column in self.columns for line in column)
        return {" ".join(words[: 1 + (words[0] == "lock")]) for words in lines if not words[0].endswith(":")}

    def text(self) -> str:
        """The `.litmus` file."""
        columns = [[f"P{number}", *column] for number, column in enumerate(self.columns)]
        widths = [max(map(len, column)) for column in columns]
        rows = (" | ".join(map(str.ljust, row, widths)) for row in zip_longest(*columns, fillvalue=""))
        head = [f"{self.arch} {self.name}", "{", *(f"{entry};" for entry in self.init), "}"]
        return "\n".join([*head, *(f" {row} ;" for row in rows), *self.question, ""])
