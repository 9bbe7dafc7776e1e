"""ARM programs. The assembler is told which of the two encodings each is in."""

from random import Random

from .program import InstructionSet, Program, arrays, by_name, edge_value, first_values

VALUES = range(6)
SIZES = (1, 2, 4)
# r8 to r10 point at the arrays, r11 and r12 make addresses, r6 gets the flags, and r7 how far an address moved.
BASES = {1: "r8", 2: "r9", 4: "r10"}
ELEMENTS = 6
CONDITIONS = "eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le".split()

# Each letter is an operand, as `operand` says. Those in the first table may also end in `s`.
WITH_FLAGS = by_name({
    "ro": "mov mvn add sub and orr",
    "rro": "add sub adc sbc rsb rsc and orr eor bic",
    "rr": "neg rrx lsl",
    "rrr": "lsl lsr asr ror mul",
    "rrb": "lsl lsr asr ror",
    "rrrr": "mla",
})
SHAPES = WITH_FLAGS | by_name({
    "rv": "movw movt",
    "ro": "cmp cmn tst teq",
    "rr": "clz rbit rev rev16 revsh",
    "rrr": "sdiv udiv smmul smulbb smulbt smultb smultt",
    "rrrr": "mls smmla smlabb smlabt smlatb smlatt",
    "prr": "umull smull umlal smlal umaal",
    "re": "sxtb sxth uxtb uxth",
    "rre": "sxtab sxtah uxtab uxtah",
    "rrf": "ubfx sbfx bfi",
    "rf": "bfc",
    "rbs": "ssat usat",
    "rrl": "pkhbt",
    "rra": "pkhtb",
})
THUMB = by_name({"rrr": "orn", "rri": "addw subw"})
ACCESSES = "ldr ldrb ldrh ldrsb ldrsh ldrd str strb strh strd".split()
EXCLUSIVES = [stem + size for stem in ("ldrex", "strex") for size in ("", "b", "h")]
MULTIPLES = [stem + step for stem in ("ldm", "stm") for step in ("", "ia", "ib", "da", "db", "fd")]
ARM_MNEMONICS = [*SHAPES, *ACCESSES, *EXCLUSIVES, *MULTIPLES, "push", "pop", "b"]
MNEMONICS = [*ARM_MNEMONICS, *THUMB, "cbz", "cbnz"]


def register(random: Random) -> str:
    return f"r{random.choice(VALUES)}"


def operand(random: Random, letter: str) -> str:
    own, lowest, shift = register(random), random.randrange(32), random.choice(("lsl", "lsr", "asr", "ror"))
    rotated = edge_value(random, 1) << random.randrange(0, 32, 2)
    shifts = ["", f", {shift} #{max(lowest, 1)}", f", {shift} {register(random)}", ", rrx"]
    choices = {
        "r": own,
        "p": ", ".join(f"r{number}" for number in random.sample(VALUES, 2)),
        "o": random.choice([f"#{(rotated | rotated >> 32) % (1 << 32)}", *(own + suffix for suffix in shifts)]),
        "e": own + random.choice(("", ", ror #8", ", ror #16", ", ror #24")),
        "s": own + random.choice(("", f", lsl #{lowest}", f", asr #{max(lowest, 1)}")),
        "l": own + random.choice(("", f", lsl #{lowest}")),
        "a": f"{own}, asr #{max(lowest, 1)}",
        "v": f"#{edge_value(random, 2)}",
        "i": f"#{random.randrange(4096)}",
        "b": f"#{max(lowest, 1)}",
        "f": f"#{lowest}, #{random.randint(1, 32 - lowest)}",
    }
    return choices[letter]


def computation(random: Random, name: str, shape: str) -> str:
    operands = [operand(random, letter) for letter in shape]
    # The short form, with the target as its first source, has no shift.
    if shape == "ro" and not name.startswith(("m", "c", "t")):
        operands[1] = operands[1].split(",")[0]
    return f"{name} {', '.join(operands)}"


def size_of(mnemonic: str) -> int:
    return {"b": 1, "h": 2}.get(mnemonic[-1], 4)


