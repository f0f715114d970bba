"""Runs a command, and puts its output between a page's two <!-- NAME --> lines: record.py PAGE NAME COMMAND..."""
import subprocess
import sys
from pathlib import Path


def record(page: Path, name: str, command: list[str]) -> int:
    mark = f"<!-- {name} -->\n"
    if page.read_text().count(mark) != 2:
        sys.exit(f"{page} needs two lines {mark.strip()}")
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    print(result.stdout, end="")
    if result.returncode == 0:
        before, _, after = page.read_text().split(mark)
        page.write_text(f"{before}{mark}{result.stdout}\n{mark}{after}")
    return result.returncode


if __name__ == "__main__":
    sys.exit(record(Path(sys.argv[1]), sys.argv[2], sys.argv[3:]) if len(sys.argv) > 3 else __doc__)
