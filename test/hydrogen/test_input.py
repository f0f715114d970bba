"""Case files as people save them, and the messages for those that cannot be used."""
import os
import re
from pathlib import Path

from runs import CASES, NO_FIGURES, HydrogenTest
from support.clients import run

CLEAN = """[grid]
nx = 8
[time]
end = 2e4
adaptive = true
[inlet]
schedule = 5e3: 1e-5, 1e4: 2e-6
[rock]
permeability = 4e-20
[rock.argile é]
x_max = 50
porosity = 0.25
[solver]
tolerance = 1e-9
"""

SAME_CASE = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "Windows Notepad": ("\ufeff" + CLEAN.replace("\n", "\r\n")).encode("utf-16-le"),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "capitals": CLEAN.encode().upper(),
    "padding": CLEAN.replace(" = ", "\t=  ").replace("\n", " \t\n\n\t  ").replace("[", "[ ").encode(),
    "no padding": CLEAN.replace(" = ", "=").rstrip().encode(),
    "comments": CLEAN.replace("]\n", "] ; Jaffré\n").replace("8\n", "8# 2 µm = [x]\n").encode(),
    "long lines": CLEAN.replace("8\n", "8" + " " * 99999 + "# " + "é" * 99999 + "\n").encode(),
    "Fortran": re.sub(r"(\d)e", r"\1d", CLEAN).encode(),
    "quotes": re.sub(r"= (.*)", r'= "\1"', CLEAN).encode(),
    "typeset": CLEAN.replace("e-", "e\u2212").replace(" =", "\u00a0=").encode()}

# The file's text, the line to blame, and words of the cause.
REFUSED = [
    ("[rock]\nporosity = 0,15", 2, "decimal point"),
    ("[solver]\n\ntolerance = 1,5e-8", 3, "tolerance"),
    ("[output]\ntimes = 1,5e4", 2, "ambiguous"),
    ("[output]\ntimes = 100,500", 2, "ambiguous"),
    ("[output]\ntimes = 1e4; 2e4", 2, "commas"),
    ("[output]\ntimes = 2e4, 1e4", 2, "must increase"),
    ("[grid]\nnx = 1.000", 2, "ambiguous"),
    ("[grid]\nnx = 2.5", 2, "whole number"),
    ("[outlet]\nliquid_pressure = 1 MPa", 2, "no unit, in Pa"),
    ("[rock]\nn = 1.5\n[grid]\nnx = 3\n[rock]\nN = 1.6", 6, "repeated; line 2"),
    ("[rock]\npermeabilty = 1e-20", 2, "did you mean 'rock.permeability'"),
    ("[grid]\nporosity = 0.2", 2, "did you mean 'rock.porosity'"),
    ("[solver]\ntolerence = 1e-9", 2, "did you mean 'solver.tolerance'"),
    ("[solver]\nmethod = best", 2, "newton"),
    ("[grid]\nnx = 3\n[fluids]", 3, "did you mean 'fluid'"),
    ("[rock]\nporosity = 15", 2, "out of range"),
    ("[rock]\nporosity = nan", 2, "not a number"),
    ("[rock]\nporosity = a" + "霍" * 50, 2, "not a number"),
    ("[rock]\nporosity =", 2, "missing"),
    ("[rock]\nporosity 0.2", 2, "key = value"),
    ("[rock] porosity = 0.2", 1, "alone on its line"),
    ("porosity = 0.2", 1, "heading"),
    ("[time]\nadaptive = maybe", 2, "true or false"),
    ("[time]\nstep = 1e-6", 2, "limit"),
    ("[grid]\nnx = 1e9\nny = 1e9\nnz = 1e9", 2, "limit is 1000000"),
    ("[rock]\nresidual_gas = 0.7", 2, "less than 1"),
    ("[rock.sand]\nporosity = 0.2", 1, "no bound"),
    ("[rock.sand]\nx_min = 300", 2, "enclose nothing"),
    ("[rock.sand]\nx_max = 0.1", 1, "gets no cell"),
    ("[initial]\ngas_saturation = 0.7", 2, "below 0.6"),
    ("[inlet]\nside = right", 2, "same"),
    ("[outlet]\nside = none", 2, "nothing fixes the pressure"),
    ("[initial]\ngas_pressure = 9e5\n[outlet]\nside = none", 4, "nothing fixes the pressure"),
    ("[outlet]\nx_max = 3", 2, "no bound in x"),
    ("[initial.wet]\ngas_pressure = 2e6", 1, "no bound"),
    ("[initial.wet]\nx_max = 0.1", 1, "gets no cell"),
    ("[initial.wet]\nx_max = 9\ngas_saturation = 0.7", 3, "below 0.6"),
    ("[initial.wet]\nx_max = 9\ngas_saturation = 0.1\ngas_pressure = 2e6", 4, "only one"),
    ("[rock]\ncapillary_pressure = 0\n[initial]\ngas_pressure = 2e6", 4, "no mobile water in cell 1 "),
    ("[source]\nuntil = 1", 1, "source.NAME"),
    ("[source.a]\nschedule = 1: 2 g", 2, "in kg/m³/year"),
    ("[grid]\ninner_radius = 5\n[source.a]\nx_max = 4", 4, "spans 5 to 205 m"),
    ("[grid]\ninner_radius = 5\nny = 2", 3, "whole ring"),
    ("[grid]\ninner_radius = 5\n[rock.a]\ny_max = 4", 4, "whole ring"),
    ("[grid]\ninner_radius = 5\n[outlet]\nside = back", 4, "no front or back"),
    ("[grid]\nx_growth = 10\nnx = 400", 3, "narrowest"),
    ("[grid]\nx_growth = 0.5", 2, "narrowest"),
    ("[case]\nformat = 2", 2, "later release")]


