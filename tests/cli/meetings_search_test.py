"""entente-meetings against brute force, and on weeks that are overfull."""
import itertools
import random
import re
import unittest
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from programs import SANITIZED, scaled
from scheduling import PATIENT, Plan, Scheduling, calendar_of, event, uid_of

PEOPLE = ("ann", "bob", "eve")
# Hours after the midnight of Monday 7 June 2027.
HOURS = (9, 10, 11, 33, 34, 35)


@dataclass(frozen=True)
class Place:
    start: int
    room: str | None
    absent: frozenset[str]


Schedule = dict[str, Place]


def stamp(hour: int) -> str:
    return f"202706{7 + hour // 24:02}T{hour % 24:02}0000Z"


class SmallPlan:
    """Two mornings."""

    def __init__(self, seed: int) -> None:
        rng = random.Random(seed)
        self.rooms = {name: {"seats": seats, "place": place} for name, seats, place in (("attic", 2, "home"), ("hall", 3, "town"))}
        self.busy = {name: {hour for hour in HOURS if rng.random() < .12} for name in (*PEOPLE, *self.rooms)}
        self.journey, self.early = rng.choice((0, 0, 1)), rng.choice((None, *PEOPLE))
        self.meetings = dict[str, Any]()
        for number in range(rng.randint(3, 5)):
            people = rng.sample(PEOPLE, 3)
            needed = rng.randint(1, 2)
            extras = {"optional": [people[2]], "room": rng.choice(("any", "attic")), "priority": rng.randint(2, 3)}
            rare = {"repeat": "daily", "at": f"2027-06-07T{rng.randint(9, 10):02}:00", **({"after": f"m{rng.randrange(number)}"} if number else {})}
            self.meetings[f"m{number}"] = {"length": f"{rng.randint(1, 2)}h", "with": people[:needed],
                                           **{key: value for key, value in extras.items() if rng.random() < .4},
                                           **{key: value for key, value in rare.items() if rng.random() < .15}}
        self.booked = {name: rng.choice(HOURS) for name in self.meetings if seed % 3 and rng.random() < .8}

    def calendar(self, owner: str) -> str:
        own = [name for name in self.booked if owner in self.meetings[name]["with"]]
        return calendar_of(*(event(stamp(hour), stamp(hour + 1)) for hour in self.busy[owner]),
                           *(event(stamp(self.booked[name]), stamp(self.booked[name] + 1), f"UID:{uid_of('2027-06-07', name)}\n") for name in own))

    def plan(self) -> Plan:
        return {"window": {"from": "2027-06-07", "to": "2027-06-08"}, "slot": "1h", "hours": "09:00-12:00", "meetings": self.meetings,
                "people": {name: {"calendar": f"{name}.ics", **({"prefers": "09:00-11:00"} if name == self.early else {})} for name in PEOPLE},
                "rooms": {name: {**room, "calendar": f"{name}.ics"} for name, room in self.rooms.items()}, "travel": [["home", "town", f"{self.journey}h"]]}

    def hours(self, name: str, place: Place) -> set[int]:
        given = self.meetings[name]
        return {place.start + day + hour for day in ((0, 24) if "repeat" in given else (0,)) for hour in range(int(given["length"][0]))}

    def people(self, name: str, place: Place) -> set[str]:
        return {*self.meetings[name]["with"], *self.meetings[name].get("optional", [])} - place.absent

    def places(self, name: str) -> Iterator[Place]:
        given = self.meetings[name]
        rooms: tuple[str | None, ...] = {None: (None,), "any": tuple(self.rooms), "attic": ("attic",)}[given.get("room")]
        for start, room, absent in itertools.product(HOURS, rooms, {frozenset[str](), frozenset(given.get("optional", []))}):
            place = Place(start, room, absent)
            hours, people = self.hours(name, place), self.people(name, place)
            if (hours <= set(HOURS) and not any(hours & self.busy[who] for who in (*people, room) if who) and
                    ("at" not in given or start == int(given["at"][11:13])) and (not room or len(people) <= int(str(self.rooms[room]["seats"])))):
                yield place

    def follows(self, later: str, earlier: str) -> bool:
        before = self.meetings[later].get("after")
        return bool(before) and (before == earlier or self.follows(before, earlier))

    def agree(self, one: str, here: Place, other: str, there: Place) -> bool:
        gap = min(abs(hour - theirs) for hour in self.hours(one, here) for theirs in self.hours(other, there))
        is_far = here.room and there.room and here.room != there.room
        if self.people(one, here) & self.people(other, there) and gap <= (self.journey if is_far else 0):
            return False
        return not (here.room and here.room == there.room and gap == 0) and (
            not self.follows(one, other) or there.start + int(self.meetings[other]["length"][0]) <= here.start)

    def fits(self, name: str, place: Place, others: Schedule) -> bool:
        return all(self.agree(name, place, *other) and self.agree(*other, name, place) for other in others.items() if other[0] != name)

    def schedules(self, names: list[str], is_partial: bool) -> Iterator[Schedule]:
        if not names:
            yield {}
            return
        places = list(self.places(names[0]))
        for rest in self.schedules(names[1:], is_partial):
            yield from ({**rest, names[0]: place} for place in places if self.fits(names[0], place, rest))
            if is_partial:
                yield rest

    def priority(self, name: str) -> int:
        return int(self.meetings[name].get("priority", 1))

    def score(self, held: Schedule) -> list[int]:
        return [*(sum(name not in held and self.priority(name) == level for name in self.meetings) for level in (3, 2, 1)),
                sum(name not in held or held[name].start != hour for name, hour in self.booked.items()),
                sum(len(place.absent) for place in held.values()),
                sum(self.early in self.people(name, place) and max(self.hours(name, place)) % 24 > 10 for name, place in held.items())]


