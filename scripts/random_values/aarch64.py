"""AArch64 programs."""

from random import Random

from .program import SIZES, InstructionSet, Program, arrays, by_name, edge_value, first_values

VALUES = range(10)
# x10 to x13 point at the arrays, x14 and x15 make addresses, and x16 gets the flags.
BASES = {1: "x10", 2: "x11", 4: "x12", 8: "x13"}
ELEMENTS = 4
CONDITIONS = "eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le".split()

# Each letter is an operand, as `operand` says.
SHAPES = by_name({
    "rr": "mov ngc ngcs clz cls rbit rev rev16",
    "rn": "mov",
    "rv": "movz movn movk",
    "rrr": "adc adcs sbc sbcs mul mneg sdiv udiv lsl lsr asr ror lslv lsrv asrv rorv",
    "rrs": "add adds sub subs",
    "rre": "add adds sub subs",
    "rri": "add adds sub subs",
    "rs": "neg negs cmp cmn",
    "re": "cmp cmn",
    "ri": "cmp cmn",
    "rrS": "and ands bic bics orr orn eor eon",
    "rrm": "and ands orr eor",
    "rS": "mvn tst",
    "rm": "tst",
    "rrrr": "madd msub",
    "xww": "smull umull smnegl umnegl",
    "xwwx": "smaddl umaddl smsubl umsubl",
    "xxx": "smulh umulh",
    "xx": "rev32 rev64",
    "rrb": "lsl lsr asr ror",
    "rrrb": "extr",
    "rw": "sxtb sxth",
    "ww": "uxtb uxth",
    "xw": "sxtw uxtw",
    "rrf": "ubfx sbfx bfxil ubfiz sbfiz bfi",
    "rrbb": "ubfm sbfm bfm",
    "rf": "bfc",
    "rzzc": "csel csinc csinv csneg",
    "rrc": "cinc cinv cneg",
    "rc": "cset csetm",
    "rrFc": "ccmp ccmn",
    "rFFc": "ccmp ccmn",
})
PLAIN = "ldr str".split()
UNSCALED = "ldur stur ldtr sttr ldapur stlur".split()
ORDERED = "ldar ldapr stlr".split()
SIGNED = [stem + size for stem in ("ldrs", "ldurs", "ldtrs", "ldapurs") for size in "bhw"]
PAIRS = "ldp ldpsw stp".split()
EXCLUSIVES = "ldxr ldaxr stxr stlxr".split()
ATOMIC_PAIRS = "ldxp ldaxp stxp stlxp casp caspa caspl caspal".split()
OPERATIONS = "add eor set clr smax smin umax umin".split()
ATOMICS = ["cas", "swp", *(stem + operation for stem in ("ld", "st") for operation in OPERATIONS)]
BRANCHES = "b b.cond cbz cbnz tbz tbnz".split()
MNEMONICS = [*SHAPES, *PLAIN, *UNSCALED, *ORDERED, *SIGNED, *PAIRS, *EXCLUSIVES, *ATOMICS, *ATOMIC_PAIRS, *BRANCHES]
MNEMONICS += ["adr", "adrp"]


def register(random: Random, size: int) -> str:
    return f"{'x' if size == 8 else 'w'}{random.choice(VALUES)}"


