"""Run Check programs and unittest files side by side, and end with one line: 'N passed, N failed'."""
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

# Check's own variable for a slow machine lengthens this limit too.
SECONDS_PER_SUITE = 600 * float(os.environ.get("CK_TIMEOUT_MULTIPLIER", 1))


class Outcome(NamedTuple):
    passed: int
    failed: int
    output: str
    seconds: float


def counts(output: str) -> tuple[int, int]:
    """Passed and failed tests, from the summary of test/support/main.c or of unittest."""
    if check := re.search(r"^(\d+) passed, (\d+) failed$", output, re.MULTILINE):
        return int(check[1]), int(check[2])
    if unit := re.search(r"^Ran ([1-9]\d*) tests? in .*\n\n(.*)", output, re.MULTILINE):
        tally = {kind: int(number) for kind, number in re.findall(r"(\w+)=(\d+)", unit[2])}
        failed = tally.get("failures", 0) + tally.get("errors", 0)
        return max(int(unit[1]) - failed - tally.get("skipped", 0), 0), failed
    return 0, 1


def run(suite: str) -> Outcome:
    unittest = [sys.executable, "-B", "-m", "unittest", "discover", *os.path.split(suite)]
    command = unittest if suite.endswith(".py") else [suite]
    environment = {"OPENBLAS_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1", **os.environ, "PYTHONPATH": "test"}
    began = time.monotonic()
    try:
        result = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, text=True, errors="replace", env=environment,
                                timeout=SECONDS_PER_SUITE)
    except subprocess.TimeoutExpired:
        return Outcome(0, 1, f"stopped after {SECONDS_PER_SUITE:.0f} seconds\n", SECONDS_PER_SUITE)
    passed, failed = counts(result.stdout)
    return Outcome(passed, max(failed, int(result.returncode != 0)), result.stdout, time.monotonic() - began)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def main(suites: list[str]) -> int:
    passed = failed = 0
    with ThreadPoolExecutor(usable_cores()) as pool:
        for suite, outcome in zip(suites, pool.map(run, suites)):
            if outcome.failed:
                print(outcome.output, end="")
            verdict = "FAIL" if outcome.failed else "ok"
            print(f"{verdict:4} {suite} ({outcome.passed + outcome.failed} in {outcome.seconds:.1f} s)", flush=True)
            passed, failed = passed + outcome.passed, failed + outcome.failed
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
