"""Headless Chromium, driven over its debugging pipe. It opens local files only."""

import base64
import fcntl
import json
import os
import select
import shutil
import signal
import tempfile
from pathlib import Path

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe"]
COMMAND_FD, REPLY_FD = 3, 4
HUNG_AFTER_S = 180
DESKTOP, PHONE = 1200, 360


def high_pipe():
    """A pipe whose ends cannot collide with the descriptors that the browser expects."""
    ends = os.pipe()
    moved = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, REPLY_FD + 1) for end in ends]
    for end in ends:
        os.close(end)
    return moved


class Browser:
    """One tab. `events` holds what has happened since the last open()."""

    def __init__(self):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        command = [CHROMIUM, *FLAGS, f"--user-data-dir={self.profile.name}",
                   *(["--no-sandbox"] if os.geteuid() == 0 else []), "about:blank"]
        their_commands, self.commands = high_pipe()
        self.replies, their_replies = high_pipe()
        quiet = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_RDWR, 0) for fd in range(3)]
        environment = os.environ | {"TMPDIR": self.profile.name}
        self.pid = os.posix_spawn(CHROMIUM, command, environment, setpgroup=0, file_actions=[
            *quiet, (os.POSIX_SPAWN_DUP2, their_commands, COMMAND_FD),
            (os.POSIX_SPAWN_DUP2, their_replies, REPLY_FD)])
        os.close(their_commands)
        os.close(their_replies)
        self.unread, self.events, self.sent, self.session = b"", [], 0, {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        os.killpg(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        os.close(self.commands)
        os.close(self.replies)
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            ready, _, _ = select.select([self.replies], [], [], HUNG_AFTER_S)
            if not ready or not (more := os.read(self.replies, 1 << 20)):
                raise AssertionError("the browser hung or died")
            self.unread += more
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        if message.get("method") == "Page.javascriptDialogOpening":
            self.send("Page.handleJavaScriptDialog", accept=False)
        return message

    def send(self, method, **params):
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(message).encode() + b"\0")
        return self.sent

    def call(self, method, **params):
        number = self.send(method, **params)
        while (reply := self.receive()).get("id") != number:
            pass
        if "error" in reply:
            raise AssertionError(f"{method}: {reply['error']}")
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def open(self, path, width=DESKTOP):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800,
                  deviceScaleFactor=1, mobile=False)
        self.events.clear()
        self.call("Page.navigate", url=Path(path).as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        if "exceptionDetails" in reply:
            raise AssertionError(reply["exceptionDetails"])
        return reply["result"].get("value")

    def texts(self, selector):
        """What a reader sees in each visible element that matches, with white space made plain."""
        found = self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})]"
                              ".filter(e => e.checkVisibility())"
                              ".map(e => e.innerText ?? e.textContent)")
        return [" ".join(text.split()) for text in found]

    def press(self, key):
        code, text = {"Tab": (9, ""), "Enter": (13, "\r")}.get(key, (0, key * (len(key) == 1)))
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code,
                      text=text)

    def click(self, selector, text=""):
        """Click with the mouse on the first visible match that has this text in it."""
        x, y = self.evaluate(f"""{{
            const found = [...document.querySelectorAll({json.dumps(selector)})]
                .find(e => e.checkVisibility() && e.textContent.includes({json.dumps(text)}));
            found.scrollIntoView({{block: "nearest", inline: "nearest"}});
            const box = found.getBoundingClientRect();
            [box.x + box.width / 2, box.y + box.height / 2]}}""")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def select(self, selector, title):
        self.evaluate(f"""{{
            const list = document.querySelector({json.dumps(selector)});
            list.value = [...list.options].find(o => o.text === {json.dumps(title)}).value;
            list.dispatchEvent(new Event("change"))}}""")

    def boxes(self, selector):
        """The left edge and the width of each match."""
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})]"
                             ".map(e => e.getBoundingClientRect()).map(box => [box.x, box.width])")

    def complaints(self):
        """Console messages, uncaught exceptions, blocked loads and dialogs."""
        kinds = ("Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded",
                 "Page.javascriptDialogOpening")
        return [event for event in self.events if event["method"] in kinds]

    def requests(self):
        return [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]

    def pdf(self):
        reply = self.call("Page.printToPDF", paperWidth=8.27, paperHeight=11.69)
        return base64.b64decode(reply["data"])
