"""Print docs/options.md from the table of the shared library that the argument names."""
import ctypes
import itertools
import sys
from collections.abc import Iterator

INTRODUCTION = """\
<!-- `make options-page` writes this file from the table in lib/api/options.c. -->
# Options

`ncp_set_option(solver, name, value)` takes both as text, in either case, and reads numbers alike in every locale.
An option holds until it is set again, and may change between solves. `ncp_describe_option()` gives a program
this table. The [guide](guide.md) says when to set which.

| Option | Default | Values | Meaning |
|---|---|---|---|
"""


class OptionInfo(ctypes.Structure):
    _fields_ = [(field, ctypes.c_char_p) for field in ("name", "default_value", "values", "help")]


def rows(library: str) -> Iterator[str]:
    describe = ctypes.CDLL(library).ncp_describe_option
    describe.restype = ctypes.POINTER(OptionInfo)
    for option in itertools.takewhile(bool, map(describe, itertools.count())):
        name, default, values, meaning = (getattr(option[0], field[0]).decode() for field in OptionInfo._fields_)
        yield f"| `{name}` | `{default}` | {values} | {meaning} |\n"


def page(library: str) -> str:
    return INTRODUCTION + "".join(rows(library))


if __name__ == "__main__":
    print(page(sys.argv[1]), end="")
