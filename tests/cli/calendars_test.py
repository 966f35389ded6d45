"""What the calendar reader makes of real exporters' habits and faults. The day is Wednesday 9 June 2027, in UTC."""
import json
import subprocess
from datetime import UTC, datetime, timedelta

from programs import InFolder, run

MIDNIGHT = int(datetime(2027, 6, 9, tzinfo=UTC).timestamp())
NINE = "DTSTART:20270609T090000Z|DTEND:20270609T100000Z"
WEEK_BEFORE = "DTSTART:20270602T090000Z|DTEND:20270602T100000Z"
WEEKLY = f"{WEEK_BEFORE}|RRULE:FREQ=WEEKLY"
BERLIN = "DTSTART;TZID=Europe/Berlin:20270602T110000|DURATION:PT1H|RRULE:FREQ=WEEKLY"
DAYS = "DTSTART;VALUE=DATE:20270607|RRULE:FREQ=DAILY"
MOVED = "RECURRENCE-ID:20270609T090000Z|DTSTART:20270609T140000Z"
OLD = "DTSTART:20150301T100000Z"
SIXTY = ",".join(map(str, range(60)))
EARLIER = [f"{datetime(2027, 6, 9) - timedelta(days=back):%Y%m%d}T090000Z" for back in range(700, -1, -1)]


def events(*bodies: str) -> str:
    return "".join(f"BEGIN:VEVENT|UID:one|{body}|END:VEVENT|" for body in bodies)


def calendar(*bodies: str, head: str = "") -> str:
    return f"BEGIN:VCALENDAR|{head}{events(*bodies)}END:VCALENDAR|"


def zone(name: str, *observances: tuple[str, str, str]) -> str:
    parts = "".join(f"BEGIN:STANDARD|DTSTART:{start}|TZOFFSETFROM:{before}|TZOFFSETTO:{after}|END:STANDARD|" for start, before, after in observances)
    return f"BEGIN:VTIMEZONE|TZID:{name}|{parts}END:VTIMEZONE|"


def noon_in(name: str) -> str:
    return f"DTSTART;TZID={name}:20270609T120000|DURATION:PT1H"


SUMMER = (("20000101T030000|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10", "+0100", "+0000"),
          ("20000101T020000|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3", "+0000", "+0100"))
