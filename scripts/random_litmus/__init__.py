"""Seeded random litmus tests, each small enough for herd7."""

from random import Random

from . import ppc, x86
from .draft import Draft

__all__ = ["ARCHS", "Draft", "make", "mnemonics", "styles"]

ARCHS = ("PPC", "X86", "X86_64")

# herd7 visits every candidate execution, so their number decides its time.
MAX_CANDIDATES = 800


def styles(arch: str) -> list[str]:
    """The kinds of test that there are for an architecture."""
    return list(ppc.STYLES if arch == "PPC" else x86.STYLES)


def mnemonics(arch: str) -> list[str]:
    """Every mnemonic that a large run should use."""
    return sorted(ppc.MNEMONICS if arch == "PPC" else x86.mnemonics(arch))


def make(arch: str, seed: int, index: int, style: str | None = None) -> Draft:
    """Test number `index` of a seed. It does not depend on how many tests the run has."""
    rng = Random(f"{arch} {seed} {index}")
    weights = ppc.STYLES if arch == "PPC" else x86.STYLES
    style = style or rng.choices(list(weights), list(weights.values()))[0]
    # Drawn once, or the limit on size would favour tests with few threads.
    threads = rng.choice([2, 2, 2, 3, 3, 4])
    while True:
        draft = Draft(arch, f"{style}-{seed}-{index:05}", style)
        (ppc.fill if arch == "PPC" else x86.fill)(draft, rng, threads)
        if draft.places and draft.candidates() <= MAX_CANDIDATES:
            draft.ask(rng)
            return draft
