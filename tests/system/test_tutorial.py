"""Runs the commands of the tutorial and the README, and checks what they are said to print."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import BINARY, ROOT, assert_sanitizers_silent

# Each block of commands, and the block of text after it if there is one.
STEP = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)


class Tutorial(unittest.TestCase):
    def run_page(self, name):
        """Returns the folder in which its commands ran."""
        page = (ROOT / "docs/manual" / name).read_text()
        steps = STEP.findall(page)
        self.assertEqual(sum(bool(shown) for _, shown in steps), page.count("```text"))
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "haulplan").symlink_to(Path(BINARY).resolve())
        env = os.environ | {"PATH": f"{folder}:{os.defpath}", "HOME": str(folder)}
        for commands, shown in steps:
            done = subprocess.run(["sh", "-ec", commands], cwd=folder, env=env, timeout=300,
                                  capture_output=True, encoding="utf-8")
            assert_sanitizers_silent(done.stderr)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual(re.sub(r"(?m) +$", "", done.stdout), shown, commands)
        return folder

    def test_each_step_prints_what_the_page_shows(self):
        folder = self.run_page("tutorial.md")
        for report in "plan.html", "monday.html":
            self.assertIn("A10", (folder / report).read_text())

    def test_so_does_each_step_of_the_day_with_haulplan(self):
        self.run_page("day.md")


class Readme(unittest.TestCase):
    page = (ROOT / "README.md").read_text()

    def test_its_first_command_prints_what_it_shows(self):
        commands, shown = STEP.search(self.page).groups()
        arguments = re.search(r"^build/haulplan (.*)", commands, re.M)[1].split()
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "sql").symlink_to(ROOT / "sql")
            done = subprocess.run([Path(BINARY).resolve(), *arguments], cwd=folder, check=True,
                                  capture_output=True, encoding="utf-8")
        self.assertEqual(done.stdout[:len(shown)], shown)
