"""The shipped cases, and the paper's against published values."""
from runs import CASES, HydrogenTest, column, value_at

# Time, and the lowest and highest inlet value of IRSN, EDF and ICSC in Bourgeat, Granet and Smaï's 2013
# comparison, as digitised by the OpenGeoSys project.
PUBLISHED = {
    "inlet_gas_saturation": [(50063, 0.006381, 0.006529), (197789, 0.013175, 0.013276), (493745, 0.015962, 0.015968),
                             (551103, 0.012393, 0.012581), (650319, 0.002297, 0.003223)],
    "inlet_liquid_pressure": [(99994, 1145506, 1145519), (299698, 1032767, 1038038), (549950, 758336, 780848),
                              (650040, 871361, 894525)],
    "inlet_gas_pressure": [(49960, 1318692, 1319269), (197731, 1424506, 1424923), (550081, 1080483, 1107703),
                           (649810, 993474, 997989)]}


class Paper(HydrogenTest):
    def assert_published(self, history):
        for name, points in PUBLISHED.items():
            margin = 0.03 * (max(high for _, _, high in points) - min(low for _, low, _ in points))
            for time, low, high in points:
                self.assertAlmostEqual(value_at(history, name, time), (low + high) / 2,
                                       delta=(high - low) / 2 + margin, msg=f"{name} at {time}")

    def test_fixed_steps_give_the_published_values(self):
        summary = self.launch("output.figures=false").stdout
        self.assertIn("appears by 15000 years", summary)
        self.assertEqual(column(self.history(), "time_years"), [5000 * step for step in range(1, 201)])
        self.assert_published(self.history())
        self.assert_balanced(self.history(), 1e-8)

    def test_adaptive_steps_give_them_in_half_the_iterations(self):
        adaptive = self.simulate("time.adaptive=true")
        self.assert_published(adaptive)
        self.assertLessEqual(sum(column(adaptive, "iterations")), sum(column(self.simulate(), "iterations")) / 2)

    def test_its_file_is_the_default_case_and_runs_on_umfpack(self):
        self.simulate("time.end=1e4")
        default = self.files()
        self.assertIn(b"linear_solver = umfpack", default["case.ini"])
        self.simulate(CASES / "paper.ini", "time.end=1e4")
        self.assertEqual(self.files(), default)


class Shipped(HydrogenTest):
    COARSER = {"section.ini": ("grid.nx=20", "grid.nz=10"), "block.ini": ("grid.nx=16", "grid.ny=8", "grid.nz=4"),
               "gallery.ini": ("grid.nx=15", "grid.nz=15"), "borehole.ini": ("grid.nz=5",)}

    def test_gas_appears_and_mass_balances_close(self):
        cases = sorted(CASES.glob("*.ini"))
        self.assertGreaterEqual(len(cases), 7)
        for case in cases:
            with self.subTest(case.name):
                result = self.launch(case, *self.COARSER.get(case.name, ()), "output.figures=false", "--quiet")
                history = self.history()
                self.assertEqual(result.stderr, "")
                self.assertGreater(max(column(history, "gas_cells")), 0)
                self.assert_balanced(history)


class Differences(HydrogenTest):
    def test_give_the_same_history_from_few_evaluations(self):
        case = ("grid.nx=24", "grid.ny=12", "grid.width=100", "rock.permeability_spread=0.5", "time.end=5e4")
        exact = self.simulate(*case)
        summary = self.launch(*case, "jacobian.differences=true", "output.figures=false").stdout
        self.assert_same_inlet(self.history(), exact)
        self.assertLessEqual(float(summary.split(" evaluations of H per Jacobian")[0].split()[-1]), 30)
