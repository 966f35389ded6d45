"""entente-meetings."""
import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from typing import Any
from xml.etree import ElementTree

from programs import ROOT, lines, own_host, run
from scheduling import Scheduling, calendar_of, event

SAMPLE = ROOT / "examples" / "meetings"
DAY = {"window": {"from": "2027-03-22", "to": "2027-03-22"}, "slot": "30m"}
OWN_ZONE = ("BEGIN:VTIMEZONE|TZID:(UTC+01:00) Somewhere|BEGIN:STANDARD|DTSTART:16011028T030000|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10|"
            "TZOFFSETFROM:+0200|TZOFFSETTO:+0100|END:STANDARD|BEGIN:DAYLIGHT|DTSTART:16010325T020000|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3|"
            "TZOFFSETFROM:+0100|TZOFFSETTO:+0200|END:DAYLIGHT|END:VTIMEZONE|")
LONDON = "DTSTART;TZID=Europe/London:20270104T100000|DTEND;TZID=Europe/London:20270104T110000"
# Events, and the hours from 08:00 to 14:00 UTC that they take on Monday 29 March 2027, the day after Europe's clocks went forward.
CALENDARS: list[tuple[list[str], list[int]]] = [
    ([f"{LONDON}|RRULE:FREQ=WEEKLY"], [9]),
    (["DTSTART:20270104T100000Z|DURATION:PT90M|RRULE:FREQ=WEEKLY"], [10, 11]),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY;INTERVAL=5"], []),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY;COUNT=13"], [9]),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY;COUNT=12"], []),
    ([f"{LONDON}|RRULE:FREQ=DAILY;UNTIL=20270329T090000Z"], [9]),
    ([f"{LONDON}|RRULE:FREQ=DAILY;UNTIL=20270329T085959Z"], []),
    ([f"{LONDON}|RRULE:FREQ=DAILY;UNTIL=20270329"], [9]),
    ([f"{LONDON}|RRULE:FREQ=MONTHLY;BYDAY=MO;BYSETPOS=-1"], [9]),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY|EXDATE;TZID=Europe/London:20270322T100000,20270329T100000"], []),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY|EXDATE:20270329T090000Z"], []),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY|EXDATE;VALUE=DATE:20270329"], []),
    ([f"{LONDON}|RDATE;TZID=Europe/Paris:20270329T140000|RDATE;VALUE=PERIOD:20270329T080000Z/PT2H"], [8, 9, 12]),
    (["RECURRENCE-ID:20270329T090000Z|DTSTART:20270329T120000Z|DTEND:20270329T130000Z", f"{LONDON}|RRULE:FREQ=WEEKLY"], [12]),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY", "RECURRENCE-ID;TZID=Europe/London:20270607T100000|DTSTART:20270329T130000Z|DURATION:PT1H"], [9, 13]),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY", "RECURRENCE-ID:20270329T090000Z|DTSTART:20270329T090000Z|DURATION:PT1H|STATUS:CANCELLED"], []),
    ([f"{LONDON}|RRULE:FREQ=WEEKLY", "RECURRENCE-ID;RANGE=THISANDFUTURE:20270201T100000Z|DTSTART:20270201T120000Z|DURATION:PT2H"], [11, 12]),
    (["DTSTART;VALUE=DATE:20270329"], [8, 9, 10, 11, 12, 13]),
    (["DTSTART;VALUE=DATE:20270326|DTEND;VALUE=DATE:20270329"], []),
    (["DTSTART;VALUE=DATE:19900329|DTEND;VALUE=DATE:19900330|RRULE:FREQ=YEARLY"], [8, 9, 10, 11, 12, 13]),
    (["DTSTART;VALUE=DATE:20270329|TRANSP:TRANSPARENT"], []),
    (["DTSTART;VALUE=DATE:20270329|X-MICROSOFT-CDO-BUSYSTATUS:FREE"], []),
    (["DTSTART;VALUE=DATE:20270329|ATTENDEE;PARTSTAT=DECLINED:mailto:Ann@example.org"], []),
    (["DTSTART:20270329T100000|DURATION:PT1H|ATTENDEE;PARTSTAT=DECLINED:mailto:bob@example.org"], [9]),
    (['DTSTART;TZID="W. Europe Stan\r\n dard Time":20270329T120000|DURATION:PT1H'], [10]),
    (["DTSTART;TZID=India Standard Time:20270329T163000|DURATION:PT1H"], [11]),
    (["DTSTART;TZID=US/Eastern:20270301T080000|DURATION:PT1H|RRULE:FREQ=DAILY"], [12]),
    (['DTSTART;TZID="(UTC+01:00) Somewhere":20270104T120000|DURATION:PT1H|RRULE:FREQ=WEEKLY'], [10]),
]


