"""What the tests of pages share: a headless browser, and ways to look at what it shows.

The browser is Chromium, which needs `chromium` and `chromedriver` on PATH. With TEST_BROWSER=firefox it is `firefox`.
"""

import os
import shutil
import sys
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path

from firefox import Firefox
from selenium.webdriver import Chrome, ChromeOptions, ChromeService
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.wait import WebDriverWait

OVERTAKE = Path(os.environ.get("OVERTAKE", Path(__file__).parent / "../target/release/overtake")).resolve()
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --disable-dev-shm-usage"
).split()
# How long a test waits for what must come. A busy machine may be very slow.
PATIENCE_SECONDS = 180


def find_program(name: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not on PATH")


def start_chromium(profile: Path) -> Chrome:
    options = ChromeOptions()
    options.binary_location = find_program("chromium")
    for flag in [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return Chrome(options, ChromeService(find_program("chromedriver")))


def start_browser(profile: Path) -> Chrome | Firefox:
    match os.environ.get("TEST_BROWSER", "chromium"):
        case "chromium":
            return start_chromium(profile)
        case "firefox":
            return Firefox(find_program("firefox"), profile)
        case other:
            sys.exit(f"TEST_BROWSER must be chromium or firefox, and not {other}")


class PageTest(unittest.TestCase):
    """Tests that share a browser and a scratch folder. Each fails if the page logs an error."""

    browser: Chrome | Firefox
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.browser = start_browser(cls.folder / "profile")
        cls.addClassCleanup(cls.browser.quit)
        cls.browser.set_script_timeout(PATIENCE_SECONDS)

    def tearDown(self) -> None:
        if folder := os.environ.get("SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/{self._testMethodName}.png")
        self.assertEqual(self.logged_errors(), [])

    def logged_errors(self) -> list[str]:
        """Those since the last call."""
        if isinstance(self.browser, Firefox):
            return self.browser.take_errors()
        return [entry["message"] for entry in self.browser.execute("getLog", {"type": "browser"})["value"]]

    def devtools(self, command: str, **parameters: object) -> None:
        if isinstance(self.browser, Firefox):
            self.skipTest(f"only Chromium has {command}")
        self.browser.execute("executeCdpCommand", {"cmd": command, "params": parameters})

    def load(self, page: Path, width: int, fragment: str = "") -> None:
        if isinstance(self.browser, Firefox):
            self.browser.resize_page(width, 900)
        else:
            self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False)
        self.browser.get("about:blank")
        self.browser.get(page.as_uri() + fragment)

    def wait_until(self, holds: Callable[[], object]) -> None:
        WebDriverWait(self.browser, PATIENCE_SECONDS, poll_frequency=0.02).until(lambda _: holds())

    def one(self, selector: str) -> WebElement:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)"
        return list(self.browser.execute_script(script, selector))
