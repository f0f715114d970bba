"""What the program says when a result should not be trusted."""
import re

from runs import NO_FIGURES, HydrogenTest, column

SHORT = ("grid.nx=10", "time.end=2e4")


class Warnings(HydrogenTest):
    def warnings(self, *arguments):
        """Those of the summary, which --quiet must give on standard error."""
        summary = re.findall(r"^warning: (.*)", self.launch(*arguments, NO_FIGURES).stdout, re.MULTILINE)
        quiet = self.launch(*arguments, NO_FIGURES, "--quiet")
        self.assertEqual(quiet.stdout, "")
        self.assertEqual(re.findall(r"^ncp-hydrogen: warning: (.*)", quiet.stderr, re.MULTILINE), summary)
        return summary

    def test_tension_has_its_first_and_its_worst_time_and_place(self):
        [warning] = self.warnings("grid.nx=10", "initial.gas_saturation=0.3", "initial.x_max=40", "inlet.side=none",
                                  "rock.capillary_pressure=15e6", "time.end=2e4", "output.times=5e3, 1e4, 15e3")
        cells = [cell for profile in self.profiles() for cell in profile]
        worst = min(cells, key=lambda cell: cell["liquid_pressure"])
        self.assertEqual(min(column(self.history(), "min_liquid_pressure")), worst["liquid_pressure"])
        first = min(cell["time_years"] for cell in cells if cell["liquid_pressure"] < 0)
        self.assertIn(f"negative at {first:g} years in cell ", warning)
        self.assertIn(f"{worst['liquid_pressure'] / 1e6:.4g} MPa at {worst['time_years']:g} years "
                      f"in cell {worst['x'] // 20 + 1:g} (x = {worst['x']:g} m)", warning)

    def test_mass_that_a_loose_tolerance_loses(self):
        [warning] = self.warnings(*SHORT, "solver.tolerance=10", "inlet.side=right", "outlet.side=left")
        self.assertRegex(warning, r"hydrogen .* at 5000 years.* cell 10 \(x = 190 m\).* solver.tolerance")

    def test_one_pressure_set_without_the_other(self):
        for given, forgotten in (("initial", "outlet"), ("outlet", "initial")):
            [warning] = self.warnings(*SHORT, f"{given}.liquid_pressure=5e6")
            self.assertRegex(warning, rf"at 0 years .* cell 10 .* {forgotten}.liquid_pressure has kept its default")
        self.assertEqual(len(self.warnings(*SHORT, "initial.far.x_min=100", "initial.far.liquid_pressure=5e6")), 1)

    def test_none_where_the_pressures_are_meant(self):
        for case in (("initial.liquid_pressure=2e6", "outlet.liquid_pressure=1e6"), ("initial.liquid_pressure=1e6",),
                     ("initial.liquid_pressure=2e6", "outlet.side=none", "initial.gas_saturation=0.1")):
            self.assertEqual(self.warnings(*SHORT, *case), [])


class Notes(HydrogenTest):
    def test_name_what_is_easily_overlooked(self):
        for case, note in ((("source.a.hydrogen_rate=1e-9",), "the inlet injects its default"),
                           (("source.a.x_max=20",), "source.a injects nothing"),
                           (("inlet.side=none", "inlet.hydrogen_rate=1e-6"), "no effect with inlet.side = none")):
            self.assertIn(note, self.launch(*SHORT, *case, NO_FIGURES).stderr)
