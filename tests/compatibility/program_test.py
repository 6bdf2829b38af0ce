"""Command lines, scripts and programs that were made for version 0.1 go on working."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from program import HISS, ProgramTest

RELEASED = Path(__file__).resolve().parent / "0.1"
TYPES = {"boolean": bool, "number": (int, float), "string": str, "list": list}


def field(summary, path):
    for key in path.split("/")[1:]:
        summary = summary[int(key) if isinstance(summary, list) else key]
    return summary


class Released(ProgramTest):
    def test_each_command_still_has_its_flags(self):
        has_viewer = Path(HISS).with_name("hiss-view").exists()
        for line in (RELEASED / "flags.txt").read_text().splitlines():
            command, flags = line.split(": ")
            if has_viewer or command not in ("plot", "view"):
                listed = re.findall(r"--?[a-z][a-z-]*", self.hiss(command, "--help")[0])
                self.assertEqual(set(flags.split()) - set(listed), set(), command)

    def test_its_command_lines_give_every_field_that_they_gave(self):
        for deck in RELEASED.glob("*.cir"):
            shutil.copy(deck, self.folder)
        for case in json.loads((RELEASED / "summaries.json").read_text()):
            summary = self.summary(*case["command"].split())
            for kind, paths in case["fields"].items():
                for path in paths.split():
                    with self.subTest(command=case["command"], path=path):
                        self.assertIsInstance(field(summary, path), TYPES[kind])

    def test_the_library_still_has_its_symbols(self):
        library = os.environ["HISS_LIBRARY"]
        listed = subprocess.check_output(["nm", "-D", "--defined-only", library], text=True)
        released = (RELEASED / "symbols.txt").read_text().split()
        self.assertEqual(set(released) - set(listed.split()), set())
