#!/usr/bin/env python3
"""Builds the playground: one HTML file that holds overtake as WebAssembly, its examples and its scripts.

It needs Rust with the target wasm32-unknown-unknown. If the Rust on PATH lacks that, it gets a toolchain from
conda-forge where micromamba is at hand, and otherwise has rustup add the target.

Usage: scripts/build-playground.py [-o FILE] [--toolchain rustup|conda-forge]
"""

import argparse
import base64
import gzip
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "crates/overtake-playground/page"
REPORT = ROOT / "crates/overtake-explain/src/report"
SUITE = ROOT / "litmus-suite"

TARGET = "wasm32-unknown-unknown"
# As much as the native workers have: `STACK_BYTES` in overtake-engine.
STACK_BYTES = 16 << 20

# A run and a cycle are shown by the same code as in the HTML report.
STYLES = [REPORT / "style/base.css", REPORT / "style/finding.css", PAGE / "style.css"]
# They make one module, in which each file uses only those before it.
SCRIPTS = [REPORT / f"script/{name}.js" for name in ("dom", "picture", "witness", "why-not")] + [
    PAGE / f"script/{name}.js"
    for name in ("link", "searcher", "editor", "states", "by-hand", "shelf", "inputs", "results", "main")
]

# The headings of the examples. Any other folder of classics goes by its own name.
HEADINGS = {
    "classic/ppc": "PowerPC",
    "classic/x86": "x86",
    "classic/aarch64": "AArch64",
    "classic/riscv": "RISC-V",
    "classic/arm": "ARM",
    "classic/c11": "C11",
    "paper": "ML: the paper's tests",
    "algorithms": "ML: algorithms",
}


def has_target() -> bool:
    """Whether the Rust on PATH can build for WebAssembly."""
    if not shutil.which("rustc"):
        return False
    folder = subprocess.check_output(["rustc", "--print", "target-libdir", "--target", TARGET], text=True)
    return Path(folder.strip()).is_dir()


def from_conda_forge() -> Path:
    """The folder of programs of a toolchain that has the least Rust that Cargo.toml states."""
    version = re.findall(r'^rust-version = "(.*)"$', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0]
    prefix = ROOT / f"target/rust-{version}"
    if not (prefix / "lib/rustlib" / TARGET).is_dir():
        # .ci/minimum-rust may have put the same Rust there already.
        verb = "install" if (prefix / "conda-meta").is_dir() else "create"
        options = ["--quiet", "--yes", "--prefix", str(prefix), "--channel", "conda-forge"]
        packages = [f"rust={version}", f"rust-std-{TARGET}={version}"]
        subprocess.run(["micromamba", verb, *options, *packages], check=True, stdout=subprocess.DEVNULL)
    return prefix / "bin"


def find_cargo(toolchain: str | None) -> tuple[str, dict[str, str]]:
    """A `cargo` that can build for WebAssembly, and what it needs in its environment."""
    if toolchain is None and has_target():
        return "cargo", {}
    if toolchain == "conda-forge" or toolchain is None and shutil.which("micromamba"):
        programs = from_conda_forge()
        return str(programs / "cargo"), {"RUSTC": str(programs / "rustc")}
    if not shutil.which("rustup"):
        sys.exit(f"error: this needs Rust with the target {TARGET}: install rustup or micromamba")
    subprocess.run(["rustup", "target", "add", TARGET], check=True)
    return "cargo", {}


def build_wasm(toolchain: str | None) -> bytes:
    cargo, environment = find_cargo(toolchain)
    # A folder of its own, since another toolchain would have cargo rebuild what the native builds share with it.
    folder = ROOT / "target/wasm"
    command = [cargo, "rustc", "--locked", "--package", "overtake-playground", "--crate-type", "cdylib"]
    command += ["--profile", "playground", "--target", TARGET, "--target-dir", str(folder)]
    command += ["--", "-C", f"link-arg=-zstack-size={STACK_BYTES}"]
    # The messages of panics name source files. A page that is passed on should not name its builder's folders.
    cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    environment["CARGO_ENCODED_RUSTFLAGS"] = f"--remap-path-prefix={cargo_home}=cargo"
    subprocess.run(command, check=True, cwd=ROOT, env=os.environ | environment)
    return (folder / TARGET / "playground/overtake_playground.wasm").read_bytes()


def examples() -> list[dict[str, object]]:
    classics = sorted(folder.relative_to(SUITE).as_posix() for folder in (SUITE / "classic").iterdir() if folder.is_dir())
    groups: list[dict[str, object]] = []
    for folder in dict.fromkeys([*HEADINGS, *classics]):
        files = sorted((SUITE / folder).glob("*.litmus"), key=lambda file: file.stem.lower())
        tests = [{"id": f"{folder}/{file.stem}", "name": file.stem, "text": file.read_text("utf-8")} for file in files]
        if tests:
            groups.append({"heading": HEADINGS.get(folder, folder), "tests": tests})
    return groups


def digest(text: str) -> str:
    """What a Content-Security-Policy knows an inline script or style by."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def assemble(wasm: bytes) -> str:
    style, script = ("\n".join(file.read_text("utf-8") for file in files) for files in (STYLES, SCRIPTS))
    data = {
        "examples": examples(),
        "skeletons": [{"language": file.stem, "text": file.read_text("utf-8")} for file in sorted(PAGE.glob("skeletons/*"))],
        "worker": (PAGE / "worker.js").read_text("utf-8"),
        "wasm": base64.b64encode(gzip.compress(wasm, mtime=0)).decode(),
    }
    # Nothing may be fetched or sent, and only the page's own script runs. Its worker inherits all this.
    policy = (
        f"default-src 'none'; script-src {digest(script)} 'wasm-unsafe-eval'; style-src {digest(style)};"
        " worker-src blob:; img-src data:; base-uri 'none'; form-action 'none'"
    )
    # In JSON, `<` stands only in strings, so this keeps any text from closing its element.
    parts = {"policy": policy, "style": style, "script": script, "data": json.dumps(data).replace("<", "\\u003c")}
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (PAGE / "page.html").read_text("utf-8"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "target/playground.html", metavar="FILE")
    parser.add_argument("--toolchain", choices=["rustup", "conda-forge"], help="where to get Rust for WebAssembly")
    options = parser.parse_args()
    try:
        page = assemble(build_wasm(options.toolchain)).encode()
        options.output.write_bytes(page)
    except (OSError, subprocess.CalledProcessError) as cause:
        sys.exit(f"error: {cause}")
    print(f"Wrote {options.output}, {len(page) / 1e6:.1f} MB. Open it in a browser.")


if __name__ == "__main__":
    main()
