"""The manual's samples. The C++ ones are built and run by ctest.

A YAML or MiniZinc sample that begins with a name in a comment is saved under that name. A `console` sample's commands are run
beside those files, and must print its other lines, in which `...` stands for anything. A Python sample is a whole program.
"""
import os
import re
import subprocess
import sys
from pathlib import Path

from programs import PROGRAMS, ROOT, InFolder, own_host

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def is_built(page: Path) -> bool:
    needed = {"python.md": PROGRAMS.parent / "python", "minizinc.md": PROGRAMS / "fzn-entente"}
    return needed.get(page.name, PROGRAMS).exists()


class Manual(InFolder):
    def test_samples_do_what_the_pages_say(self) -> None:
        (self.folder / "examples").symlink_to(ROOT / "examples")
        commands = 0
        for page in filter(is_built, PAGES):
            for kind, sample in re.findall(r"```(\w+)\n(.*?)```", page.read_text().replace("127.0.0.1", own_host()), re.S):
                if kind in ("yaml", "minizinc"):
                    self.write(sample.split()[1], sample)
                if kind == "python":
                    subprocess.run([sys.executable, "-B", "-c", sample], cwd=self.folder, timeout=120, check=True)
                for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", sample, re.M) if kind == "console" else []:
                    outcome = subprocess.run(["bash", "-c", command], cwd=self.folder, text=True, timeout=120, stdout=subprocess.PIPE,
                                             stderr=subprocess.STDOUT, env={**os.environ, "PATH": f"{PROGRAMS}:{os.environ['PATH']}"})
                    with self.subTest(page=page.name, command=command):
                        self.assertRegex(outcome.stdout, re.compile(r"\A" + ".*".join(map(re.escape, shown.split("..."))) + r"\Z", re.S))
                    commands += 1
        self.assertGreater(commands, 10)

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`]*`", "", page.read_text())):
                file = page.parent / target if target else page
                self.assertTrue(file.exists(), f"{page.name}: {target}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
                    self.assertIn(anchor, [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings], page.name)
