"""RISC-V programs."""

from random import Random

from .program import SIZES, InstructionSet, Program, arrays, by_name, edge_value, first_values

VALUES = range(10, 20)
# x20 to x23 point at the arrays, and x24 and x25 make addresses.
BASES = {1: "s4", 2: "s5", 4: "s6", 8: "s7"}
ELEMENTS = 3
ABI_NAMES = [*(f"a{number}" for number in range(8)), "s2", "s3"]

# Each letter is an operand, as `operand` says.
SHAPES = by_name({
    "rz": "mv neg negw not sext.b sext.h sext.w zext.b zext.h zext.w seqz snez sltz sgtz",
    "rn": "li",
    "ru": "lui",
    "zzz": "add addw sub subw and or xor sll sllw srl srlw sra sraw slt sltu sgt sgtu mul mulw mulh mulhu mulhsu "
    "div divw divu divuw rem remw remu remuw",
    "rzi": "addi addiw andi ori xori slti sltiu add addw and or xor",
    "rrd": "slli srli srai sll",
    "rrw": "slliw srliw sraiw srlw",
    "zzl": "beq bne blt bge bgt ble bltu bgeu bgtu bleu",
    "rl": "beqz bnez bltz bgez bgtz blez",
    "l": "j",
})
ACCESSES = "lb lh lw ld lbu lhu lwu sb sh sw sd".split()
EXCLUSIVES = "lr.w lr.d sc.w sc.d".split()
ATOMICS = [f"amo{name}.{size}" for name in "swap add and or xor max maxu min minu".split() for size in "wd"]
MNEMONICS = [*SHAPES, *ACCESSES, *EXCLUSIVES, *ATOMICS, "la", "lla", "auipc"]


def register(random: Random) -> str:
    return random.choice([*ABI_NAMES, *(f"x{number}" for number in VALUES)])


def operand(random: Random, letter: str) -> object:
    choices = {
        "r": register(random),
        "z": "zero" if random.random() < 0.1 else register(random),
        "n": edge_value(random, 8) - (1 << 63),
        "u": edge_value(random, 4) >> 12,
        "i": random.choice((-2048, -1, 0, 1, 2047, random.randint(-2048, 2047))),
        "d": random.randrange(64),
        "w": random.randrange(32),
        "l": "1f",
    }
    return choices[letter]


def access(random: Random, mnemonic: str) -> list[str]:
    size, value = SIZES["bhwd".index(mnemonic[1])], register(random)
    offset = size * random.randrange(ELEMENTS)
    element = f"m{size}+{offset}"
    return random.choice([
        [f"{mnemonic} {value},{offset}({BASES[size]})"],
        [f"lui x24,%hi({element})", f"{mnemonic} {value},%lo({element})(x24)"],
        [f"{mnemonic} {value},{element}{',x24' if mnemonic.startswith('s') else ''}"],
    ])


def use(random: Random, mnemonic: str) -> list[str]:
    target, source = register(random), register(random)
    base, order = BASES[4 if mnemonic.endswith("w") else 8], random.choice(("", ".aq", ".rl", ".aqrl"))
    if mnemonic in SHAPES:
        shape = random.choice(SHAPES[mnemonic])
        code = [f"{mnemonic} {','.join(str(operand(random, letter)) for letter in shape)}"]
        return code + [f"not {target},{target}", "1:"] * shape.endswith("l")
    if mnemonic in ACCESSES:
        return access(random, mnemonic)
    if mnemonic in EXCLUSIVES:
        pair = [f"lr.{mnemonic[-1]}{order} x25,({base})", f"sc.{mnemonic[-1]}{order} x24,{source},0({base})"]
        return ["2:", *pair, "bnez x24,2b", f"mv {target},x25"]
    if mnemonic in ATOMICS:
        return [f"{mnemonic}{order} {operand(random, 'z')},{source},({base})"]
    if mnemonic == "auipc":
        label = f".Lhigh{random.getrandbits(60)}"
        return [f"{label}:", "auipc x24,%pcrel_hi(m4+4)", f"lw {target},%pcrel_lo({label})(x24)"]
    return [f"{mnemonic} x24,m8", f"ld {target},8(x24)"]


def program(random: Random, mnemonic: str) -> Program:
    registers = {f"x{number}": edge_value(random, 8) for number in VALUES}
    chosen = [*random.choices(MNEMONICS, k=random.randrange(3)), mnemonic]
    code = [line for name in chosen for line in use(random, name)]
    pointers = {base: f"m{size}" for size, base in BASES.items()}
    return Program(registers, arrays(random, SIZES, ELEMENTS), pointers, code, code)


def before(program: Program) -> list[str]:
    return first_values(
        program,
        lambda register, value: f"{'li' if isinstance(value, int) else 'lla'} {register},{value}",
        lambda size, offset: f"s{'bhwd'[SIZES.index(size)]} x10,{offset}({BASES[size]})",
    )


def after(program: Program, length: int) -> list[str]:
    stores = [f"sd {register},{8 * index}(x24)" for index, register in enumerate(program.registers)]
    return ["lla x24,results", *stores, "li a7,64", "li a0,1", "mv a1,x24", f"li a2,{length}", "ecall"]


RISCV = InstructionSet(
    header="RISCV",
    word=8,
    module="riscv",
    without_values=frozenset("jal jr jalr ret fence fence.tso fence.i nop pause ebreak unimp".split()),
    mnemonics=MNEMONICS,
    program=program,
    before=before,
    after=after,
    exit=["li a7,93", "li a0,0", "ecall"],
    preamble=[".option norelax"],
    assembler=["riscv64-linux-gnu-as", "-march=rv64ima", "-mabi=lp64"],
    linker=["riscv64-linux-gnu-ld"],
    emulator=["qemu-riscv64"],
)