def schedule_in(result: Any) -> Schedule:
    starts = {name: datetime.fromisoformat(told["start"]) for name, told in result["meetings"].items()}
    return {name: Place(24 * (start.day - 7) + start.hour, result["meetings"][name].get("room"), frozenset(result["absent"].get(name, [])))
            for name, start in starts.items()}


class AgainstBruteForce(Scheduling):
    def compare(self, seed: int, is_partial: bool, is_private: bool) -> None:
        small = SmallPlan(seed)
        for owner in small.busy:
            self.write(f"{owner}.ics", small.calendar(owner))
        result = (self.all_parties if is_private else self.schedule)(small.plan(), PATIENT, *(["--partial"] if is_partial else []))
        best = min(map(small.score, small.schedules(list(small.meetings), is_partial)), default=None)
        self.assertEqual(result["status"] == "unsatisfiable", best is None)
        if "conflicting_meetings" in result:
            self.assertEqual(list(small.schedules(result["conflicting_meetings"], False)), [])
        if best is None:
            return
        held = schedule_in(result)
        self.assertTrue(all(place in small.places(name) and small.fits(name, place, held) for name, place in held.items()), held)
        self.assertEqual((small.score(held), result.get("unmet_preferences", 0)), (best, best[-1]))
        self.assertEqual(sorted(result["moved"]), [name for name, hour in small.booked.items() if name in held and held[name].start != hour])
        self.assertEqual(set(result["unscheduled"]), set(small.meetings) - set(held))
        for name, reason in result["unscheduled"].items():
            if is_private and "private" in reason:
                continue
            rivals = set(re.findall(r"m\d", reason))
            self.assertEqual(list(small.schedules(sorted(rivals), False)), [], reason)
            self.assertTrue(all(other in held and small.priority(other) >= small.priority(name) for other in rivals - {name}), reason)

    def test_in_one_process(self) -> None:
        for seed, is_partial in itertools.product(range(scaled(6 if SANITIZED else 40)), (False, True)):
            with self.subTest(seed=seed, is_partial=is_partial):
                self.compare(seed, is_partial, False)

    def test_as_parties(self) -> None:
        for seed, is_partial in itertools.product(range(scaled(3 if SANITIZED else 10)), (False, True)):
            with self.subTest(seed=seed, is_partial=is_partial):
                self.compare(seed, is_partial, True)


def crowded(lengths: list[str], days: int, boss: dict[str, Any] | None = None, **more: str) -> Plan:
    """Each meeting has a guest of its own."""
    return {"window": {"from": "2027-06-07", "to": f"2027-06-{6 + days:02}"},
            "people": {**({} if boss is None else {"boss": boss}), **{f"p{number}": {} for number in range(len(lengths))}},
            "meetings": {f"m{number}": {"length": length, "with": [*([] if boss is None else ["boss"]), f"p{number}"], **more}
                         for number, length in enumerate(lengths)}}


