"""What the instruction sets share: a program, edge values, and what an instruction set must offer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

SIZES = (1, 2, 4, 8)


def edge_value(random: Random, size: int) -> int:
    """A number of `size` bytes with no sign, most often one at which a carry, a sign or a count changes."""
    bits = 8 * size
    match random.randrange(5):
        case 0:
            value = random.getrandbits(bits)
        case 1:
            value = random.randint(-3, 70)
        case 2:
            # An edge in the low word, under an upper word that must not matter.
            value = random.getrandbits(bits) << 32 | edge_value(random, min(size, 4))
        case _:
            value = random.choice((1, -1)) * (1 << random.choice((0, 7, 8, 15, 16, 31, 32, 63)))
            value += random.randint(-1, 1)
    return value % (1 << bits)


@dataclass
class Location:
    """An array, or with one element, a plain location."""

    name: str
    size: int
    values: list[int]


@dataclass
class Program:
    """One thread. All its registers and locations are compared at its end."""

    registers: dict[str, int]
    locations: list[Location]
    # Registers that hold the address of a location, and are not compared.
    pointers: dict[str, str] = field(default_factory=dict)
    # The code as the test has it, and as the assembler does.
    column: list[str] = field(default_factory=list)
    assembly: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class InstructionSet:
    """How to make and run the programs of one language."""

    header: str
    word: int
    # The folder of its table of instructions, and those in the table that compute no value.
    module: str
    without_values: frozenset[str]
    # The instructions of which each program is given one in turn.
    mnemonics: list[str]
    program: Callable[[Random, str], Program]
    # Code that sets the registers, code that stores them at `results` and writes that block out, and an exit.
    before: Callable[[Program], list[str]]
    after: Callable[[Program, int], list[str]]
    exit: list[str]
    preamble: list[str]
    assembler: list[str]
    linker: list[str]
    emulator: list[str]


def arrays(random: Random, sizes: tuple[int, ...], elements: int) -> list[Location]:
    """An array of edge values for each size, named after it."""
    return [Location(f"m{size}", size, [edge_value(random, size) for _ in range(elements)]) for size in sizes]


def by_name(shapes: dict[str, str]) -> dict[str, list[str]]:
    """Turns a table from each shape of operands to its mnemonics round. A mnemonic may have several shapes."""
    names = dict.fromkeys(name for names in shapes.values() for name in names.split())
    return {name: [shape for shape, names in shapes.items() if name in names.split()] for name in names}


def first_values(program: Program, load: Callable[[str, object], str], store: Callable[[int, int], str]) -> list[str]:
    """Code that sets up a program.

    `load` puts an address or a number into a register. `store` writes the first register to an array of some size,
    at an offset.
    """
    code = [load(register, name) for register, name in program.pointers.items()]
    for location in program.locations:
        for index, value in enumerate(location.values):
            code += [load(next(iter(program.registers)), value), store(location.size, index * location.size)]
    return code + [load(register, value) for register, value in program.registers.items()]