def operand(random: Random, letter: str, size: int) -> str:
    bits, own = 8 * size, register(random, size)
    lowest, extension = random.randrange(bits), random.choice("bhwx" if size == 8 else "bhw")
    ones = (1 << random.randint(1, bits - 1)) - 1 << lowest
    choices = {
        "r": own,
        "z": random.choice((own, own, own[0] + "zr")),
        "x": register(random, 8),
        "w": register(random, 4),
        "n": str(random.randint(-0x10000, 0xFFFF)),
        "v": f"#{edge_value(random, 2)}, lsl {random.randrange(0, bits, 16)}",
        "i": f"#{random.choice((0, 1, 4095, random.randrange(4096)))}{random.choice(('', ', lsl #12'))}",
        "m": hex((ones | ones >> bits) % (1 << bits)),
        "s": random.choice((own, f"{own}, {random.choice(('lsl', 'lsr', 'asr'))} #{lowest}")),
        "S": random.choice((own, f"{own}, {random.choice(('lsl', 'lsr', 'asr', 'ror'))} {lowest}")),
        "e": f"{register(random, 8 if extension == 'x' else 4)}, {random.choice('su')}xt{extension} {random.randrange(5)}",
        "b": f"#{lowest}",
        "f": f"{lowest}, {random.randint(1, bits - lowest)}",
        "F": f"#{random.randrange(16)}",
        "c": random.choice(CONDITIONS),
    }
    return choices[letter]


def access(random: Random, mnemonic: str) -> list[str]:
    """An access to an element or to two, and then the distance by which it moved its base."""
    size = SIZES["bhw".index(mnemonic[-1])] if mnemonic in (*SIGNED, "ldpsw") else random.choice(SIZES)
    if mnemonic in PAIRS:
        size = max(size, 4)
    is_signed = mnemonic in (*SIGNED, "ldpsw")
    width = 8 if size == 8 or is_signed and (size == 4 or random.random() < 0.5) else 4
    values = [f"{'x' if width == 8 else 'w'}{number}" for number in random.sample(VALUES, 1 + (mnemonic in PAIRS))]
    step = random.choice((-1, 0, 1))
    forms = ["[x14]"] if mnemonic in ORDERED else ["[x14]", f"[x14, {step * size}]"]
    if mnemonic.startswith(("ldr", "str", "ldp", "stp")):
        forms += [f"[x14, #{step * size}]!", f"[x14], {step * size}"]
    if mnemonic.startswith(("ldr", "str")):
        forms += [f"[x14, {index} {size.bit_length() - 1}]" for index in ("x15, lsl", "w15, sxtw")]
    name = mnemonic if is_signed else mnemonic + suffix(size)
    # One in four goes to an array of wider elements, and so may overlap another.
    base = BASES[8 if random.random() < 0.25 else size]
    code = [f"add x14, {base}, {size}", f"mov x15, {step}", f"{name} {', '.join(values)}, {random.choice(forms)}"]
    return [*code, f"sub x17, x14, {base}"]


def suffix(size: int) -> str:
    return {1: "b", 2: "h"}.get(size, "")


def atomic(random: Random, mnemonic: str) -> list[str]:
    size = random.choice(SIZES)
    first, second, base = register(random, size), register(random, size), f"[{BASES[size]}]"
    if mnemonic in EXCLUSIVES:
        load, store = (mnemonic, "stxr") if mnemonic.startswith("ld") else ("ldxr", mnemonic)
        old = f"{first[0]}15"
        pair = [f"{load}{suffix(size)} {old}, {base}", f"{store}{suffix(size)} w14, {first}, {base}"]
        return ["2:", *pair, "cbnz w14, 2b", f"mov {second}, {old}"]
    if mnemonic.startswith("st"):
        return [f"{mnemonic}{random.choice(('', 'l'))}{suffix(size)} {first}, {base}"]
    # Half of the comparisons are to succeed.
    code = [f"ldr{suffix(size)} {first}, {base}"] * (mnemonic == "cas" and random.random() < 0.5)
    return [*code, f"{mnemonic}{random.choice(('', 'a', 'l', 'al'))}{suffix(size)} {first}, {second}, {base}"]


def atomic_pair(random: Random, mnemonic: str) -> list[str]:
    size = random.choice((4, 8))
    base = f"[{BASES[random.choice((size, 8))]}]"
    # `casp` takes registers that lie side by side, from an even one on.
    first, second = (f"{'x' if size == 8 else 'w'}{even}, {'x' if size == 8 else 'w'}{even + 1}"
                     for even in random.sample(VALUES[::2], 2))
    if mnemonic.startswith("casp"):
        return [f"ldp {first}, {base}"] * (random.random() < 0.5) + [f"{mnemonic} {first}, {second}, {base}"]
    load, store = (mnemonic, "stxp") if mnemonic.startswith("ld") else ("ldxp", mnemonic)
    return ["2:", f"{load} {first}, {base}", f"{store} w14, {second}, {base}", "cbnz w14, 2b"]


