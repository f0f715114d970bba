"""ncp-ampl finds the solutions of the model as it is written, and gives a reason where it finds none."""
import itertools
import math
import random

from models import FREE, POSITIVE, AmplTest, Model, Row, lcp


class Solved(AmplTest):
    def assert_solves(self, model, expected):
        solution = self.solve(model)
        self.assertEqual(solution.code, 0, solution.message)
        for found, wanted in zip(solution.x[:len(expected)], expected, strict=True):
            self.assertAlmostEqual(found, wanted, delta=1e-7)

    def test_the_constant_of_a_linear_row_counts(self):
        self.assert_solves(lcp([[2]], [-3]), [1.5])

    def test_every_kind_of_bound(self):
        bounds = [(1, math.inf), (-math.inf, 2), (-1, 1), (-1, 1), (-1, 1), FREE, (3, 3)]
        roots = [0, 5, -4, 0.5, 4, -7, 9]
        rows = [Row({j: 1}, f"n{-root}", complements=j) for j, root in enumerate(roots)]
        self.assert_solves(Model(bounds, rows), [1, 2, -1, 0.5, 1, -7, 3])

    def test_planted_solutions_with_rows_in_any_order(self):
        for seed in range(10):
            stream, size = random.Random(seed), 2 + seed
            x = [stream.choice([0, stream.uniform(1, 2)]) for _ in range(size)]
            matrix = [[stream.uniform(-1, 1) + 2 * size * (i == j) for j in range(size)] for i in range(size)]
            model = lcp(matrix, [(x[i] == 0) - sum(a * b for a, b in zip(row, x)) for i, row in enumerate(matrix)])
            stream.shuffle(model.rows)
            self.assert_solves(model, x)

    def test_equations_only_from_the_given_start(self):
        for start in (-1, 1):
            self.assert_solves(Model([FREE], [Row({0: 0}, "o5 v0 n2", (4, 4))], [start]), [2 * start])

    def test_auxiliary_variable_as_pyomo_writes_it(self):
        rows = [Row({0: 2, 1: -1}, range=(3, 3)), Row({1: 1}, complements=0)]
        self.assert_solves(Model([POSITIVE, FREE], rows), [1.5, 0])

    def test_auxiliary_variables_are_no_unknowns(self):
        """x complements a, and a = x^2 - 4 or a = x^2 + 4: one unknown each, and a gets its value."""
        for sign in (1, -1):
            for constant, expected in ((-4, [2, 0]), (4, [0, 4])):
                rows = [Row({0: 0, 1: -sign}, f"o2 n{sign} o5 v0 n2", (-sign * constant, -sign * constant)),
                        Row({1: 1}, complements=0)]
                self.assert_solves(Model([POSITIVE, FREE], rows, [1, 0], nonlinear_variables=1), expected)
        self.assertRegex(self.ampl("model.nl").stdout, r"\n +0 +1\.000e\+00 +_scon\[2\] complements _svar\[1\]")

    def test_a_variable_that_only_looks_auxiliary(self):
        """It is bounded, nonlinear, used a third time, or shifted."""
        pair = Row({1: 1}, complements=0)
        self.assert_solves(Model([POSITIVE, (1, 5)], [Row({0: 1, 1: -1}, range=(-2, -2)), pair]), [0, 2])
        self.assert_solves(Model([POSITIVE, FREE], [Row({0: 1, 1: 1}, "o5 v1 n3", (2, 2)), pair], [0, 2]), [0, 1])
        rows = [Row({0: 1, 1: -1}, range=(-2, -2)), Row({1: 1, 2: -1}), pair]
        self.assert_solves(Model([POSITIVE, FREE, FREE], rows), [0, 2, 2])
        self.assert_solves(Model([POSITIVE, FREE], [Row({0: 1, 1: -1}), Row({1: 1}, "n-3", complements=0)]), [3, 3])

    def test_the_market_of_a_fixed_numeraire_follows_from_the_others(self):
        """A unit of the good takes 4 hours at a wage of 1, and the worker spends all 10 hours' pay: p = 4, y = 2.5.

        The variables are p, y, the excess supply of labour, and Pyomo's auxiliary variable for the wage."""
        rows = [Row({0: 0, 1: 1}, "o3 n-10 v0", complements=0), Row({0: -1}, "n4", complements=1),
                Row({1: 4, 2: 1}, range=(10, 10)), Row({3: 1}, range=(1, 1)), Row({3: 1}, complements=2)]
        self.assert_solves(Model([POSITIVE] * 3 + [FREE], rows, [1, 1], nonlinear_variables=1), [4, 2.5, 0, 1])

    def test_a_redundant_equation_in_any_place(self):
        rows = [Row({0: 1}, range=(1, 1)), Row({0: 2}, range=(2, 2)), Row({0: 1, 1: 1}, range=(3, 3))]
        for order in itertools.permutations(rows):
            self.assert_solves(Model([FREE, FREE], list(order)), [1, 2])

    def test_suffixes_that_are_only_hints(self):
        model = lcp([[2]], [-3])
        model.suffixes = {"sstatus": {0: 1}, "sosno": {0: 0}}
        self.assert_solves(model, [1.5])

    def test_a_linear_model_needs_no_jacobian_callback(self):
        self.assertIn(" 0 Jacobians", self.solve(lcp([[2, 1], [1, 2]], [-3, -3])).message)

    def test_a_step_out_of_the_domain(self):
        self.assert_solves(Model([POSITIVE], [Row({0: 0}, "o43 v0", complements=0)], [10]), [1])

    def test_a_fixed_variable_needs_no_equation(self):
        self.assert_solves(Model([(2, 2), FREE], [Row({0: 1, 1: 1}, range=(5, 5))]), [2, 3])

    def test_a_constant_objective_as_jump_writes_it(self):
        self.assert_solves(Model([FREE], [Row({0: 2}, range=(1, 1))], objective={}), [0.5])

    def test_an_inequality_that_holds(self):
        self.assert_solves(Model([FREE], [Row({0: 2}, range=(1, 1)), Row({0: 1}, range=(0, 1))]), [0.5])

    def test_an_equation_holds_although_a_bound_would_excuse_it(self):
        """At the start x = 0, the pair of x >= 0 and 1 - x = 0 holds, and the equation does not."""
        self.assert_solves(Model([POSITIVE], [Row({0: -1}, range=(-1, -1))]), [1])


