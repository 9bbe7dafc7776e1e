"""x86 programs of 32 and 64 bits. After each instruction, some conditions on its defined flags are stored."""

from functools import partial
from random import Random

from .program import SIZES, InstructionSet, Location, Program, edge_value

SUFFIXES = dict(zip(SIZES, "bwlq"))
NAMES = {
    1: "al bl cl dl ah bh ch dh".split(),
    2: "ax bx cx dx si di".split(),
    4: "eax ebx ecx edx esi edi".split(),
    8: "rax rbx rcx rdx rsi rdi".split(),
}
# Each condition, with the flags that it reads: carry, overflow, parity, sign and zero.
CONDITIONS = {
    name: set(flags)
    for flags, names in {
        "z": "e z ne nz",
        "s": "s ns",
        "o": "o no",
        "p": "p pe np po",
        "c": "b c nae nb nc ae",
        "cz": "be na a nbe",
        "so": "l nge ge nl",
        "soz": "le ng g nle",
    }.items()
    for name in names.split()
}
ALL_FLAGS = "copsz"
CONDITIONS_STORED = 5
MOST_INSTRUCTIONS = 3

BINARY = "mov add sub and or xor adc sbb cmp test".split()
UNARY = "inc dec neg not".split()
SHIFTS = "shl sal shr sar rol ror shld shrd".split()
BIT_TESTS = "bt bts btr btc".split()
# Each with the flags that it defines.
COUNTS = {"bsf": "z", "bsr": "z", "tzcnt": "cz", "lzcnt": "cz", "popcnt": ALL_FLAGS}
BARE = "cbtw cbw cwtl cwde cwtd cwd cltd cdq stc clc cmc".split()
OTHERS = "movzx movsx lea push pop leave xchg xadd cmpxchg cmpxchg8b mul imul div idiv bswap jmp j set cmov".split()
MNEMONICS = [*BINARY, *UNARY, *SHIFTS, *BIT_TESTS, *COUNTS, *BARE, *OTHERS]
ONLY_64 = "cltq cdqe cqto cqo movabs movsxd cmpxchg16b".split()


