"""Working the page as a user does. Each action waits until the results are those of the work on show."""

import base64
import json
import os
import zlib
from pathlib import Path
from typing import Any

from browser import PageTest
from firefox import Firefox
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

ROOT = Path(__file__).resolve().parents[2]
PAGE = Path(os.environ.get("PLAYGROUND", ROOT / "target/playground.html")).resolve()
SUITE = ROOT / "litmus-suite"

SB = (SUITE / "classic/x86/SB.litmus").read_text()
WAITS = "PPC Waits\n{ 0:r2=x; }\nP0 ;\nL: lwz r1,0(r2) ;\ncmpwi r1,0 ;\nbeq L ;\nexists (x=1)\n"


def link(work: object, version: int = 1) -> str:
    """A fragment, made as docs/playground.md says."""
    return f"#v{version}=" + base64.urlsafe_b64encode(zlib.compress(json.dumps(work).encode())).decode().rstrip("=")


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
        self.wait_until(lambda: self.texts(selector))

    def settle(self) -> None:
        self.wait_for('#results[aria-busy="false"]')

    def click(self, selector: str) -> None:
        self.one(selector).click()
        self.settle()

    def pick(self, selector: str, value: str) -> None:
        Select(self.one(selector)).select_by_value(value)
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

    def work_in_address(self) -> dict[str, Any]:
        text = self.browser.current_url.partition("#v1=")[2]
        return json.loads(zlib.decompress(base64.urlsafe_b64decode(text + "==="))) if text else {}

    def reload(self, **expected: object) -> None:
        """Does so once the address has these fields."""
        self.wait_until(lambda: expected.items() <= self.work_in_address().items())
        self.browser.refresh()
        self.settle()

    def verdict(self) -> str:
        return self.one("#verdict h2").text

    def marked_lines(self, selector: str) -> list[str | None]:
        return [line.get_attribute("data-line") for line in self.browser.find_elements("css selector", selector)]
