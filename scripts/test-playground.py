#!/usr/bin/env python3
"""Tests the playground in headless Chromium, from a file and with the network off.

It needs the page that scripts/build-playground.py writes, `chromium` and `chromedriver` on PATH, and the Python
package `selenium`.

Usage: scripts/test-playground.py [unittest's options]
Set PLAYGROUND to test another page than target/playground.html, OVERTAKE to hold it to another binary than
target/release/overtake, and SCREENSHOTS to a folder to keep a picture of the page as each test leaves it.
"""

import base64
import http.server
import json
import os
import subprocess
import threading
import unittest
import zlib
from pathlib import Path
from typing import Any

from browser import OVERTAKE, PageTest
from firefox import Firefox
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

ROOT = Path(__file__).resolve().parent.parent
PAGE = Path(os.environ.get("PLAYGROUND", ROOT / "target/playground.html")).resolve()
SUITE = ROOT / "litmus-suite"

SB = (SUITE / "classic/x86/SB.litmus").read_text()
WAITS = "PPC Waits\n{ 0:r2=x; }\nP0 ;\nL: lwz r1,0(r2) ;\ncmpwi r1,0 ;\nbeq L ;\nexists (x=1)\n"
MARKUP = "</script></textarea><script>document.title=1</script><b>&amp"
# Every read of eight threads is observed, which gives more final states than any search could list.
ENDLESS = (
    "ML endless\n{ x = 0; y = 0; }\n"
    + "".join(f"P{n} {{ x := {n}; a{n} := !y; y := {n}; b{n} := !x; c{n} := !y }}\n" for n in range(8))
    + "exists (" + " /\\ ".join(f"{name}{n} = 0" for name in "abc" for n in range(8)) + ")\n"
)
# As the first playground wrote it. It must open for ever.
FIRST_LINK = (
    "#v1=eJw9jc0KgkAURl9luLQoGMrZRBgtClpGQhBC14WNIwk6I85IiuO7d81od75zf74BnLIOQoh3W3Y7oR5G1FHgI7FHfbne2aNL"
    "-EL4L_YT_vz5GHMS_s9dQhPVFdZZtgxCcoeAbRCZmHkFHCqTqRLCAWQ6dRZalm2mGII0dk0OAXUqe1kWktXGN7mXxucNjJw2qjpt"
    "FF05a-iVaR2pKc9dgpxLn5Tfrx7GD5FzRAA"
)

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


def link(work: object, version: int = 1) -> str:
    """A fragment, made as docs/playground.md says."""
    return f"#v{version}=" + base64.urlsafe_b64encode(zlib.compress(json.dumps(work).encode())).decode().rstrip("=")


def native_results(folder: Path, *options: str) -> list[dict[str, Any]]:
    command = [str(OVERTAKE), "check", str(folder), "--format", "json", *options]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [json.loads(line) for line in output.splitlines()]