# A file, its busy hours, and a part of its warning, if it has one.
READABLE: dict[str, list[tuple[str, str, str]]] = {
    "zones": [
        (calendar(noon_in("GMT"), head=zone("GMT", *SUMMER)), "11-12", ":2: the time zone 'GMT' is read as it is defined"),
        (calendar(noon_in("Eastern Standard Time"), head=zone("Eastern Standard Time", ("16010101T000000", "-0500", "-0500"))), "17-18", "usual meaning"),
        (calendar(noon_in("Europe/Berlin"), head=zone("Europe/Berlin", ("20151025T030000", "+0200", "+0100"))), "10-11", ""),
        (calendar(noon_in('"A, B"'), head=zone("A\\, B", ("20300101T000000", "+0300", "+0400"))), "9-10", ""),
        (calendar(head=zone("Office", *SUMMER)) + calendar(noon_in("Office")), "11-12", ""),
        (calendar(noon_in("Europe/Berlin"), head=zone("Europe/Berlin")), "10-11", "it is taken as Europe/Berlin"),
        *((calendar(noon_in(name)), hours, "it is taken as") for name, hours in (
            ("/Europe/Vienna", "10-11"), ("/example.org/2005_1/America/New_York", "16-17"), ("europe/berlin", "10-11"),
            ("tzone://Microsoft/Utc", "12-13"), ("UTC+01", "11-12"), ("GMT-05:00", "17-18"), ('"(UTC) Coordinated Universal Time"', "12-13"),
            ("(UTC+01:00) Amsterdam, Berlin, Bern, Rome, Stockholm, Vienna", "10-11"), ('"(GMT-05.00) Eastern Time (US & Canada)"', "16-17"),
            ('"(UTC+00:00) Dublin, Edinburgh, Lisbon, London"', "11-12"), ('"(UTC-07:00) Arizona"', "19-20"),
            ("Pacific Time (US & Canada)", "19-20"), ("W. Europe Daylight Time", "10-11"), ('"(UTC+05:30) Chennai, Kolkata, Mumbai"', "6.5-7.5"))),
        (calendar("DTSTART:20270609T100000|DURATION:PT1H", head="X-WR-TIMEZONE:Europe/London|"), "9-10", ""),
        (calendar(NINE, "DTSTART;VALUE=DATE:20270610", head="X-WR-TIMEZONE:Asia/Tokyo|"), "9-10", ""),
        (calendar("DTSTART;TZID=Europe/Berlin:20270609T110000|DTEND:20270609T120000"), "9-10", ""),
        (calendar("DTSTART:20270609T110000|DTEND;TZID=Europe/Berlin:20270609T120000"), "9-10", ""),
        (calendar("DTSTART;TZID=Europe/Berlin:20270609T110000|DTEND;TZID=Europe/Berlin:99991231T000000"), "9-24", ""),
        (calendar("DTSTART:2027-06-09T11:00:00+02:00|DTEND:20270609T1000Z"), "9-10", "")],
    "rules": [
        (calendar(f"{WEEKLY};COUNT=5;UNTIL=20270701T000000Z"), "9-10", "both COUNT and UNTIL"),
        (calendar(f"{WEEKLY};COUNT=5;UNTIL=20270608"), "", "both COUNT and UNTIL"),
        (calendar(f"{WEEKLY};UNTIL=20270701;COUNT=-1"), "9-10", "COUNT=-1 is passed over"),
        *((calendar(f"{WEEKLY};UNTIL={unset}"), "9-10", "stands for no date") for unset in ("00010101", "16010101T000000Z", "18991230", "19700101T000000Z")),
        (calendar(f"{WEEKLY};UNTIL=20200101"), "", "ends before its event starts"),
        (calendar(f"{WEEKLY}|EXRULE:FREQ=DAILY;UNTIL=00010101"), "9-10", "frees no time"),
        (calendar(f"{WEEKLY};INTERVAL=0;X-NAME=1;BYMONTH=;"), "9-10", "INTERVAL=0"),
        (calendar(f"{WEEK_BEFORE}|rrule:byday=mo, we;freq=weekly;"), "9-10", ""),
        (calendar(f"{WEEKLY};BYDAY=MO,WE,FR;BYSETPOS=1"), "", ""),
        (calendar(f"{WEEK_BEFORE}|RRULE:FREQ=MONTHLY;BYDAY=MO,2WE"), "9-10", ""),
        (calendar("DTSTART:20260603T090000Z|DURATION:PT1H|RRULE:FREQ=YEARLY;BYWEEKNO=23"), "9-10", ""),
        (calendar("DTSTART:20260602T090000Z|DURATION:PT1H|RRULE:FREQ=YEARLY;BYWEEKNO=23"), "", ""),
        (calendar("DTSTART:20210101T090000Z|DURATION:P159DT1H|RRULE:FREQ=YEARLY;BYWEEKNO=53"), "0-10", ""),
        (calendar("DTSTART:20270608T100000Z|DURATION:PT1H|RRULE:FREQ=HOURLY;INTERVAL=2;BYHOUR=9,10"), "10-11", ""),
        (calendar(f"{WEEK_BEFORE}|RRULE:FREQ=DAILY;BYMONTHDAY=-22"), "9-10", ""),
        (calendar(f"{OLD}|DURATION:PT1H|RRULE:FREQ=SECONDLY;BYMONTH=2;BYMONTHDAY=30;COUNT=5"), "", ""),
        (calendar("DTSTART;VALUE=DATE:20260619|RRULE:RSCALE=CHINESE;FREQ=YEARLY"), "0-24", ""),
        (calendar(f"{DAYS};UNTIL=20270608T220000Z"), "0-24", ""),
        (calendar(f"{DAYS};UNTIL=20270609T035959Z"), "", ""),
        (calendar(f"{DAYS};UNTIL=20270609T115959Z"), "0-24", ""),
        (calendar(f"{WEEK_BEFORE}|RRULE:RSCALE=GREGORIAN;SKIP=FORWARD;FREQ=DAILY;BYMONTHDAY=-22"), "9-10", ""),
        (calendar(f"{WEEKLY}|EXRULE:FREQ=DAILY;BYDAY=WE"), "", "")],
    "exceptions": [
        (calendar(f"{OLD}|DURATION:PT1H|RDATE:{','.join(EARLIER)}"), "9-10", ""),
        (calendar(f"{WEEKLY}|EXDATE:{','.join(EARLIER)}"), "", ""),
        (calendar(head=f"BEGIN:VFREEBUSY|FREEBUSY:{'/PT1H,'.join(EARLIER)}/PT1H|FREEBUSY;FBTYPE=FREE:20270609T120000Z/PT1H|END:VFREEBUSY|"), "9-10", ""),
        (calendar(f"{OLD}|RDATE;VALUE=PERIOD:20270609T090000Z/PT1H,20270609T120000Z/20270609T140000Z|EXDATE:20270609T090000Z"), "12-14", ""),
        (calendar(f"{OLD}|RDATE;VALUE=PERIOD:20270609T090000Z/PT1H", f"{MOVED}|DURATION:PT1H"), "14-15", ""),
        (calendar(f"{WEEK_BEFORE}|RDATE;VALUE=DATE:20270609"), "9-10", ""),
        (calendar(f"{BERLIN}|EXDATE:20270609T110000"), "", ""),
        (calendar(BERLIN, "RECURRENCE-ID:20270609T110000|DTSTART:20270609T140000"), "12-13", ""),
        (calendar(f"{DAYS}|EXDATE:20270609T220000Z"), "0-24", ""),
        (calendar(f"{DAYS}|EXDATE:20270608T220000Z"), "", ""),
        (calendar(f"{DAYS}|EXDATE;TZID=Asia/Tokyo:20270609T000000"), "", ""),
        (calendar(WEEKLY, "RECURRENCE-ID;VALUE=DATE:20270609|DTSTART:20270609T140000Z"), "14-15", ""),
        (calendar(f"{WEEKLY};BYHOUR=9,11", "RECURRENCE-ID;VALUE=DATE:20270609|DTSTART:20270609T140000Z"), "9-10 11-12 14-15", "all stay busy"),
        (calendar(f"{WEEKLY}|EXDATE:"), "9-10", ":7: the empty EXDATE"),
        (calendar(f"{WEEKLY}|EXDATE:soon"), "9-10", "frees no time"),
        (calendar("DTSTART:20270526T140000Z|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=2", f"RECURRENCE-ID;RANGE=THISANDFUTURE:20270602T140000Z|{WEEKLY}"), "9-10", ""),
        (calendar(WEEKLY) + calendar(MOVED), "14-15", ""),
        (calendar(f"{OLD}|DURATION:PT1H|RRULE:FREQ=YEARLY;COUNT=3", "RECURRENCE-ID;RANGE=THISANDFUTURE:20160301T100000Z|DTSTART:20260609T100000Z"), "10-11", "")],
    "revisions": [
        (calendar("DTSTART:20270609T120000Z|DURATION:PT1H|SEQUENCE:1", NINE), "12-13", "higher SEQUENCE"),
        (calendar(f"{WEEKLY}|SEQUENCE:1", f"{WEEKLY}|SEQUENCE:2|EXDATE:20270609T090000Z"), "", ":2: this event is passed over"),
        (calendar(f"{WEEKLY}|SEQUENCE:5", f"{MOVED}|SEQUENCE:1", "RECURRENCE-ID:20270609T090000Z|DTSTART:20270609T160000Z|SEQUENCE:2"), "16-17", "SEQUENCE"),
        (calendar(NINE, "DTSTART:20270609T120000Z|DURATION:PT1H"), "9-10 12-13", ""),
        (calendar(WEEKLY, f"{OLD}|RECURRENCE-ID:|SEQUENCE:1"), "9-10", "the empty RECURRENCE-ID"),
        (calendar(NINE, f"{OLD}|SEQUENCE:1").replace("UID:one|", ""), "9-10", ""),
        (calendar(NINE) + calendar(f"{OLD}|SEQUENCE:1", head="METHOD:COUNTER|"), "9-10", "counter-proposal"),
        (calendar(WEEKLY) + calendar(MOVED, head="METHOD:COUNTER|"), "9-10", "counter-proposal"),
        (calendar(NINE) + calendar("DTSTART:20270609T120000Z|DURATION:PT1H|SEQUENCE:1", head="METHOD:ADD|"), "9-10 12-13", ""),
        (calendar(NINE) + calendar(f"{NINE}|SEQUENCE:1", head="METHOD:CANCEL|"), "", "SEQUENCE")],
    "attendance": [
        (calendar(f"{NINE}|X-MICROSOFT-CDO-BUSYSTATUS:WORKINGELSEWHERE"), "", ""),
        (calendar(f"{NINE}|X-MICROSOFT-CDO-BUSYSTATUS:OOF"), "9-10", ""),
        (calendar(f"{NINE}|ATTENDEE;EMAIL=ann@example.org;PARTSTAT=DECLINED:urn:uuid:1"), "", ""),
        (calendar(f'{NINE}|ATTENDEE;CN="Lee: Ann";PARTSTAT=declined:ann@example.org'), "", ""),
        (calendar(f"{NINE}|ATTENDEE;EMAIL=bob@example.org;PARTSTAT=DECLINED:urn:uuid:1"), "9-10", "")],
    "flaws": [
        (calendar(NINE) + "X-COMMENT:cached|", "9-10", ":8: the stray line"),
        ("Content-Type: text/calendar|" + calendar(NINE), "9-10", ":1: the stray line"),
        (calendar() + events(NINE), "9-10", "outside any VCALENDAR"),
        (calendar(NINE, OLD).replace("END:VEVENT|", "", 1), "9-10", "END:VEVENT is missing"),
        (calendar(f"{NINE}|DESCRIPTION:Agenda|DURATION about an hour|Begin: soon|Duration: an hour"), "9-10", ":7: the stray line"),
        (calendar(f"{NINE}|DESCRIPTION:old booking|Status: cancelled|STATUS:CONFIRMED"), "9-10", "the stray line"),
        (calendar(f"{WEEKLY};BYDAY=MO|,WE"), "9-10", "the rest of the RRULE"),
        (calendar(f"{NINE}|DURATION:PT2H"), "9-11", "two ends"),
        (calendar("DTSTART:never|TRANSP:TRANSPARENT"), "", "takes no time anyway"),
        *((calendar(body), "", "it cannot touch the window") for body in (
            f"{OLD}|DTEND:20150301T090000Z", f"{OLD}|DTEND:later", f"{OLD}|DURATION:1h", "DTSTART:20150230T100000Z", "DTEND:20150301T090000Z",
            "DTSTART;TZID=Mars:20150301T100000", "DTSTART;TZID=Mars:20270604T100000|RRULE:FREQ=WEEKLY", f"{OLD}|RDATE:20151301",
            f"{OLD}|RRULE:FREQ=SOMETIMES;UNTIL=20160101", f"{OLD}|RRULE:FREQ=WEEKLY;COUNT=3;BYDAY=XX", "DTSTART:20280101|RRULE:FREQ=SOMETIMES"))]}
