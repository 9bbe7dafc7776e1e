"""Verdicts, states, reasons and errors."""

import json
import subprocess
from pathlib import Path
from typing import Any

from browser import OVERTAKE
from selenium.webdriver.common.keys import Keys

from .page import PAGE, SB, SUITE, WAITS, PlaygroundTest, link

# Every read of eight threads is observed, which gives more final states than any search could list.
ENDLESS = (
    "ML endless\n{ x = 0; y = 0; }\n"
    + "".join(f"P{n} {{ x := {n}; a{n} := !y; y := {n}; b{n} := !x; c{n} := !y }}\n" for n in range(8))
    + "exists (" + " /\\ ".join(f"{name}{n} = 0" for name in "abc" for n in range(8)) + ")\n"
)
# In `sc` it has few states. In `relaxed` each thread's reads may go in any order, and there is no end of them.
WIDE = (
    "ML wide\n{ }\nP0 { " + "; ".join(f"x{n} := 1" for n in range(12)) + " }\n"
    + "".join(f"P{t} {{ " + "; ".join(f"r{t}_{n} := !x{11 - n}" for n in range(12)) + " }\n" for t in (1, 2, 3))
    + "exists (" + " /\\ ".join(f"r{t}_{n} = 1" for t in (1, 2, 3) for n in range(12)) + ")\n"
)
# P0 sleeps for ever if each thread misses the other's write.
WAKE_UP = """ML wake-up
{ asleep = 0; ready = 0; wake = 0; }
P0 { asleep := 1; if !ready = 0 then while !wake = 0 do () done }
P1 { ready := 1; if !asleep = 1 then wake := 1 }
exists (ready = 0)
"""

# Picks an example and a model, waits for the search, and gives the verdict and each state on show.
SHOWN_STATES = """
const [example, model, done] = arguments;
for (const [id, value] of [["example", example], ["model", model]]) {
  document.getElementById(id).value = value;
  document.getElementById(id).dispatchEvent(new Event("change"));
}
const texts = (node, selector) => [...node.querySelectorAll(selector)].map((cell) => cell.textContent);
const results = document.getElementById("results");
new MutationObserver((_, observer) => {
  if (results.ariaBusy === "true") return;
  observer.disconnect();
  const more = results.querySelector("#states > button");
  while (more && !more.hidden) more.click();
  const rows = [...results.querySelectorAll("#states tbody tr")];
  done({
    observation: document.getElementById("verdict").className,
    places: texts(results, "#states th.value"),
    states: rows.map((row) => [texts(row, ".value"), row.classList.contains("satisfying")]),
    finding: texts(results, "#finding").join(),
  });
}).observe(results, { attributeFilter: ["aria-busy"] });
"""


def native_results(folder: Path, *options: str) -> list[dict[str, Any]]:
    command = [str(OVERTAKE), "check", str(folder), "--format", "json", *options]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [json.loads(line) for line in output.splitlines()]


