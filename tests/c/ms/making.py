"""Measurement Sets made by python-casacore, and what they mean, worked out row by row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from casacore import tables

from calls import Observation

CORR_TYPES = ["", "I", "Q", "U", "V", "RR", "RL", "LR", "LL", "XX", "XY", "YX", "YY"]
LINEAR, CIRCULAR = "XX XY YX YY", "RR RL LR LL"

# Each product in Stokes parameters.
RESPONSES: dict[str, dict[str, complex]] = {
    "XX": {"I": 1, "Q": 1},
    "YY": {"I": 1, "Q": -1},
    "XY": {"U": 1, "V": 1j},
    "YX": {"U": 1, "V": -1j},
    "RR": {"I": 1, "V": 1},
    "LL": {"I": 1, "V": -1},
    "RL": {"Q": 1, "U": 1j},
    "LR": {"Q": 1, "U": -1j},
}

Window = tuple[Sequence[float], str]  # frequencies in Hz, and products
ONE_WINDOW: list[Window] = [([1.0e9, 1.1e9, 1.2e9], LINEAR)]
THREE_WINDOWS: list[Window] = [*ONE_WINDOW, ([2.1e9, 2e9], "YY XX YX XY"), ([3e9], CIRCULAR)]


@contextmanager
def opened(path: Path, writes: bool = False) -> Iterator[Any]:
    table = tables.table(str(path), readonly=not writes, ack=False)
    try:
        yield table
    finally:
        table.close()


def add_rows(path: Path, **columns: Any) -> None:
    with opened(path, writes=True) as table:
        first = table.nrows()
        table.addrows(len(next(iter(columns.values()))))
        for name, values in columns.items():
            for row, value in enumerate(values):
                table.putcell(name, first + row, value)


def put(path: Path, column: str, row: int, value: object) -> None:
    with opened(path, writes=True) as table:
        table.putcell(column, row, value)


def cells(path: Path, column: str) -> list[Any]:
    """None where a cell is undefined."""
    with opened(path) as table:
        rows = range(table.nrows())
        return [table.getcell(column, k) if table.iscelldefined(column, k) else None for k in rows]


def add_subtables(path: Path, windows: list[Window], antennas: int) -> None:
    freq = [np.array(each, float) for each, _ in windows]
    types = [np.array([CORR_TYPES.index(p) for p in each.split()], "i4") for _, each in windows]
    add_rows(
        path / "SPECTRAL_WINDOW",
        CHAN_FREQ=freq,
        CHAN_WIDTH=[np.full(len(each), -1e6) for each in freq],
        NUM_CHAN=[len(each) for each in freq],
        MEAS_FREQ_REF=[1] * len(freq),
    )
    add_rows(path / "POLARIZATION", CORR_TYPE=types, NUM_CORR=[len(each) for each in types])
    numbers = range(len(windows))
    add_rows(path / "DATA_DESCRIPTION", SPECTRAL_WINDOW_ID=numbers, POLARIZATION_ID=numbers)
    add_rows(path / "FIELD", NAME=["A", "B"], PHASE_DIR=np.array([[[-1, 0.5]], [[2, -0.25]]]))
    add_rows(path / "ANTENNA", POSITION=[np.array([6.37e6, k, 0]) for k in range(antennas)])
    add_rows(path / "OBSERVATION", TELESCOPE_NAME=["MADE"])


def usual_rows(windows: int, field: int = 0) -> list[tuple[int, ...]]:
    """Time step, two antennas, description and field."""
    pairs = [(a, b) for a in range(3) for b in range(a, 3)]
    return [(t, a, b, d, field) for t in range(3) for d in range(windows) for a, b in pairs]


def make_set(
    path: Path,
    windows: list[Window] = ONE_WINDOW,
    rows: list[tuple[int, ...]] | None = None,
    data: tuple[str, str] = ("DATA", "complex"),
) -> Path:
    """Random values and flags. Every third row lacks its WEIGHT_SPECTRUM."""
    rows = usual_rows(len(windows)) if rows is None else rows
    random = np.random.default_rng(len(rows))
    extra = [
        tables.makearrcoldesc(name, 0, ndim=2, valuetype=kind)
        for name, kind in (data, ("WEIGHT_SPECTRUM", "float"))
    ]
    tables.default_ms(str(path), tables.maketabdesc(extra)).close()
    add_subtables(path, windows, 3)
    shapes = [(len(windows[row[3]][0]), len(windows[row[3]][1].split())) for row in rows]
    turn = 0 if data[1] == "float" else 1j
    add_rows(
        path,
        TIME=[5e9 + 8.1 * row[0] for row in rows],
        ANTENNA1=[row[1] for row in rows],
        ANTENNA2=[row[2] for row in rows],
        DATA_DESC_ID=[row[3] for row in rows],
        FIELD_ID=[row[4] for row in rows],
        UVW=[np.array([10.0 + t, a - 20, b + 30]) for t, a, b, _, _ in rows],
        FLAG=[np.tile(random.random((shape[0], 1)) < 0.2, shape[1]) for shape in shapes],
        WEIGHT=[1 + random.random(shape[1]) for shape in shapes],
        **{data[0]: [random.normal(size=s) + turn * random.normal(size=s) for s in shapes]},
    )
    with opened(path, writes=True) as table:
        for row, shape in enumerate(shapes):
            if row % 3 != 1:
                table.putcell("WEIGHT_SPECTRUM", row, 5 + random.random(shape))
    return path


def form(name: str, products: list[str], vis: Any, weight: Any) -> tuple[Any, Any]:
    """A parameter and its weight from one row, in which a flagged weight is 0."""
    hands = [k for k, each in enumerate(products) if name in RESPONSES.get(each, {})]
    if name in products or (name == "I" and len(hands) == 1):
        at = products.index(name) if name in products else hands[0]
        return vis[:, at], weight[:, at]
    if len(hands) < 2:
        return 0, 0
    value = sum(vis[:, k] / RESPONSES[products[k]][name] for k in hands) / 2
    with np.errstate(divide="ignore"):
        return value, 4 / (1 / weight[:, hands]).sum(axis=1)


def meaning(
    path: Path,
    stokes: Sequence[str] = "I",
    column: str = "DATA",
    field: int = 0,
    windows: Sequence[int] | None = None,
) -> Observation:
    """The cross-correlations, for a set in which each description has the window of its number."""
    with opened(path) as table:
        folders = {
            name: Path(table.getkeyword(name)[7:])
            for name in table.getkeywords()
            if name in ("SPECTRAL_WINDOW", "POLARIZATION")
        }
        names = ["TIME", "ANTENNA1", "ANTENNA2", "DATA_DESC_ID", "FIELD_ID", "FLAG_ROW", "UVW"]
    main = {n: cells(path, n) for n in [*names, "FLAG", "WEIGHT", "WEIGHT_SPECTRUM", column]}
    freq = cells(folders["SPECTRAL_WINDOW"], "CHAN_FREQ")
    types = cells(folders["POLARIZATION"], "CORR_TYPE")
    windows = windows or range(len(freq))
    starts = dict(zip(windows, np.cumsum([0, *(len(freq[w]) for w in windows)]), strict=False))
    shape = (sum(len(freq[w]) for w in windows), len(stokes))
    seen: Counter[object] = Counter()
    merged: dict[tuple[Any, ...], Any] = {}
    for values in zip(*main.values(), strict=True):
        time, a, b, window, own_field, is_flagged, uvw, flag, weight, spectrum, data = values
        if a == b or own_field != field or window not in windows:
            continue
        seen[time, a, b, window] += 1
        key = (time / 86400, a, b, seen[time, a, b, window])
        _, vis, wgt = merged.setdefault(key, (uvw, np.zeros(shape, complex), np.zeros(shape)))
        weights = (weight if spectrum is None else spectrum) * ~(flag | is_flagged)
        part = slice(starts[window], starts[window] + len(data))
        for k, name in enumerate(stokes):
            vis[part, k], wgt[part, k] = form(
                name, [CORR_TYPES[t] for t in types[window]], data, weights
            )
    obs = {
        name: np.array([key[k] for key in merged])
        for k, name in enumerate(["time", "antenna1", "antenna2"])
    }
    obs |= {
        name: np.array([row[k] for row in merged.values()])
        for k, name in enumerate(["uvw", "vis", "wgt"])
    }
    obs["uvw"] = obs["uvw"] * [-1, -1, 1]
    return obs | {
        "mask": obs["wgt"] > 0,
        "freq": np.concatenate([freq[w] for w in windows]),
        "stokes": list(stokes),
    }