# Each of these could hide busy time.
REFUSED = [
    (calendar(noon_in("Office"), head=zone("Office")), ":5: the definition of the time zone 'Office' cannot be read"),
    (calendar(noon_in("Office"), head=zone("Office", ("20000101T000000", "+0100", "one"))), "has no valid TZOFFSETTO"),
    (calendar(noon_in("Office"), head=zone("Office", ("20000101T000000|RRULE:FREQ=X", "+0100", "+0200"))), "'FREQ=X' is not understood"),
    (calendar(noon_in('"(UTC+01:00) Somewhere"')), "neither known nor defined"),
    (calendar(noon_in("tzone://Microsoft/Custom")), "neither known nor defined"),
    (calendar("DTSTART;TZID=Mars:20270610T050000|DURATION:PT1H"), "'Mars'"),
    (calendar("DTSTART;TZID=Mars:20150603T100000|DURATION:PT1H|RRULE:FREQ=WEEKLY"), "'Mars'"),
    (calendar("DTSTART:20270609T100000", head="X-WR-TIMEZONE:Mars|"), "'Mars'"),
    (calendar("DTSTART:20270608T230000Z|DTEND:20270608T010000Z"), ":2: this event ends before it starts"),
    (calendar("DTSTART:20270601T090000Z|DTEND:later"), "DTEND 'later'"),
    (calendar(f"{OLD}|DTEND:20280230"), "DTEND '20280230'"),
    (calendar("DTSTART:20150230T100000Z|RRULE:FREQ=DAILY"), "DTSTART"),
    (calendar("DTSTART:20150230T100000Z|DTEND:20280101"), "DTSTART"),
    (calendar("DTSTART:20270609T090000Z|DTEND:"), "end is empty"),
    (calendar("DTSTART:20270609T090000Z|SUMMARY:x|DTEND:06/09/2027 10:00"), "DTEND"),
    (calendar(f"{WEEK_BEFORE}|SUMMARY:x|RRULE:W1 WE #0"), "RRULE cannot be read"),
    (calendar(WEEK_BEFORE).replace("END:VCALENDAR", "RRULE:FREQ=WEEKLY|END:VCALENDAR"), "outside any event"),
    (calendar(head=f"{NINE}|"), ":2: this DTSTART lies outside any event"),
    (f"{calendar()}{NINE}|", ":3: this DTSTART lies outside any event"),
    (calendar(NINE).replace("VEVENT", "VEVNT"), ":2: the unknown component 'VEVNT' has a DTSTART"),
    (calendar("SUMMARY:When?"), "has no DTSTART"),
    (calendar(f"{OLD}|{NINE}"), "more than one DTSTART"),
    (calendar(f"{OLD}|RRULE:FREQ=DAILY;BYEASTER=0"), "'BYEASTER=0' is not understood"),
    (calendar(f"{OLD}|RRULE:FREQ=DAILY;BYMONTH=13"), "'BYMONTH=13'"),
    (calendar(f"{OLD}|RRULE:RSCALE=MARTIAN;FREQ=DAILY"), "RSCALE"),
    (calendar(f"{OLD}|RRULE FREQ=DAILY;BYDAY=XX"), "RRULE"),
    (calendar(f"{OLD}|RRULE:FREQ=HOURLY;COUNT=999999999;BYMINUTE={SIXTY};BYSECOND={SIXTY}"), "limit"),
    (calendar(f"{OLD}|RDATE:20270631"), "RDATE '20270631'"),
    (calendar(head="BEGIN:VFREEBUSY|FREEBUSY:20270609T090000Z|END:VFREEBUSY|"), "FREEBUSY"),
    (calendar(NINE).replace("BEGIN:VEVENT", "BEGIN:VEVNT"), ":6: this END:VEVENT has no BEGIN"),
    (calendar(f"{OLD}|BEGIN:VALARM|RRULE:FREQ=DAILY"), "expected END:VALARM")]


