"""What the user types and picks: the tour, skeletons and links, and that none of it is lost."""

from selenium.webdriver.common.keys import Keys

from .page import ROOT, SB, SUITE, WAITS, PlaygroundTest, link

# As the first playground wrote it. It must open for ever.
FIRST_LINK = (
    "#v1=eJw9jc0KgkAURl9luLQoGMrZRBgtClpGQhBC14WNIwk6I85IiuO7d81od75zf74BnLIOQoh3W3Y7oR5G1FHgI7FHfbne2aNL"
    "-EL4L_YT_vz5GHMS_s9dQhPVFdZZtgxCcoeAbRCZmHkFHCqTqRLCAWQ6dRZalm2mGII0dk0OAXUqe1kWktXGN7mXxucNjJw2qjpt"
    "FF05a-iVaR2pKc9dgpxLn5Tfrx7GD5FzRAA"
)

RELEASED_LINK = ROOT / "crates/overtake/tests/release-0.2/playground-link"


class WorkTest(PlaygroundTest):
    def take_from_shelf(self, name: str) -> None:
        """Picks the latest of what was typed earlier, in the list of tests or that of models."""
        self.assertTrue(self.one(f"#{name}-kept").is_displayed())
        self.pick("#example" if name == "test" else "#model", self.value(f"#{name}-shelf option"))

    def lesson(self) -> list[str]:
        return self.texts('#tour [aria-pressed="true"]')

    def test_each_lesson_of_the_tour_does_what_it_says(self) -> None:
        self.open()
        self.assertRegex(self.one("#lessons").text, "Press Next.*press Why in sc")
        self.click("#next")
        self.assertEqual(self.one("#why-compared").text, "Why in sc")

        self.click("#tour button:nth-of-type(2)")
        self.assertRegex(self.verdict(), "Cannot happen")
        self.assertIn("W x=1 -lwsync-> W y=1 -rf-> R y=1 -addr-> R x=0 -fr-> W x=1", self.one("#panel").text)
        self.assertEqual(len(self.texts("#picture .cycle")), 4)
        self.edit("#test-text", "lwsync", "")
        self.assertRegex(self.verdict(), "Can happen")

        self.click("#tour button:nth-of-type(3)")
        self.assertEqual(len(self.texts(".choice.leads-there")), 2)

        self.click("#tour button:nth-of-type(4)")
        self.assertRegex(self.verdict(), "Can happen")
        lines = self.value("#test-text").splitlines()
        self.assertRegex(lines[10] + lines[11], "bne.*lwz")
        self.edit("#test-text", lines[11], f"isync | isync ;\n{lines[11]}")
        self.edit("#test-text", lines[13], f"{lines[13]}\nlwsync | lwsync ;")
        self.assertRegex(self.verdict(), "Cannot happen")

        self.click("#tour button:nth-of-type(5)")
        self.assertRegex(self.verdict(), "Cannot happen SB in mine.cat")
        self.edit("#model-text", "po", "po \\ (W * R)")
        self.assertRegex(self.verdict(), "Can happen SB in mine.cat")

    def test_a_link_carries_the_test_and_the_model(self) -> None:
        self.open()
        self.click("#edit-model")
        self.edit("#model-text", "as observation", "as mine (* é *)")
        self.edit("#test-text", "MP", "MP-β")
        self.click("#share")
        self.wait_for("#shared:not(:empty)")
        texts = self.value("#test-text"), self.value("#model-text")
        self.open("#" + self.browser.current_url.split("#")[1])
        self.assertEqual((self.value("#test-text"), self.value("#model-text")), texts)
        self.assertRegex(self.verdict(), "Can happen MP-β in mine.cat")

    def test_the_back_button_brings_back_what_an_example_replaced(self) -> None:
        self.open(link({"test": WAITS}))
        address = self.browser.current_url
        self.pick("#example", "classic/x86/SB")
        self.click("#share")
        self.wait_for("#shared:not(:empty)")
        self.assertNotEqual(self.browser.current_url, address)
        self.browser.back()
        self.wait_until(lambda: self.value("#test-text") == WAITS)

    def test_a_link_of_the_first_format_opens(self) -> None:
        self.open(FIRST_LINK)
        self.assertRegex(self.verdict(), "Cannot happen SB in mine.cat")
        self.assertEqual((self.value("#compare"), self.value("#outcome")), ("tso", "0:EAX=1"))
        self.open(RELEASED_LINK.read_text().strip())
        self.assertRegex(self.verdict(), "Can happen MP in mine.toml")
        self.assertEqual((self.value("#compare"), self.value("#outcome")), ("sc", "1:r2=0 /\\ 1:r3=0"))
        self.assertEqual(self.one("#by-hand").get_attribute("aria-selected"), "true")

    def test_a_bad_link_says_so(self) -> None:
        for fragment, words in [
            (link({"test": SB})[:-8], "cannot be read"),
            (link({"test": 1}), "cannot be read"),
            (link({"test": SB, "model": {"other": ""}}), "cannot be read"),
            (link({"test": " " * (5 << 20)}), "cannot be read"),
            (link({"test": SB}, version=2), "newer playground"),
        ]:
            self.open(fragment)
            self.assertIn(words, self.one("#link-notice").text)
        self.open(link({"test": SB, "model": {"builtin": "later"}}))
        self.assertIn("no built-in model later", self.one("#model-problems").text)

    def test_a_typed_model_outlasts_another_pick_a_reload_and_a_copy(self) -> None:
        self.open(link({"test": SB}))
        self.pick("#model", ".cat")
        self.edit("#model-text", "My model", "Precious")
        typed = self.value("#model-text")
        self.pick("#model", "tso")
        self.reload(model={"builtin": "tso"})
        self.assertNotIn("Precious", str(self.work_in_address()))
        self.pick("#model", ".cat")
        self.assertEqual(self.value("#model-text"), typed)

        self.pick("#model", "tso")
        self.click("#edit-model")
        self.edit("#model-text", "acyclic", "(* also precious *) acyclic")
        copy = self.value("#model-text")
        self.reload(model={"cat": copy})
        for text in (typed, copy):
            self.take_from_shelf("model")
            self.assertEqual(self.value("#model-text"), text)

    def test_typed_work_outlasts_a_lesson_and_a_link(self) -> None:
        self.open(link({"test": WAITS, "model": {"toml": "version = 1 # mine"}}))
        self.click("#tour button:nth-of-type(5)")
        self.wait_until(lambda: self.work_in_address().get("lesson") == 5)
        self.edit("#test-text", "[y],$1", "[y],$7")
        edited = self.value("#test-text")
        self.wait_until(lambda: self.work_in_address()["test"] == edited)
        self.browser.execute_script("location.hash = arguments[0]", link({"test": SB}))
        self.wait_until(lambda: self.browser.execute_script("return history.state?.shelf.length") == 3)
        self.reload()
        self.assertEqual(self.texts("#test-shelf option"), ["X86 SB (7 lines)", "PPC Waits (7 lines)"])
        self.take_from_shelf("test")
        self.take_from_shelf("model")
        self.assertEqual((self.value("#test-text"), self.value("#model-text")), (edited, "version = 1 # mine"))

    def test_a_lesson_survives_a_reload_and_an_edit(self) -> None:
        self.open()
        self.click("#tour button:nth-of-type(2)")
        self.edit("#test-text", " lwsync ", " ")
        self.reload(lesson=2, test=self.value("#test-text"))
        self.assertEqual(self.lesson(), ["2. The fix"])
        self.assertIn("Now a barrier", self.one("#lessons").text)

    def test_a_new_test_clears_the_picked_state_and_the_lesson(self) -> None:
        message_passing = (SUITE / "classic/ppc/MP.litmus").read_text()
        namesake = "PPC MP\n{ x=0; }\nP0 ;\nexists (x=0)"
        for old, new in [("PPC MP", "PPC other"), (message_passing, namesake), (None, "classic/x86/SB")]:
            self.open()
            self.click("#states tbody tr:last-child .value")
            self.assertEqual((self.value("#outcome"), self.lesson()), ("1:r2=1 /\\ 1:r3=1", ["1. A surprise"]))
            if old:
                self.edit("#test-text", old, new)
            else:
                self.pick("#example", new)
            self.assertEqual((self.value("#outcome"), self.lesson(), self.texts("#states :checked")), ("", [], []))

    def test_the_model_card_never_names_the_model_of_the_last_test(self) -> None:
        self.open()
        self.assertEqual(self.texts("#model :checked"), ["power, the usual one"])
        # Neither of these can be run.
        for old, new, shown in [("PPC MP", "RISCV MP", "riscv, the usual one"), ("RISCV", "MIPS", "The usual one")]:
            self.edit("#test-text", old, new)
            self.assertEqual((self.verdict(), self.texts("#model :checked")), ("The test cannot be run", [shown]))
            self.assertNotIn("PowerPC", self.one("#model-note").text)
        self.assertFalse(self.one("#edit-model").is_displayed())

    def test_an_empty_editor_offers_a_skeleton(self) -> None:
        self.open(link({"test": WAITS}))
        languages = self.texts("#test-skeletons button")
        self.assertEqual(len(languages), 6)
        for number, language in enumerate(languages, 1):
            self.assertFalse(self.one("#test-skeletons").is_displayed())
            self.edit("#test-text", self.value("#test-text"), Keys.DELETE)
            self.assertEqual((self.verdict(), self.texts(".problem")), ("No test yet", []))
            self.click(f"#test-skeletons button:nth-of-type({number})")
            self.assertTrue(self.value("#test-text").startswith(f"{language} "))
            self.assertRegex(self.verdict(), "Can happen my-test")
            self.assertEqual(self.texts(".problem"), [])
        self.assertEqual(self.texts("#test-shelf option"), ["PPC Waits (7 lines)"])

        self.pick("#model", ".toml")
        start = self.value("#model-text")
        self.edit("#model-text", start, Keys.DELETE)
        self.click("#model-skeleton")
        self.assertEqual(self.value("#model-text"), start)
