"""Ranks share the blocks and change no byte."""

import os

from program import EXAMPLES, HISS, ProgramTest


def mpirun(ranks):
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", *as_root, "--oversubscribe", "--mca", "btl", "self,vader", "-n", str(ranks)]


class Ranks(ProgramTest):
    def expect_same_bytes(self, *words):
        alone = self.hiss("run", *words, "-o", "out.raw")[0], self.read("out.raw")
        for ranks in (1, 2, 3):
            (self.folder / "out.raw").unlink()
            shared = self.hiss("run", *words, "-o", "out.raw", launcher=mpirun(ranks))[0], self.read("out.raw")
            self.assertEqual(shared, alone, f"{ranks} ranks")

    def test_paths_and_measurements(self):
        self.expect_same_bytes(EXAMPLES / "comparator.cir", "--paths", 107)

    def test_a_run_that_stops_at_its_precision(self):
        self.expect_same_bytes(EXAMPLES / "ktc.cir", "--precision", "8%")

    def test_a_rare_event_and_an_input(self):
        self.expect_same_bytes(EXAMPLES / "comparator.cir", "--paths", 64, "--param", "vin=1m", "--rare", "high",
                               "--input", "vp")

    def test_a_sweep(self):
        self.expect_same_bytes(EXAMPLES / "comparator.cir", "--paths", 32, "--sweep", "vin=-0.2m,0.2m")

    def test_tolerances(self):
        for how in ("sampling", "collocation"):
            self.expect_same_bytes(EXAMPLES / "tolerance/filter.cir", "--vary", how, "--paths", 40)

    def test_a_constraint(self):
        self.expect_same_bytes(EXAMPLES / "constraint/tracking.cir", "--paths", 40)

    def test_ranks_with_different_runs_are_not_mixed(self):
        words = ("run", EXAMPLES / "ktc.cir")
        errors = self.hiss(*words, ":", "-n", 1, HISS, *words, "--seed", 2, launcher=mpirun(1), status=1)[1]
        self.assertIn("rank 1 has stopped", errors)
        self.assertFalse((self.folder / "ktc.hiss.raw").exists())

    def test_a_refusal_on_the_first_rank_ends_them_all(self):
        errors = self.hiss("run", EXAMPLES / "ktc.cir", "-o", "missing/out.raw", launcher=mpirun(2), status=2)[1]
        self.assertEqual(errors.count("error: "), 1)
