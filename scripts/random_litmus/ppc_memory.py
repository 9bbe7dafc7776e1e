"""The locations of a random PowerPC test. Each is only ever accessed at one size."""

from dataclasses import dataclass, field
from random import Random

from .draft import Draft

LOADS = {1: ["lbz"], 2: ["lhz"], 4: ["lwz", "lwa"], 8: ["ld"]}
STORES = {1: "stb", 2: "sth", 4: "stw", 8: "std"}
ARRAY_LENGTH = 3


@dataclass
class Location:
    """A scalar, an element of an array, or a pointer to one of `targets`."""

    name: str
    size: int = 4
    element: int | None = None
    targets: list["Location"] = field(default_factory=list)
    # The last constant stored, so that each write can be told from the others.
    stored: int = 0

    @property
    def place(self) -> str:
        """Its name in a condition."""
        return self.name if self.element is None else f"{self.name}[{self.element}]"

    @property
    def offset(self) -> int:
        """Its distance in bytes from the address that its name stands for."""
        return (self.element or 0) * self.size


def integer(rng: Random, size: int) -> tuple[str, str]:
    """A type of that size, and a value that is the same at every size, with a sign or without."""
    return f"{rng.choice(['', 'u'])}int{8 * size}_t", str(rng.choice([0, 1, 127, rng.randrange(128)]))


def declare(draft: Draft, rng: Random) -> list[Location]:
    """One to three locations that suit the test's style, with their initial values."""
    count = rng.choice([2, 3, 3] if draft.style == "chains" else [1, 2, 2, 2, 2, 3, 3])
    if draft.style == "pointers":
        locations = _pointer_and_targets(draft, rng)
    elif draft.style == "arrays":
        locations = _elements(draft, rng, count)
    else:
        locations = [_scalar(draft, rng, name) for name in "xyz"[:count]]
    for location in locations:
        draft.observable(location.place, [target.name for target in location.targets])
    return locations


def _scalar(draft: Draft, rng: Random, name: str) -> Location:
    if draft.style != "sizes":
        if rng.random() < 0.1:
            draft.init.append(f"{name}={rng.choice([1, 7])}")
        return Location(name)
    size = rng.choice(list(STORES))
    kind, value = integer(rng, size)
    draft.init.append(f"{kind} {name}={value}")
    return Location(name, size)


def _elements(draft: Draft, rng: Random, count: int) -> list[Location]:
    values = ",".join(str(rng.choice([0, 0, 5, 6])) for _ in range(ARRAY_LENGTH))
    draft.init.append(f"int a[{ARRAY_LENGTH}]" + (f"={{{values}}}" if rng.random() < 0.7 else ""))
    return [Location("a", element=element) for element in rng.sample(range(ARRAY_LENGTH), count)]


def _pointer_and_targets(draft: Draft, rng: Random) -> list[Location]:
    targets = [Location("x"), Location("y", stored=4)]
    size = rng.choice([4, 8])
    draft.init += [f"{'int *' if size == 8 else ''}p=y", "y=4"]
    return [Location("p", size, targets=targets), *targets]
