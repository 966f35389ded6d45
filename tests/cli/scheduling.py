"""What the tests of entente-meetings share."""
import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from programs import InFolder, lines, own_host

Plan = dict[str, Any]
# With a time limit, no search ends for lack of patience.
PATIENT = "--time-limit=100"


def event(start: str, end: str, more: str = "") -> str:
    return f"BEGIN:VEVENT\nDTSTART:{start}\nDTEND:{end}\n{more}END:VEVENT\n"


def calendar_of(*events: str) -> str:
    return f"BEGIN:VCALENDAR\nVERSION:2.0\n{''.join(events)}END:VCALENDAR\n"


def uid_of(plan_id: str, name: str) -> str:
    """FNV-1a, as in the first release."""
    number = 0xCBF29CE484222325
    for byte in f"{plan_id}\n{name}".encode():
        number = (number ^ byte) * 0x100000001B3 % 2**64
    return f"{number}@entente-meetings"


def events_in(file: Path) -> dict[str, dict[str, str]]:
    """Their properties, by their titles."""
    bodies = re.findall(r"BEGIN:VEVENT\n(.*?)END:VEVENT", file.read_text().replace("\n ", ""), re.S)
    return {each["SUMMARY"]: each for each in (dict(line.split(":", 1) for line in body.splitlines()) for body in bodies)}


class Scheduling(InFolder):
    def schedule(self, plan: Plan, *flags: str | Path) -> Any:
        return lines(self.write("plan.json", json.dumps(plan)), *flags, program="entente-meetings")[-1]

    def for_parties(self, plan: Plan) -> Path:
        host = own_host()
        people = {name: {**own, "address": f"{host}:{port}"} for port, (name, own) in enumerate(plan["people"].items(), 7000)}
        return self.write("plan.json", json.dumps({**plan, "people": people}))

    def each_party(self, plan: Plan, *flags: str | Path) -> dict[str, Any]:
        file = self.for_parties(plan)
        with ThreadPoolExecutor(len(plan["people"])) as pool:
            return dict(pool.map(lambda name: (name, lines(file, "--as", name, *flags, program="entente-meetings")[-1]), plan["people"]))

    def all_parties(self, plan: Plan, *flags: str | Path) -> Any:
        """Their results as one. They must agree."""
        first, *others = self.each_party(plan, *flags).values()
        for other in others:
            self.assertEqual((other["status"], other.get("unmet_preferences")), (first["status"], first.get("unmet_preferences")))
            for key in ("meetings", "absent"):
                for name, told in other.get(key, {}).items():
                    self.assertEqual(first[key].setdefault(name, told), told)
            if "meetings" in first:
                first["unscheduled"] |= other["unscheduled"]
                first["moved"] = sorted({*first["moved"], *other["moved"]})
        return first
