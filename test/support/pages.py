"""The pages of the manual, and the code in them."""
import re
from pathlib import Path
from typing import NamedTuple

PAGES = sorted([*Path().glob("README.md"), *Path("docs").glob("*.md")])
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```\n(?:\nprints\n\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    line: int
    code: str
    output: str | None  # from a text block that follows the word "prints"


def blocks(page: Path, language: str) -> list[Block]:
    text = page.read_text(encoding="utf-8")
    return [Block(text.count("\n", 0, fence.start(2)) + 1, fence[2], fence[3])
            for fence in FENCE.finditer(text) if fence[1] == language]
