"""The flags, options, files and exit statuses of ncp-ampl."""
import re
import signal
import subprocess
import sys

from models import FREE, POSITIVE, AmplTest, Model, Row, lcp, read_solution
from support.clients import BUILD, run

# Newton's residuals on x^2 = 4 from x = 1 are 3, 2.25, 0.2025, 2.4e-3, 3.7e-7 and 9e-15.
SQUARE_ROOT = Model([FREE], [Row({0: 0}, "o5 v0 n2", (4, 4))], [1])
INFEASIBLE = lcp([[-1]], [-1])


class Flags(AmplTest):
    def test_version_is_the_first_dotted_number(self):
        self.assertRegex(self.ampl("-v").stdout, r"^ncp-ampl \d+\.\d+\.\d+\n$")

    def test_list_of_options(self):
        listed = re.findall(r"^\w+$", self.ampl("-=").stdout, re.MULTILINE)
        self.assertLessEqual({"tolerance", "method", "output", "convergence_tolerance"}, set(listed))
        self.assertNotIn("index_base", listed)

    def test_usage(self):
        self.assertIn("usage:", self.ampl("--help").stdout)
        self.assert_error(self.ampl(), "usage:")
        self.assert_error(self.ampl("--tolerance=1"), "no flag --tolerance")

    def test_ampl_names_the_stub_and_wants_silence(self):
        self.write(SQUARE_ROOT)
        process = self.ampl("model", "-AMPL")
        self.assertEqual((process.returncode, process.stdout, process.stderr), (0, "", ""))
        self.assertAlmostEqual(read_solution(self.folder / "model.sol").x[0], 2)

    def test_pyomo_gets_a_failure_under_a_code_whose_message_it_shows(self):
        for model, codes, words in ((SQUARE_ROOT, [0], "solved"), (INFEASIBLE, range(200, 204), "not solved"),
                                    (Model([FREE], [Row({0: 1})], integers=1), [220], "integer")):
            (self.folder / "tmp.pyomo.nl").write_text(model.text())
            self.assertEqual(self.ampl("tmp.pyomo.nl", "-AMPL").returncode, 0)
            solution = read_solution(self.folder / "tmp.pyomo.sol")
            self.assertIn(solution.code, codes)
            self.assertIn(words, solution.message)
            self.assertNotIn(":", solution.message)

    def test_by_hand_a_solution_file_only_on_request(self):
        self.write(INFEASIBLE)
        self.assertEqual(self.ampl("model.nl").returncode, 2)
        self.assertEqual(self.ampl("model.nl", "wantsol=2").returncode, 2)
        for arguments in (["-s", "model.nl"], ["model.nl", "wantsol=1"], ["model.nl", "wantsol=9"]):
            self.assertFalse((self.folder / "model.sol").exists())
            self.assertEqual(self.ampl(*arguments).returncode, 0)
            (self.folder / "model.sol").unlink()

    def test_log_uses_the_models_names(self):
        self.write(lcp([[2]], [-3]))
        for line in ("{}\n", "{}\r\n", "\ufeff{} \t\r\n"):
            (self.folder / "model.row").write_text(line.format("profit['north sea']"), encoding="utf-8")
            (self.folder / "model.col").write_text(line.format("supply"), encoding="utf-8")
            log = self.ampl("model.nl").stdout
            self.assertRegex(log, r"0 +3\.000e\+00 +profit\['north sea'\] complements supply\n")
            self.assertIn("\nsupply = 1.5\n", log)
            self.assertIn(": solved\n", log)

    def test_an_interrupt_keeps_the_best_point(self):
        """Newton halves x on x^2 = 0, for hundreds of lines of log. A small pipe holds it up until they are read."""
        self.write(Model([FREE], [Row({0: 0}, "o5 v0 n2")], [1]))
        command = [BUILD / "bin/ncp-ampl", "-s", "model.nl", "method=newton", "tolerance=0"]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, bufsize=0, pipesize=4096) as process:
            next(line for line in process.stdout if b"newton" in line)
            process.send_signal(signal.SIGINT)
            process.communicate()
        solution = read_solution(self.folder / "model.sol")
        self.assertEqual(solution.code, 402)
        self.assertTrue(0 < solution.x[0] <= 0.5)


