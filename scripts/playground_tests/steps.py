"""Going through a run, with the mouse and with the keys."""

from selenium.webdriver.common.keys import Keys

from .page import SB, SUITE, PlaygroundTest, link


class StepsTest(PlaygroundTest):
    def test_steps_are_picked_and_undone(self) -> None:
        self.open(link({"test": SB, "tab": "by-hand"}))
        self.click(".choice")
        self.assertEqual(self.texts("#pending code"), ["a: W x=1"])
        self.click(".choice.leads-away")
        self.assertEqual(self.texts("#memory code"), ["x=1", "y=0"])
        self.assertIn("cannot be reached from here", self.one("#news").text)
        self.click("#undo")
        self.assertEqual(self.texts("#pending code"), ["a: W x=1"])
        self.edit("#test-text", "[y],$1", "[y],$2")
        self.assertEqual(self.texts("#taken tr"), [])
        self.pick("#model", ".cat")
        self.assertIn("has no steps to pick", self.one("#panel").text)

    def test_the_keyboard_alone_picks_a_state_and_runs_to_it(self) -> None:
        def tab_to(selector: str) -> None:
            for _ in range(30):
                self.press(Keys.TAB)
                if self.texts(f"{selector}:focus"):
                    return
            self.fail(f"Tab does not reach {selector}")

        self.open()
        tab_to("#states input")
        self.press(Keys.ARROW_DOWN)
        self.assertEqual(self.value("#outcome"), "1:r2=0 /\\ 1:r3=0")
        tab_to("#why")
        self.press(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
        tab_to(".choice.leads-there")
        self.press(Keys.ENTER)
        for key in "unnnn":
            self.press(key)
        self.assertIn("That is the outcome.", self.one("#ending").text)
        self.assertEqual(len(self.texts("#ending [data-operation]")), 4)
        self.press("r")
        self.assertEqual(self.texts("#taken tr"), [])

    def test_next_follows_a_run_that_ends(self) -> None:
        for example, outcome, most, ending in [
            ("classic/ppc/spinlock", "y=2", 20, "That is the outcome."),
            ("algorithms/barrier", None, 99, "That is not the outcome."),
        ]:
            self.open(link({"test": (SUITE / f"{example}.litmus").read_text(), "outcome": outcome, "tab": "by-hand"}))
            while not self.texts("#ending"):
                self.assertLess(len(self.texts("#taken tr")), most)
                self.click("#take-next")
            self.assertIn(ending, self.one("#ending").text)
            self.assertFalse(self.one("#take-next").is_enabled())

    def test_the_keys_work_as_soon_as_their_tab_is_shown(self) -> None:
        self.open()
        self.press(Keys.ARROW_RIGHT, "n", "n", Keys.ARROW_LEFT)
        self.assertIn("step 2 of", self.one("#counter").text)
        # No key waits for the choices to come.
        for opener in ("#by-hand", "#tour button:nth-of-type(3)"):
            self.one(opener).click()
            self.press("nnn")
            self.assertEqual(len(self.texts("#taken tr")), 3)
        self.press("u")
        self.assertEqual(len(self.texts("#taken tr")), 2)
        self.click("#why")
        self.press(Keys.ARROW_RIGHT)
        self.assertIn("step 1 of", self.one("#counter").text)

    def test_a_letter_that_is_typed_is_no_key(self) -> None:
        self.open(link({"test": SB, "tab": "by-hand"}))
        self.edit("#test-text", "SB", "run")
        self.assertEqual((self.verdict(), self.texts("#taken tr")), ("Can happen run in tso · Sometimes", []))
