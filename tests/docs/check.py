"""Runs the examples in Markdown pages and checks their links. See doc/architecture.md."""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pages import Block, broken_links, read_blocks

EXAMPLE_FILE = Path(__file__).resolve().parents[2] / "R/inst/extdata/point-source.uvfits"
SET_MAKER = Path(__file__).with_name("observation.c")
NO_CASACORE = 77  # its exit status
NAMES_SET = re.compile(r"\.ms['\"]")
DATA = Path(os.environ.get("WGRID_DATA", "/nonexistent"))
END = "-- end of block --"
SECONDS = 300
NOT_RUN = {"sh", "text", "math", ""}

# For each interpreter: a script's name, its start, and a statement that prints END. A warning
# from wgrid is an error.
SCRIPTS = {
    "r": (
        "page.R",
        "library(wgrid)\nglobalCallingHandlers(wgrid_warning = function(w) stop(w$message))\n",
        f'cat("\\n{END}\\n")\n',
    ),
    "octave": (
        "page.m",
        "source(getenv('LOAD_WGRID'));\nwarning('error', 'wgrid:warning');\n"
        "set(0, 'defaultfigurevisible', 'off');\n",
        f"printf('\\n{END}\\n');\n",
    ),
}

Result = tuple[str, str, str]  # the outcome, its subject, and details
Commands = dict[str, str]  # by language; empty where this build lacks it


def run(command: str, folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        ["timeout", "--verbose", str(SECONDS), "sh", "-c", command],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )


def judge(block: Block, printed: str) -> Result:
    if block.output is None or block.output.split() == printed.split():
        return "passed", block.place, ""
    return "failed", block.place, f"it printed\n{printed}\nbut the page says\n{block.output}"


def run_session(blocks: list[Block], command: str, folder: Path) -> Iterator[Result]:
    name, start, end = SCRIPTS[blocks[0].language]
    (folder / name).write_text(start + "".join(block.code + end for block in blocks), "utf-8")
    done = run(f"{command} {name}", folder)
    *printed, rest = done.stdout.split(END)
    for block, text in zip(blocks, printed, strict=False):
        yield judge(block, text)
    for index, block in enumerate(blocks[len(printed) :]):
        yield "failed", block.place, "an earlier block failed" if index else rest + done.stderr
    if done.returncode and len(printed) == len(blocks):
        yield "failed", blocks[-1].place, f"exit status {done.returncode}\n{done.stderr}"


def run_program(block: Block, command: str, folder: Path) -> Result:
    (folder / "example.c").write_text(block.code, "utf-8")
    done = run(command, folder)
    if done.returncode:
        return "failed", block.place, done.stdout + done.stderr
    return judge(block, done.stdout)


def runner_of(block: Block) -> str:
    return "mpi" if block.mark == "mpi" else block.language


def make_inputs(command: str, folder: Path) -> None:
    """Fills a folder with what every page starts from. Without casacore it lacks the set."""
    shutil.copyfile(EXAMPLE_FILE, folder / "observation.uvfits")
    (folder / "data").symlink_to(DATA)
    shutil.copyfile(SET_MAKER, folder / "example.c")
    done = run(command, folder)
    if done.returncode not in (0, NO_CASACORE):
        sys.exit(f"{SET_MAKER} failed:\n{done.stdout}{done.stderr}")


def fresh_copy(inputs: Path) -> Path:
    """Examples write to their inputs, so no session or program sees what another has done."""
    return shutil.copytree(inputs, Path(tempfile.mkdtemp(dir=inputs.parent)) / "page", True)


def check_examples(page: Path, commands: Commands, inputs: Path) -> Iterator[Result]:
    blocks = read_blocks(page)
    lacks_set = not (inputs / "observation.ms").exists()
    stranded = {runner_of(block) for block in blocks if lacks_set and NAMES_SET.search(block.code)}
    sessions: dict[str, list[Block]] = {}
    for block in blocks:
        if block.language in NOT_RUN:
            continue
        runner = runner_of(block)
        if runner not in commands or block.mark not in (None, "mpi", "data", "skip"):
            yield "failed", block.place, "its language or its mark is unknown"
        elif block.mark == "skip":
            yield "skipped", block.place, "the page says why"
        elif not commands[runner]:
            yield "skipped", block.place, f"this build lacks {runner}"
        elif runner in stranded:
            yield "skipped", block.place, "this build lacks casacore"
        elif block.mark == "data" and not DATA.is_dir():
            yield "skipped", block.place, f"there is no folder {DATA}"
        elif runner in SCRIPTS:
            sessions.setdefault(runner, []).append(block)
        else:
            yield run_program(block, commands[runner], fresh_copy(inputs))
    for runner, session in sessions.items():
        yield from run_session(session, commands[runner], fresh_copy(inputs))


def check_page(page: Path, commands: Commands, inputs: Path) -> Iterator[Result]:
    broken = list(broken_links(page))
    yield "failed" if broken else "passed", f"{page.name}: links", shlex.join(broken)
    yield from check_examples(page, commands, inputs)


def check_pages(pages: list[Path], commands: Commands) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        inputs = Path(folder, "inputs")
        inputs.mkdir()
        make_inputs(commands["c"], inputs)
        for page in pages:
            yield from check_page(page, commands, inputs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, nargs="+")
    for name in SCRIPTS:
        parser.add_argument(f"--{name}", default="", help="a command that runs a script")
    for name in ("c", "mpi"):
        parser.add_argument(f"--{name}", default="", help="one that builds and runs example.c")
    commands = vars(parser.parse_args())
    counts: Counter[str] = Counter()
    for outcome, subject, details in check_pages(commands.pop("pages"), commands):
        counts[outcome] += 1
        if outcome != "passed":
            print(f"{outcome.upper()} {subject}: {details}", flush=True)
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"docs: {counts['passed']} passed, {counts['failed']} failed{skipped}")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
