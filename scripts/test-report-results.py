#!/usr/bin/env python3
"""Tests what the page of `overtake report` says of changes, of results that are no plain verdict, and of sizes.

Usage: as scripts/test-report.py, which tests the rest of the page.
"""

import shlex
import unittest
from pathlib import Path

from report_page import PHONE, WAITS, WIDE, ReportPageTest

WAKE_UP = """ML wake-up
{ asleep = 0; ready = 0; wake = 0; }
P0 { asleep := 1; if !ready = 0 then while !wake = 0 do () done }
P1 { ready := 1; if !asleep = 1 then wake := 1 }
exists (wake = 1)
"""
# It counts its passes, so each bound on its loop gives more states.
COUNTING = """PPC Counting
{ 0:r2=x; 1:r2=x; }
 P0           | P1           ;
 li r1,1      | L:           ;
 stw r1,0(r2) | addi r3,r3,1 ;
              | lwz r1,0(r2) ;
              | cmpwi r1,0   ;
              | beq L        ;
exists (1:r3=5)
"""
VARYING = """"sc, or anything"
include "cos.cat"
include "order.cat"
flag ~empty (if "wary" then rfe else 0) as talks
acyclic (if "strict" then order else 0) as sc
"""


class NightTest(ReportPageTest):
    """Since the baseline, one test was weakened, one strengthened, one added and one removed."""

    report: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.overtake("generate", "--family", "MP,SB", "--with", "po,addr,lwsync,sync", "-o", "tests")
        cls.overtake("check", "tests", "--expect", "base.json", "--accept")
        cls.store("last-night.json", "check", "tests", "--expect", "base.json")
        cls.write("tests/MP/MP+lwsync+addr.litmus", cls.overtake("generate", "MP", "--name", "MP+lwsync+addr"))
        cls.write("tests/SB/SB.litmus", cls.overtake("generate", "SB+syncs", "--name", "SB"))
        cls.write("tests/LB.litmus", cls.overtake("generate", "LB"))
        (cls.folder / "tests/MP/MP+syncs.litmus").unlink()
        cls.store("tonight.json", "check", "tests", "--expect", "base.json", code=1)
        cls.report = cls.make("report.html", "tonight.json")

    def test_the_headline_counts_the_changes_and_the_filters_list_them(self) -> None:
        for report in (self.report, self.make("two.html", "last-night.json", "tonight.json")):
            self.load(report, WIDE)
            self.assertIn("2 changed, 1 new, 1 gone.", self.one("#headline").text)
            changed = ["MP+lwsync+addr", "SB"]
            for title, names in [("New", ["LB"]), ("Gone", ["MP+syncs"]), ("Changed, new or gone", [*changed, "LB", "MP+syncs"])]:
                self.choose_filter(title)
                self.assertCountEqual(self.names(), names)
            self.one("#headline a").click()
            self.assertCountEqual(self.names(), changed)

    def test_a_test_opens_in_the_model_in_which_it_has_changed(self) -> None:
        self.store("both.json", "check", "tests", "-m", "relaxed")
        self.write("both.json", (self.folder / "both.json").read_text() + (self.folder / "base.json").read_text())
        self.store("models.json", "check", "tests", "-m", "relaxed,power", "--expect", "both.json", code=1)
        self.load_test(self.make("models.html", "models.json"), "MP+lwsync+addr")
        self.assertEqual(self.fragment(), "MP+lwsync+addr&model=power")

    def test_a_quiet_night_says_so(self) -> None:
        self.load(self.make("quiet.html", "last-night.json"), WIDE, "?filter=changed")
        self.assertIn("None has changed, is new or is gone.", self.one("#headline").text)
        self.assertEqual(self.names(), [])

    def test_each_change_is_in_words_on_a_narrow_screen_too(self) -> None:
        self.load(self.report, PHONE, "?search=SB&filter=changed")
        self.assertRegex(self.one("#tests td").text, "SB changed\nwas Sometimes, now Never; lost 1 state")
        self.load_test(self.report, "SB", width=PHONE)
        self.assertRegex(self.one("#changes").text, "was Sometimes, now Never\nlost 0:r3=0; 1:r3=0;")
        self.load_test(self.report, "MP+syncs")
        self.assertIn("gone: it was expected, but has no result", self.one("#changes").text)

    def test_a_result_of_a_test_that_has_since_changed_says_so_and_has_no_command(self) -> None:
        for earlier, words in [("last-night.json", "The test has changed since"), ("base.json", "has changed since")]:
            self.load_test(self.make("edited.html", earlier, "tonight.json"), "SB")
            self.assertNotIn("has changed since", self.one("#witness").text)
            self.one("#choices button").click()
            self.assertIn(words, self.one("#witness").text)
            self.assertEqual(self.texts(".command"), [])


