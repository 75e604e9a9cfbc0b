"""Times reading Stokes I from Measurement Sets against python-casacore, and measures the memory.

`make bench-ms` runs it. The sets are written by python-casacore, tiled as CASA tiles them, and read
from a warm cache. Each read is in a process of its own, and the two sides take turns.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from casacore import tables

from making import LINEAR, add_subtables

ANTENNAS, PRODUCTS, MIB = 32, 4, 2**20
SAMPLE_BYTES = PRODUCTS * (8 + 4 + 1 / 8)  # DATA, WEIGHT_SPECTRUM and FLAG
MEMORY_ALLOWED = 100 * MIB
LINEARITY_ALLOWED = 1.5  # in time for each byte

PEER = """
import sys, time
from casacore import tables
started = time.perf_counter()
table = tables.table(sys.argv[1], ack=False)
names = "DATA FLAG WEIGHT_SPECTRUM UVW TIME ANTENNA1 ANTENNA2 FIELD_ID DATA_DESC_ID FLAG_ROW"
columns = [table.getcol(name) for name in names.split()]
print(time.perf_counter() - started)
"""


@dataclass
class Figures:
    size: float  # bytes
    seconds: float
    peer_seconds: float
    result: float
    beyond: float  # at the peaks of the caller and its helper together, so shared pages count twice


def create(path: Path, channels: int) -> None:
    kinds = {"DATA": "complex", "FLAG": "boolean", "WEIGHT_SPECTRUM": "float"}
    columns = [
        tables.makearrcoldesc(
            name,
            0,
            shape=[channels, PRODUCTS],
            valuetype=kind,
            datamanagertype="TiledColumnStMan",
            datamanagergroup=name,
        )
        for name, kind in kinds.items()
    ]
    tile = {"DEFAULTTILESHAPE": np.array([PRODUCTS, channels, max(1, 32768 // channels)], "i4")}
    managers = {
        f"*{k}": {"TYPE": "TiledColumnStMan", "NAME": name, "SPEC": tile, "COLUMNS": [name]}
        for k, name in enumerate(kinds, 1)
    }
    tables.default_ms(str(path), tables.maketabdesc(columns), managers).close()


def make(path: Path, size: float, windows: int, channels: int) -> None:
    """Each time has all the baselines of one window after another."""
    create(path, channels)
    freq = 1e9 + 1e5 * np.arange(windows * channels).reshape(windows, channels)
    add_subtables(path, [(list(each), LINEAR) for each in freq], ANTENNAS)
    first, second = np.triu_indices(ANTENNAS, 1)
    count, random = len(first), np.random.default_rng(1)
    shape = (count, channels, PRODUCTS)
    block = {
        "ANTENNA1": first,
        "ANTENNA2": second,
        "UVW": random.normal(size=(count, 3)),
        "DATA": (random.normal(size=shape) + 1j * random.normal(size=shape)).astype("c8"),
        "FLAG": np.repeat(random.random((count, channels, 1)) < 0.1, PRODUCTS, axis=2),
        "WEIGHT_SPECTRUM": 1 + random.random(shape, "f4"),
    }
    times = max(1, round(size / (count * windows * channels * SAMPLE_BYTES)))
    with tables.table(str(path), readonly=False, ack=False) as table:
        table.addrows(times * windows * count)
        for step in range(times * windows):
            labels = {"TIME": 5e9 + step // windows, "DATA_DESC_ID": step % windows}
            for name, values in (block | {k: np.full(count, v) for k, v in labels.items()}).items():
                table.putcol(name, values, step * count, count)
    os.sync()


def numbers_from(*command: str | Path) -> list[float]:
    return [float(word) for word in subprocess.check_output(command).split()]


def measure(path: Path, rounds: int) -> Figures:
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(numbers_from(os.environ["WGRID_DRIVER"], "read-ms", path, "measure"))
        theirs += numbers_from(sys.executable, "-c", PEER, path)
    return Figures(
        size=sum(file.stat().st_size for file in path.glob("table.*")),
        seconds=statistics.median(each[0] for each in ours),
        peer_seconds=statistics.median(theirs),
        result=ours[0][1],
        beyond=max(own + helper - result for _, result, own, helper in ours),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=1e9, help="of the full set, in bytes")
    parser.add_argument("--channels", type=int, default=64, help="in each window")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    cases = {"a tenth of the rows": (0.1, 1), "full": (1, 1), "64 windows": (1, 64)}
    print("| set | MB | wgrid, s | python-casacore, s | result, MiB | beyond it, MiB |")
    print("|---|---|---|---|---|---|")
    got = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (scale, windows) in cases.items():
            path = Path(folder) / "bench.ms"
            make(path, scale * given.size, windows, given.channels)
            got.append(each := measure(path, given.rounds))
            shutil.rmtree(path)
            print(
                f"| {name} | {each.size / 1e6:.0f} | {each.seconds:.2f} | {each.peer_seconds:.2f} "
                f"| {each.result / MIB:.0f} | {each.beyond / MIB:.0f} |",
                flush=True,
            )
    tenth, full, many = (each.seconds / each.size for each in got)
    targets = {
        "as fast as python-casacore": got[1].seconds <= got[1].peer_seconds,
        "within 100 MiB of the result": all(each.beyond <= MEMORY_ALLOWED for each in got),
        "linear in the rows": full <= LINEARITY_ALLOWED * tenth,
        "linear in the windows": many <= LINEARITY_ALLOWED * full,
    }
    for name, holds in targets.items():
        print(f"{name}: {'yes' if holds else 'NO'}")
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main())
