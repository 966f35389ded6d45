"""The page and the picture of entente-meetings, as Chromium lays them out."""
import random
import unittest
from typing import Any

from browser import browser
from programs import SANITIZED
from scheduling import Scheduling, calendar_of, event

HOSTILE = "<img src=x onerror=\"document.title='run'\"> &amp; '"
LONG = "Head of Customer Services and of Relations with Suppliers"
TITLES = [f"</div></style><script>document.title='run'</script>{HOSTILE}", "Quarterly review of the roadmap for the northern warehouses", "W" * 70, "週次ミーティング"]

# For each block of a week: its day, and the hours beside its top and its bottom.
BLOCKS = """[...document.querySelectorAll('#week1 .week :is(.meeting, .busy)')].map(block => {
  const box = block.getBoundingClientRect(), week = block.closest('.week');
  const beside = (kind, test) => [...week.querySelectorAll(kind)].find(each => test(each.getBoundingClientRect())).textContent.trim();
  return [block.firstElementChild.textContent, beside('h4', day => day.left <= box.left + 2 && box.right - 2 <= day.right),
          ...[box.top + 2, box.bottom - 2].map(y => beside('.hour', hour => hour.top <= y && y <= hour.bottom))];
})"""


@unittest.skipIf(SANITIZED, "the page is the same in every build")
class Page(Scheduling):
    def fortnight(self) -> Any:
        rng = random.Random(1)
        names = [LONG, HOSTILE, *(f"person{number}" for number in range(28))]
        self.write("head.ics", calendar_of(event("20270608T110000Z", "20270608T130000Z", "SUMMARY:Dentist\n")))
        meetings = {f"m{number}": {"length": rng.choice(["15m", "30m", "1h", "2h"]), "with": rng.sample(names[1:], rng.randint(2, 8)), "room": "any",
                                   "title": TITLES[number % 4]} for number in range(38)}
        meetings["board"] = {"length": "2h", "with": names, "at": "2027-06-16T14:00"}
        meetings["retreat"] = {"length": "9h", "with": [HOSTILE]}
        return self.schedule({"window": {"from": "2027-06-07", "to": "2027-06-18"}, "rooms": {"attic": {}, f"Room {HOSTILE}": {}}, "meetings": meetings,
                              "people": {name: {"calendar": "head.ics"} if name == LONG else {} for name in names}},
                             "--partial", "--html", self.folder / "page.html", "--svg", self.folder / "page.svg")

    def test_a_fortnight_is_legible_and_its_text_stays_text(self) -> None:
        result = self.fortnight()
        with browser() as tab:
            for width, media in ((360, "screen"), (720, "print"), (1280, "screen")):
                tab.open(self.folder / "page.html", width, media)
                self.assertEqual(tab.layout_faults(11), [], width)
            shown = tab.evaluate("document.body.textContent")
            for text in (LONG, HOSTILE, *TITLES, result["unscheduled"]["retreat"]):
                self.assertIn(text, shown)
            self.assertNotIn("Dentist", shown)
            self.assertEqual(tab.evaluate("['img, script', '.attendee', '.week'].map(kind => document.querySelectorAll(kind).length)"), [0, 32, 64])
            self.assertEqual(tab.evaluate(BLOCKS), [["11:00–13:00 busy", "Tue  8 Jun", "11:00", "12:00"], ["board", "Wed 16 Jun", "14:00", "15:00"]])
            self.assertEqual(set(tab.requests), {(self.folder / "page.html").resolve().as_uri()})

            tab.open(self.folder / "page.svg")
            self.assertEqual(tab.layout_faults(11), [])
            self.assertLessEqual(tab.evaluate("document.documentElement.getBoundingClientRect().width"), 1000)
            labels = tab.evaluate("[...document.querySelectorAll('text')].map(each => each.textContent).join(' ')")
            for text in (LONG, HOSTILE, TITLES[1]):
                self.assertIn(text, labels)
            self.assertEqual((tab.evaluate("document.querySelectorAll('img, script').length"), tab.errors), (0, []))
