"""The Python drawer, as a user handles it."""

from playwright.sync_api import expect

from pykin.setups.links import write_fragment
from pykin.setups.presets import preset_setup

# Tries each way to the page's storage and to each of the HOSTS, and names those that worked.
PRYING = '''
import js
from pyodide.code import run_js

def request(address):
    call = js.XMLHttpRequest.new()
    call.open("GET", address, False)
    call.send()

ways = {
    "localStorage": lambda: js.localStorage.length,
    "document": lambda: js.document.cookie,
    "parent": lambda: js.parent.location,
    "indexedDB": lambda: js.indexedDB.open("pykin"),
    "caches": lambda: js.caches.keys(),
    "WebRTC": lambda: js.RTCPeerConnection.new(),
    **{host: lambda host=host: request(host + "probe/request") for host in HOSTS},
}
through = []
for name, way in ways.items():
    try:
        way()
        through.append(name)
    except Exception:
        pass
for host in HOSTS:
    run_js("""(address) => {
        const nested = `fetch("${address}nested", {mode: "no-cors"})`;
        for (const way of [
            () => fetch(address + "fetch", {mode: "no-cors"}),
            () => import(address + "import"),
            () => new WebSocket(address.replace("http", "ws") + "socket"),
            () => new EventSource(address + "events"),
            () => new FontFace("x", `url(${address}font)`).load(),
            () => new Worker(address + "worker"),
            () => new Worker("data:text/javascript," + encodeURIComponent(nested)),
        ]) (async () => way())().catch(() => {});
    }""")(host + "probe/")
print("Got through:", through)
'''


def link_with(code, preset="planar-2r"):
    return write_fragment(preset_setup(preset).with_lesson(code=code).with_view(python=True))


class Drawer:
    def __init__(self, lab):
        self.lab = lab
        self.editor, self.output = map(lab.within.get_by_test_id, ("python-editor", "python-output"))
        self.run_button, self.stop_button = (
            lab.within.get_by_role("button", name=name, exact=True) for name in ("Run", "Stop")
        )

    def write(self, code):
        """Pastes code in place of all that is there."""
        self.editor.click()
        self.lab.page.keyboard.press("ControlOrMeta+A")
        self.lab.page.keyboard.insert_text(code)
        return self

    def run(self, button="Run"):
        self.lab.within.get_by_role("button", name=button, exact=True).click()
        expect(self.run_button).to_be_enabled(timeout=90_000)
        self.lab.settle()
        return self