class PlaygroundTest(PageTest):
    def setUp(self) -> None:
        self.set_offline(True)

    def set_offline(self, offline: bool) -> None:
        # Firefox is always kept from looking up a name.
        if isinstance(self.browser, Firefox):
            return
        self.devtools("Network.enable")
        self.devtools("Network.emulateNetworkConditions", offline=offline, latency=0, downloadThroughput=-1, uploadThroughput=-1)

    def open(self, fragment: str = "", width: int = 1300) -> None:
        self.load(PAGE, width, fragment)
        self.settle()

    def wait_for(self, selector: str) -> None:
        WebDriverWait(self.browser, 60, poll_frequency=0.02).until(lambda _: self.texts(selector))

    def settle(self) -> None:
        self.wait_for('#results[aria-busy="false"]')

    def click(self, selector: str) -> None:
        self.one(selector).click()
        self.settle()

    def press(self, *keys: str) -> None:
        ActionChains(self.browser).send_keys(*keys).perform()
        self.settle()

    def value(self, selector: str) -> str:
        return str(self.one(selector).get_property("value"))

    def edit(self, selector: str, old: str, new: str) -> None:
        """Types `new` over the last `old` in a text area."""
        start = self.value(selector).rindex(old)
        script = "arguments[0].focus(); arguments[0].setSelectionRange(arguments[1], arguments[2])"
        self.browser.execute_script(script, self.one(selector), start, start + len(old))
        self.press(new or Keys.DELETE)

    def verdict(self) -> str:
        return self.one("#verdict h2").text

    def marked_lines(self, selector: str) -> list[str | None]:
        return [line.get_attribute("data-line") for line in self.browser.find_elements("css selector", selector)]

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

    def test_each_lesson_of_the_tour_does_what_it_says(self) -> None:
        self.open()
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
        self.click("#states tbody tr:last-child")
        self.assertEqual(self.texts("#finding"), ["0:EAX=1 /\\ 1:EAX=1 can happen."])
        self.click("#states tbody tr:first-child")
        self.assertEqual(self.texts("#finding"), ["0:EAX=0 /\\ 1:EAX=0 cannot happen."])
        self.one("#outcome").send_keys(" /\\")
        self.settle()
        self.assertIn("Error in the outcome", self.one("#panel").text)

    def test_a_hang_has_its_line_and_its_run(self) -> None:
        self.open(link({"test": WAITS}))
        self.assertIn("some run hangs", self.one("#test-problems").text)
        self.click("#hang")
        self.assertIn("P0 spins for ever", self.one("#panel").text)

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
        Select(self.one("#model")).select_by_value(".cat")
        self.settle()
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
        self.press(Keys.ARROW_RIGHT)
        tab_to(".choice.leads-there")
        self.press(Keys.ENTER)
        for key in "unnnn":
            self.press(key)
        self.assertIn("That is the outcome.", self.one("#ending").text)
        self.assertEqual(len(self.texts("#ending [data-operation]")), 4)
        self.press("r")
        self.assertEqual(self.texts("#taken tr"), [])

    def test_a_search_can_be_cancelled_and_typing_replaces_one(self) -> None:
        self.load(PAGE, 1300, link({"test": ENDLESS}))
        self.wait_for("#searching:not([hidden])")
        self.click("#cancel")
        self.assertEqual(self.verdict(), "Cancelled")
        self.one("#again").click()
        self.wait_for("#searching:not([hidden])")
        self.press(Keys.ESCAPE)
        self.assertEqual(self.verdict(), "Cancelled")
        self.one("#again").click()
        self.edit("#test-text", ENDLESS, "ML short\n{ x = 0; }\nP0 { x := 1 }\nexists (x = 1)")
        self.assertRegex(self.verdict(), "Always happens short")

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
        Select(self.one("#example")).select_by_value("classic/x86/SB")
        self.click("#share")
        self.wait_for("#shared:not(:empty)")
        self.assertNotEqual(self.browser.current_url, address)
        self.browser.back()
        WebDriverWait(self.browser, 60).until(lambda _: self.value("#test-text") == WAITS)

    def test_a_link_of_the_first_format_opens(self) -> None:
        self.open(FIRST_LINK)
        self.assertRegex(self.verdict(), "Cannot happen SB in mine.cat")
        self.assertEqual((self.value("#compare"), self.value("#outcome")), ("tso", "0:EAX=1"))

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

    def test_text_stays_text(self) -> None:
        named = SB.replace("X86 SB", f"X86 {MARKUP}")
        cat = f'include "cos.cat"\nacyclic po | rf | co | fr (* {MARKUP} *)'
        for work, selector in [
            ({"test": named}, "#picture"),
            ({"test": SB, "model": {"cat": cat}}, "#panel .words"),
            ({"test": SB, "model": {"cat": f'include "{MARKUP}"'}}, "#model-problems"),
            ({"test": SB, "model": {"builtin": MARKUP}}, "#verdict"),
            ({"test": MARKUP}, "#test-editor"),
        ]:
            self.open(link(work))
            self.assertIn(MARKUP, self.texts(selector)[0])
            self.assertEqual((self.browser.title, self.texts("b"), len(self.texts("script"))), ("overtake playground", [], 2))

    def test_the_page_fetches_nothing_and_its_policy_lets_nothing_out(self) -> None:
        asked: list[str] = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                asked.append(self.path)
                self.send_response(204)
                self.end_headers()

            def log_message(self, format: str, *args: object) -> None:
                pass

        server = self.enterContext(http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.shutdown)
        script = """
          const [address, done] = arguments;
          const inPage = fetch(`${address}/page`, { mode: "no-cors" }).catch(() => {});
          const image = Object.assign(new Image(), { src: `${address}/image` }).decode().catch(() => {});
          const code = `fetch("${address}/worker", { mode: "no-cors" }).catch(() => {}).then(() => postMessage(0))`;
          const inWorker = new Promise((end) => (new Worker(URL.createObjectURL(new Blob([code]))).onmessage = end));
          Promise.all([inPage, image, inWorker]).then(() => done());
        """
        address = f"http://127.0.0.1:{server.server_port}"
        self.set_offline(False)
        self.open()
        fetched = self.browser.execute_script("return performance.getEntriesByType('resource').map(({ name }) => name)")
        self.assertEqual([name for name in fetched if not name.startswith("blob:")], [])
        self.assertEqual(self.logged_errors(), [])
        self.browser.execute_async_script(script, address)
        self.assertEqual(asked, [])
        self.assertRegex("".join(self.logged_errors()), "Content.Security.Policy")

        # A page with no policy does reach the server, so it was the policy that kept this one from it.
        (self.folder / "plain.html").write_text("<!doctype html>")
        self.load(self.folder / "plain.html", 1300)
        self.browser.execute_async_script(script, address)
        self.assertCountEqual(asked, ["/page", "/image", "/worker"])
        self.logged_errors()

    def test_nothing_sticks_out_of_a_narrow_screen(self) -> None:
        test = (SUITE / "classic/ppc/IRIW+syncs.litmus").read_text()
        for work in ({"tab": "by-hand"}, {"model": {"builtin": "relaxed"}, "outcome": "1:r2=1"}, {"compare": "sc"}):
            self.open(link({"test": test, **work}), width=360)
            self.assertLessEqual(int(str(self.one("html").get_property("scrollWidth"))), 360)


if __name__ == "__main__":
    unittest.main()
