"""PowerPC's instructions on registers alone.

herd7 is not the architecture on values beyond a word, so these keep them small. check-values.py has the rest.
"""

from random import Random

_PLAIN = ["add", "sub", "subf", "or", "and", "xor"]
THREE_REGISTERS = _PLAIN + [f"{mnemonic}." for mnemonic in _PLAIN]
SIGNED_IMMEDIATE = ["addi", "subi"]
UNSIGNED_IMMEDIATE = ["ori", "xori", "andi."]
OTHERS = ["li", "mr", "extsw"]
COMPUTING = THREE_REGISTERS + SIGNED_IMMEDIATE + UNSIGNED_IMMEDIATE + OTHERS
COMPARING = ["cmpw", "cmpwi", "cmplwi"]

# A register that no test observes, for a constant that the next instruction uses.
SCRATCH = "r19"


def signed(rng: Random) -> int:
    """A 16-bit immediate, often at an edge."""
    return rng.choice([0, 1, 2, 3, -1, -2, 127, 128, 255, 256, 32767, -32767, rng.randint(-32767, 32767)])


def unsigned(rng: Random) -> int:
    """An unsigned 16-bit immediate, often at an edge."""
    return rng.choice([0, 1, 2, 3, 255, 32768, 65535, rng.randint(0, 65535)])


def compute(rng: Random, target: str, left: str, right: str) -> list[str]:
    """Code that sets `target`, most often from the other two registers."""
    mnemonic = rng.choice(COMPUTING)
    if mnemonic in THREE_REGISTERS:
        operands = f"{left},{right}"
    elif mnemonic in SIGNED_IMMEDIATE:
        operands = f"{'r0' if rng.random() < 0.15 else left},{signed(rng)}"
    elif mnemonic in UNSIGNED_IMMEDIATE:
        operands = f"{left},{unsigned(rng)}"
    elif mnemonic == "li":
        operands = str(signed(rng))
    else:
        operands = left
    return [f"{mnemonic} {target},{operands}"]


def compare(rng: Random, left: str, right: str, field: int | None = None) -> str:
    """A comparison into a field of the condition register. Branches read only field 0."""
    mnemonic = rng.choice(COMPARING if field is None else ["cmpw", "cmpwi"])
    other = right if mnemonic == "cmpw" else rng.choice([0, 0, 1, 1, 2])
    return f"{mnemonic} {'' if field is None else f'cr{field},'}{left},{other}"
