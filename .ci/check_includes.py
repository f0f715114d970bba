"""Check that the includes in the given C files point one way.

A layer of lib/ includes itself and the layers below it. Public headers, lib/petsc and examples/ include none.
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["api", "method", "system", "problem", "linear", "base"]
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def layer_of(file: Path) -> str | None:
    parts = file.resolve().relative_to(Path.cwd()).parts
    return parts[1] if parts[0] == "lib" and parts[1] in LAYERS else None


def included_layer(file: Path, name: str) -> str | None:
    """The compiler looks beside the file first, and then in lib/."""
    found = [header for header in (file.parent / name, Path("lib", name)) if header.is_file()]
    return layer_of(found[0]) if found else None


def faults(file: Path) -> Iterator[str]:
    own = layer_of(file)
    allowed = LAYERS[LAYERS.index(own):] if own else []
    for number, line in enumerate(file.read_text().splitlines(), 1):
        include = INCLUDE.match(line)
        if include and (layer := included_layer(file, include[1])) and layer not in allowed:
            yield f"{file}:{number}: {file.parent} may not include lib/{layer}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] if not name.startswith("test/")
                       for fault in faults(Path(name))) or None)
