#!/usr/bin/env python3
"""Tests the playground in a headless browser, from a file and with the network off.

It needs the page that scripts/build-playground.py writes, the Python package `selenium`, and a browser:
scripts/browser.py says which.

Usage: scripts/test-playground.py [unittest's options]
Set PLAYGROUND to test another page than target/playground.html, OVERTAKE to hold it to another binary than
target/release/overtake, and SCREENSHOTS to a folder to keep a picture of the page as each test leaves it.
"""

import unittest

from playground_tests.results import ResultsTest
from playground_tests.safety import SafetyTest
from playground_tests.steps import StepsTest
from playground_tests.work import WorkTest

__all__ = ["ResultsTest", "SafetyTest", "StepsTest", "WorkTest"]

if __name__ == "__main__":
    unittest.main()