def access(random: Random, mnemonic: str, condition: str) -> list[str]:
    """An access near the middle of an array, and then the distance by which it moved its base."""
    size, step = size_of(mnemonic) if mnemonic in ACCESSES else 4, random.choice((-1, 0, 1))
    if mnemonic in MULTIPLES:
        listed = ", ".join(f"r{number}" for number in sorted(random.sample(VALUES, 2)))
        operands = f"r11{random.choice(('', '!'))}, {{{random.choice((listed, 'r2-r3'))}}}"
    else:
        value = random.choice(("r0, r1", "r2, r3", "r4")) if mnemonic.endswith("d") else register(random)
        forms = [f"[r11, #{step * size}]", "[r11, r12]", "[r11, -r12]"]
        forms += ["[r11, r7, lsl #2]"] * (mnemonic in ("ldr", "str"))
        forms += [*(f"{form}!" for form in forms), "[r11]", f"[r11], #{step * size}", "[r11], r12"]
        operands = f"{value}, {random.choice(forms)}"
    start = [f"add r11, {BASES[size]}, #{2 * size}", f"mov r12, #{step * size}", f"mov r7, #{step}"]
    return [*start, f"{mnemonic}{condition} {operands}", f"sub r7, r11, {BASES[size]}"]


def use(random: Random, mnemonic: str) -> list[str]:
    condition = random.choice(CONDITIONS) if random.random() < 0.3 else ""
    target, source = register(random), register(random)
    if mnemonic in SHAPES:
        flags = "s" if mnemonic in WITH_FLAGS and random.random() < 0.6 else ""
        return [computation(random, mnemonic + flags + condition, random.choice(SHAPES[mnemonic]))]
    if mnemonic in THUMB:
        return [f"it {condition}"] * bool(condition) + [computation(random, mnemonic + condition, THUMB[mnemonic][0])]
    if mnemonic in EXCLUSIVES:
        suffix, base = mnemonic[5:], BASES[size_of(mnemonic)]
        pair = [f"ldrex{suffix} r12, [{base}]", f"strex{suffix} r11, {source}, [{base}]"]
        return ["2:", *pair, "cmp r11, #0", "bne 2b", f"mov {target}, r12"]
    if mnemonic in ("push", "pop"):
        return ["push {r0, r2, r5}", "pop {r1-r3}"]
    if mnemonic in ("b", "cbz", "cbnz"):
        return [f"b{random.choice(CONDITIONS)} 1f" if mnemonic == "b" else f"{mnemonic} {source}, 1f", "mvn r7, r7", "1:"]
    return access(random, mnemonic, condition)


def program(random: Random, mnemonic: str) -> Program:
    registers = {f"R{number}": edge_value(random, 4) for number in (*VALUES, 6, 7)}
    is_thumb = mnemonic not in ARM_MNEMONICS
    chosen = [*random.choices(ARM_MNEMONICS, k=0 if is_thumb else random.randrange(3)), mnemonic]
    own = [line for name in chosen for line in use(random, name)]
    flags = ["mov r6, #0", *(f"orr{flag} r6, r6, #{1 << bit}" for bit, flag in enumerate(("mi", "eq", "cs", "vs")))]
    switched = ["blx 7f", "b 8f", ".thumb", ".thumb_func", "7:", *own, "bx lr", ".arm", ".balign 4", "8:"]
    pointers = {base.upper(): f"m{size}" for size, base in BASES.items()}
    column, assembly = (["cmp r6, r7", *code, *flags] for code in (own, switched if is_thumb else own))
    return Program(registers, arrays(random, SIZES, ELEMENTS), pointers, column, assembly)


def before(program: Program) -> list[str]:
    return first_values(
        program,
        lambda register, value: f"ldr {register}, ={value}",
        lambda size, offset: f"{('strb', 'strh', 'str')[SIZES.index(size)]} r0, [{BASES[size]}, #{offset}]",
    )


def after(program: Program, length: int) -> list[str]:
    write = ["mov r7, #4", "mov r0, #1", "mov r1, r11", f"mov r2, #{length}", "svc 0"]
    return ["ldr r11, =results", f"stm r11, {{{', '.join(program.registers)}}}", *write, "b 9f", ".ltorg", "9:"]


ARM = InstructionSet(
    header="ARM",
    word=4,
    module="arm",
    without_values=frozenset("bx dmb dsb isb clrex nop yield wfe wfi sev pld pldw pli udf bkpt trap".split()),
    mnemonics=MNEMONICS,
    program=program,
    before=before,
    after=after,
    exit=["mov r7, #1", "mov r0, #0", "svc 0"],
    preamble=[".syntax unified", ".arm"],
    assembler=["arm-linux-gnueabihf-as", "-march=armv7ve", "--no-warn"],
    linker=["arm-linux-gnueabihf-ld"],
    emulator=["qemu-arm"],
)
