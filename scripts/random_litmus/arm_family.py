"""What AArch64 and ARM spell alike."""

from . import load_store


class Thread(load_store.Thread):
    """One thread of either."""

    ISYNC = "ISB"

    def move(self, target: str, number: int) -> str:
        return f"MOV {target},#{number}"

    def add(self, target: str, source: str, number: int) -> str:
        return f"ADD {target},{source},#{number}"

    def zero(self, target: str, source: str) -> None:
        self.code.append(f"EOR {target},{source},{source}" if self.chance(0.8) else f"AND {target},{source},#128")
