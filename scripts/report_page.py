"""What the tests of the report share: ways to make one, and to use it."""

import subprocess
from pathlib import Path

from browser import OVERTAKE, PageTest
from selenium.webdriver.support.select import Select

WIDE, PHONE = 1300, 375
# Its loop, on lines 4 to 6, never ends.
WAITS = "PPC Waits\n{ 0:r2=x; }\nP0 ;\nL: lwz r1,0(r2) ;\ncmpwi r1,0 ;\nbeq L ;\nexists (x=1)\n"


class ReportPageTest(PageTest):
    @classmethod
    def overtake(cls, *words: str, code: int = 0) -> str:
        """Runs it in the scratch folder, and gives what it prints."""
        ran = subprocess.run([OVERTAKE, *words], cwd=cls.folder, check=False, capture_output=True, text=True)
        assert ran.returncode == code, ran.stderr
        return ran.stdout

    @classmethod
    def write(cls, name: str, text: str) -> None:
        (cls.folder / name).parent.mkdir(exist_ok=True)
        (cls.folder / name).write_text(text)

    @classmethod
    def store(cls, name: str, *words: str, code: int = 0) -> None:
        cls.write(name, cls.overtake(*words, "--format", "json", code=code))

    @classmethod
    def make(cls, name: str, *words: str) -> Path:
        cls.overtake("report", *words, "-o", name)
        return cls.folder / name

    def names(self) -> list[str]:
        return self.texts("#tests a")

    def choose_filter(self, title: str) -> None:
        Select(self.one("#filter")).select_by_visible_text(title)

    def wait_for_test(self, name: str) -> None:
        self.wait_until(self.one("#detail").is_displayed)
        self.assertEqual(self.one("#name").text, name)

    def open(self, name: str) -> None:
        self.one("#search").send_keys(name)
        self.one("#tests a").click()
        self.wait_for_test(name)

    def load_test(self, report: Path, name: str, more: str = "", width: int = WIDE) -> None:
        self.load(report, width, f"#{name}{more}")
        self.wait_for_test(name)

    def fragment(self) -> str:
        return self.browser.current_url.partition("#")[2]
