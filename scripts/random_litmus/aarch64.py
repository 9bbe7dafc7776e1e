"""Random AArch64 tests."""

from . import arm_family

CONDITIONS = ["EQ", "NE", "GE", "LT", "HI"]
ORDERS = ["", "", "A", "L", "AL"]
OPERATIONS = ["ADD", "EOR", "SET", "CLR", "SMAX", "UMIN"]
SELECTIONS = ["CSEL", "CSEL", "CSINC", "CSET"]
OPTIONS = ["SY", "SY", "LD", "ST", "ISH", "ISHLD", "ISHST"]


class Thread(arm_family.Thread):
    """One thread of AArch64."""

    RESULTS = [f"W{number}" for number in range(12)]
    BASES = ["X20", "X21", "X22"]
    VALUE, ZERO, SPARE = "W13", "W14", "W15"
    BARRIERS = [f"{barrier} {option}" for barrier in ("DMB", "DMB", "DSB") for option in OPTIONS]
    MNEMONICS = {
        *"mov add eor and cmp cbz cbnz tbz b.eq b.ne dmb dsb isb csel csinc cset".split(),
        *"ldr ldar ldapr str stlr ldxr ldaxr stxr stlxr cas casa casl casal swp swpa swpl swpal ldadd stadd".split(),
    }

    def observed(self, register: str) -> str:
        return register.replace("W", "X")

    def pick(self, source: str) -> str:
        self.draft.forks += 1
        mnemonic = self.rng.choice(SELECTIONS)
        operands = [] if mnemonic == "CSET" else self.rng.choices(["WZR", "WZR", *self.values], k=2)
        self.code.append(f"CMP {source},#{self.rng.randrange(2)}")
        self.code.append(f"{mnemonic} {','.join([self.SPARE, *operands, self.rng.choice(CONDITIONS)])}")
        return self.SPARE

    def branch(self, source: str, label: str) -> None:
        compared = [[f"CMP {source},#1", f"B.{condition} {label}"] for condition in ("EQ", "NE")]
        tested = [[f"CBZ {source},{label}"], [f"CBNZ {source},{label}"], [f"TBZ {source},#0,{label}"]]
        self.code += self.rng.choice(compared + tested)

    def address(self, base: str, adds_zero: bool) -> str:
        self.code += [f"ADD X16,{base},{self.ZERO},SXTW"] * adds_zero
        return "[X16]" if adds_zero else f"[{base}]"

    def access(self, writes: bool, base: str, adds_zero: bool) -> None:
        if self.chance(0.75):
            mnemonic, address = "STR" if writes else "LDR", f"[{base},{self.ZERO},SXTW]" if adds_zero else f"[{base}]"
        else:
            mnemonic, address = "STLR" if writes else self.rng.choice(["LDAR", "LDAPR"]), self.address(base, adds_zero)
        self.code.append(f"{mnemonic} {self.VALUE if writes else self.result()},{address}")

    def atomic(self, address: str) -> None:
        kind, order = self.rng.choice(["exclusive", "CAS", "CAS", "SWP", "LD", "ST"]), self.rng.choice(ORDERS)
        operation = self.rng.choice(["ADD", *OPERATIONS])
        if kind == "exclusive":
            self.draft.forks += 1
            self.code.append(f"LD{order.strip('L')}XR {self.result()},{address}")
            self.code.append(f"ST{order.strip('A')}XR {self.result()},{self.VALUE},{address}")
        elif kind == "CAS":
            self.draft.forks += 4
            expected = self.source() if self.values and self.chance(0.5) else f"#{self.rng.randrange(2)}"
            result = self.result_or_nothing()
            self.code += [f"MOV {result},{expected}"] * (result != "WZR")
            self.code.append(f"CAS{order} {result},{self.VALUE},{address}")
        elif kind == "ST":
            self.code.append(f"ST{operation}{order.strip('A')} {self.VALUE},{address}")
        else:
            mnemonic = "SWP" if kind == "SWP" else f"LD{operation}"
            self.code.append(f"{mnemonic}{order} {self.VALUE},{self.result_or_nothing()},{address}")

    def result_or_nothing(self) -> str:
        """The register for what an atomic instruction reads."""
        return "WZR" if self.chance(0.2) else self.result()
