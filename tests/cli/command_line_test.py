"""The command line's promises: files, summaries, messages and exit statuses."""

import os
import pty
import re
import subprocess

from program import EXAMPLES, ProgramTest

KTC = EXAMPLES / "ktc.cir"


class Run(ProgramTest):
    def test_the_default_output_leaves_another_simulators_file_alone(self):
        self.write("ktc.raw", "theirs")
        out, errors = self.hiss("run", KTC)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["ktc.hiss.raw", "ktc.raw"])
        self.assertEqual(errors, "")
        self.assertRegex(out, r"1 thermal; up to 5.00 GHz")
        self.assertRegex(out, r"v\(out\) +1.0000 V +[\d.]+ uV +[\d.]+ uV to [\d.]+ uV")

    def test_json_csv_and_ngspice_give_the_same_numbers(self):
        summary = self.summary("run", KTC, "--paths", 20, "--keep", 2, "-o", "out.csv", "-o", "out.raw")
        self.assertEqual([summary[key] for key in ("paths", "failed_paths", "steps", "seed", "warnings")], [20, 0, 1000, 1, []])
        columns = self.columns("out.csv")
        self.assertEqual(list(columns)[:4], ["time", "v(out):nominal", "v(out):mean", "v(out):std"])
        self.assertEqual(list(columns)[-2:], ["v(out):path0", "v(out):path1"])
        self.assertEqual(columns["v(out):std"][-1], summary["signals"]["v(out)"]["std"])

        script = self.write("load.cir", "load\n.control\nload out.raw\nset numdgt=15\nprint tran3.v(out)[1000]\n.endc\n.end\n")
        printed = subprocess.run(["ngspice", "-b", script], cwd=self.folder, capture_output=True, text=True).stdout
        self.assertAlmostEqual(float(re.search(r"\[1000\] = (\S+)", printed)[1]), columns["v(out):std"][-1], delta=1e-18)

    def test_options_override_the_deck(self):
        deck = self.write("a.cir", "a\n.param r=1k\ni1 0 a 1m\nr1 a 0 {r}\nc1 a 0 1n\n.trannoise samples=32 seed=4 fmax=1g\n")
        self.assertIn("--tstop", self.hiss("run", deck, status=2)[1])
        summary = self.summary("run", deck, "--tstop", "1u", "--param", "R=4k7", "--seed", 9)
        self.assertEqual([summary[key] for key in ("paths", "seed", "fmax")], [32, 9, 1e9])
        self.assertAlmostEqual(summary["signals"]["v(a)"]["nominal"], 4.7)

    def test_each_paths_measurement_can_be_exported_and_replayed(self):
        deck = EXAMPLES / "sampler.cir"
        self.hiss("run", deck, "--paths", 40, "--values", "values.csv")
        replayed = self.summary("run", deck, "--paths", 1, "--first-path", 37)
        self.assertEqual(replayed["measures"]["held"]["mean"], self.columns("values.csv")["held"][37])

    def test_a_terminal_gets_a_bar_with_the_time_left(self):
        ours, theirs = pty.openpty()
        with self.start("run", KTC, "--paths", "100meg", stderr=theirs) as process:
            shown = b""
            while b"left" not in shown:
                shown += os.read(ours, 1000)
            process.kill()
        self.assertRegex(shown.decode(), r"\r\[[#-]+\] +\d+% +\d.* left")