class Overfull(Scheduling):
    @unittest.skipIf(SANITIZED, "its proofs take minutes there")
    def test_counting_says_why_and_how_many_must_go(self) -> None:
        for plan, reason in (
                (crowded(["1h"] * 17, 2, {}), "boss has no time for .*boss's working hours: they take 17h, and only 16h can be used"),
                (crowded(["2h"] * 8 + ["90m"] * 5, 5, {"hours": ["09:00-12:00", "13:00-16:00"]}), "23h30m, and the 30h that are free come in pieces"),
                ({**crowded(["1h"] * 17, 1, room="any"), "rooms": {"attic": {}, "hall": {}}}, "attic and hall have no time for .*17h, and only 16h")):
            with self.subTest(reason):
                result = self.schedule(plan, PATIENT)
                self.assertEqual((result["status"], result["conflicting_meetings"]), ("unsatisfiable", sorted(plan["meetings"])))
                self.assertRegex(result["reason"], reason)
                result = self.schedule(plan, PATIENT, "--partial")
                self.assertEqual((result["status"], len(result["unscheduled"])), ("optimal", 1))

    def test_one_important_meeting_outweighs_any_number_of_others(self) -> None:
        plan = crowded(["1h"] * 3 + ["3h"], 1, {"hours": "09:00-12:00"})
        plan["meetings"]["m3"]["priority"] = 2
        for result in (self.schedule(plan, "--partial"), self.all_parties(plan, "--partial")):
            self.assertEqual((list(result["meetings"]), sorted(result["unscheduled"])), (["m3"], ["m0", "m1", "m2"]))

    def test_a_party_says_why_where_its_own_calendar_shows_it(self) -> None:
        self.write("boss.ics", calendar_of(event("20270607T090000Z", "20270607T150000Z")))
        results = self.each_party(crowded(["1h"] * 3, 1, {"calendar": "boss.ics"}))
        self.assertEqual({name: (own["status"], "reason" in own) for name, own in results.items()},
                         {name: ("unsatisfiable", name == "boss") for name in results})
        self.assertIn("boss's calendar: they take 3h, and only 2h", results["boss"]["reason"])

    def test_a_meeting_that_no_room_seats_loses_only_itself(self) -> None:
        plan: Plan = {**crowded(["1h"] * 2, 1, {}), "rooms": {"booth": {"seats": 1}}}
        plan["meetings"]["m0"]["room"] = "any"
        self.assertEqual(self.schedule(plan, "--partial")["unscheduled"], {"m0": "no time suits m0, given that no such room seats 2"})

    def test_a_daily_meeting_skips_the_day_that_is_anothers_weekend(self) -> None:
        plan: Plan = {"window": {"from": "2027-03-22", "to": "2027-03-26"},
                      "people": {"ann": {"zone": "America/Los_Angeles", "hours": "16:00-18:00"}, "bob": {"zone": "Asia/Tokyo"}},
                      "meetings": {"sync": {"length": "1h", "with": ["ann", "bob"], "repeat": "daily"}}}
        self.assertEqual(self.schedule(plan)["meetings"]["sync"]["start"], "2027-03-23T00:00:00Z")

    def test_a_reason_names_the_travel_that_it_rests_on(self) -> None:
        plan: Plan = {"window": {"from": "2027-03-22", "to": "2027-03-22"}, "people": {"ann": {"hours": "09:00-11:00"}}, "travel": [["A", "B", "30m"]],
                      "meetings": {place: {"length": "1h", "with": "ann", "place": place} for place in "AB"}}
        self.assertIn("the time for travel", self.schedule(plan)["reason"])
        self.write("ann.ics", "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20270322T100000Z\nDURATION:PT1H\nLOCATION:B\nEND:VEVENT\nEND:VCALENDAR\n")
        plan["people"]["ann"]["calendar"] = "ann.ics"
        del plan["meetings"]["B"]
        self.assertIn("ann's calendar and the time for travel", self.schedule(plan)["reason"])

    def test_a_place_with_a_rooms_name_cancels_nothing_in_that_room(self) -> None:
        plan: Plan = {"window": {"from": "2027-03-22", "to": "2027-03-22"}, "people": {"ann": {}}, "rooms": {"Lab": {}},
                      "meetings": {"talk": {"length": "1h", "with": "ann", "place": "Lab"}}}
        out = self.write("plan.json", "").parent / "out"
        for _ in range(2):
            self.schedule(plan, "--out", out)
        self.assertEqual([file.name for file in out.glob("*.ics")], ["ann.ics"])
