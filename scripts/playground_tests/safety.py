"""What a user types stays text, and stays in the page."""

import http.server
import threading

from .page import SB, PlaygroundTest, link

MARKUP = "</script></textarea><script>document.title=1</script><b>&amp"


class SafetyTest(PlaygroundTest):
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
        self.pick("#example", "classic/x86/SB")
        self.assertEqual(self.texts("#test-shelf option"), [f"{MARKUP[:40]} (1 line)"])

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
