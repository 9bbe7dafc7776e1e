"""Finds the two checkers that the scripts compare."""

import argparse
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE_BINARY = ROOT / "target/release/overtake"


def command_line(description: str | None) -> argparse.ArgumentParser:
    """A command line with the option that `find` reads."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--overtake", metavar="PATH", help="default: target/release/overtake, then the one on PATH"
    )
    return parser


def find(parser: argparse.ArgumentParser, options: argparse.Namespace, needs_herd7: bool = True) -> tuple[str, str]:
    """The paths of herd7 and overtake. It is a wrong call if one that is needed cannot be run."""
    wanted = options.overtake or (str(RELEASE_BINARY) if RELEASE_BINARY.exists() else "overtake")
    herd7 = shutil.which("herd7") or (parser.error("herd7 is not on PATH") if needs_herd7 else "herd7")
    overtake = shutil.which(wanted) or parser.error(f"cannot run {wanted}: build it, or give --overtake")
    return herd7, overtake