def branch(random: Random, mnemonic: str) -> list[str]:
    size, target = random.choice((4, 8)), random.choice(("1f", ".+8"))
    operands = {"c": [register(random, size)], "t": [register(random, size), operand(random, "b", size)]}
    name = mnemonic.replace(".cond", random.choice((".", "")) + random.choice(CONDITIONS))
    return [f"{name} {', '.join([*operands.get(mnemonic[0], []), target])}", "mvn x17, x17", "1:"]


def use(random: Random, mnemonic: str) -> list[str]:
    if mnemonic in SHAPES:
        size, shape = random.choice((4, 8)), random.choice(SHAPES[mnemonic])
        return [f"{mnemonic} {', '.join(operand(random, letter, size) for letter in shape)}"]
    if mnemonic in ATOMIC_PAIRS:
        return atomic_pair(random, mnemonic)
    if mnemonic == "adr":
        return ["adr x14, m4+4", f"ldr {register(random, 4)}, [x14]"]
    if mnemonic == "adrp":
        load = random.choice((["ldr w17, [x14, #:lo12:m4+8]"], ["add x14, x14, :lo12:m4+8", "ldr w17, [x14]"]))
        return ["adrp x14, m4+8", *load]
    return (branch if mnemonic in BRANCHES else atomic if mnemonic in EXCLUSIVES + ATOMICS else access)(random, mnemonic)


def program(random: Random, mnemonic: str) -> Program:
    registers = {f"X{number}": edge_value(random, 8) for number in (*VALUES, 16, 17)}
    code = ["cmp x16, x17"]
    for chosen in [*random.choices(MNEMONICS, k=random.randrange(3)), mnemonic]:
        code += use(random, chosen)
    code.append("mov x16, 0")
    for flag in ("mi", "eq", "cs", "vs"):
        code += [f"cset x15, {flag}", "add x16, x15, x16, lsl 1"]
    pointers = {base.upper(): f"m{size}" for size, base in BASES.items()}
    return Program(registers, arrays(random, SIZES, ELEMENTS), pointers, code, code)


def before(program: Program) -> list[str]:
    def store(size: int, offset: int) -> str:
        return f"str{suffix(size)} {'x' if size == 8 else 'w'}0, [{BASES[size]}, {offset}]"

    return first_values(program, lambda register, value: f"ldr {register}, ={value}", store)


def after(program: Program, length: int) -> list[str]:
    stores = [f"str {register}, [x14, {8 * index}]" for index, register in enumerate(program.registers)]
    write = ["mov x8, 64", "mov x0, 1", "mov x1, x14", f"mov x2, {length}", "svc 0"]
    return ["ldr x14, =results", *stores, *write, "b 9f", ".ltorg", "9:"]


AARCH64 = InstructionSet(
    header="AArch64",
    word=8,
    module="aarch64",
    without_values=frozenset(
        "ret retaa retab br dmb dsb isb clrex nop yield wfe wfi sev sevl hint bti csdb prfm prfum paciasp pacibsp autiasp "
        # Debian's qemu has no `abs`, which is of Armv8.9.
        "autibsp brk udf abs".split()
    ),
    mnemonics=MNEMONICS,
    program=program,
    before=before,
    after=after,
    exit=["mov x8, 93", "mov x0, 0", "svc 0"],
    preamble=[],
    assembler=["aarch64-linux-gnu-as", "-march=armv8.4-a"],
    linker=["aarch64-linux-gnu-ld"],
    emulator=["qemu-aarch64", "-cpu", "max"],
)
