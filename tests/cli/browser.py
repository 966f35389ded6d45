"""Headless Chromium, driven through its DevTools pipe.

    with browser() as tab:
        tab.open(page, width=390)
        self.assertEqual(tab.layout_faults(), [])

`python3 browser.py PAGE OUT.png [WIDTH [MEDIA]]` takes a screenshot.
"""
import base64
import contextlib
import json
import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
         "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--hide-scrollbars", "--remote-debugging-pipe"]
PATIENCE = 120

# Each line of each visible text, held against the page's edges, its smallest size, whatever clips it, and the other lines.
LAYOUT_FAULTS = """(least => {
  const faults = [], lines = [], root = document.documentElement, isPicture = root instanceof SVGElement;
  const page = isPicture ? root.getBoundingClientRect() : {left: 0, top: -Infinity, right: root.clientWidth, bottom: Infinity};
  const leaves = (box, frame) => box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
  if (!isPicture && root.scrollWidth > root.clientWidth) faults.push('the page scrolls sideways');
  for (const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT); walker.nextNode();) {
    const node = walker.currentNode, holder = node.parentElement, text = node.data.trim(), range = document.createRange();
    if (!text || !holder.checkVisibility({visibilityProperty: true})) continue;
    range.selectNodeContents(node);
    const scale = holder.getScreenCTM ? Math.hypot(holder.getScreenCTM().a, holder.getScreenCTM().b) : 1;
    for (const box of range.getClientRects()) {
      if (!box.width) continue;
      if (parseFloat(getComputedStyle(holder).fontSize) * scale < least) faults.push(`too small: ${text}`);
      let scrolls = false;
      for (let outer = holder; outer !== root && !scrolls; outer = outer.parentElement) {
        const overflow = getComputedStyle(outer).overflowX;
        scrolls = overflow === 'auto' || overflow === 'scroll';
        if (!scrolls && overflow !== 'visible' && leaves(box, outer.getBoundingClientRect())) faults.push(`cut: ${text}`);
      }
      if (!scrolls && leaves(box, page)) faults.push(`off the page: ${text}`);
      lines.push({node, text, left: box.left, right: box.right, top: box.top + box.height / 6, bottom: box.bottom - box.height / 6});
    }
  }
  lines.sort((one, other) => one.top - other.top);
  lines.forEach((one, place) => {
    for (let other; (other = lines[++place]) && other.top < one.bottom;)
      if (other.node !== one.node && Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1) faults.push(`overlap: ${one.text} | ${other.text}`);
  });
  return [...new Set(faults)];
})"""


class Tab:
    """`errors` has the scripts' uncaught exceptions, and `requests` the addresses that the pages asked for."""

    def __init__(self, orders: IO[bytes], answers: IO[bytes]) -> None:
        self.errors, self.requests = list[str](), list[str]()
        self._orders, self._answers, self._unread, self._count = orders, answers, b"", 0
        self._session = dict[str, str]()
        self._has_loaded = False
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")

    def _receive(self) -> Any:
        while b"\0" not in self._unread:
            if not select.select([self._answers], [], [], PATIENCE)[0] or not (more := os.read(self._answers.fileno(), 1 << 20)):
                raise RuntimeError("Chromium does not answer")
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        message = json.loads(text)
        match message.get("method"):
            case "Page.loadEventFired":
                self._has_loaded = True
            case "Runtime.exceptionThrown":
                self.errors.append(json.dumps(message["params"]["exceptionDetails"]))
            case "Network.requestWillBeSent":
                self.requests.append(message["params"]["request"]["url"])
        return message

    def call(self, method: str, **parameters: object) -> Any:
        self._count += 1
        self._orders.write(json.dumps({"id": self._count, "method": method, "params": parameters, **self._session}).encode() + b"\0")
        self._orders.flush()
        while (message := self._receive()).get("id") != self._count:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def open(self, page: Path, width: int = 1280, media: str = "screen") -> None:
        """An HTML or SVG file."""
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia", media=media)
        self._has_loaded = False
        self.call("Page.navigate", url=page.resolve().as_uri())
        while not self._has_loaded:
            self._receive()

    def evaluate(self, script: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(json.dumps(answer["exceptionDetails"]))
        return answer["result"].get("value")

    def layout_faults(self, least_font_size: float = 10) -> list[str]:
        """The texts that overlap, are cut, leave the page, or are too small."""
        return list(self.evaluate(f"{LAYOUT_FAULTS}({least_font_size})"))

    def screenshot(self, file: Path, top: int = 0, most_height: int = 2400) -> None:
        size = self.call("Page.getLayoutMetrics")["cssContentSize"]
        clip = {"x": 0, "y": top, "width": size["width"], "height": min(size["height"] - top, most_height), "scale": 1}
        file.write_bytes(base64.b64decode(self.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)["data"]))


@contextlib.contextmanager
def browser() -> Iterator[Tab]:
    """Skips the test where there is no Chromium."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        raise unittest.SkipTest("chromium is not on PATH")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    # Chromium reads its orders from descriptor 3, and answers on 4.
    redirect = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    with (tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
          subprocess.Popen([*redirect, program, *FLAGS, *as_root, f"--user-data-dir={profile}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                           start_new_session=True) as process):
        assert process.stdin and process.stdout
        try:
            yield Tab(process.stdin, process.stdout)
        finally:
            os.killpg(process.pid, signal.SIGKILL)


if __name__ == "__main__":
    with browser() as shown:
        shown.open(Path(sys.argv[1]), int(sys.argv[3]) if len(sys.argv) > 3 else 1280, *sys.argv[4:5])
        shown.screenshot(Path(sys.argv[2]))
        print(*shown.layout_faults(), sep="\n")
