"""PowerPC programs. Each use of an instruction comes with what keeps its result defined."""

from random import Random

from .program import SIZES, InstructionSet, Program, arrays, edge_value

VALUES = range(3, 13)
# r20 to r23 point at the arrays, r24 and r25 make addresses, and r26 to r28 get the special registers.
BASES = {1: 20, 2: 21, 4: 22, 8: 23}
SPECIAL = (26, 27, 28)
ELEMENTS = 3

# Each letter is an operand, as `operand` says. Those in the first table may also have a dot.
DOTTED = {
    "rr": "mr neg not addze addme subfze subfme extsb extsh extsw cntlzw cntlzd cnttzw cnttzd",
    "rrr": "add sub subf addc adde subfc subfe subc mullw mulld mulhd mulhdu and or xor nand nor eqv andc orc "
    "slw sld srw srd sraw srad rotlw rotld",
    "rrs": "addic",
    "rrn": "subic",
    "rrw": "srawi rotlwi rotrwi slwi srwi clrlwi clrrwi",
    "rrd": "sradi rotldi rotrdi sldi srdi clrldi clrrdi extswsli",
    "rrwww": "rlwinm rlwimi",
    "rrrww": "rlwnm",
    "rrdd": "rldicl rldicr rldic rldimi",
    "rrrd": "rldcl rldcr",
}
PLAIN = {
    "r": "mfcr mtcr mtctr mfctr mtlr mflr",
    "rs": "li",
    "ru": "lis",
    "rr": "popcntw popcntd cmpw cmpd cmplw cmpld",
    "rf": "setb",
    "rzs": "addi addis",
    "rzn": "subi subis",
    "rrs": "mulli subfic",
    "rru": "andi. andis. ori oris xori xoris",
    "rrrr": "maddld",
    "rzr": "isellt iselgt iseleq",
    "rzrb": "isel",
    "frs": "cmpwi cmpdi",
    "fru": "cmplwi cmpldi",
    "flrr": "cmp cmpl",
    "flrs": "cmpi",
    "flru": "cmpli",
    "ff": "mcrf",
    "b": "crset crclr",
    "bb": "crmove crnot",
    "bbb": "crand crandc crnor cror crorc crnand creqv crxor",
    "mr": "mtcrf",
    "or": "mtocrf",
}
SHAPES = {name: shape for table in (DOTTED, PLAIN) for shape, names in table.items() for name in names.split()}
MAY_RECORD = {name for names in DOTTED.values() for name in names.split()}

FIELDS = "extlwi extldi extrwi extrdi inslwi insrwi insrdi clrlslwi clrlsldi".split()
# The upper word of these results is undefined.
WORD_RESULTS = "mulhw mulhwu divw divwu modsw moduw".split()
DIVISIONS = "divd divdu modsd modud".split()
ACCESSES = (
    "lbz lhz lwz ld lbzx lhzx lwzx ldx lbzu lhzu lwzu ldu lbzux lhzux lwzux ldux lha lwa lhax lwax lhau lhaux "
    "lwaux lhbrx lwbrx ldbrx stb sth stw std stbx sthx stwx stdx stbu sthu stwu stdu stbux sthux stwux stdux "
    "sthbrx stwbrx stdbrx"
).split()
EXCLUSIVES = "lbarx lharx lwarx ldarx stbcx. sthcx. stwcx. stdcx.".split()
ON_FIELD = "beq bne blt bge bnl bgt ble bng bso bns".split()
ON_BIT = "bt bf bdzt bdzf bdnzt bdnzf".split()
BRANCHES = [*ON_FIELD, *ON_BIT, "bdz", "bdnz", "bc", "b"]
MNEMONICS = [*SHAPES, *FIELDS, *WORD_RESULTS, *DIVISIONS, *ACCESSES, *EXCLUSIVES, *BRANCHES, "mfocrf", "la"]


def operand(random: Random, letter: str) -> int:
    signed = edge_value(random, 2) - 0x8000 if random.random() < 0.5 else random.randint(-2, 2)
    choices: dict[str, int] = {
        "r": random.choice(VALUES),
        "z": random.choice((0, *VALUES)),
        "s": signed,
        "n": max(signed, -0x7FFF),
        "u": edge_value(random, 2),
        "w": random.randrange(32),
        "d": random.randrange(64),
        "f": random.randrange(8),
        "b": random.randrange(32),
        "l": random.randrange(2),
        "m": random.randrange(256),
        "o": 1 << random.randrange(8),
    }
    return choices[letter]


def line(mnemonic: str, *operands: object) -> str:
    return f"{mnemonic} {','.join(map(str, operands))}"


def size_of(mnemonic: str) -> int:
    return SIZES["bhwd".index(mnemonic.removeprefix("st").removeprefix("l")[0])]


def access(random: Random, mnemonic: str) -> list[str]:
    """An access to an element, and then the distance by which it moved its base."""
    size, value, distance = size_of(mnemonic), random.choice(VALUES), random.choice(VALUES)
    offset = size * random.randrange(ELEMENTS)
    address = ["24", "25"] if mnemonic.endswith("x") else [f"{offset}(24)"]
    code = [f"mr 24,{BASES[size]}", f"li 25,{offset}", line(mnemonic, value, *address)]
    return code + ([f"subf {distance},{BASES[size]},24"] if distance != value else [])