class Options(AmplTest):
    def iterations(self, *options, **variables):
        return int(re.search(r"(\d+) iterations", self.solve(SQUARE_ROOT, "method=newton", *options, **variables)
                             .message)[1])

    def test_tolerance_in_every_spelling(self):
        self.assertEqual(self.iterations(), 5)
        for words in (["tolerance=0.01"], ["convergence_tolerance=1e-2"], ["Tolerance", "=", "1E-2"],
                      ["tolerance 0.01"], ["tolerance='0.01'"]):
            self.assertEqual(self.iterations(*words), 3, words)

    def test_arguments_override_ncp_options_which_override_pathampl_options(self):
        variables = {"pathampl_options": "convergence_tolerance=1"}
        self.assertEqual(self.iterations(**variables), 2)
        variables["ncp_options"] = "tolerance=0.01"
        self.assertEqual(self.iterations(**variables), 3)
        self.assertEqual(self.iterations("convergence_tolerance=1e-5", **variables), 4)

    def test_limits(self):
        stopped = self.solve(SQUARE_ROOT, "major_iteration_limit=2", "method=newton")
        self.assertEqual(stopped.code, 400)
        self.assertAlmostEqual(stopped.x[0], 2.05)
        self.assertEqual(self.solve(SQUARE_ROOT, "time_limit=0").code, 401)

    def test_a_tolerance_below_round_off(self):
        """No double squares to 2, and the nearest miss by 4.4e-16."""
        for factor, code in ((1, 100), (1e12, 504)):
            model = Model([FREE], [Row({0: 0}, f"o2 n{factor} o0 o2 v0 v0 n-2")], [1])
            self.assertEqual(self.solve(model, "tolerance=1e-20").code, code)

    def test_output(self):
        self.write(SQUARE_ROOT)
        self.assertIn("worst condition", self.ampl("model.nl", "-AMPL", "output=yes").stdout)
        self.assertNotIn("worst condition", self.ampl("model.nl", "output=no").stdout)

    def test_paths_other_options_draw_one_warning(self):
        self.write(SQUARE_ROOT)
        for name in ("minor_iteration_limit", "cumulative_iteration_limit", "crash_method", "output_options", "nms"):
            process = self.ampl("model.nl", "-AMPL", f"{name}=0", pathampl_options=f"{name}=0")
            self.assertEqual((process.returncode, process.stderr.count(f"ignoring the option {name};")), (0, 1))

    def test_values_with_blanks_as_pyomo_and_jump_pass_them(self):
        for value in ("my run.txt", "a tolerance=1", "it's here", ""):
            quoted = f'logfile="{value}"' if value else "logfile="
            self.assertEqual(self.iterations(f"logfile={value}", pathampl_options=quoted), 5, value)
            self.assertEqual(self.iterations(f"logfile={value}", "tolerance=0.01", pathampl_options=quoted), 3, value)
        self.assertEqual(self.iterations("logfile=my run.txt", "tolerance=0.01"), 3)

    def test_several_options_in_one_argument(self):
        self.assertEqual(self.iterations("crash_method=none tolerance=0.01"), 3)
        self.assertEqual(self.iterations("output=no tolerance 0.01"), 3)

    def test_mistakes_are_errors(self):
        self.write(SQUARE_ROOT)
        for option, pattern in {"tolerence=1": "did you mean tolerance", "mehtod=auto": "did you mean method",
                                "major_iterations_limit=1": "did you mean major_iteration_limit",
                                "tolerance=small": "tolerance=small", "tolerance": "tolerance", "output=2": "yes or no",
                                "max_iter=3": "did you mean max_iterations", "wantsol=16": "0 to 15",
                                "tolerance:1": "name=value", "=3": "name=value", "other.nl": "one model",
                                "major_iteration_limit=-1": "major_iteration_limit=-1"}.items():
            self.assert_error(self.ampl("model.nl", "-AMPL", option), pattern)