class Unsolved(AmplTest):
    def assert_fails(self, model, codes, pattern):
        solution = self.solve(model)
        self.assertIn(solution.code, codes, solution.message)
        self.assertRegex(solution.message, pattern)

    def test_no_solution_names_the_worst_pair(self):
        self.assert_fails(lcp([[1, 0], [0, -1]], [0, -1]), range(500, 510), r"_scon\[2\] complements _svar\[2\]")

    def test_an_equation_beyond_a_bound(self):
        model = Model([POSITIVE], [Row({0: 1}, range=(-0.5, -0.5))])
        for options in ([], ["tolerance=1d-6"]):
            self.assertIn(self.solve(model, *options).code, range(500, 510))

    def test_an_inequality_that_cannot_hold(self):
        model = Model([FREE], [Row({0: 2}, range=(1, 1)), Row({0: 1}, range=(1, math.inf))])
        self.assert_fails(model, range(500, 510), "not solved")

    def test_a_bound_that_the_condition_does_not_name_draws_a_warning(self):
        """x >= 0 complements x - 3 >= 0 asks for x = 3, but the variable has a bound of 2 of its own."""
        for sign, named in ((1, 1), (-1, 2)):
            bounds = tuple(sorted((0, 2 * sign)))
            self.assert_fails(Model([bounds], [Row({0: 1}, f"n{-3 * sign}", complements=0, bounds_named=named)]),
                              [101], r"_svar\[1\] is at a bound of its own, and there _scon\[1\] has the sign")

    def test_the_librarys_message_has_the_models_names(self):
        (self.folder / "model.row").write_text("demand\nprofit\n")
        (self.folder / "model.col").write_text("price\noutput\n")
        message = self.solve(lcp([[1, 0], [0, -1]], [0, -1])).message
        self.assertRegex(message.partition("factorizations")[2], "profit complements output")

    def test_an_infinite_coefficient_names_the_row(self):
        self.assert_fails(lcp([[1, 0], [0, math.inf]], [-1, -1]), [503], r"undefined: _scon\[2\]")

    def test_undefined_everywhere_names_the_row(self):
        rows = [Row({0: 0}, "o44 v0", (1, 1)), Row({1: 0}, "o43 o0 n-1 o16 o5 v1 n2")]  # log(-1 - y^2)
        self.assert_fails(Model([FREE, FREE], rows), [503], r"undefined: _scon\[2\]")

    def test_refused_models(self):
        equation, pair = Row({0: 1}), Row({0: 1}, complements=0)
        for pattern, model in {
            r"has an objective, _sobj\[1\]": Model([FREE], [equation], objective={0: 1}),
            r"has integer variables, such as _svar\[2\]": Model([FREE, FREE], [equation] * 2, integers=1),
            r"SOS condition .* on _svar\[2\]": Model([FREE, FREE], [equation] * 2, suffixes={"sosno": {1: -1}}),
            r"SOS condition .* on _svar\[1\]": Model([FREE], [equation], suffixes={"sos": {0: 1}}),
            r"not square.* 1 equation\(s\) for 2 variable": Model([FREE, FREE], [equation]),
            r"not square: _scon\[2\] is left over.*drop it": Model([FREE], [equation, Row({0: 1}, range=(1, 1))]),
            "not square.* more than one": Model([POSITIVE, FREE], [pair, pair]),
            r"no value fits the bounds of _svar\[1\]": Model([(2, 1)], [pair]),
            r"no value fits the range of _scon\[2\]": Model([FREE], [equation, Row({0: 1}, range=(2, 1))]),
        }.items():
            with self.subTest(pattern):
                self.assert_fails(model, [520], pattern)
                (self.folder / "model.sol").unlink()
                self.assert_error(self.ampl("model.nl"), pattern)
