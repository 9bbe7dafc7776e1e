#!/usr/bin/env python3
"""Tests the page of `overtake report` in a headless browser: its table, its addresses and its witnesses.

It needs what browser.py says, and the Python package `selenium`. test-report-results.py tests what the page says.

Usage: scripts/test-report.py [unittest's options]
Set OVERTAKE to test another binary than target/release/overtake, and SCREENSHOTS to a folder to keep
a picture of the page as each test leaves it.
"""

import json
import unittest
from pathlib import Path

from report_page import PHONE, WAITS, WIDE, ReportPageTest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

WITNESSES = 60
AWKWARD_NAME = "</script><script>document.title='ran'</script><b>\"&amp%#"


class ReportTest(ReportPageTest):
    """A report on four families and two odd tests, in two models."""

    report: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.overtake("generate", "--family", "MP,SB,LB,WRC", "-o", "tests")
        rest = cls.overtake("generate", "SB").split("\n", 1)[1]
        cls.write("it's awkward.litmus", f"PPC {AWKWARD_NAME}\n{rest}")
        cls.write("wide.litmus", cls.overtake("generate", "IRIW"))
        cls.store("results.json", "check", "it's awkward.litmus", "wide.litmus", "tests", "-m", "power,relaxed")
        cls.report = cls.make("report.html", "results.json")

    def setUp(self) -> None:
        self.load(self.report, WIDE)

    def test_the_page_starts_with_a_summary_a_plot_and_the_differences(self) -> None:
        self.assertEqual(self.texts("#summary td:first-child"), ["power", "relaxed"])
        self.assertTrue(self.texts("#plot rect"))
        self.assertEqual(self.texts("#tests td:nth-child(2)")[0], "verdict")
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource')"), [])

    def test_a_test_of_a_large_report_opens_with_its_source_its_hang_and_its_warning(self) -> None:
        # Enough tests for the details of the last ones to be compressed.
        self.write("waits.litmus", WAITS)
        self.store("many.json", "check", *["tests"] * 20, "waits.litmus")
        large = self.make("many.html", "many.json", "--witnesses", "0")
        self.assertNotIn("PPC Waits", large.read_text())
        self.load(large, WIDE)
        self.choose_filter("Some run hangs")
        self.assertEqual(self.names(), ["Waits"])
        self.open("Waits")
        self.assertIn("beq L", self.one("#source").text)
        self.assertRegex(self.one("#witness").text, r"(?s)some run hangs.*Warning: ")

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
        self.choose_filter("Verdicts differ")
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
        self.assertEqual(self.browser.title, f"{AWKWARD_NAME} in power – overtake report")
        self.assertEqual(self.texts("b"), [])
        self.browser.refresh()
        self.wait_for_test(AWKWARD_NAME)

    def test_the_page_says_which_witnesses_it_carries(self) -> None:
        self.load(self.make("few.html", "results.json", "--witnesses", str(WITNESSES)), WIDE)
        self.assertIn(f"carries {WITNESSES} witnesses, of", self.one("#carried").text)
        self.choose_filter("With a witness")
        self.assertLessEqual(len(self.names()), WITNESSES)
        self.assertIn("MP+lwsync+addr", self.names())
        self.load_test(self.folder / "few.html", "WRC")
        self.assertRegex(self.one("#left-out").text, "no picture.*--witnesses")

    def test_by_default_each_result_of_a_suite_of_800_tests_has_a_picture(self) -> None:
        self.store("large.json", "check", *["tests"] * (800 // len(list(self.folder.glob("tests/*/*"))) + 1), "-m", "power,relaxed")
        self.load(self.make("large.html", "large.json"), WIDE)
        tests = json.loads(self.texts("#data")[0])["tests"]
        self.assertGreater(len(tests), 800)
        for result in (result for test in tests for result in test["results"]):
            self.assertIn("<svg", json.dumps(result))

    def test_an_outcome_that_cannot_happen_has_a_picture_in_a_model_with_no_checks(self) -> None:
        self.load_test(self.report, "SB+syncs", "&model=relaxed")
        self.assertIn("SB+syncs in relaxed", self.texts("#picture text"))
        self.assertEqual(len(self.texts("#picture .cycle")), 4)

    def test_the_address_and_the_title_name_the_test_and_the_model(self) -> None:
        self.open("MP+lwsync+addr")
        self.one("#choices button").click()
        self.assertEqual(self.fragment(), "MP+lwsync+addr&model=power")
        self.assertEqual(self.browser.title, "MP+lwsync+addr in power – overtake report")
        self.browser.refresh()
        self.wait_for_test("MP+lwsync+addr")
        self.assertEqual(self.texts("#choices [aria-pressed=true]"), ["power Never"])
        self.one("#close").click()
        self.wait_until(lambda: self.browser.title == "overtake report")
        self.assertEqual(self.fragment(), "")

    def test_an_address_opens_the_same_test_in_another_report(self) -> None:
        self.store("other.json", "check", "tests/MP", "-m", "relaxed,power")
        self.load_test(self.make("other.html", "other.json"), "MP+lwsync+addr", "&model=power")
        self.assertEqual(self.texts("#choices [aria-pressed=true]"), ["power Never"])

    def test_namesakes_have_addresses_of_their_own(self) -> None:
        self.write("fenced.litmus", self.overtake("generate", "SB+syncs", "--name", "SB"))
        self.store("namesakes.json", "check", "tests/SB/SB.litmus", "fenced.litmus")
        self.load(self.make("namesakes.html", "namesakes.json"), WIDE)
        self.one("#tests tr:last-child a").click()
        self.wait_for_test("SB")
        self.assertEqual((self.fragment(), self.texts("#choices button")), ("SB&path=fenced.litmus", ["power Never"]))

    def test_a_row_number_is_still_an_address(self) -> None:
        name = self.names()[7]
        self.load(self.report, WIDE, "#7")
        self.wait_for_test(name)
        self.assertTrue(self.fragment().startswith(f"{name}&"))

    def test_an_unknown_address_says_so(self) -> None:
        for unknown in ("MP+nothing", "99999", "100%"):
            self.load(self.report, WIDE, f"#{unknown}")
            self.assertEqual(self.one("#unknown").text, f"This report has no test “{unknown}”.")
        self.open("MP")
        self.assertFalse(self.one("#unknown").is_displayed())
        self.load_test(self.report, "MP", "&model=tso")
        self.assertIn("no result of this test in “tso”", self.one("#content").text)

    def test_the_search_and_the_filter_survive_a_reload_and_back(self) -> None:
        self.choose_filter("Verdicts differ")
        self.one("#search").send_keys("MP+ addr")
        listed = self.names()
        self.assertIn("MP+lwsync+addr", listed)

        def assert_kept() -> None:
            self.wait_until(lambda: self.names() and not self.one("#detail").is_displayed())
            self.assertEqual(self.one("#search").get_property("value"), "MP+ addr")
            self.assertEqual((self.texts("#filter :checked"), self.names()), (["Verdicts differ"], listed))

        self.browser.refresh()
        assert_kept()
        self.one("#tests a").click()
        self.wait_for_test(listed[0])
        self.browser.refresh()
        self.browser.back()
        assert_kept()
        self.browser.get("about:blank")
        self.browser.back()
        assert_kept()

    def test_a_pattern_fits_the_names_that_it_does_after_name(self) -> None:
        for pattern in ("MP+*", "?B", "*+addr*s", "(*"):
            self.load(self.report, WIDE)
            self.one("#search").send_keys(pattern)
            lines = self.overtake("merge", "results.json", "--name", pattern, code=2 if pattern == "(*" else 0)
            self.assertEqual(set(self.names()), {json.loads(line)["name"] for line in lines.splitlines()})

    def test_enter_opens_the_first_result(self) -> None:
        self.one("#search").send_keys("wrc+syncs", Keys.ENTER)
        self.wait_for_test("WRC+syncs")

    def test_a_row_shows_that_it_differs_on_a_narrow_screen(self) -> None:
        self.load(self.report, PHONE)
        self.one("#search").send_keys("MP+lwsync+addr")
        self.assertRegex(self.one("#tests td").text, r"(?s)differs.*relaxed against power: was Never, now Sometimes; gained 1 state")
        self.assertEqual(self.one("#tests").get_property("scrollWidth"), self.one(".scroll:has(#tests)").get_property("clientWidth"))

    def test_the_arrow_keys_scroll_a_wide_picture_that_has_the_focus(self) -> None:
        self.load_test(self.report, "IRIW", width=PHONE)
        self.one("#choices button:last-child").send_keys(Keys.TAB)
        self.assertEqual(self.browser.switch_to.active_element, self.one("#picture"))
        ActionChains(self.browser).send_keys(Keys.ARROW_RIGHT).perform()
        self.assertIn("step 0 of", self.one("#counter").text)
        self.wait_until(lambda: self.one("#picture").get_property("scrollLeft"))

    def test_nothing_sticks_out_of_a_narrow_screen(self) -> None:
        self.load(self.report, PHONE)
        self.open("WRC")
        for selector in ("html", "#detail"):
            self.assertLessEqual(int(str(self.one(selector).get_property("scrollWidth"))), PHONE)


if __name__ == "__main__":
    unittest.main()