def branch(random: Random, mnemonic: str) -> list[str]:
    operands = []
    if mnemonic in ON_FIELD:
        operands = [random.randrange(8)]
    elif mnemonic in ON_BIT:
        operands = [random.randrange(32)]
    elif mnemonic == "bc":
        operands = [random.choice((0, 2, 4, 8, 10, 12, 16, 18, 20)), random.randrange(32)]
    skipped = random.choice(VALUES)
    count = [f"li 25,{random.randint(0, 2)}", "mtctr 25"]
    return [*count, line(mnemonic, *operands, random.choice(("1f", ".+8"))), f"not {skipped},{skipped}", "1:"]


def use(random: Random, mnemonic: str) -> list[str]:
    target, left, right = (random.choice(VALUES) for _ in range(3))
    if mnemonic == "rlwinm" and random.random() < 0.3:
        ones = (1 << random.randint(1, 32)) - 1 << random.randrange(32)
        return [line(mnemonic, target, left, random.randrange(32), hex((ones | ones >> 32) & 0xFFFFFFFF))]
    if mnemonic in SHAPES:
        dot = "." if mnemonic in MAY_RECORD and random.random() < 0.4 else ""
        return [line(mnemonic + dot, *(operand(random, letter) for letter in SHAPES[mnemonic]))]
    if mnemonic in FIELDS:
        bits = 32 if "w" in mnemonic else 64
        length = random.randint(1, bits - 1)
        second = random.randint(0, length if mnemonic.startswith("clr") else bits - length)
        return [line(mnemonic, target, left, length, second)]
    if mnemonic in WORD_RESULTS or mnemonic in DIVISIONS:
        # Odd operands are neither 0 nor the least number.
        code = [f"ori {left},{left},1", f"ori {right},{right},1", line(mnemonic, target, left, right)]
        return code + ([f"clrldi {target},{target},32"] if mnemonic in WORD_RESULTS else [])
    if mnemonic in ACCESSES:
        return access(random, mnemonic)
    if mnemonic in EXCLUSIVES:
        size = size_of(mnemonic)
        letter, base = "bhwd"[SIZES.index(size)], BASES[size]
        return ["2:", f"l{letter}arx 25,0,{base},1", f"st{letter}cx. {left},0,{base}", "bne- 2b", f"mr {target},25"]
    if mnemonic == "mfocrf":
        place = random.randrange(8)
        return [f"mfocrf {target},{1 << place}", f"rlwinm {target},{target},0,{hex(15 << 4 * place)}"]
    if mnemonic == "la":
        return [f"la {target},{operand(random, 's')}({left})"]
    return branch(random, mnemonic)


def program(random: Random, mnemonic: str) -> Program:
    registers = {f"r{number}": edge_value(random, 8) for number in (*VALUES, *SPECIAL)}
    locations = arrays(random, SIZES, ELEMENTS)
    code = ["mtcr 26", "mtctr 27", "mtlr 28", "addc 26,27,28", "li 0,77"]
    for chosen in [*random.choices(MNEMONICS, k=random.randrange(3)), mnemonic]:
        code += use(random, chosen)
    code += ["mfcr 26", "mfctr 27", "li 28,0", "addze 28,28"]
    pointers = {f"r{base}": f"m{size}" for size, base in BASES.items()}
    return Program(registers, locations, pointers, code, code)


def address(register: str, symbol: str) -> list[str]:
    return [f"lis {register},{symbol}@ha", f"addi {register},{register},{symbol}@l"]


def constant(register: str, value: int) -> list[str]:
    parts = [value >> shift & 0xFFFF for shift in (48, 32, 16, 0)]
    twice = f"{register},{register}"
    high = [f"lis {register},{parts[0]}", f"ori {twice},{parts[1]}", f"sldi {twice},32"]
    return [*high, f"oris {twice},{parts[2]}", f"ori {twice},{parts[3]}"]


def before(program: Program) -> list[str]:
    code = []
    for register, name in program.pointers.items():
        code += address(register[1:], name)
    for location in program.locations:
        store = ("stb", "sth", "stw", "std")[SIZES.index(location.size)]
        for index, value in enumerate(location.values):
            code += [*constant("3", value), f"{store} 3,{index * location.size}({BASES[location.size]})"]
    for register, value in program.registers.items():
        code += constant(register[1:], value)
    return code


def after(program: Program, length: int) -> list[str]:
    stores = [f"std {register[1:]},{8 * index}(24)" for index, register in enumerate(program.registers)]
    return [*address("24", "results"), *stores, "li 0,4", "li 3,1", "mr 4,24", f"li 5,{length}", "sc"]


POWERPC = InstructionSet(
    header="PPC",
    word=8,
    module="ppc",
    without_values=frozenset(
        "sync hwsync lwsync eieio isync nop com yield miso mdoio mdoom dcbf dcbst dcbt dcbtst trap".split()
    ),
    mnemonics=MNEMONICS,
    program=program,
    before=before,
    after=after,
    exit=["li 0,1", "li 3,0", "sc"],
    preamble=[".abiversion 2"],
    assembler=["powerpc64le-linux-gnu-as", "-mpower9"],
    linker=["powerpc64le-linux-gnu-ld"],
    emulator=["qemu-ppc64le", "-cpu", "power9"],
)