def calendar(events: list[str]) -> str:
    body = "".join(f"BEGIN:VEVENT|UID:one|{event}|END:VEVENT|" for event in events)
    return f"BEGIN:VCALENDAR|VERSION:2.0|{OWN_ZONE}{body}END:VCALENDAR|".replace("|", "\r\n")


def start_of(result: Any, name: str) -> datetime:
    return datetime.fromisoformat(result["meetings"][name]["start"])


class Meetings(Scheduling):
    def test_calendars_are_read_as_their_programs_mean_them(self) -> None:
        # One person for each hour, all with the same calendar.
        hours = range(8, 14)
        plan = {"window": {"from": "2027-03-29", "to": "2027-03-29"}, "slot": "1h", "zone": "Europe/London",
                "people": {f"p{hour}": {"calendar": "ann.ics", "email": "ann@example.org", "hours": f"{hour + 1}:00-{hour + 2}:00"} for hour in hours}}
        for events, taken in CALENDARS:
            self.write("ann.ics", calendar(events))
            def is_free(chosen: list[int]) -> bool:
                meetings = {f"m{hour}": {"length": "1h", "with": f"p{hour}"} for hour in chosen}
                return bool(self.schedule({**plan, "meetings": meetings})["status"] == "satisfiable")
            with self.subTest(events):
                self.assertTrue(is_free([hour for hour in hours if hour not in taken]))
                self.assertEqual([hour for hour in taken if is_free([hour])], [])

    def test_a_calendar_that_cannot_be_read_is_refused_with_its_line(self) -> None:
        plan = self.write("plan.json", json.dumps({**DAY, "people": {"ann": {"calendar": "ann.ics"}}, "meetings": {}}))
        for text, cause in ((calendar(["DTSTART;TZID=Mars/Olympus:20270322T100000"]), "ann.ics:18: the time zone 'Mars/Olympus'"),
                            (calendar([f"{LONDON}|RRULE:FREQ=SOMETIMES"]), "ann.ics:18: this event's RRULE"),
                            (calendar(["DTSTART:20271341T100000Z"]), "ann.ics:18: this event's DTSTART"),
                            (calendar([LONDON])[:-15], "ends before END:VCALENDAR"), ("<html>", "ann.ics:1: expected BEGIN:VCALENDAR")):
            self.write("ann.ics", text)
            outcome = run(plan, program="entente-meetings")
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(cause, outcome.stderr)

    def test_rooms_travel_order_and_preferences(self) -> None:
        result = self.schedule({
            **DAY, "hours": "09:00-13:00", "people": {"ann": {}, "bob": {"prefers": "11:00-13:00"}, "eve": {}},
            "rooms": {"attic": {"place": "office", "seats": 2}, "bench": {"place": "lab", "seats": 1}}, "travel": [["office", "lab", "45m"]],
            "meetings": {"first": {"length": "1h", "with": ["ann", "eve"], "room": "any"}, "alone": {"length": "1h", "with": "bob", "room": "attic"},
                         "second": {"length": "2h", "with": ["ann"], "place": "lab", "after": "first"}}})
        self.assertEqual((result["status"], result["unmet_preferences"], result["meetings"]["first"]["room"]), ("optimal", 0, "attic"))
        self.assertEqual(start_of(result, "second") - start_of(result, "first"), timedelta(hours=2))
        self.assertGreaterEqual(start_of(result, "alone").hour, 11)

    def test_a_conflict_names_its_meetings_and_people(self) -> None:
        result = self.schedule({**DAY, "people": {"ann": {"hours": "09:00-11:00"}, "bob": {}, "eve": {}},
                                "meetings": {"a": {"length": "1h", "with": "ann"}, "b": {"length": "90m", "with": ["ann", "bob"]},
                                             "c": {"length": "1h", "with": ["bob", "eve"]}}})
        self.assertEqual((result["status"], result["conflicting_meetings"], result["conflicting_people"]), ("unsatisfiable", ["a", "b"], ["ann"]))

    def test_written_calendars_keep_their_uids_and_their_text(self) -> None:
        name = "a, b; <c> & \\d\nEND:VEVENT"
        plan: dict[str, Any] = {**DAY, "people": {"ann": {"hours": "09:00-10:00"}}, "meetings": {name: {"length": "1h", "with": "ann"}}}
        self.schedule(plan, "--out", str(self.folder / "one"), "--svg", str(self.folder / "one.svg"))
        first = (self.folder / "one" / "ann.ics").read_bytes().decode()
        self.assertIn("DTSTART:20270322T090000Z\r\nDTEND:20270322T100000Z\r\nSUMMARY:a\\, b\\; <c> & \\\\d?END:VEVENT\r\n", first)
        self.assertIn(name.replace("\n", "?"), ElementTree.parse(self.folder / "one.svg").getroot().itertext())
        # Once imported, a meeting does not stand in its own way.
        plan["people"] = {"ann": {"hours": "09:00-10:00", "calendar": "one/ann.ics"}}
        self.schedule(plan, "--out", str(self.folder / "two"))
        self.assertEqual(*(re.findall("UID:\\S+", text) for text in (first, (self.folder / "two" / "ann.ics").read_text())))
        self.assertIn("would replace", run(self.folder / "plan.json", "--out", self.folder / "one", program="entente-meetings").stderr)

    def test_a_misspelling_gets_its_place_and_a_suggestion(self) -> None:
        sample = (SAMPLE / "team.yaml").read_text()
        for right, wrong in (("Europe/Paris", "Europe/Pariss"), ("after: kickoff", "after: kikoff"), ("length: 2h", "lenght: 2h"), ("place: lab", "place: labb")):
            self.assertRegex(run(self.write("plan.yaml", sample.replace(right, wrong)), program="entente-meetings").stderr, r"plan.yaml:\d+:\d+: .*did you mean")

    def test_each_person_can_take_part_with_only_their_own_calendar(self) -> None:
        plan = (SAMPLE / "team.yaml").read_text().replace("127.0.0.1", own_host())

        def take_part(person: str, own: str) -> Any:
            (self.folder / person).mkdir()
            if own:
                shutil.copy(SAMPLE / own, self.folder / person)
            return lines(self.write(f"{person}/team.yaml", plan), "--as", person, "--out", self.folder / person / "out", program="entente-meetings")[-1]

        with ThreadPoolExecutor(4) as pool:
            ann, bob, *others = pool.map(take_part, ("ann", "bob", "chloé", "dev"), ("ann.ics", "bob.ics", "chloe.ics", ""))
        self.assertEqual((ann["status"], ann["unmet_preferences"], sorted(bob["meetings"])), ("optimal", 0, ["kickoff", "review"]))
        for result in (bob, *others):
            self.assertEqual(result["meetings"], {name: ann["meetings"][name] for name in result["meetings"]})
        self.assertEqual([file.name for file in (self.folder / "bob" / "out").iterdir()], ["bob.ics"])

    def test_a_party_turns_down_only_proposed_times_and_is_told_so(self) -> None:
        self.write("bob.ics", calendar_of(event("20270322T090000Z", "20270322T110000Z"), event("20270322T130000Z", "20270322T150000Z")))
        plan = {**DAY, "slot": "1h", "people": {"ann": {}, "bob": {"calendar": "bob.ics"}, "eve": {}},
                "meetings": {"review": {"length": "1h", "with": ["ann", "bob", "eve"]}}}
        bob = self.each_party(plan)["bob"]
        self.assertEqual(bob["meetings"]["review"]["start"], "2027-03-22T11:00:00Z")
        self.assertEqual(bob["disclosed"]["ann"]["ruled_out"], {"review": {"starts": ["2027-03-22T09:00:00Z", "2027-03-22T10:00:00Z"]}})
        file = self.for_parties(plan)
        with ThreadPoolExecutor(3) as pool:
            _, told, _ = pool.map(lambda name: run(file, "--as", name, program="entente-meetings").stdout, ("ann", "bob", "eve"))
        self.assertRegex(told, "To ann: 2 refusals and .*\n    review, refused: Mon 2027-03-22 09:00 10:00\n")
        self.assertEqual(self.all_parties(plan, "--reveal=reasons")["status"], "satisfiable")
        self.assertIn("gives its reasons", self.all_parties(plan, "--algorithm=afc-tree")["warnings"][0])