class Files(HydrogenTest):
    def write(self, content):
        (self.folder / "my.ini").write_bytes(content)
        return "my.ini"

    def test_every_way_of_saving_gives_the_same_run(self):
        self.simulate(self.write(CLEAN.encode()))
        clean = self.files()
        self.assertIn("[rock.argile é]\nx_max = 50  # m\nporosity = 0.25\n", clean["case.ini"].decode())
        for name, content in SAME_CASE.items():
            with self.subTest(name):
                self.simulate(self.write(content))
                self.assertEqual(self.files(), clean)

    def test_a_locale_with_a_decimal_comma_and_a_dotless_i_changes_nothing(self):
        turkish = {"LOCPATH": str(self.folder), "LC_ALL": "tr_TR"}
        run("localedef", "-i", "tr_TR", "-f", "ISO-8859-9", self.folder / "tr_TR")
        self.assertEqual(run("locale", "decimal_point", **turkish), ",\n")
        self.simulate(self.write(CLEAN.encode()))
        clean = self.files()
        self.launch(self.write(SAME_CASE["capitals"]), NO_FIGURES, environment={**os.environ, **turkish})
        self.assertEqual(self.files(), clean)

    def test_a_fault_is_named_with_its_line_and_leaves_earlier_output_alone(self):
        self.simulate("time.end=5e3")
        earlier = self.files()
        for text, line, cause in REFUSED:
            with self.subTest(text):
                message = self.launch(self.write(text.encode()), status=2).stderr
                self.assertIn(f"my.ini:{line}: ", message)
                self.assertIn(cause, message)
                self.assertEqual(self.files(), earlier)

    def test_the_longest_list_and_name_are_read_whole(self):
        schedule = ", ".join(f"{k}.00000000001: 1.23456789012345e-06" for k in range(1, 1001))
        section = f"[source.{'n' * 127}]\nhydrogen_rate = 0  # kg/m³/year\nschedule = {schedule}  #"
        self.simulate(self.write(section.encode()), "time.end=5e3")
        self.assertIn(section, self.files()["case.ini"].decode())

    def test_what_is_no_case_is_refused(self):
        self.assertIn("No such file", self.launch("absent.ini", status=2).stderr)
        self.assertIn("directory", self.launch(".", status=2).stderr)
        self.assertIn("sets no key", self.launch(self.write(b""), status=2).stderr)
        self.assertIn("not a text file", self.launch(self.write(b"PK\3\4\0\0\0\1"), status=2).stderr)
        self.assertFalse(self.output.exists())

    def test_the_saved_case_reproduces_the_run(self):
        for case in ("section.ini", "gallery.ini", "borehole.ini"):
            self.simulate(CASES / case, "grid.nx=6", "grid.nz=10", "time.end=30", "grid.x_growth=3",
                          "rock.permeability_spread=0.30000000000000004", "solver.max_iterations=99")
            first = self.files()
            self.launch(self.write(first["case.ini"]))
            self.assertEqual(self.files(), first)


class Arguments(HydrogenTest):
    def test_override_the_file(self):
        self.assertEqual(len(self.simulate("time.end=1e4", CASES / "paper.ini")), 2)

    def test_a_fault_is_named(self):
        for arguments, cause in ((["grid.nx=0"], "argument 'grid.nx=0'"), (["nx=3"], "section.key=value"),
                                 (["grid.nx=3", "grid.nx=4"], "repeated"), (["--fast"], "unknown option"),
                                 (["--output"], "needs a folder"), (["a.ini", "b.ini"], "only case file")):
            self.assertIn(cause, self.launch(*arguments, status=2).stderr)

    def test_version_is_the_library_s(self):
        version = re.search(r'NCP_VERSION "(.*)"', Path("include/ncp/ncp.h").read_text())[1]
        self.assertEqual(self.launch("--version").stdout, f"ncp-hydrogen {version}\n")


class Documentation(HydrogenTest):
    def test_the_reference_page_is_current(self):
        self.assertEqual(Path("docs/hydrogen-keys.md").read_text(encoding="utf-8"), self.launch("--reference").stdout,
                         "run `make hydrogen-docs`")

    def test_help_lists_every_saved_key(self):
        self.simulate("time.end=5e3")
        keys = re.findall(r"^\w+ = ", self.files()["case.ini"].decode(), re.MULTILINE)
        self.assertGreater(len(keys), 40)
        text = self.launch("--help").stdout
        self.assertEqual([key for key in keys if f"  {key}" not in text], [])

    def test_the_manuals_name_every_option(self):
        options = re.findall(r"^  (--\w+)", self.launch("--help").stdout, re.MULTILINE)
        self.assertIn("--quiet", options)
        for page in ("docs/hydrogen.md", "examples/hydrogen/ncp-hydrogen.1"):
            text = Path(page).read_text(encoding="utf-8").replace("\\-", "-")
            self.assertEqual([option for option in options if option not in text], [], page)

    def test_the_manual_s_case_runs(self):
        case = re.search(r"```ini\n(.*?)```", Path("docs/hydrogen.md").read_text(encoding="utf-8"), re.DOTALL)[1]
        (self.folder / "site.ini").write_text(case, encoding="utf-8")
        self.assert_balanced(self.simulate("site.ini"))
