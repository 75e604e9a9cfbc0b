"""Checks that includes run one way, and that no header guard, type or function has two definitions.

Usage: structure.py FILE...   with the C and C++ files, as paths from the project's root.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

CORE = Path("src")
# Files and observations serve programs that never make an image.
NEVER_INCLUDES = {"io": "imaging", "partition": "imaging", "simulate": "imaging"}

INCLUDE = re.compile(r'^#\s*include "(.*)"', re.MULTILINE)
GUARD = re.compile(r"^#ifndef (\w+)\n#define \1$", re.MULTILINE)
TYPE = re.compile(r"^(?:typedef )?(?:struct|enum|union) (wg(?:rid)?_\w+) \{", re.MULTILINE)
# A static library would give a program either of two such functions, without a word.
FUNCTION = re.compile(r"^(?!static|INLINE)\w[\w *]*?\b(wg(?:rid)?_\w+)\([^;{]*\{", re.MULTILINE)

Includes = list[tuple[Path, Path]]


def find_includes(texts: dict[Path, str]) -> Includes:
    return [
        (file, header)
        for file, text in texts.items()
        for name in INCLUDE.findall(text)
        if (header := next(filter(texts.__contains__, (file.parent / name, CORE / name)), None))
    ]


def circles(includes: Includes, unit_of: Callable[[Path], Path]) -> Iterator[str]:
    graph: dict[Path, set[Path]] = defaultdict(set)
    for file, header in includes:
        if unit_of(file) != unit_of(header):
            graph[unit_of(header)].add(unit_of(file))
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle = error.args[1]
            yield "includes run in a circle: " + " -> ".join(map(str, circle))
            graph[circle[1]].remove(circle[0])


def forbidden(includes: Includes) -> Iterator[str]:
    for file, header in includes:
        if file.is_relative_to(CORE) and NEVER_INCLUDES.get(file.parts[1]) == header.parts[1]:
            yield f"{file} must not include {header}"


def repeated(texts: dict[Path, str], pattern: re.Pattern[str]) -> Iterator[str]:
    places: dict[str, list[str]] = defaultdict(list)
    for file, text in texts.items():
        for name in set(pattern.findall(text)):
            places[name].append(str(file))
    for name, files in places.items():
        if len(files) > 1:
            yield f"{name} is defined in {' and '.join(files)}"


def main() -> int:
    texts = {Path(name): Path(name).read_text() for name in sys.argv[1:]}
    includes = find_includes(texts)
    findings = [
        *circles(includes, lambda file: file.with_suffix("")),
        *circles(includes, lambda file: file.parent),
        *forbidden(includes),
        *repeated({file: text for file, text in texts.items() if file.suffix == ".h"}, GUARD),
        *repeated(texts, TYPE),
        *repeated(texts, FUNCTION),
    ]
    print("\n".join(findings) or f"{len(includes)} includes run one way.")
    return 1 if findings or not includes else 0


if __name__ == "__main__":
    sys.exit(main())
