"""Fresh copies of the project, as its users get them."""
from pathlib import Path

from support.clients import run


def make(source: Path, *arguments: str, **variables: str) -> str:
    """Without PETSc, the settings of the make that runs the tests, or a change to the loader's cache."""
    return run("env", "-u", "CFLAGS", "-u", "FC", "make", "LDCONFIG=true", "PETSC_FOUND=", *arguments, folder=source,
               MAKEFLAGS="", **variables)


def from_tarball(folder: Path) -> Path:
    make(Path.cwd(), "dist", f"BUILD={folder}")
    [tarball] = folder.glob("libncp-*.tar.gz")
    run("tar", "--extract", "--file", tarball, folder=folder)
    return folder / tarball.name.removesuffix(".tar.gz")


def from_clone(folder: Path) -> Path:
    """The repository is made here, so that this works on uncommitted changes, and outside a checkout."""
    origin = from_tarball(folder)
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "--message", "All"]):
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", *command, folder=origin)
    run("git", "clone", origin.as_uri(), "clone", folder=folder)
    run("rm", "-rf", origin)
    return folder / "clone"
