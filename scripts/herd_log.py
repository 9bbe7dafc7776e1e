"""Reads the final states and the observation of each test from a log in herd7's format."""

import re
from dataclasses import dataclass

State = frozenset[tuple[str, str]]

BLOCK = re.compile(
    r"^Test (?P<name>\S+).*\nStates \d+\n(?P<states>(?:(?:.*=.*;)?[ \t]*\n)*)(?P<loop>Loop )?(?:Ok|No|Undef)\n"
    r"(?P<rest>(?:(?!Test ).*\n)*?)Observation \S+ (?P<observation>\w+)",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Result:
    """What a checker says of one test."""

    states: frozenset[State]
    observation: str
    # Whether a bound on loops cut some run short.
    loop: bool
    # Those that a .cat model raises.
    flags: frozenset[str]


def parse(log: str) -> dict[str, Result]:
    """The result of each test that has a whole block, by the test's name."""
    return {
        block["name"]: Result(
            frozenset(map(_state, block["states"].splitlines())),
            block["observation"],
            bool(block["loop"]),
            frozenset(re.findall(r"^Flag (\S+)", block["rest"], re.MULTILINE)),
        )
        for block in BLOCK.finditer(log)
    }


def show(state: State) -> str:
    """A state on one line."""
    return " ".join(f"{place}={value};" for place, value in sorted(state))


def _state(line: str) -> State:
    pairs = (pair.strip().partition("=") for pair in line.split(";") if pair.strip())
    return frozenset((re.sub(r"^\[(.*)\]$", r"\1", place), value) for place, _, value in pairs)
