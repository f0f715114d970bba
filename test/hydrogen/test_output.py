"""What a run writes, and what is left when it cannot go on."""
import math
import os
import pty
import re
import resource
import signal
import subprocess
import time
from xml.etree import ElementTree

import meshio
from runs import NO_FIGURES, PROGRAM, HydrogenTest, column

SHORT = ("grid.nx=10", "time.end=2e4")


class Results(HydrogenTest):
    def figures(self):
        return {path.stem for path in self.output.glob("*.png") if path.read_bytes().endswith(b"IEND\xaeB`\x82")}

    def test_vtk_series_holds_the_profiles_on_the_right_cells(self):
        self.simulate("grid.nx=4", "grid.ny=3", "grid.nz=2", "inlet.y_max=5", "inlet.z_max=9", "time.end=2e4",
                      "output.times=1e4", "rock.sand.x_min=100")
        series = list(ElementTree.parse(self.output / "profiles.pvd").iter("DataSet"))
        self.assertEqual([float(entry.get("timestep")) for entry in series], [0, 1e4, 2e4])
        for entry, profile in zip(series, self.profiles(), strict=True):
            mesh = meshio.read(self.output / entry.get("file"))
            corners = mesh.points[mesh.cells_dict["hexahedron"]]
            for axis, name in enumerate("xyz"):
                self.assert_close(corners.mean(axis=1)[:, axis], column(profile, name), 1e-6)
            self.assertEqual(["".join(str(int(offset > 0)) for offset in corner) for corner in corners[0]],
                             ["000", "100", "110", "010", "001", "101", "111", "011"])
            for name in ("gas_saturation", "liquid_pressure", "hydrogen_density", "region"):
                self.assertEqual(list(mesh.cell_data[name][0]), column(profile, name))
            self.assertEqual(column(profile, "region"), [0, 0, 1, 1] * 6)

    def test_vtk_shows_graded_rings(self):
        self.simulate("grid.nx=3", "grid.nz=2", "grid.inner_radius=1", "grid.length=7", "grid.x_growth=2",
                      "grid.height=4", "grid.z_growth=3", "inlet.z_max=1", "time.end=5e3")
        mesh = meshio.read(self.output / "profile-0001.vtu")
        density = {(cell["x"], cell["z"]): cell["hydrogen_density"] for cell in self.profiles()[1]}
        volume = 0
        for corners, value in zip(mesh.points[mesh.cells_dict["hexahedron"]], mesh.cell_data["hydrogen_density"][0]):
            inner, outer = (round(math.hypot(x, y), 6) for x, y, _ in corners[:2])
            self.assertIn((inner, outer), [(1, 2), (2, 4), (4, 8)])
            self.assertEqual(value, density[(inner + outer) / 2, corners[:, 2].mean()])
            base = sum(corners[k - 1][0] * corners[k % 4][1] - corners[k % 4][0] * corners[k - 1][1]
                       for k in range(1, 5)) / 2
            volume += base * (corners[4][2] - corners[0][2])
        self.assertAlmostEqual(volume / (math.pi * 63 * 4), 1, delta=0.012)

    def test_figures_start_at_time_0_and_mark_the_rocks(self):
        self.launch(*SHORT, "grid.nz=2", "rock.sand.x_max=40", "rock.sand.z_max=10")
        script = self.files()["figures.gp"].decode()
        self.assertIn("print '0,0,1000000,1000000'", script)
        self.assertRegex(script, r"'profile-0000.csv' every .* title '0'")
        self.assertIn("set title '0 years'", script)
        self.assertEqual(set(re.findall(r"set arrow from (\S+),", script)), {"40"})
        self.assertIn("\n40,0,0,10\n0,10,20,0\n20,10,20,0\nEND", script)

    def test_profiles_follow_gas_that_leaves_early(self):
        history = self.simulate("grid.nx=40", "inlet.until=5e4", "time.step=500")
        volumes = {row["time_years"]: row["gas_volume"] for row in history}
        shares = [volumes[profile[0]["time_years"]] / max(volumes.values()) for profile in self.profiles()
                  if profile[0]["time_years"] > 5e4]
        self.assertEqual([math.ceil(5 * share) for share in shares], [4, 3, 2, 1, 0, 0])

    def test_a_2d_run_gets_maps_and_names_stay_text(self):
        name = "a'b\" `touch x` $(touch x) <&>,é"
        self.folder /= name
        self.folder.mkdir()
        result = self.launch(*SHORT, "grid.nz=3", "inlet.until=1e4", f"rock.{name}.x_max=50", "--output", self.output)
        self.assertEqual(result.stderr, "")
        curves = {f"{field}-{when}" for field in ("density", "saturation", "pressure") for when in ("during", "after")}
        self.assertEqual(self.figures(), {"history", "iterations", *curves,
                                          "saturation-map", "pressure-map", "gas-pressure-map"})
        self.assertIn(f"[rock.{name}]", self.files()["case.ini"].decode())
        self.assertEqual([file for file, content in self.files().items() if b"touch" in content], ["case.ini"])
        self.assertEqual(list(self.folder.parent.rglob("x")), [])

    def test_quiet_prints_nothing_even_when_all_curves_are_flat(self):
        result = self.launch(*SHORT, "inlet.hydrogen_rate=0", "--quiet")
        self.assertEqual(result.stdout + result.stderr, "")
        self.assertIn("history", self.figures())

    def test_without_gnuplot_there_are_data_and_a_note(self):
        result = self.launch(*SHORT, environment={**os.environ, "PATH": str(self.folder)})
        self.assertIn("gnuplot was not found", result.stderr)
        self.assertEqual((len(self.history()), self.figures()), (4, set()))

    def test_a_run_replaces_the_earlier_one_and_nothing_else(self):
        self.simulate(*SHORT)
        (self.output / "notes.txt").write_text("mine")
        self.simulate("time.end=5e3", "output.vtk=false")
        self.assertEqual(set(self.files()),
                         {"notes.txt", "case.ini", "history.csv", "profile-0000.csv", "profile-0001.csv"})

    def test_a_terminal_shows_progress(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run([PROGRAM, *SHORT, NO_FIGURES], cwd=self.folder, stdout=terminal, stderr=terminal, check=True)
        self.assertRegex(os.read(screen, 4096).decode(), r"25%.* 5000 years.*\d:\d\d left")


class NothingLost(HydrogenTest):
    def assert_whole(self):
        self.assertGreater(len(self.history()), 0)
        self.assertEqual({len(profile) for profile in self.profiles()}, {10})
        self.assertEqual([name for name in self.files() if name.startswith(".")], [])
        for entry in ElementTree.parse(self.output / "profiles.pvd").iter("DataSet"):
            ElementTree.parse(self.output / entry.get("file"))

    def assert_last_step_has_a_profile(self):
        last, profile = self.history()[-1], self.profiles()[-1]
        self.assertEqual((profile[0]["time_years"], profile[0]["liquid_pressure"]),
                         (last["time_years"], last["inlet_liquid_pressure"]))

    def test_a_failed_step(self):
        result = self.launch("grid.nx=10", "solver.max_iterations=3", "output.times=1e6", NO_FIGURES, status=1)
        self.assertIn(f"the step from {self.history()[-1]['time_years']:.0f} to", result.stderr)
        self.assert_whole()
        self.assert_last_step_has_a_profile()

    def test_a_failure_names_the_cell_and_gives_keys_to_try(self):
        message = self.launch("grid.nx=10", "solver.max_iterations=0", status=1).stderr
        self.assertIn("hydrogen balance of cell 1 (x = 10 m)", message)
        self.assertIn("solver.max_iterations", message)
        # Gas whose volume is lost in rounding leaves the pressure of a closed domain undetermined.
        message = self.launch("grid.nx=1", "outlet.side=none", "initial.gas_saturation=1e-20", "solver.method=newton",
                              status=1).stderr
        self.assertRegex(message, r"(?s)of cell 1\b.*time.adaptive")
        self.assertNotIn("ncp_", message)

    def end_by_two_signals(self, process, pause):
        process.send_signal(signal.SIGINT)
        time.sleep(pause)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(), 130)
        self.assert_whole()

    def test_a_second_signal_ends_a_run_that_is_stuck_in_a_file(self):
        """A pipe that nobody reads stands in place of the second profile's temporary file."""
        for pause in (0.3, 0):
            self.output.mkdir(exist_ok=True)
            (self.output / "profile-0001.csv").unlink(missing_ok=True)
            os.mkfifo(self.output / ".profile-0001.vtu.unfinished")
            with subprocess.Popen([PROGRAM, *SHORT], cwd=self.folder) as process:
                while not (self.output / "profile-0001.csv").exists():
                    self.assertIsNone(process.poll())
                    time.sleep(0.01)
                self.end_by_two_signals(process, pause)

    def test_a_second_signal_ends_gnuplot_too(self):
        gnuplot = self.folder / "gnuplot"
        gnuplot.write_text("#!/bin/sh\necho half >history.png\necho $$\nexec sleep 1000\n")
        gnuplot.chmod(0o755)
        with subprocess.Popen([PROGRAM, *SHORT], cwd=self.folder, stdout=subprocess.PIPE,
                              env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"}) as process:
            child = int(process.stdout.readline())
            self.end_by_two_signals(process, 0.3)
        self.assertRaises(ProcessLookupError, os.kill, child, 0)
        self.assertEqual(list(self.output.glob("*.png")), [])

    def test_an_interrupt(self):
        """The log fills its pipe, so the run cannot end before the signal."""
        for ending in (signal.SIGINT, signal.SIGTERM):
            with subprocess.Popen([PROGRAM, "grid.nx=10", "time.step=1", "--log"], cwd=self.folder, text=True,
                                  stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
                next(line for line in process.stderr if line.startswith("Step from 3 "))
                process.send_signal(ending)
                self.assertIn("interrupted at", process.stderr.read())
            self.assertEqual(process.returncode, 130)
            self.assert_whole()
            self.assert_last_step_has_a_profile()

    def launch_with_room(self, size, *arguments):
        """A limit on each file's size fails a write as a full disk does."""
        result = subprocess.run([PROGRAM, *arguments], cwd=self.folder, capture_output=True, text=True,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
        self.assertEqual(result.returncode, 3, result.stderr)
        return result.stderr

    def test_no_room_for_a_row(self):
        self.assertIn("cannot write hydrogen-output/history.csv", self.launch_with_room(8000, "grid.nx=10"))
        self.assert_whole()

    def test_no_room_for_a_profile(self):
        self.assertIn("cannot write hydrogen-output/profile-0000.vtu", self.launch_with_room(10000))
        self.assertEqual(set(self.files()), {"case.ini", "history.csv", "profile-0000.csv"})

    def test_no_room_for_a_figure(self):
        self.assertIn("the data are complete", self.launch_with_room(8000, *SHORT))
        self.assertEqual(list(self.output.glob("*.png")), [])
        self.assert_whole()

    def test_a_case_that_a_person_wrote_is_not_overwritten(self):
        self.output.mkdir()
        (self.output / "case.ini").write_text("[time]\nend = 5e3\n")
        self.assertIn("would be lost", self.launch(self.output / "case.ini", status=3).stderr)
        self.assertEqual(self.files(), {"case.ini": b"[time]\nend = 5e3\n"})
