#!/usr/bin/env python3
"""Checks that each reachable condition in a folder of tests has a witness that replays.

Each witness must also be refused with a step left out, and on the test that `fence` has mended.

Usage: scripts/check-witnesses.py FOLDER [--overtake BINARY] [--models A,B]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ACCEPTED, REFUSED, NO_FENCES_WILL_DO = 0, 1, 1


class Failed(Exception):
    """A command ended in a way that it should not have."""


@dataclass(frozen=True)
class Overtake:
    """The binary under test."""

    binary: Path

    def run(self, *words: str, expect: tuple[int, ...] = (0,), given: str = "") -> str:
        """The standard output of a command that must exit with one of `expect`."""
        done = subprocess.run(
            [self.binary, *words], input=given, capture_output=True, text=True, check=False
        )
        if done.returncode not in expect:
            raise Failed(f"`{' '.join(words)}` exited with {done.returncode}: {done.stdout}{done.stderr}")
        return done.stdout

    def reachable(self, folder: str, models: str) -> list[tuple[str, str]]:
        """The path and the model of each result whose outcome can happen."""
        lines = self.run("check", folder, "-m", models, "--format", "json").splitlines()
        return [
            (result["path"], result["model"])
            for result in map(json.loads, lines)
            if "condition" in result
            and result["observation"] != ("Always" if result["condition"].startswith("forall") else "Never")
        ]

    def check_witness(self, path: str, model: str) -> bool:
        """Checks one witness, and tells whether fences could be found to refuse it."""
        text = self.run("explain", path, "-m", model, "-j", "1", "--format", "json")
        self.run("replay", path, "-", given=text, expect=(ACCEPTED,))

        witness = json.loads(text)
        if witness["steps"]:
            del witness["steps"][len(witness["steps"]) // 2]
            self.run("replay", path, "-", given=json.dumps(witness), expect=(REFUSED,))

        mended = self.run("fence", path, "-m", model, "-j", "1", "--format", "litmus", expect=(0, NO_FENCES_WILL_DO))
        if mended:
            with tempfile.NamedTemporaryFile("w", suffix=".litmus") as file:
                file.write(mended)
                file.flush()
                self.run("replay", file.name, "-", given=text, expect=(REFUSED,))
        return bool(mended)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder")
    parser.add_argument("--overtake", type=Path, default=Path(__file__).parent / "../target/release/overtake")
    parser.add_argument("--models", default="relaxed,power")
    arguments = parser.parse_args()
    overtake = Overtake(arguments.overtake)

    cases = overtake.reachable(arguments.folder, arguments.models)
    failures = fenced = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for (path, model), job in [(case, pool.submit(overtake.check_witness, *case)) for case in cases]:
            try:
                fenced += job.result()
            except Failed as failure:
                failures += 1
                print(f"{path} in {model}: {failure}", file=sys.stderr)
    print(f"{len(cases)} witnesses, {fenced} of them also tried on the fenced test: {failures} failed")
    return 1 if failures or not cases else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Failed, OSError) as error:
        sys.exit(str(error))
