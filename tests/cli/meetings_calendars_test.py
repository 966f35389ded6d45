"""The calendars that entente-meetings writes, from one run to the next."""
import json
import shutil
from datetime import datetime
from typing import Any

from programs import run
from scheduling import PATIENT, Plan, Scheduling, calendar_of, event, events_in, uid_of


def team() -> Plan:
    return {"window": {"from": "2027-06-09", "to": "2027-06-09"}, "slot": "1h", "people": {"ann": {}, "bob": {}, "idle": {}}, "rooms": {"attic": {}},
            "meetings": {"a": {"length": "1h", "with": ["ann", "bob"], "room": "attic"}, "b": {"length": "1h", "with": ["ann", "bob"], "title": "Budget"},
                         "c": {"length": "1h", "with": ["ann"]}}}


class Updates(Scheduling):
    is_private = False

    def run_again(self, plan: Plan, *flags: str) -> Any:
        return (self.all_parties if self.is_private else self.schedule)(plan, PATIENT, "--out", self.folder / "out", *flags)

    def written(self) -> dict[str, dict[str, str]]:
        return {file.stem: {title: own["SEQUENCE"] + (" cancelled" if own["STATUS"] == "CANCELLED" else "") for title, own in events_in(file).items()}
                for file in (self.folder / "out").iterdir()}

    def take_in(self, plan: Plan, *more: str) -> None:
        """Ann and Bob import what was written, and it is thrown away. Bob may have new events."""
        for name in ("ann", "bob"):
            self.write(f"{name}.ics", (self.folder / "out" / f"{name}.ics").read_text() + (calendar_of(*more) if name == "bob" else ""))
            plan["people"][name]["calendar"] = f"{name}.ics"
        shutil.rmtree(self.folder / "out")

    def test_only_what_changes_gets_a_higher_sequence(self) -> None:
        plan = team()
        first = self.run_again(plan)
        untouched = {"ann": {"a": "0", "Budget": "0", "c": "0"}, "bob": {"a": "0", "Budget": "0"}, "attic": {"a": "0"}}
        self.assertEqual((first["moved"], self.written()), ([], untouched))
        self.assertEqual((self.run_again(plan)["meetings"], self.written()), (first["meetings"], untouched))
        was = events_in(self.folder / "out" / "bob.ics")["Budget"]
        self.take_in(plan, event(was["DTSTART"], was["DTEND"]))
        for _ in range(2):
            result = self.run_again(plan)
            self.assertEqual((result["status"], result["moved"]), ("optimal", ["b"]))
            self.assertEqual((self.written()["ann"], self.written()["attic"]), ({"a": "0", "Budget": "1", "c": "0"}, {"a": "0"}))

    def test_what_is_dropped_is_cancelled_and_can_come_back(self) -> None:
        plan = team()
        self.run_again(plan)
        self.take_in(plan)
        del plan["meetings"]["b"]
        plan["meetings"]["a"]["with"] = ["ann"]
        plan["meetings"]["c"]["length"] = "9h"
        for _ in range(2):
            self.assertEqual(self.run_again(plan, "--partial")["cancelled"], ["Budget", "c"])
            self.assertEqual(self.written(), {"ann": {"a": "0", "Budget": "1 cancelled", "c": "1 cancelled"},
                                              "bob": {"a": "1 cancelled", "Budget": "1 cancelled"}, "attic": {"a": "0"}})
        self.take_in(plan)
        self.run_again({**plan, "meetings": team()["meetings"]})
        self.assertEqual((self.written()["ann"]["c"], self.written()["bob"]), ("2", {"a": "2", "Budget": "2"}))


class UpdatesAmongParties(Updates):
    is_private = True


