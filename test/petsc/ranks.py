"""Run a program on several ranks of this machine, under a timeout."""
import os
import signal
import subprocess
from pathlib import Path

RANK_COUNTS = (1, 2, 4)
SECONDS_PER_RUN = 240

# Open MPI as root, with more ranks than cores, and over shared memory and the loopback interface alone.
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
            "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_btl_vader_single_copy_mechanism": "none", "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_MCA_odls_base_sigkill_timeout": "0", "OMPI_MCA_orte_execute_quiet": "1",
            # The same for the launcher of Open MPI 5, which cannot be held to the loopback interface.
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe", "PRTE_MCA_hwloc_default_binding_policy": "none",
            "PRTE_MCA_prte_execute_quiet": "1"}


def attempt(ranks: int, *command: str | Path, folder: Path | None = None) -> tuple[int, str]:
    """The exit status and the output. A run that hangs fails the test."""
    words = ["mpirun", "-n", str(ranks), *map(str, command)]
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace", cwd=folder, env={**os.environ, **OPEN_MPI}) as process:
        try:
            output = process.communicate(timeout=SECONDS_PER_RUN)[0]
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGTERM)
            raise AssertionError(f"{' '.join(words)} hung:\n{process.communicate()[0]}") from None
    return process.returncode, output


def mpirun(ranks: int, *command: str | Path, folder: Path | None = None) -> str:
    """The output of a run that must succeed."""
    status, output = attempt(ranks, *command, folder=folder)
    if status:
        raise AssertionError(f"{' '.join(map(str, command))} on {ranks} ranks ended with {status}:\n{output}")
    return output
