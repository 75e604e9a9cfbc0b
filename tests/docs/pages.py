"""The parts of a Markdown page that can be checked: fenced blocks, links and anchors."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

FENCE = re.compile(
    r"^(?: *<!-- test: (?P<mark>\w+)[^\n]*-->\n+)?"
    r"(?P<fence> *```+)(?P<language>\w*)\n(?P<code>.*?)^(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)")
HEADING = re.compile(r"^#+ +(.*)$", re.MULTILINE)


@dataclass
class Block:
    place: str  # file:line
    language: str
    code: str
    mark: str | None
    output: str | None = None  # what it must print


def read_blocks(page: Path) -> list[Block]:
    text = page.read_text(encoding="utf-8")
    blocks: list[Block] = []
    for found in FENCE.finditer(text):
        if found["language"] == "output":
            is_pair = [block.language for block in blocks[-2:]] == ["r", "octave"]
            for block in blocks[-2 if is_pair else -1 :]:
                block.output = block.output or found["code"]
        else:
            line = text.count("\n", 0, found.start("code"))
            place = f"{page.name}:{line}"
            blocks.append(Block(place, found["language"].lower(), found["code"], found["mark"]))
    return blocks


def read_prose(page: Path) -> str:
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def read_anchors(page: Path) -> set[str]:
    """The names that git forges give to the headings."""
    headings = HEADING.findall(read_prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[str]:
    for link in LINK.findall(re.sub(r"`[^`\n]*`", "", read_prose(page))):
        if re.match(r"\w+:", link):
            continue
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in read_anchors(target)):
            yield link
