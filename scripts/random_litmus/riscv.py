"""Random RISC-V tests."""

from . import load_store

SIDES = ["r", "w", "rw", "rw"]
ORDERS = ["", "", "", ".aq", ".rl", ".aq.rl"]
OPERATIONS = ["swap", "swap", "add", "or", "xor", "max"]


class Thread(load_store.Thread):
    """One thread of RISC-V. Its registers go by both kinds of name."""

    RESULTS = [*(f"a{number}" for number in range(8)), "x28", "x29", "x30", "x31"]
    BASES = ["s0", "s1", "x18"]
    VALUE, ZERO, SPARE = "t0", "t1", "x7"
    BARRIERS = [*(f"fence {before},{after}" for before in SIDES for after in SIDES), "fence.tso", "fence.tso"]
    ISYNC = "fence.i"
    MNEMONICS = {
        *"li addi add xor andi slti beq bne blt fence fence.tso fence.i lw lw.aq sw sw.rl".split(),
        *"lr.w lr.w.aq sc.w sc.w.rl amoswap.w amoswap.w.aq amoswap.w.rl amoswap.w.aq.rl amoadd.w amoor.w".split(),
    }

    def move(self, target: str, number: int) -> str:
        return f"li {target},{number}"

    def add(self, target: str, source: str, number: int) -> str:
        return f"addi {target},{source},{number}"

    def zero(self, target: str, source: str) -> None:
        self.code.append(f"xor {target},{source},{source}" if self.chance(0.8) else f"andi {target},{source},128")

    def pick(self, source: str) -> str:
        self.code.append(f"slti {self.SPARE},{source},1")
        return self.SPARE

    def branch(self, source: str, label: str) -> None:
        self.code.append(f"{self.rng.choice(['beq', 'bne', 'blt'])} x0,{source},{label}")

    def address(self, base: str, adds_zero: bool) -> str:
        self.code += [f"add {self.ZERO},{base},{self.ZERO}"] * adds_zero
        return f"0({self.ZERO if adds_zero else base})"

    def access(self, writes: bool, base: str, adds_zero: bool) -> None:
        address, is_plain = self.address(base, adds_zero), self.chance(0.75)
        if writes:
            self.code.append(f"{'sw' if is_plain else 'sw.rl'} {self.VALUE},{address}")
        else:
            self.code.append(f"{'lw' if is_plain else 'lw.aq'} {self.result()},{address}")

    def atomic(self, address: str) -> None:
        if self.chance(0.4):
            self.draft.forks += 1
            self.code.append(f"lr.w{self.rng.choice(ORDERS)} {self.result()},{address}")
            # herd7 takes no notice of `.aq` alone on an `sc`.
            order = self.rng.choice([order for order in ORDERS if order != ".aq"])
            self.code.append(f"sc.w{order} {self.result()},{self.VALUE},{address}")
        else:
            mnemonic = f"amo{self.rng.choice(OPERATIONS)}.w{self.rng.choice(ORDERS)}"
            self.code.append(f"{mnemonic} {'zero' if self.chance(0.2) else self.result()},{self.VALUE},{address}")