class BadInput(ProgramTest):
    def test_all_errors_of_a_deck_come_at_once_with_their_places(self):
        deck = self.write("a.cir", "a\n.model d d n=-1\nr1 a 0 {1k+}\nd1 a 0 d\nq1 a a 0 none\n.tran 1n 1u\n")
        errors = self.hiss("run", deck, status=2)[1]
        self.assertEqual(sorted(re.findall(r"a.cir:(\d): error", errors)), ["2", "3", "5"])
        self.assertEqual(errors.count("^"), 3)
        self.assertFalse((self.folder / "a.hiss.raw").exists())

    def test_a_bad_option_is_named(self):
        for option, value in [("--paths", "-1"), ("--paths", "1.5"), ("--fmax", "0"), ("--method", "rk4"), ("--step", "x"),
                              ("--param", "r"), ("--sweep", "r=1:0:1"), ("--precision", "200%"), ("--threads", "0")]:
            self.assertIn(f"error: {option}", self.hiss("run", KTC, option, value, status=2)[1])

    def test_a_misspelt_probe_gets_the_nearest_name(self):
        self.assertIn("'out'", self.hiss("run", KTC, "--probe", "v(outt)", status=2)[1])

    def test_too_many_steps_are_refused_before_the_first(self):
        self.assertIn("limit", self.hiss("run", KTC, "--tstop", 1, status=2)[1])

    def test_an_output_that_cannot_be_written_is_found_before_the_run(self):
        self.hiss("run", KTC, "--paths", "100meg", "-o", "missing/out.raw", status=2)
        self.hiss("run", KTC, "--paths", "100meg", "-o", "out.txt", status=2)

    def test_the_deck_is_never_an_output(self):
        self.write("table.csv", "0,0\n1,1\n")
        deck = self.write("a.cir", "a\nv1 a 0 pwl file=table.csv\nr1 a 0 1\n.tran 1m 1\n")
        self.assertIn("part of the deck", self.hiss("run", deck, "-o", "table.csv", status=2)[1])

    def test_the_values_never_replace_the_result(self):
        self.hiss("run", EXAMPLES / "sampler.cir", "-o", "out.csv", "--values", "./out.csv", status=2)
        self.assertFalse((self.folder / "out.csv").exists())

    def test_a_result_in_the_place_of_a_deck_gets_one_line(self):
        self.hiss("run", KTC)
        for file in ("ktc.hiss.raw", EXAMPLES.parent / "docs/pictures/ring.png"):
            self.assertRegex(self.hiss("run", file, status=2)[1], r"\Aerror: .* is no netlist.*\n\Z")

    def test_a_stray_word_gets_what_may_have_been_meant(self):
        self.assertIn("did you mean '--paths'", self.hiss("run", KTC, "--path", 10, status=2)[1])
        self.assertIn("did you mean 'check'", self.hiss("chekc", KTC, status=2)[1])
        self.assertIn("did you mean 'hiss run amp.cir'", self.hiss("amp.cir", status=2)[1])
        self.assertIn("unexpected 'stray'", self.hiss("run", "--", KTC, "stray", status=2)[1])

    def test_an_option_without_its_analysis_is_refused(self):
        for option in ("--threshold", "--from", "--degree", "--strobe", "--at"):
            self.assertIn("requires", self.hiss("run", KTC, option, 2, status=2)[1])

    def test_megahertz_written_as_millihertz_is_refused(self):
        self.assertIn("meg is a million", self.hiss("run", KTC, "--fmax", "100MHz", status=2)[1])

    def test_a_title_cannot_steer_the_terminal(self):
        out, errors = self.hiss("run", self.write("a.cir", "* \x1b[2J\nr1 a 0 1\nc1 a 0 1\n.tran 1m 1\n"))
        self.assertNotIn("\x1b", out + errors)


class Check(ProgramTest):
    def test_it_names_the_loops_and_cutsets_that_raise_the_index(self):
        deck = self.write("a.cir", "a\nv1 a 0 1\nc1 a b 1p\nc2 b 0 1p\ni1 0 c 1m\nl1 c d 1u\nr1 d 0 1k\nc3 d 0 1p\n")
        report = self.summary("check", deck)
        self.assertEqual([report[key] for key in ("index", "floating_nodes", "capacitor_loops", "inductor_cutsets")],
                         [2, ["v(b)"], [["v1", "c1", "c2"]], [["i1", "l1"]]])
        self.assertEqual(report["noise"], "regular")

    def test_it_names_the_device_that_white_noise_drives(self):
        report = self.summary("check", self.write("a.cir", "a\n.model d d\ni1 0 a 1m\nd1 a 0 d\n"))
        self.assertEqual([report[key] for key in ("noise", "direct_signals", "nonlinear_devices")], ["nonlinear", ["v(a)"], ["d1"]])


class Converge(ProgramTest):
    def test_it_gives_orders_and_a_table(self):
        study = self.summary("converge", EXAMPLES / "geometric-brownian.cir", "--step", "2m", "--levels", 3, "-o", "errors.csv")
        self.assertAlmostEqual(study["signals"]["v(x)"]["euler"]["orders"][-1], 1, delta=0.05)
        self.assertEqual(self.columns("errors.csv")["bdf2"], study["signals"]["v(x)"]["bdf2"]["errors"])


class Help(ProgramTest):
    def test_each_command_gives_an_example(self):
        for command in ("run", "check", "converge", "devices"):
            self.assertIn(f"Example:\n  hiss {command}", self.hiss(command, "--help")[0])

    def test_the_manual_has_every_option(self):
        manual = (EXAMPLES.parent / "docs/command-line.md").read_text()
        for command in ("run", "check", "converge"):
            for option in set(re.findall(r"--[a-z-]+", self.hiss(command, "--help")[0])):
                self.assertIn(f"`{option}", manual)