class Files(AmplTest):
    WHOLE = Model([POSITIVE, FREE], start=[1, 1],
                  rows=[Row({0: 0, 1: 1}, "o5 v0 n2", (4, 4)), Row({0: 1, 1: -1.25}, "n-1", complements=0)]).text()

    def read(self, text, **variables):
        (self.folder / "model.nl").write_text(text)
        return self.ampl("model.nl", "-AMPL", **variables)

    def assert_damaged(self, text):
        """ASL's reader drops its scratch space on an error, just before the program ends."""
        self.assert_error(self.read(text, LSAN_OPTIONS="detect_leaks=0"), "cut short")

    def test_missing(self):
        self.assert_error(self.ampl("model", "-AMPL"), "cannot open model.nl: No such file")

    def test_cut_short_before_and_inside_each_line(self):
        for line in re.finditer(".+", self.WHOLE):
            for length in (line.start(), min(line.end() - 1, self.WHOLE.rindex("25"))):
                with self.subTest(length):
                    self.assert_damaged(self.WHOLE[:length])

    def test_not_an_nl_file(self):
        self.assert_error(self.read("var x >= 0;\n" * 20), "not an .nl file")

    def test_indices_out_of_range(self):
        for right, wrong in (("5 1 1\n", "5 1 9\n"), ("v0\n", "v9\n"), ("1 -1.25\n", "9 -1.25\n"), ("J1", "J9"),
                             ("2 2 0 0 0", "2000000000 2 0 0 0")):
            with self.subTest(wrong):
                self.assertIn(right, self.WHOLE)
                self.assert_damaged(self.WHOLE.replace(right, wrong))

    def test_a_last_number_that_may_be_cut_draws_a_warning(self):
        self.assertIn('check that "1 -1.2" is whole', self.read(self.WHOLE[:-2]).stderr)

    def test_as_editors_save_it(self):
        whole = self.WHOLE.replace("\n", "\t# \u00e9\u20ac\n", 1)
        texts = [whole.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", " \t\n", "\n  ", "\n# note\n")]
        texts += [whole[:-1], whole + "\n \n", "\n" + whole, whole + "\x1a"]
        files = [text.encode() for text in texts]
        files += [whole.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")]
        (self.folder / "model.col").write_text("first\nsecond\n")
        for content in files:
            with self.subTest(content[:40]):
                (self.folder / "model.nl").write_bytes(content)
                self.assertIn("\nsecond = ", self.ampl("-s", "model", TMPDIR=str(self.folder)).stdout)
                x, y = read_solution(self.folder / "model.sol").x
                self.assertAlmostEqual(x * x + y, 4)
                self.assertAlmostEqual(x - 1.25 * y, 1)
                (self.folder / "model.sol").unlink()
                self.assertEqual({file.name for file in self.folder.iterdir()}, {"model.nl", "model.col"})

    def test_an_extension_in_capitals(self):
        (self.folder / "model.NL").write_text(self.WHOLE)
        self.ampl("model.NL", "-AMPL")
        self.assertEqual(read_solution(self.folder / "model.sol").code, 0)

    def test_no_copy_is_left_of_a_bad_header(self):
        self.assert_error(self.read("g3 1 1 0\n\nx\n", TMPDIR=str(self.folder)), "model.nl is cut short")
        self.assertEqual([file.name for file in self.folder.iterdir()], ["model.nl"])

    def test_no_room_for_a_tidied_copy(self):
        self.assert_error(self.read(self.WHOLE + "\n", TMPDIR="missing"), "cannot write a copy of the model in missing")

    def test_solution_cannot_be_written(self):
        (self.folder / "model.sol").mkdir()
        self.assert_error(self.read(self.WHOLE), "cannot write model.sol")


class Corpus(AmplTest):
    def test_counts_for_each_group(self):
        for name, model in {"easy/a": SQUARE_ROOT, "easy/b": lcp([[2]], [-3]), "hard/c": INFEASIBLE}.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / f"{name}.nl").write_text(model.text())
        table = run(sys.executable, "examples/ampl/corpus.py", BUILD / "bin/ncp-ampl", self.folder, "method=newton")
        self.assertRegex(table, r"\neasy +2 +2 +0 +5 .*\nhard +1 +0 +- .*\nall +3 +2 ")
        self.assertEqual(list(self.folder.rglob("*.sol")), [])
