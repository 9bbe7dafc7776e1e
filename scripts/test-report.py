#!/usr/bin/env python3
"""Tests `overtake report` in headless Chromium.

It needs `chromium` and `chromedriver` on PATH, and the Python package `selenium`.

Usage: scripts/test-report.py [unittest's options]
Set OVERTAKE to test another binary than target/release/overtake, and SCREENSHOTS to a folder to keep
a picture of the page as each test leaves it.
"""

import subprocess
import unittest
from pathlib import Path

from browser import OVERTAKE, PageTest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

WITNESSES = 60
WAITS = "PPC Waits\n{ 0:r2=x; }\nP0 ;\nL: lwz r1,0(r2) ;\ncmpwi r1,0 ;\nbeq L ;\nexists (x=1)\n"
AWKWARD_NAME = "</script><script>document.title='ran'</script><b>\"&amp"


def make_report(folder: Path) -> Path:
    """A report on four families and one awkward test, in two models."""

    def overtake(*words: str) -> str:
        return subprocess.run([OVERTAKE, *words], cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    overtake("generate", "--family", "MP,SB,LB,WRC", "-o", "tests")
    rest = overtake("generate", "SB").split("\n", 1)[1]
    (folder / "it's awkward.litmus").write_text(f"PPC {AWKWARD_NAME}\n{rest}")
    results = overtake("check", "it's awkward.litmus", "tests", "-m", "power,relaxed", "--format", "json")
    (folder / "results.json").write_text(results)
    overtake("report", "results.json", "--witnesses", str(WITNESSES), "-o", "few.html")
    overtake("report", "results.json", "-o", "report.html")
    # Enough tests for the details of the last ones to be compressed. The very last hangs.
    (folder / "waits.litmus").write_text(WAITS)
    many = overtake("check", *["tests"] * 20, "waits.litmus", "--format", "json")
    (folder / "many.json").write_text(many)
    overtake("report", "many.json", "--witnesses", "0", "-o", "many.html")
    return folder / "report.html"


class ReportTest(PageTest):
    report: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.report = make_report(cls.folder)

    def setUp(self) -> None:
        self.load(self.report, width=1300)

    def names(self) -> list[str]:
        return self.texts("#tests a")

    def open(self, name: str) -> None:
        self.one("#search").send_keys(name)
        self.one("#tests a").click()
        WebDriverWait(self.browser, 10).until(lambda _: self.one("#detail").is_displayed())
        self.assertEqual(self.one("#name").text, name)

    def test_the_page_starts_with_a_summary_a_plot_and_the_differences(self) -> None:
        self.assertEqual(self.texts("#summary td:first-child"), ["power", "relaxed"])
        self.assertTrue(self.texts("#plot rect"))
        self.assertEqual(self.texts("#tests td:nth-child(2)")[0], "verdict")
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource')"), [])

    def test_a_test_of_a_large_report_opens_with_its_source_its_hang_and_its_warning(self) -> None:
        large = self.report.with_name("many.html")
        self.assertNotIn("PPC Waits", large.read_text())
        self.load(large, width=1300)
        Select(self.one("#filter")).select_by_visible_text("Some run hangs")
        self.assertEqual(self.names(), ["Waits"])
        self.open("Waits")
        self.assertIn("beq L", self.one("#source").text)
        self.assertRegex(self.one("#witness").text, r"(?s)Some run hangs.*Warning: ")

    def test_rows_come_a_page_at_a_time(self) -> None:
        self.assertEqual(len(self.names()), 100)
        self.one("#more").click()
        self.assertGreater(len(self.names()), 100)

    def test_search_needs_every_word(self) -> None:
        self.one("#search").send_keys("wrc LWSYNCS")
        self.assertEqual(self.names(), ["WRC+lwsyncs"])
        self.one("#search").send_keys("x")
        self.assertEqual(self.names(), [])

    def test_filter(self) -> None:
        Select(self.one("#filter")).select_by_visible_text("Verdicts differ")
        self.assertIn("MP+lwsync+addr", self.names())
        self.assertNotIn("MP", self.names())

    def test_sort_goes_both_ways(self) -> None:
        for descending in (True, False):
            self.one("#tests th:last-child button").click()
            sizes = [int(size.replace(",", "")) for size in self.texts("#tests td:last-child")]
            self.assertEqual(sizes, sorted(sizes, reverse=descending))

    def test_a_test_opens_to_its_source_states_and_picture(self) -> None:
        self.open("MP+lwsync+addr")
        self.assertIn("lwzx", self.one("#source").text)
        self.assertEqual(self.texts("#states .satisfying td"), ["no", "yes", "1", "0"])
        self.assertEqual(len(self.texts("#picture [data-operation]")), 4)
        self.one("#choices button").click()
        self.assertIn("overtake explain -m power tests/MP/MP+lwsync+addr.litmus", self.one("#witness").text)
        self.assertIn("W x=1 -lwsync-> W y=1 -rf-> R y=1 -addr-> R x=0 -fr-> W x=1", self.one("#witness").text)
        self.assertEqual(len(self.texts("#picture .cycle")), 4)
        self.one("#close").click()
        self.assertFalse(self.one("#detail").is_displayed())

    def test_a_witness_steps_forwards_and_back(self) -> None:
        self.open("WRC")
        self.one("#choices button:last-child").click()
        steps = len(self.texts("#steps tr"))
        self.assertFalse(self.one("#back").is_enabled())
        self.one("#next").click()
        first_store = self.texts("#store code")
        self.assertEqual(len(first_store), 1)
        self.assertRegex(self.one("#source .current").text, "stw|lwz")

        ActionChains(self.browser).send_keys(Keys.ARROW_RIGHT * steps).perform()
        self.assertIn(f"step {steps} of {steps}", self.one("#counter").text)
        self.assertEqual(self.one("#store").text, "empty")
        self.assertFalse(self.one("#next").is_enabled())

        for _ in range(steps - 1):
            self.one("#back").click()
        self.assertEqual(self.texts("#store code"), first_store)
        self.one("#steps tr:nth-child(7)").click()
        self.assertIn("step 7 of", self.one("#counter").text)
        self.assertEqual(len(self.texts("#picture .current")), 1)

    def test_a_name_stays_text(self) -> None:
        self.open(AWKWARD_NAME)
        self.assertIn(f"{AWKWARD_NAME} in power", self.texts("#picture text"))
        self.assertEqual(self.browser.title, "overtake report")
        self.assertEqual(self.texts("b"), [])

    def test_the_page_says_which_witnesses_it_carries(self) -> None:
        self.load(self.report.with_name("few.html"), width=1300)
        self.assertIn(f"carries {WITNESSES} witnesses, of", self.one("#carried").text)
        Select(self.one("#filter")).select_by_visible_text("With a witness")
        self.assertLessEqual(len(self.names()), WITNESSES)
        self.assertIn("MP+lwsync+addr", self.names())

    def test_nothing_sticks_out_of_a_narrow_screen(self) -> None:
        self.load(self.report, width=380)
        self.open("WRC")
        for selector in ("html", "#detail"):
            self.assertLessEqual(int(str(self.one(selector).get_property("scrollWidth"))), 380)


if __name__ == "__main__":
    unittest.main()
