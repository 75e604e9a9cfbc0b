"""Writes the hosts' help on the operator's options from the tables in doc/reference.md.

With --check it writes nothing, and fails if a page is stale or if the tables do not name exactly
the options of src/plan/options.c.
"""

import re
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
ORIGIN = "Written by tools/option_help.py from doc/reference.md."
IN_ASCII = {"≤": "<=", "≥": ">=", "²": "^2", "π": "pi", "\\|": "|", "**": ""}


class Option(NamedTuple):
    names: list[str]
    text: str


Groups = dict[str, list[Option]]


def plain(markdown: str) -> str:
    """The text without links, emphasis or symbols; code stays in its backquotes."""
    text = re.sub(r"\[([^\]`]*)\]\(([\w-]+\.md)[^)]*\)", r"\1 (doc/\2)", markdown)
    text = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", text)
    for symbol, spelling in IN_ASCII.items():
        text = text.replace(symbol, spelling)
    return text


def option_of(row: str) -> Option:
    names, default, meaning = (plain(cell.strip()) for cell in re.split(r"(?<!\\)\|", row)[1:-1])
    return Option(re.findall(r"`(\w+)`", names), f"[{default}] {meaning.rstrip('.')}.")


def read_groups() -> Groups:
    page = (ROOT / "doc/reference.md").read_text(encoding="utf-8")
    groups: Groups = {}
    caption = "Options"
    for line in page.split("\n## Options\n")[1].split("\n## ")[0].splitlines():
        if line.startswith("| `"):
            groups.setdefault(caption, []).append(option_of(line))
        elif line.endswith(":") or line.startswith("### "):
            caption = plain(line).strip("#: ").replace("`", "")
    return groups


def wrapped(text: str, first: str, rest: str, width: int) -> list[str]:
    return textwrap.wrap(
        text,
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def in_r(text: str) -> str:
    text = re.sub(r"`([^`]*)`", r"\\code{\1}", text.replace("%", r"\%"))
    return re.sub(r"\b(true|false)\b", lambda word: rf"\code{{{word[1].upper()}}}", text)


def r_page(groups: Groups) -> list[str]:
    lines = [
        f"% {ORIGIN}",
        r"\name{wgrid_options}",
        r"\alias{wgrid_options}",
        r"\title{Options of the Operator}",
        r"\description{",
        r"  Named arguments of \code{\link{vis2dirty}}, \code{\link{dirty2vis}},",
        r"  \code{\link{wgrid_operator}} and the imaging functions. Write their names in full.",
        r"  Defaults are in brackets, and \code{NULL} stands for them.",
        "}",
    ]
    for caption, options in groups.items():
        lines += [rf"\section{{{caption}}}{{", r"  \describe{"]
        for names, text in options:
            label = ", ".join(rf"\code{{{name}}}" for name in names)
            lines += wrapped(rf"\item{{{label}}}{{{in_r(text)}}}", " " * 4, " " * 6, 100)
        lines += ["  }", "}"]
    return [
        *lines,
        r"\seealso{\link{wgrid-package} for the equation.}",
        r"\examples{",
        "obs <- wgrid_simulate(antennas = 12, times = 10)",
        "",
        "# A facet, from the first two channels, in single precision.",
        "facet <- vis2dirty(obs$uvw, obs$freq, obs$vis, 64, 1e-3, center = c(0.1, -0.05),",
        '                   mask = col(obs$vis) <= 2, precision = "single", verbosity = 1)',
        "}",
    ]


def octave_page(groups: Groups) -> list[str]:
    lines = [
        "function wgrid_options()",
        "  % The options of wgrid_operator, the one-call functions and the imaging functions.",
        "  %",
        "  % They are name, value pairs or a struct, in any letter case. Defaults are in",
        "  % brackets, and [] stands for them.",
    ]
    margin = "  %" + " " * 18
    for caption, options in groups.items():
        lines += ["  %", f"  % {caption}:"]
        for names, text in options:
            label = "  %   " + ", ".join(names) + " "
            if len(label) > len(margin):
                lines.append(label.rstrip())
                label = margin
            words = text.replace("`", "").replace('"', "'")
            lines += wrapped(words, label.ljust(len(margin)), margin, 88)
    return [
        *lines,
        "  %",
        "  % Example:",
        "  %   obs = wgrid_simulate('antennas', 12, 'times', 10);",
        "  %   facet = vis2dirty(obs.uvw, obs.freq, obs.vis, 64, 1e-3, 'center', [0.1, -0.05]);",
        "  %",
        "  % See also: wgrid_operator, vis2dirty, wgrid_image.",
        "",
        f"  % {ORIGIN}",
        "  help('wgrid_options');",
        "end",
        "",
        "%!assert(~isempty(strfind(evalc('wgrid_options()'), 'epsilon')))",
    ]


PAGES: dict[str, Callable[[Groups], list[str]]] = {
    "R/man/wgrid_options.Rd": r_page,
    "octave/inst/wgrid_options.m": octave_page,
}


def unmatched_names(groups: Groups) -> set[str]:
    source = (ROOT / "src/plan/options.c").read_text(encoding="utf-8")
    table = source.split("wg_operator_settings[] = {")[1].split("{0}}")[0]
    known = set(re.findall(r"(?:OPTION\(|WG_SETTING\(wgrid_options, )(\w+)", table))
    return known ^ {name for options in groups.values() for each in options for name in each.names}


def main() -> int:
    groups = read_groups()
    faults = [
        f"{name} is in only one of doc/reference.md and src/plan/options.c"
        for name in sorted(unmatched_names(groups))
    ]
    for name, compose in PAGES.items():
        text = "\n".join(compose(groups)) + "\n"
        if not text.isascii():
            faults.append(f"{name} would not be ASCII: add the symbol to IN_ASCII")
        elif "--check" not in sys.argv:
            (ROOT / name).write_text(text, encoding="ascii")
        elif (ROOT / name).read_text(encoding="ascii") != text:
            faults.append(f"{name} is stale: run `make option-help`")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
