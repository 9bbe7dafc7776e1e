"""Seeded random litmus tests, each small enough for herd7."""

from collections.abc import Callable, Iterable
from random import Random
from typing import NamedTuple

from . import aarch64, arm, load_store, ppc, riscv, x86
from .draft import Draft

__all__ = ["ARCHS", "Draft", "make", "mnemonics", "styles"]


class Maker(NamedTuple):
    """How the tests of one architecture are made."""

    # How often each style is drawn.
    styles: dict[str, int]
    mnemonics: Iterable[str]
    fill: Callable[[Draft, Random, int], None]


MAKERS = {
    "PPC": Maker(ppc.STYLES, ppc.MNEMONICS, ppc.fill),
    "X86": Maker(x86.STYLES, x86.mnemonics("X86"), x86.fill),
    "X86_64": Maker(x86.STYLES, x86.mnemonics("X86_64"), x86.fill),
    "AArch64": Maker(load_store.STYLES, aarch64.Thread.MNEMONICS, aarch64.Thread.fill),
    "RISCV": Maker(load_store.STYLES, riscv.Thread.MNEMONICS, riscv.Thread.fill),
    "ARM": Maker(load_store.STYLES, arm.Thread.MNEMONICS, arm.Thread.fill),
}
ARCHS = tuple(MAKERS)

# herd7 visits every candidate execution, so their number decides its time.
MAX_CANDIDATES = 800


def styles(arch: str) -> list[str]:
    """The kinds of test that there are for an architecture."""
    return list(MAKERS[arch].styles)


def mnemonics(arch: str) -> list[str]:
    """Every mnemonic that a large run should use."""
    return sorted(MAKERS[arch].mnemonics)


def make(arch: str, seed: int, index: int, style: str | None = None) -> Draft:
    """Test number `index` of a seed. It does not depend on how many tests the run has."""
    rng = Random(f"{arch} {seed} {index}")
    weights = MAKERS[arch].styles
    style = style or rng.choices(list(weights), list(weights.values()))[0]
    # Drawn once, or the limit on size would favour tests with few threads.
    threads = rng.choice([2, 2, 2, 3, 3, 4])
    while True:
        draft = Draft(arch, f"{style}-{seed}-{index:05}", style)
        MAKERS[arch].fill(draft, rng, threads)
        if draft.places and draft.candidates() <= MAX_CANDIDATES:
            draft.ask(rng)
            return draft
