"""Programs written against 0.1.0 run against today's shared library.

The folder 0.1.0 holds that release's header and examples, which must never be edited. Each example compares its
answer with a closed form, and says so in its exit status.
"""
import os
import re
import unittest
from pathlib import Path

from support.clients import BUILD, C_COMPILER, FORTRAN_COMPILER, ScratchTest, run

RELEASE = Path("test/compatibility/0.1.0")
HEADER = (RELEASE / "ncp/ncp.h").read_text()
INSTRUMENTATION = [flag for flag in C_COMPILER if flag.startswith(("-fsanitize", "--coverage"))]
SHARED_LIBRARY = [Path(os.environ["SHARED_LIB"]).absolute(), f"-Wl,-rpath,{BUILD / 'lib'}", "-lm"]

STRUCTS = {
    "ncp_option_info": "name default_value values help",
    "ncp_stats": "iterations factorizations residual worst_row evaluations difference_evaluations jacobians "
                 "linear_iterations linear_unknowns reductions seconds callback_seconds linear_seconds method "
                 "linear_solver",
    "ncp_progress": "iteration x residual step active_changes method",
    "ncp_c_function": "size evaluate user",
    "ncp_linear_solver": "size analyze factor solve user",
    "ncp_distribution": "size ghosts rank reduce fill_ghosts add_ghosts user",
}
OPTIONS = {
    "tolerance": "0 1e-8", "relative_tolerance": "0 0.5", "max_iterations": "0 1e18", "time_limit": "0 inf",
    "method": "auto newton", "c_function": "auto min fischer-burmeister quadratic penalized-fischer-burmeister",
    "linear_solver": "auto dense band cholmod umfpack multigrid", "keep_bounds": "true false",
    "constant_jacobian": "true false", "index_base": "1 0",
}


class Programs(ScratchTest):
    def output_of(self, source, headers=RELEASE):
        run(*C_COMPILER, "-std=c11", f"-I{headers}", "-o", self.folder / "program", source, *SHARED_LIBRARY)
        return run(self.folder / "program")

    def output_of_main(self, body, headers=RELEASE):
        (self.folder / "main.c").write_text(f"#include <ncp/ncp.h>\n#include <stdio.h>\nint main(void) {{ {body} }}\n")
        return self.output_of(self.folder / "main.c", headers)

    def test_c_examples(self):
        sources = sorted(RELEASE.glob("*.c"))
        self.assertEqual(len(sources), 6)
        for source in sources:
            with self.subTest(source.name):
                self.output_of(source)
        self.assertEqual(self.output_of(RELEASE / "first.c"), "q = (4.50, 0.00)\n")

    @unittest.skipUnless(FORTRAN_COMPILER, "there is no Fortran compiler")
    def test_fortran_example(self):
        run(*FORTRAN_COMPILER, *INSTRUMENTATION, f"-I{BUILD}/obj/lib/fortran", f"-J{self.folder}", "-o",
            self.folder / "program", RELEASE / "oxygen.f90", BUILD / "lib/libncp_fortran.a", *SHARED_LIBRARY)
        self.assertIn("depth of 0.5345", run(self.folder / "program"))  # sqrt(2 / 7)

    def test_every_function_is_still_there(self):
        functions = re.findall(r"^NCP_API [^(]*?(\w+)\(", HEADER, re.MULTILINE)
        self.assertEqual(len(functions), 25)
        self.output_of_main("".join(f'printf("%p", (void *){name});' for name in functions))

    def test_fields_and_constants_are_where_they_were(self):
        values = re.findall(r"\b(NCP_(?!API|VERSION|NCP_H)[A-Z_]+)\b", HEADER)
        for struct, fields in STRUCTS.items():
            for field in fields.split():
                values += [f"offsetof({struct}, {field})", f"sizeof((({struct} *)0)->{field})"]
        body = "".join(f'printf("{value} %d\\n", (int){value});' for value in values)
        self.assertEqual(self.output_of_main(body, "include"), self.output_of_main(body))

    def test_every_option_takes_the_values_that_it_took(self):
        calls = "".join(f'if (ncp_set_option(s, "{name}", "{value}")) puts(ncp_message(s));'
                        for name, values in OPTIONS.items() for value in values.split())
        self.assertEqual(self.output_of_main(f"ncp_solver *s; ncp_create(&s, 1, 1); {calls} ncp_destroy(s);"), "")
