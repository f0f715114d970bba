"""The public header stands alone, in older C and in C++."""
from support.clients import C_COMPILER, CXX_COMPILER, LIBRARIES, STRICT, ScratchTest, run

TWICE = "#include <ncp/ncp.h>\n#include <ncp/ncp.h>\n"
CXX_CLIENT = """
#include <ncp/ncp.h>
#include <cstdio>
#include <memory>

int main() {
    ncp_solver *created = nullptr;
    if (ncp_create(&created, 1, 1) != NCP_OK)
        return 1;
    const std::unique_ptr<ncp_solver, decltype(&ncp_destroy)> solver(created, ncp_destroy);
    ncp_set_function(solver.get(), NCP_G, [](const double *x, double *g, void *) { *g = 2 * *x - 3; return 0; },
                     nullptr, nullptr);
    double x = 0;
    const ncp_status status = ncp_solve(solver.get(), &x);
    std::printf("%.6f %s %s\\n", x, NCP_VERSION, ncp_version());
    return status;
}
"""


class Header(ScratchTest):
    def test_c99(self):
        run(*C_COMPILER, "-std=c99", *STRICT, "-Wstrict-prototypes", "-Iinclude", "-c", "-o",
            self.folder / "header.o", "-xc", "-",
            text=TWICE)

    def test_cxx11_client_links_and_solves(self):
        program = self.folder / "client"
        run(*CXX_COMPILER, "-std=c++11", *STRICT, "-Wold-style-cast", "-Iinclude", "-o", program, "-xc++", "-",
            "-xnone", *LIBRARIES, text=CXX_CLIENT)
        x, compiled, running = run(program).split()
        self.assertEqual(x, "1.500000")
        self.assertEqual(compiled, running)
