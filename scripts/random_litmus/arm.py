"""Random ARM tests."""

from . import arm_family

CONDITIONS = ["EQ", "NE"]


class Thread(arm_family.Thread):
    """One thread of ARM."""

    RESULTS = [f"R{number}" for number in range(7)]
    BASES = ["R10", "R11", "R12"]
    VALUE, ZERO, SPARE = "R7", "R8", "R9"
    BARRIERS = ["DMB", "DMB", "DMB ISH", "DSB", "DMB ST", "DSB ST"]
    MNEMONICS = set("mov moveq movne add eor and cmp beq bne dmb dsb isb ldr ldreq ldrne str streq strne ldrex strex".split())

    def condition(self, source: str) -> str:
        """Compares `source` with a number, and gives a condition for what follows."""
        self.code.append(f"CMP {source},#{self.rng.randrange(2)}")
        return self.rng.choice(CONDITIONS)

    def pick(self, source: str) -> str:
        self.draft.forks += 1
        self.code.append(f"MOV {self.SPARE},{self.rng.choice(['#0', *self.values])}")
        self.code.append(f"MOV{self.condition(source)} {self.SPARE},{self.rng.choice(['#1', *self.values])}")
        return self.SPARE

    def branch(self, source: str, label: str) -> None:
        self.code.append(f"B{self.condition(source)} {label}")

    def address(self, base: str, adds_zero: bool) -> str:
        self.code += [f"ADD {self.ZERO},{base},{self.ZERO}"] * adds_zero
        return f"[{self.ZERO if adds_zero else base}]"

    def access(self, writes: bool, base: str, adds_zero: bool) -> None:
        condition = self.condition(self.source()) if self.values and self.chance(0.05, picks=0.4) else ""
        self.draft.forks += bool(condition)
        address = f"[{base},{self.ZERO}]" if adds_zero else f"[{base}]"
        self.code.append(f"STR{condition} {self.VALUE},{address}" if writes else f"LDR{condition} {self.result()},{address}")

    def atomic(self, address: str) -> None:
        self.draft.forks += 1
        self.code.append(f"LDREX {self.result()},{address}")
        self.code.append(f"STREX {self.result()},{self.VALUE},{address}")