class Calendars(Scheduling):
    def test_uids_are_those_of_the_first_release(self) -> None:
        self.schedule(team(), "--out", self.folder / "out")
        self.assertEqual(events_in(self.folder / "out" / "ann.ics")["a"]["UID"], "14046611473931358706@entente-meetings")

    def test_whoever_has_left_the_plan_is_told_and_no_empty_calendar_stays(self) -> None:
        plan, out = team(), self.folder / "out"
        self.schedule(plan, "--out", out)
        self.write("out/idle.ics", "BEGIN:VCALENDAR\nVERSION:2.0\nPRODID:-//Entente//entente-meetings//EN\nEND:VCALENDAR\n")
        self.write("out/notes.ics", "not a calendar")
        del plan["people"]["bob"], plan["rooms"]
        self.schedule({**plan, "meetings": {"a": {"length": "1h", "with": "ann"}}}, "--out", out)
        self.assertEqual(sorted(file.stem for file in out.iterdir()), ["ann", "attic", "bob", "notes"])
        self.assertEqual([own["STATUS"] for name in ("bob", "attic") for own in events_in(out / f"{name}.ics").values()], ["CANCELLED"] * 3)

    def test_another_plans_meeting_stays_busy(self) -> None:
        plan = {**team(), "people": {"ann": {"calendar": "ann.ics", "hours": "09:00-11:00"}}, "meetings": {"c": {"length": "1h", "with": "ann"}}}
        for plan_id, is_doubtful in (("sales", False), ("2027-06-09", True)):
            self.write("ann.ics", calendar_of(event("20270609T090000Z", "20270609T100000Z", f"UID:{uid_of(plan_id, 'x')}\nSUMMARY:x\nDESCRIPTION:With ann\n")))
            result = self.schedule(plan)
            self.assertEqual((result["meetings"]["c"]["start"], result["cancelled"], "warnings" in result), ("2027-06-09T10:00:00Z", [], is_doubtful))
        self.assertEqual(self.schedule({**plan, "id": "2027-06-09"})["cancelled"], ["x"])

    def test_a_room_may_have_any_name(self) -> None:
        meetings = {name: {"length": "1h", "with": "ann", "room": name} for name in ("ann", "../2nd floor")}
        self.schedule({**team(), "rooms": dict.fromkeys(meetings), "meetings": meetings}, "--out", self.folder / "out")
        self.assertEqual(sorted(file.name for file in (self.folder / "out").iterdir()), ["..-2nd floor.ics", "ann.ics", "room-ann.ics"])

    def test_repeats_keep_their_time_of_day_when_the_clocks_change(self) -> None:
        # London's clocks go forward on 28 March, and New York's have done so. So only 13:00 in London suits both weeks.
        plan = {"window": {"from": "2027-03-22", "to": "2027-04-02"}, "slot": "1h",
                "people": {"ann": {"zone": "Europe/London", "hours": "09:00-17:00"}, "bob": {"zone": "America/New_York", "hours": "08:00-10:00", "days": "tue"},
                           "eve": {"zone": "Europe/London", "days": ["mon", "fri"]}},
                "meetings": {"sync": {"length": "1h", "with": ["ann", "bob"], "repeat": "weekly"},
                             "stand-up": {"length": "15m", "with": ["ann", "eve"], "repeat": "daily", "at": "2027-03-26T09:45"}}}
        expected = {"sync": ["03-23T13:00", "03-30T12:00"], "stand-up": ["03-26T09:45", "03-29T08:45", "04-02T08:45"]}
        for solve in (self.schedule, self.all_parties):
            result = solve(plan, "--out", self.folder / "out")
            self.assertEqual({name: [time["start"][5:16] for time in own["occurrences"]] for name, own in result["meetings"].items()}, expected)
            written = self.folder / "out" / "ann.ics"
            self.assertEqual((result["moved"], {own["SEQUENCE"] for own in events_in(written).values()}), ([], {"0"}))
            self.assertEqual(events_in(written)["sync"]["DTSTART;TZID=Europe/London"], "20270323T130000")
            copy = self.write("copy.ics", written.read_text().replace("@entente-meetings", ""))
            listed = run(copy, "1800000000", "1900000000", "UTC", program="list_engagements")
            self.assertEqual((sorted({int(line.split()[0]) for line in listed.stdout.splitlines()}), listed.stderr),
                             (sorted(datetime.fromisoformat(f"2027-{time}Z").timestamp() for times in expected.values() for time in times), ""))

    def test_a_bad_value_gets_its_place_and_its_cause(self) -> None:
        plan = {"window": {"from": "2027-03-22", "to": "2027-03-28"}, "people": {"ann": {"zone": "Europe/London"}}}
        for given, cause in (({"at": "10:00"}, "expected a time such as"), ({"at": "2027-03-29T10:00"}, "outside the window"),
                             ({"at": "2027-03-28T01:30"}, "skips"), ({"repeat": "weakly"}, "did you mean 'weekly'"),
                             ({"optional": "ann"}, "listed twice"), ({"priority": "high"}, "expected a number")):
            file = self.write("plan.json", json.dumps({**plan, "meetings": {"a": {"length": "1h", "with": "ann", **given}}}))
            self.assertRegex(run(file, program="entente-meetings").stderr, rf"plan.json:1:\d+: .*{cause}")
