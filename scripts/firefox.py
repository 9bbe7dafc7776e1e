"""Headless Firefox for selenium.

Debian has no geckodriver. All that it would do here is to pass WebDriver's commands on to Marionette, which is
Firefox's own server for them. So this module does that.
"""

import json
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

from selenium.webdriver import FirefoxOptions, Remote
from selenium.webdriver.remote.remote_connection import RemoteConnection

# Marionette itself turns off updates, telemetry and the like, but only once it has started.
PREFERENCES = {
    "marionette.port": 0,
    # No name is looked up, so whatever else would call home cannot.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "toolkit.telemetry.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "browser.newtabpage.enabled": False,
    "browser.startup.page": 0,
}

# From selenium's name for a command to Marionette's.
COMMANDS = {
    "actions": "PerformActions",
    "clearActionState": "ReleaseActions",
    "clearElement": "ElementClear",
    "clickElement": "ElementClick",
    "findChildElement": "FindElement",
    "findChildElements": "FindElements",
    "get": "Navigate",
    "getCurrentUrl": "GetCurrentURL",
    "getElementAriaLabel": "GetComputedLabel",
    "getElementAriaRole": "GetComputedRole",
    "getElementValueOfCssProperty": "GetElementCSSValue",
    "goBack": "Back",
    "goForward": "Forward",
    "screenshot": "TakeScreenshot",
    "sendKeysToElement": "ElementSendKeys",
    "w3cExecuteScript": "ExecuteScript",
    "w3cExecuteScriptAsync": "ExecuteAsyncScript",
    "w3cGetActiveElement": "GetActiveElement",
}

# These run in the browser's own window. The first gathers the errors of pages, which WebDriver cannot list.
WATCH_ERRORS = """
window.pageErrors = [];
Services.console.registerListener((entry) => {
  const isError = entry instanceof Ci.nsIScriptError && entry.flags === Ci.nsIScriptError.errorFlag;
  if (isError && /^(file|blob):/.test(entry.sourceName)) window.pageErrors.push(entry.message);
});
"""
TAKE_ERRORS = "return window.pageErrors.splice(0)"
# A window cannot be as narrow as a phone, but the page in it can.
RESIZE = """
const [width, height] = [...arguments].map((pixels) => `${pixels}px`);
Object.assign(gBrowser.selectedBrowser.style, { minWidth: width, maxWidth: width, minHeight: height, maxHeight: height });
"""


class Marionette(RemoteConnection):
    """A connection to one Firefox. Each message is its length, a colon and JSON."""

    def __init__(self, program: str, profile: Path) -> None:
        profile.mkdir()
        lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items())
        (profile / "user.js").write_text("".join(lines))
        flags = "--headless --no-remote --marionette --remote-allow-system-access --window-size 1500,1200".split()
        log = profile / "output.log"
        with log.open("w") as output:
            self.process = subprocess.Popen([program, *flags, "--profile", profile], stdout=output, stderr=output)
        port, deadline = profile / "MarionetteActivePort", time.monotonic() + 300
        while not (port.exists() and port.read_text()):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"Firefox did not start:\n{log.read_text()}")
            time.sleep(0.05)
        with socket.create_connection(("127.0.0.1", int(port.read_text())), timeout=600) as connection:
            self.stream = connection.makefile("rwb")
        self.receive()  # Its greeting.

    def receive(self) -> Any:
        length = b"".join(iter(lambda: self.stream.read(1).strip(b":"), b""))
        return json.loads(self.stream.read(int(length)))

    def call(self, command: str, parameters: dict[str, Any]) -> dict[str, Any]:
        """Gives the reply as a WebDriver server would."""
        message = json.dumps([0, 0, command, parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        if error:
            return {"status": error["error"], "value": error}
        return result if isinstance(result, dict) and "value" in result else {"value": result}

    def execute(self, command: str, parameters: dict[str, Any]) -> dict[str, Any]:
        parameters.pop("sessionId", None)
        if command == "quit":
            return self.call("Marionette:Quit", {})
        if command == "newSession":
            parameters = {}
        elif command == "screenshot":
            parameters = {"full": False}
        elif command.startswith("findChild"):
            parameters["element"] = parameters.pop("id")
        elif command == "clickElement" and self.execute("getElementTagName", parameters)["value"] == "tr":
            # Firefox finds no point to click in a row of a table, but it does in a cell.
            cell = self.execute("findChildElement", {**parameters, "using": "css selector", "value": "td, th"})
            [parameters["id"]] = cell["value"].values()
        return self.call("WebDriver:" + COMMANDS.get(command, command[0].upper() + command[1:]), parameters)

    def close(self) -> None:
        self.stream.close()
        try:
            self.process.wait(timeout=60)
        finally:
            self.process.kill()


class Firefox(Remote):
    def __init__(self, program: str, profile: Path) -> None:
        self.marionette = Marionette(program, profile)
        super().__init__(self.marionette, options=FirefoxOptions())
        self.run_in_window(WATCH_ERRORS)

    def run_in_window(self, script: str, *arguments: object) -> Any:
        self.marionette.call("Marionette:SetContext", {"value": "chrome"})
        try:
            return self.execute_script(script, *arguments)
        finally:
            self.marionette.call("Marionette:SetContext", {"value": "content"})

    def take_errors(self) -> list[str]:
        return list(self.run_in_window(TAKE_ERRORS))

    def resize_page(self, width: int, height: int) -> None:
        self.run_in_window(RESIZE, width, height)