class ResultTest(ReportPageTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.write("wake-up.litmus", WAKE_UP)
        cls.write("counting.litmus", COUNTING)
        cls.write("varying.cat", VARYING)
        cls.write("my parts/order.cat", "let order = po | rf | co | fr\n")
        cls.write("SB.litmus", cls.overtake("generate", "SB"))

    def marked_lines(self) -> list[str]:
        return [line.strip() for line in self.texts("#source .at-fault")]

    def run_command(self, code: int = 0) -> str:
        return self.overtake(*shlex.split(self.texts(".command")[0])[1:], code=code)

    def test_a_hang_is_a_difference_with_its_sentence_and_its_line(self) -> None:
        self.store("hang.json", "check", "wake-up.litmus", "-m", "sc,tso")
        self.load(self.make("hang.html", "hang.json"), WIDE, "?filter=differ")
        self.assertIn("differ in the hangs of 1 test", self.one("#headline").text)
        self.assertIn("tso against sc: now hangs", self.one("#tests td").text)
        self.load_test(self.folder / "hang.html", "wake-up", "&model=tso")
        self.assertIn(self.one("#witness .remark").text, self.overtake("check", "wake-up.litmus", "-m", "tso"))
        self.assertIn("at line 3", self.one("#witness .remark").text)
        self.assertEqual(self.marked_lines(), [WAKE_UP.splitlines()[2]])
        self.assertIn("spins for ever", self.run_command())

    def test_a_flag_is_shown_and_is_a_difference(self) -> None:
        check = ("check", "SB.litmus", "-m", "varying.cat", "-I", "my parts")
        self.store("calm.json", *check)
        self.store("wary.json", *check, "--variant", "wary")
        self.load(self.make("flag.html", "calm.json", "wary.json"), WIDE, "?filter=flags")
        self.assertRegex(self.one("#headline").text, "1 changed.*differ in the flags of 1 test")
        self.assertRegex(self.one("#tests tbody").text, "(?s)now raises the flag talks.*Sometimes flag talks")
        self.open("SB")
        self.assertEqual(self.texts("#witness .remark"), ["The model raises the flag talks."])

    def test_a_search_that_was_cut_short_rules_nothing_out(self) -> None:
        self.store("few.json", "check", "counting.litmus", code=3)
        self.store("more.json", "check", "counting.litmus", "--unroll", "3", code=3)
        report = self.make("cut.html", "few.json", "more.json")
        self.load(report, WIDE)
        self.assertRegex(self.one("#headline").text, "None has changed.*No difference was found.*1 test is cut short")
        self.open("Counting")
        self.assertEqual((self.texts("#states .lacks"), self.texts("#states .gained")), (["not known"], []))

    def test_an_undecided_result_has_the_sentences_of_check_and_its_line(self) -> None:
        self.store("bounded.json", "check", "counting.litmus", code=3)
        self.load_test(self.make("bounded.html", "bounded.json"), "Counting")
        verdict, cutoff = self.texts("#witness .remark")
        self.assertIn(f"{verdict}\n    {cutoff}", self.overtake("check", "counting.litmus", code=3).replace("`", ""))
        self.assertRegex(cutoff, r"^line \d: this loop was cut short")
        self.assertEqual(self.marked_lines(), [COUNTING.splitlines()[int(cutoff[5]) - 1].strip()])
        self.assertIn("--unroll", self.one("#left-out").text)

    def test_a_file_that_does_not_parse_is_shown_with_its_line_marked(self) -> None:
        self.write("broken.litmus", WAITS.replace("cmpwi r1,0", "cmpwi r1 0 ]"))
        self.store("broken.json", "check", "broken.litmus", code=2)
        self.load_test(self.make("broken.html", "broken.json"), "Waits")
        self.assertIn("broken.litmus:5", self.one(".error").text)
        self.assertEqual(self.marked_lines(), ["cmpwi r1 0 ] ;"])
        self.assertNotRegex(self.one("#content").text, "not found|has changed")

    def test_the_command_gives_the_same_verdict(self) -> None:
        self.store("strict.json", "check", "SB.litmus", "-m", "varying.cat", "-I", "my parts", "--variant", "strict")
        self.load_test(self.make("strict.html", "strict.json"), "SB")
        self.assertIn("cannot happen", self.run_command())
        self.store("unrolled.json", "check", "counting.litmus", "--unroll", "6", code=3)
        self.load_test(self.make("unrolled.html", "unrolled.json", "--witnesses", "0"), "Counting")
        self.assertIn("can happen", self.run_command())

    def test_a_suite_of_several_architectures_is_one_run(self) -> None:
        for arch in ("PPC", "X86", "AArch64", "RISCV", "ARM", "ML"):
            self.write(f"mixed/{arch}.litmus", self.overtake("generate", "--arch", arch, "MP", "--name", f"MP-{arch}"))
        self.store("mixed.json", "check", "mixed")
        self.load(self.make("mixed.html", "mixed.json"), WIDE)
        self.assertEqual(self.one("#headline").text, "6 tests in 1 run.")
        self.assertNotRegex(self.one("#tests").text, "not known|absent")
        self.assertIn("Never tso", self.texts("#tests td"))
        self.open("MP-X86")
        self.assertEqual(self.browser.title, "MP-X86 in tso – overtake report")

    def test_counts_are_plotted_alone_or_beside_results(self) -> None:
        self.overtake("generate", "--family", "IRIW", "--with", "po,sync", "-o", "iriw")
        self.store("iriw.json", "check", "iriw", "SB.litmus")
        self.store("sizes.json", "count", "iriw", "SB.litmus", "--strategy", "executions")
        for files in (["sizes.json"], ["iriw.json", "sizes.json"]):
            self.load(self.make("sizes.html", *files), WIDE)
            bars = ["1 test with 3 to 4 executions", "3 tests with 10 to 21 executions"]
            self.assertEqual(self.texts("#plot rect"), [f"executions in power: {bar}" for bar in bars])
            self.assertEqual(self.texts("#totals td"), ["executions in power", "4", "15", "16", "51"])
            self.open("IRIW+syncs")
            self.assertEqual(self.one("#sizes").text, "executions in power: 15")

    def test_a_count_keeps_all_its_digits(self) -> None:
        self.store("tree.json", "count", "SB.litmus", "-m", "relaxed", "--strategy", "tree")
        stored = (self.folder / "tree.json").read_text()
        self.write("tree.json", stored.replace('"configurations":', '"configurations":' + "1" * 400))
        self.load(self.make("tree.html", "tree.json"), PHONE)
        self.assertIn("1" * 400, self.texts("#tests td")[-1].replace(",", ""))
        self.assertEqual(len(self.texts("#plot rect")), 1)


if __name__ == "__main__":
    unittest.main()
