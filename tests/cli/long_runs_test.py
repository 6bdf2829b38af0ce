"""Long runs lose nothing, and take no more memory for being long."""

import json
import os
import random
import resource
import signal
import time
import unittest

from program import EXAMPLES, ProgramTest

SAMPLER = ("run", EXAMPLES / "sampler.cir", "--tstep", "40p", "--spectrum", "v(out)")


class LongRuns(ProgramTest):
    def wait_for(self, process, name):
        while not (self.folder / name).exists():
            self.assertIsNone(process.poll())
            time.sleep(0.002)

    def test_a_run_killed_at_any_moment_resumes_to_the_same_bytes(self):
        self.hiss(*SAMPLER, "--paths", 600, "-o", "whole.raw")
        moments = random.Random(7)
        words = (*SAMPLER, "--paths", 600, "--checkpoint", 0, "--resume", "-o", "broken.raw")
        for _ in range(4):
            with self.start(*words) as process:
                self.wait_for(process, "broken.raw.checkpoint")
                time.sleep(moments.uniform(0, 0.15))
                process.kill()
        self.assertIn("resuming after", self.hiss(*words)[1])
        self.assertEqual(self.read("broken.raw"), self.read("whole.raw"))

    def test_a_finished_run_extends_to_the_same_bytes(self):
        self.hiss(*SAMPLER, "--paths", 100, "-o", "whole.raw")
        self.hiss(*SAMPLER, "--paths", 40, "--checkpoint", 60, "-o", "grown.raw")
        self.assertIn("resuming after 32 paths", self.hiss(*SAMPLER, "--paths", 100, "--resume", "-o", "grown.raw")[1])
        self.assertEqual(self.read("grown.raw"), self.read("whole.raw"))

    def test_resuming_refuses_other_settings_another_deck_and_damage(self):
        deck = self.write("a.cir", (EXAMPLES / "ktc.cir").read_text())
        self.hiss("run", deck, "--checkpoint", 60)
        self.assertIn("changed", self.hiss("run", deck, "--resume", "--seed", 2, status=2)[1])
        self.write(deck, (EXAMPLES / "ktc.cir").read_text().replace("10k", "11k"))
        self.assertIn("changed", self.hiss("run", deck, "--resume", status=2)[1])
        checkpoint = self.folder / "a.hiss.raw.checkpoint"
        checkpoint.write_bytes(checkpoint.read_bytes()[:-1])
        self.assertIn("damaged", self.hiss("run", deck, "--resume", status=2)[1])

    def test_an_interrupt_writes_the_finished_blocks(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            name = f"cut{number}.csv"
            with self.start(*SAMPLER, "--paths", "1meg", "--checkpoint", 0, "-o", name, "--json") as process:
                self.wait_for(process, f"{name}.checkpoint")
                process.send_signal(number)
                paths = json.loads(process.communicate()[0])["paths"]
            self.assertEqual(process.returncode, 130)
            self.hiss(*SAMPLER, "--paths", paths, "-o", "whole.csv")
            self.assertEqual(self.read(name), self.read("whole.csv"))

    def test_a_full_disk_leaves_the_older_result(self):
        self.hiss(*SAMPLER, "-o", "out.raw")
        older = self.read("out.raw")
        self.hiss(*SAMPLER, "--seed", 2, "-o", "out.raw", status=1,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)))
        self.assertEqual(self.read("out.raw"), older)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["out.raw"])

    @unittest.skipIf(os.environ["HISS_SANITIZE"], "a sanitizer holds freed memory back")
    def test_memory_is_flat_in_the_path_count(self):
        def peak_mib(paths):
            with self.start("run", EXAMPLES / "ktc.cir", "--paths", paths, "--threads", 2) as process:
                _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(status, 0)
            return usage.ru_maxrss / 1024

        quantile_budget = 128
        self.assertLess(peak_mib(100_000), 2 * peak_mib(1000) + quantile_budget)
