"""The report, as headless Chromium runs it."""
import html
import itertools
import json
import re
import unittest

from browser import browser
from programs import SANITIZED, WEEK, InFolder, run

# Notes where each picture has its texts.
WATCHER = """const fill = CanvasRenderingContext2D.prototype.fillText, scale = CanvasRenderingContext2D.prototype.scale, written = {};
CanvasRenderingContext2D.prototype.scale = function (...factors) { written[this.canvas.id] = []; scale.apply(this, factors); };
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  const size = this.measureText(text);
  written[this.canvas.id].push([text, x - size.actualBoundingBoxLeft, y - size.actualBoundingBoxAscent, x + size.actualBoundingBoxRight,
                                y + size.actualBoundingBoxDescent, this.canvas.width, this.canvas.height]);
  fill.call(this, text, x, y);
};"""
# Steps through the messages as a reader would, and notes how much ink each picture has.
READER = """
for (const id of ['forward', 'forward', 'forward', 'back']) if (messages.length) document.getElementById(id).click();
for (const canvas of document.querySelectorAll('canvas'))
  if (canvas.clientWidth) canvas.dataset.ink = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.filter(Boolean).length;
document.body.innerHTML"""


@unittest.skipIf(SANITIZED, "the page is the same in every build")
class Report(InFolder):
    def shown(self, *arguments: str, text: str = "", width: int = 1280) -> str:
        page = self.folder / "run.html"
        self.assertEqual(run("solve", *arguments, "--report", page, text=text).returncode, 0)
        self.assertNotRegex(page.read_text(), r"https?://|\b(src|href)=\"")
        with browser() as tab:
            tab.call("Page.addScriptToEvaluateOnNewDocument", source=WATCHER)
            tab.open(page, width)
            body = tab.evaluate(READER)
            self.written = tab.evaluate("written")
            self.assertEqual(tab.errors, [])
            # The rows that a table has scrolled out of sight lie behind what follows it.
            tab.evaluate("for (const box of document.querySelectorAll('.scroll')) box.style.maxHeight = 'none'")
            self.assertEqual(tab.layout_faults(), [])
        for texts in self.written.values():
            for words, left, top, right, bottom, breadth, height in texts:
                self.assertTrue(0 <= left and right <= breadth and 0 <= top and bottom <= height, f"cut: {words}")
            for one, other in itertools.combinations(texts, 2):
                self.assertFalse(one[1] < other[3] and other[1] < one[3] and one[2] < other[4] and other[2] < one[4], (one, other))
        return re.sub(r"<script.*?</script>", "", body, flags=re.S)

    def assert_drawn(self, page: str, *pictures: str) -> None:
        self.assertEqual(tuple(re.findall(r'<canvas id="(\w+)"[^>]* data-ink="[1-9]\d{2,}"', page)), pictures)

    def test_the_answer_the_pictures_and_stepping(self) -> None:
        page = self.shown(WEEK, "--algorithm=dts")
        self.assertIn("<td>room</td><td>cellar</td><td>ann</td>", page)
        self.assertRegex(page, r'<p id="message">3 of \d+ recorded, at .*: \w+ sends \w+ to \w+')
        self.assert_drawn(page, "graph", "tree", "timeline")

    def test_the_tree_names_thirty_agents_in_full(self) -> None:
        names = [*(f"person{i}" for i in range(29)), "Head of Customer Care"]
        text = json.dumps({"agents": {name: {"variables": {f"x{i}": "1..3"}} for i, name in enumerate(names)},
                           "constraints": [f"x{i} != x{(i - 1) // 3}" for i in range(1, 30)], "maximize": "1000000000000000 * x0"})
        self.shown("-", "--algorithm=dts", text=text)
        self.assertCountEqual([words for words, *_ in self.written["tree"]], names)
        self.shown("-", "--algorithm=dts", text=text, width=390)

    def test_a_thousand_agents_and_an_objective(self) -> None:
        text = json.dumps({"agents": {f"a{i}": {"variables": {f"x{i}": "1..3"}} for i in range(1000)},
                           "constraints": [f"x{i} != x{(i - 1) // 3}" for i in range(1, 1000)], "maximize": "x0 + x1"})
        page = self.shown("-", "--algorithm=dts", text=text)
        self.assertTrue("Objective 5" in page and "the first 500 of 1,000 variables" in page)
        self.assert_drawn(page, "objective", "graph", "tree", "timeline")

    def test_the_bound_has_a_curve_beside_the_objective(self) -> None:
        page = self.shown("-", text=run("generate", "ising", "--rows=4", "--columns=4").stdout)
        self.assertRegex(page, r"Objective (\d+)\. Bound \1 \(gap 0%\)")
        self.assertRegex(page, r">best solution</span><span[^>]*>proved bound<")

    def test_names_stay_text(self) -> None:
        name = "</script><!--<img src=x onerror=alert(1)>"
        page = self.shown("-", "--explain", text=json.dumps({"agents": {name: {"variables": {"x": "1..3"}}},
                                                             "constraints": [{"name": name, "rule": "x > 5"}]}))
        self.assertIn(f"<td>{html.escape(name)}</td>" * 2, page)
        self.assertNotIn("<img", page)