class Writer:
    """Writes a program. An operand is a name for a register, a number, or a pair of texts for memory."""

    def __init__(self, random: Random, word: int) -> None:
        self.random, self.word = random, word
        self.sizes = [size for size in SIZES if size <= word]
        registers = {name if word == 8 else name.upper(): edge_value(random, word) for name in NAMES[word]}
        # An even number of elements keeps each array aligned for `cmpxchg16b`.
        elements = 4 if word == 8 else 1
        locations = [Location(f"m{size}", size, [edge_value(random, size) for _ in range(elements)]) for size in SIZES]
        locations += [Location(f"f{index}", 1, [9]) for index in range(CONDITIONS_STORED * MOST_INSTRUCTIONS)]
        self.program = Program(registers, locations)
        self.stored = 0

    def emit(self, mnemonic: str, *operands: str | int | tuple[str, str]) -> None:
        """Adds an instruction, whose operands are in AT&T's order."""
        att = [f"%{one}" if isinstance(one, str) else f"${one}" if isinstance(one, int) else one[0] for one in operands]
        intel = [one[1] if isinstance(one, tuple) else str(one) for one in reversed(operands)]
        self.program.assembly.append(f"{mnemonic} {','.join(att)}")
        self.program.column.append(f"{mnemonic} {','.join(att if self.word == 8 else intel)}")

    def register(self, size: int) -> str:
        return self.random.choice(NAMES[size])

    def location(self, name: str, offset: int = 0) -> tuple[str, str]:
        return (f"{name}+{offset}(%rip)" if self.word == 8 else name, f"[{name}]")

    def memory(self, size: int) -> tuple[str, str]:
        # One in four goes to the widest location, and so may overlap another.
        return self.location(f"m{8 if self.random.random() < 0.25 else size}", size * self.random.randrange(3))

    def either(self, size: int) -> str | tuple[str, str]:
        return self.memory(size) if self.random.random() < 0.4 else self.register(size)

    def immediate(self, size: int) -> int:
        bits = 8 * min(size, 4)
        return (edge_value(self.random, bits // 8) ^ 1 << bits - 1) - (1 << bits - 1)

    def lock(self, target: object) -> str:
        return "lock " if isinstance(target, tuple) and self.random.random() < 0.5 else ""

    def step(self, mnemonic: str) -> None:
        """Gives the flags known values, uses an instruction, and stores conditions."""
        size = self.random.choice(self.sizes)
        self.emit("cmp", self.register(size), self.register(size))
        defined = set(self.use(mnemonic, size))
        possible = [name for name, flags in CONDITIONS.items() if flags <= defined]
        for name in self.random.sample(possible, min(len(possible), CONDITIONS_STORED)):
            self.emit(f"set{name}", self.location(f"f{self.stored}"))
            self.stored += 1

    def use(self, mnemonic: str, size: int) -> str:
        """Uses an instruction, and gives the flags that are then defined."""
        if mnemonic in (*BIT_TESTS, *COUNTS, "shld", "shrd", "cmov", "lea", "movzx", "movsx"):
            size = max(size, 2)
        sized, target, register = mnemonic + SUFFIXES[size], self.either(size), self.register(size)
        if mnemonic in BINARY:
            source = self.register(size) if isinstance(target, tuple) else self.either(size)
            lock = "" if mnemonic in ("mov", "cmp", "test") else self.lock(target)
            self.emit(lock + sized, self.immediate(size) if self.random.random() < 0.3 else source, target)
        elif mnemonic in UNARY:
            self.emit(self.lock(target) + sized, target)
        elif mnemonic in SHIFTS:
            return self.shift(mnemonic, size)
        elif mnemonic in BIT_TESTS:
            return self.test_bit(mnemonic, size)
        elif mnemonic in COUNTS:
            if mnemonic.startswith("bs"):
                self.emit("or" + SUFFIXES[size], 1 << self.random.randrange(15), target)
            self.emit(sized, target, register)
            return COUNTS[mnemonic]
        elif mnemonic in ("mul", "imul", "div", "idiv"):
            return self.multiply_or_divide(mnemonic, size)
        elif mnemonic in ("xchg", "xadd"):
            if target != register:
                self.emit(self.lock(target) + sized, register, target)
        elif mnemonic == "cmpxchg":
            target = self.memory(size)
            if self.random.random() < 0.5:
                self.emit("mov", NAMES[size][0], target)
            self.emit(self.lock(target) + sized, register, target)
        elif mnemonic in ("cmpxchg8b", "cmpxchg16b"):
            size, target = (4 if mnemonic == "cmpxchg8b" else 8), self.location("m8")
            if self.word == 8 and self.random.random() < 0.5:
                self.emit("mov", target, NAMES[size][0])
                self.emit("mov", self.location("m8", size), NAMES[size][3])
            # qemu 7.2 spoils the flags here, unless a jump has just made it store them.
            self.program.assembly += ["jmp 9f", "9:"]
            self.emit(self.lock(target) + mnemonic, target)
        else:
            self.move(mnemonic, size)
        return ALL_FLAGS

    def move(self, mnemonic: str, size: int) -> None:
        condition, whole = self.random.choice(list(CONDITIONS)), self.register(self.word)
        stack, frame = ("rsp", "rbp") if self.word == 8 else ("esp", "ebp")
        if mnemonic in ("movzx", "movsx"):
            narrow = self.random.choice([one for one in (1, 2) if one < size])
            source = self.random.choice(NAMES[narrow][:4])
            if self.random.random() < 0.3:
                self.emit(mnemonic, source, self.register(size))
            else:
                name = mnemonic[:4] + SUFFIXES[narrow] + SUFFIXES[size]
                self.emit(name, self.memory(narrow) if self.random.random() < 0.5 else source, self.register(size))
        elif mnemonic == "movsxd":
            self.emit(self.random.choice(("movsxd", "movslq")), self.either(4), whole)
        elif mnemonic == "movabs":
            self.emit(mnemonic, edge_value(self.random, 8), whole)
        elif mnemonic == "lea":
            offset, scale = self.immediate(2), self.random.choice(SIZES)
            base = self.random.choice(("", f"%{whole}"))
            att = f"{offset}({base},%{self.register(8)},{scale})" if self.word == 8 else f"{offset}(%{whole})"
            self.emit("lea", (att, f"[{whole}{offset:+}]"), self.register(size))
        elif mnemonic in ("push", "pop", "leave"):
            self.emit("push", frame)
            self.emit("mov", stack, frame)
            self.emit("push", whole)
            self.emit("push", self.immediate(4))
            self.emit("pop", self.register(self.word))
            self.emit("pop", self.register(self.word))
            self.emit("leave")
        elif mnemonic == "bswap":
            self.emit(mnemonic, self.register(max(size, 4)))
        elif mnemonic in ("j", "jmp"):
            self.emit("jmp" if mnemonic == "jmp" else f"j{condition}", ("1f", "1f"))
            self.emit("not", whole)
            self.emit("1:")
        elif mnemonic == "set":
            self.emit(f"set{condition}", self.register(1))
        elif mnemonic == "cmov":
            self.emit(f"cmov{condition}", self.either(size), self.register(size))
        else:
            self.emit(mnemonic)

    def shift(self, mnemonic: str, size: int) -> str:
        bits, target = 8 * size, self.either(size)
        is_double = mnemonic in ("shld", "shrd")
        count = self.random.choice((0, 1, 1, bits - 1, self.random.randrange(bits if is_double else 80)))
        filler = [self.register(size)] if is_double else []
        # qemu 7 misplaces an address from `%rip` that is followed by the count of a double shift.
        if self.random.random() < 0.5 or is_double and isinstance(target, tuple):
            self.emit("movb", count, "cl")
            self.emit(mnemonic + SUFFIXES[size], "cl", *filler, target)
        else:
            self.emit(mnemonic + SUFFIXES[size], *([] if count == 1 and not is_double else [count]), *filler, target)
        count %= max(bits, 32)
        return ALL_FLAGS if count <= 1 else "cpsz" if count < bits else "psz"

    def test_bit(self, mnemonic: str, size: int) -> str:
        target, number = self.either(size), self.register(size)
        name = ("" if mnemonic == "bt" else self.lock(target)) + mnemonic + SUFFIXES[size]
        if self.random.random() < 0.4:
            self.emit(name, self.random.randrange(100), target)
            return "c"
        if isinstance(target, tuple):
            # The number may reach the elements on either side of the middle one.
            target, beyond = self.location(f"m{size}", size), 8 * size if self.word == 8 else 0
            self.emit("mov", self.random.randrange(-beyond, 8 * size + beyond), number)
        self.emit(name, number, target)
        return "c"

    def multiply_or_divide(self, mnemonic: str, size: int) -> str:
        sized = mnemonic + SUFFIXES[size]
        if mnemonic.endswith("mul"):
            operands = self.random.randint(1, 3) if mnemonic == "imul" and size > 1 else 1
            factor = [self.immediate(size)] if operands == 3 else []
            self.emit(sized, *factor, self.either(size), *([self.register(size)] if operands > 1 else []))
            return "co"
        # Odd operands are neither 0 nor the least number.
        accumulator, divisor = NAMES[size][:2]
        self.emit("or", 1, accumulator)
        self.emit("or", 1, divisor)
        if mnemonic == "idiv":
            self.emit({1: "cbtw", 2: "cwtd", 4: "cltd", 8: "cqto"}[size])
        else:
            self.emit("mov", 0, "ah" if size == 1 else NAMES[size][3])
        self.emit(sized, divisor)
        return ""


def mnemonics(word: int) -> list[str]:
    return MNEMONICS + (ONLY_64 if word == 8 else [])


def program(word: int, random: Random, mnemonic: str) -> Program:
    writer = Writer(random, word)
    for chosen in [*random.choices(mnemonics(word), k=random.randrange(MOST_INSTRUCTIONS)), mnemonic]:
        writer.step(chosen)
    return writer.program


def before(program: Program) -> list[str]:
    code = []
    for location in program.locations:
        data = b"".join(value.to_bytes(location.size, "little") for value in location.values)
        code += [f"movb ${byte},{location.name}+{offset}" for offset, byte in enumerate(data)]
    return code + [f"mov ${value},%{register}" for register, value in program.registers.items()]


def after(word: int, program: Program, length: int) -> list[str]:
    stores = [f"mov %{register},results+{word * index}" for index, register in enumerate(program.registers)]
    if word == 8:
        return [*stores, "mov $1,%eax", "mov $1,%edi", "mov $results,%esi", f"mov ${length},%edx", "syscall"]
    return [*stores, "mov $4,%eax", "mov $1,%ebx", "mov $results,%ecx", f"mov ${length},%edx", "int $0x80"]


def instruction_set(header: str, word: int) -> InstructionSet:
    idle = "ret ud2 int3 mfence sfence lfence nop pause endbr32 endbr64"
    prefetches = "prefetcht0 prefetcht1 prefetcht2 prefetchnta prefetchw"
    is_64 = word == 8
    return InstructionSet(
        header=header,
        word=word,
        module="x86",
        without_values=frozenset([*idle.split(), *prefetches.split(), *([] if is_64 else ONLY_64)]),
        mnemonics=mnemonics(word),
        program=partial(program, word),
        before=before,
        after=partial(after, word),
        exit=["mov $60,%eax", "mov $0,%edi", "syscall"] if is_64 else ["mov $1,%eax", "mov $0,%ebx", "int $0x80"],
        preamble=[],
        assembler=["x86_64-linux-gnu-as", f"--{8 * word}"],
        linker=["x86_64-linux-gnu-ld", "-m", "elf_x86_64" if is_64 else "elf_i386"],
        emulator=["qemu-x86_64" if is_64 else "qemu-i386", "-cpu", "max"],
    )


X86 = instruction_set("X86", 4)
X86_64 = instruction_set("X86_64", 8)
