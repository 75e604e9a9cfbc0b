"""Runs an Octave notebook into an HTML page, with the Jupyter that is on PATH.

Usage: notebook.py NOTEBOOK PAGE

The Octave kernel prints an error and carries on, so this looks for errors in the outputs.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ERROR = re.compile(r"^(\x1b\[[\d;]*m)*((parse )?error:|warning: wgrid)", re.MULTILINE)
CELL_SECONDS = 600


def read_outputs(notebook: Path) -> list[Any]:
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return [output for cell in cells for output in cell.get("outputs", [])]


def run_quietly(*command: str | Path) -> None:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def main() -> None:
    source, page = map(Path, sys.argv[1:])
    page.unlink(missing_ok=True)
    if read_outputs(source):
        sys.exit(f"{source} holds outputs; clear them")
    copy = page.with_suffix(".ipynb")
    copy.write_bytes(source.read_bytes())
    run_quietly("jupyter-execute", "--inplace", f"--timeout={CELL_SECONDS}", copy)

    outputs = read_outputs(copy)
    printed = "\n".join("".join(output.get("text", "")) for output in outputs)
    if ERROR.search(printed):
        sys.exit(f"{source} failed:\n{printed}")
    if not any("image/png" in output.get("data", {}) for output in outputs):
        sys.exit(f"{source} drew nothing:\n{printed}")
    run_quietly("jupyter-nbconvert", "--to=html", copy)


if __name__ == "__main__":
    main()