class ResultsTest(PlaygroundTest):
    def test_the_classics_have_their_native_states(self) -> None:
        self.open(link({"test": SB}))
        runs = [(folder, "") for folder in sorted(SUITE.glob("classic/*/"))]
        runs += [(SUITE / "paper", ""), (SUITE / "classic/ppc", "relaxed"), (SUITE / "classic/x86", "sc")]
        for folder, model in runs:
            results = native_results(folder, *(["-m", model] if model else []))
            self.assertEqual(len(results), len(list(folder.glob("*.litmus"))))
            for native in results:
                example = Path(native["path"]).relative_to(SUITE).as_posix().removesuffix(".litmus")
                with self.subTest(example=example, model=native["model"]):
                    shown = self.browser.execute_async_script(SHOWN_STATES, example, model)
                    self.assertEqual(shown["observation"], native["observation"])
                    self.assertCountEqual(
                        [(dict(zip(shown["places"], values)), holds) for values, holds in shown["states"]],
                        [(state, index in native["satisfying"]) for index, state in enumerate(native["states"])],
                    )
                    self.assertRegex(shown["finding"], "can(not)? happen")

    def test_the_page_starts_with_a_verdict_its_states_and_a_picture(self) -> None:
        self.open()
        self.assertRegex(self.verdict(), "Can happen MP in power")
        self.assertEqual(self.texts("#states .satisfying :is(.value, .model)"), ["1", "0", "yes", "no"])
        self.assertEqual(len(self.texts("#picture [data-operation]")), 4)
        self.click("#next")
        self.assertEqual(len(self.texts("#test-editor .current")), 1)

    def test_errors_and_warnings_mark_their_lines(self) -> None:
        self.open(link({"test": SB, "model": {"cat": 'include "cos.cat"\nacyclic po | rf | co | fr'}}))
        self.edit("#model-text", "fr", "frr")
        self.assertEqual(self.marked_lines("#model-editor .error"), ["2"])
        self.assertRegex(self.one("#model-problems").text, "Error on line 2: .*frr")
        self.assertEqual(self.verdict(), "The model has an error")
        self.assertEqual(len(self.texts("#found.stale, #panel.stale")), 2)
        self.edit("#model-text", "frr", "fr")
        self.assertEqual(self.texts(".error, .stale"), [])

        self.edit("#test-text", "MOV", "MOVE")
        self.assertEqual(self.marked_lines("#test-editor .error"), ["6"])
        self.edit("#test-text", "MOVE", "MOV")
        self.edit("#test-text", "1:EAX", "1:EBX")
        self.assertEqual(self.marked_lines("#test-editor .warning"), ["7"])
        self.assertRegex(self.one("#test-problems").text, "Warning on line 7: .*EBX")

    def test_a_state_that_is_picked_is_explained(self) -> None:
        self.open(link({"test": SB, "model": {"builtin": "sc"}, "compare": "tso"}))
        self.click("#states tbody tr:last-child .value")
        self.assertEqual(self.texts("#finding"), ["0:EAX=1 /\\ 1:EAX=1 can happen."])
        self.click("#states tbody tr:first-child .value")
        self.assertEqual(self.texts("#finding"), ["0:EAX=0 /\\ 1:EAX=0 cannot happen."])
        self.one("#outcome").send_keys(" /\\")
        self.settle()
        self.assertIn("Error in the outcome", self.one("#panel").text)

    def test_a_hang_has_its_line_and_its_run(self) -> None:
        self.open(link({"test": WAITS}))
        self.assertIn("some run hangs", self.one("#test-problems").text)
        self.click("#hang")
        self.assertIn("P0 spins for ever", self.one("#panel").text)

    def test_a_search_can_be_cancelled_and_typing_replaces_one(self) -> None:
        self.load(PAGE, 1300, link({"test": ENDLESS}))
        self.wait_for("#searching:not([hidden])")
        self.click("#cancel")
        self.assertEqual(self.verdict(), "Cancelled")
        self.one(".again").click()
        self.wait_for("#searching:not([hidden])")
        self.press(Keys.ESCAPE)
        self.assertEqual(self.verdict(), "Cancelled")
        self.one(".again").click()
        self.edit("#test-text", ENDLESS, "ML short\n{ x = 0; }\nP0 { x := 1 }\nexists (x = 1)")
        self.assertRegex(self.verdict(), "Always happens short")

    def test_nothing_sticks_out_of_a_narrow_screen(self) -> None:
        test = (SUITE / "classic/ppc/IRIW+syncs.litmus").read_text()
        works: list[dict[str, object]] = [
            {"tab": "by-hand"},
            {"model": {"builtin": "relaxed"}, "outcome": "1:r2=1"},
            {"compare": "sc"},
            {"test": WAKE_UP, "compare": "sc"},
            {"test": ""},
        ]
        for work in works:
            self.open(link({"test": test, **work}), width=360)
            self.assertLessEqual(int(str(self.one("html").get_property("scrollWidth"))), 360)

    def test_a_missing_semicolon_or_comma_is_named_on_its_own_line(self) -> None:
        for example, old, new, line, words in [
            ("classic/x86/SB", "[y],$1  ;", "[y],$1", "5", "a ; is missing after [y],$1"),
            ("classic/x86/SB", "EAX,[x]", "EAX [x]", "6", "a comma is missing after EAX"),
            ("classic/aarch64/MP", "1:X3=x;\n", "1:X3=x\n1:X5=y;\n", "5", "a ; is missing after 1:X3=x"),
        ]:
            self.open(link({"test": (SUITE / f"{example}.litmus").read_text()}))
            self.edit("#test-text", old, new)
            self.assertEqual(self.marked_lines("#test-editor .error"), [line])
            self.assertIn(words, self.one("#test-problems").text)

    def test_a_hang_is_in_the_verdict_and_in_the_comparison(self) -> None:
        self.open(link({"test": WAKE_UP, "model": {"builtin": "tso"}, "compare": "sc"}))
        self.assertRegex(self.verdict(), "^Cannot happen, but some run hangs")
        self.assertEqual(self.one("#verdict").get_attribute("class"), "trouble")
        self.assertEqual(self.texts("#hanging :is(th, .model)"), ["some run hangs", "yes", "no"])
        self.click("#show-hang")
        self.assertIn("P0 spins for ever", self.one("#panel").text)

        self.pick("#model", "sc")
        self.assertEqual(self.one("#verdict").get_attribute("class"), "Never")
        self.assertEqual(self.texts("#hanging .model"), ["no", "yes"])
        self.assertEqual(self.one("#hang").text, "A run that hangs in tso")
        self.click("#hang")
        self.assertIn("P0 spins for ever", self.one("#panel").text)
        self.pick("#compare", "")
        self.assertEqual((self.texts("#hanging"), self.texts("#finding")), ([], ["ready=0 cannot happen."]))

    def test_the_reason_in_the_compared_model_is_one_click_away(self) -> None:
        self.open(link({"test": SB, "compare": "sc"}))
        self.click("#why-compared")
        self.assertEqual(self.texts("#finding"), ["0:EAX=0 /\\ 1:EAX=0 cannot happen."])
        self.assertIn("SB in sc", self.texts("#picture text"))
        for column, model in [("4", "tso"), ("5", "sc")]:
            self.click(f"#states tbody tr:last-child td:nth-child({column})")
            self.assertEqual(self.texts("#finding"), ["0:EAX=1 /\\ 1:EAX=1 can happen."])
            self.assertIn(f"SB in {model}", self.texts("#picture text"))

    def test_picking_the_compared_model_swaps_the_two(self) -> None:
        def columns() -> list[str]:
            return self.texts("#states th.model")

        self.open(link({"test": SB, "compare": "sc"}))
        self.pick("#model", "sc")
        self.assertEqual(columns(), ["in sc", "in tso"])
        self.pick("#model", "")
        self.assertEqual(columns(), ["in tso", "in sc"])

        cat = 'include "cos.cat"\nacyclic po | rf | co | fr'
        self.open(link({"test": SB, "model": {"cat": cat}, "compare": "tso"}))
        self.pick("#model", "tso")
        self.reload(compare=".cat", compared_text=cat)
        self.assertEqual(columns(), ["in tso", "in mine.cat"])
        self.pick("#model", ".cat")
        self.assertEqual((columns(), self.value("#model-text")), (["in mine.cat", "in tso"], cat))

    def test_a_comparison_that_is_cancelled_says_so(self) -> None:
        self.load(PAGE, 1300, link({"test": WIDE, "model": {"builtin": "sc"}, "compare": "relaxed"}))
        for _ in range(2):
            self.wait_until(lambda: self.texts("#states-note") == ["Comparing with relaxed…"])
            self.press(Keys.ESCAPE)
            self.assertIn("The comparison with relaxed was cancelled.", self.one("#states-note").text)
            self.assertRegex(self.verdict(), "Can happen wide in sc")
            self.one("#states-note .again").click()