class Calendars(InFolder):
    def save(self, text: str) -> str:
        (self.folder / "ann.ics").write_bytes(text.replace("|", "\r\n").encode(errors="surrogateescape"))
        return str(self.folder / "ann.ics")

    def read(self, text: str) -> subprocess.CompletedProcess[str]:
        return run(self.save(text), str(MIDNIGHT), str(MIDNIGHT + 86400), "UTC", program="list_engagements")

    def schedule(self, text: str) -> subprocess.CompletedProcess[str]:
        plan = {"window": {"from": "2027-06-09", "to": "2027-06-09"}, "slot": "1h", "rooms": {"bench": {"place": "Zürich"}},
                "people": {"ann": {"calendar": self.save(text), "hours": "10:00-11:00"}}, "travel": [["office", "Zürich", "1h"]],
                "meetings": {"review": {"length": "1h", "with": "ann", "place": "office"}}}
        return run(self.write("plan.json", json.dumps(plan)), "--json", program="entente-meetings")

    def test_what_is_plain_or_harmless_is_read(self) -> None:
        for topic, cases in READABLE.items():
            for text, hours, warning in cases:
                with self.subTest(topic, text=text[:400]):
                    outcome = self.read(text)
                    periods = {tuple(min(max((int(end) - MIDNIGHT) / 3600, 0), 24) for end in line.split()) for line in outcome.stdout.splitlines()}
                    self.assertEqual((outcome.returncode, " ".join(f"{start:g}-{end:g}" for start, end in sorted(periods))), (0, hours), outcome.stderr)
                    self.assertIn(warning, outcome.stderr)
                    self.assertEqual(bool(warning), bool(outcome.stderr), outcome.stderr)

    def test_what_could_hide_busy_time_is_refused(self) -> None:
        for text, cause in REFUSED:
            with self.subTest(text):
                outcome = self.read(text)
                self.assertEqual(outcome.returncode, 2, outcome.stderr)
                self.assertIn(cause, outcome.stderr)

    def test_a_location_needs_its_journey_however_it_is_spelt(self) -> None:
        far = ("ZÜRICH", "Zu\u0308rich", "Z\udcc3| \udcbcrich", "Z\udcfcrich", "Bench", "bench\\, Zürich", "Room 4 (Zürich)", "Zürich - second floor")
        for location in (*far, "Office", "Zürichsee", "video call"):
            with self.subTest(ascii(location)):
                result = json.loads(self.schedule(calendar(f"{NINE}|LOCATION:{location}")).stdout)
                self.assertEqual(result["status"], "unsatisfiable" if location in far else "satisfiable")

    def test_warnings_go_to_standard_error_and_into_the_result(self) -> None:
        outcome = self.schedule(calendar("DTSTART:20270607T100000Z|DTEND:20270607T090000Z"))
        expected = [f"{self.folder / 'ann.ics'}:2: this event ends before it starts; it cannot touch the window"]
        self.assertEqual((json.loads(outcome.stdout)["warnings"], outcome.stderr.splitlines()), (expected, expected))
