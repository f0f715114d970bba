"""Check that the includes in the given C files point one way.

A layer of lib/ includes itself and the layers below it. Public headers, lib/petsc and examples/ include none.
Within a folder, no module (a header together with the C file of the same name) leads back to itself.
"""
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["api", "method", "system", "problem", "linear", "base"]
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def in_project(file: Path) -> Path:
    return file.resolve().relative_to(Path.cwd())


def layer_of(file: Path) -> str | None:
    return file.parts[1] if file.parts[0] == "lib" and file.parts[1] in LAYERS else None


def includes(file: Path) -> Iterator[tuple[int, Path]]:
    """Each line that includes a header of the project. The compiler looks beside the file first."""
    for number, line in enumerate(file.read_text().splitlines(), 1):
        if include := INCLUDE.match(line):
            places = [folder / include[1] for folder in (file.parent, Path("lib"), *file.parents[:-1])]
            if header := next(filter(Path.is_file, places), None):
                yield number, in_project(header)


def upward_includes(file: Path) -> Iterator[str]:
    own = layer_of(file)
    allowed = LAYERS[LAYERS.index(own):] if own else []
    for number, header in includes(file):
        if (layer := layer_of(header)) and layer not in allowed:
            yield f"{file}:{number}: {file.parent} may not include lib/{layer}"


def circles(folder: Path) -> Iterator[str]:
    users: dict[str, set[str]] = {}
    for file in sorted(folder.glob("*.[ch]")):
        for _, header in includes(file):
            if header.parent == folder and header.stem != file.stem:
                users.setdefault(header.stem, set()).add(file.stem)
    while True:
        try:
            graphlib.TopologicalSorter({module: sorted(names) for module, names in users.items()}).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1]
            yield f"{folder}: a circle of includes: {' -> '.join(circle)}"
            users[circle[1]].remove(circle[0])


def faults(files: list[Path]) -> Iterator[str]:
    for file in files:
        if file.parts[0] != "test":
            yield from upward_includes(file)
    for folder in sorted({file.parent for file in files}):
        yield from circles(folder)


if __name__ == "__main__":
    sys.exit("\n".join(faults([in_project(Path(name)) for name in sys.argv[1:]])) or None)
