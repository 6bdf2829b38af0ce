"""A test case with a folder of its own, in which it runs hiss."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

HISS = os.environ["HISS"]
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def start(self, *words, launcher=(), **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.Popen([*launcher, HISS, *map(str, words)], cwd=self.folder, text=True, **options)

    def hiss(self, *words, status=0, **options):
        """Returns standard output and standard error."""
        with self.start(*words, **options) as process:
            out, errors = process.communicate(timeout=600)
        self.assertEqual(process.returncode, status, errors)
        return out, errors

    def summary(self, *words, **options):
        return json.loads(self.hiss(*words, "--json", **options)[0])

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def columns(self, name):
        with (self.folder / name).open(newline="") as file:
            header, *rows = csv.reader(file)
        return {title: [float(row[k]) for row in rows] for k, title in enumerate(header)}
