"""Runs ducc0 and libwgrid side by side, for the rows about ducc0 in doc/conventions.md.

Usage: PYTHONPATH=tests/bench python ducc0_rows.py libwgrid.so
"""

import ctypes
import sys
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from ducc0 import wgridder

from library import Library, view

EPSILON = 1e-10
ROWS, FREQ = 200, np.array([1.0e9, 1.1e9, 1.3e9])
NPIX, PIXSIZE = (48, 32), (4e-3, 5e-3)
SHAPE = ROWS, FREQ.size

random = np.random.default_rng(1)
UVW = random.uniform(-20, 20, (ROWS, 3))
VIS = random.normal(size=SHAPE) + 1j * random.normal(size=SHAPE)
SKY = random.normal(size=NPIX)
WGT = random.uniform(size=SHAPE)
MASK = (random.uniform(size=SHAPE) < 0.8).astype(np.uint8)

Options = dict[str, Any]


def by_wgrid(library: Library, options: Options) -> tuple[Any, Any]:
    field = (ctypes.c_double * 4)()
    library.call("field_set", field, view(np.array(NPIX, float)), view(np.array(PIXSIZE)))
    settings = library.options(library.options_size, epsilon=EPSILON, wgt=WGT, mask=MASK, **options)
    dirty, vis = np.empty_like(SKY), np.empty_like(VIS)
    library.call("vis2dirty", view(UVW), view(FREQ), view(VIS), field, settings, view(dirty))
    library.call("dirty2vis", view(UVW), view(FREQ), view(SKY), field, settings, view(vis))
    return dirty, vis


def by_ducc0(name: str, options: Options) -> tuple[Any, Any]:
    """`name` is that of the visibilities: "vis" or "ms"."""
    given = options | {"uvw": UVW, "freq": FREQ, "wgt": WGT, "mask": MASK, "epsilon": EPSILON}
    given |= {"pixsize_x": PIXSIZE[0], "pixsize_y": PIXSIZE[1]}
    adjoint, forward = getattr(wgridder, f"{name}2dirty"), getattr(wgridder, f"dirty2{name}")
    dirty = adjoint(**{name: VIS}, npix_x=NPIX[0], npix_y=NPIX[1], **given)
    return dirty, forward(dirty=SKY, **given)


def rows() -> list[tuple[str, Options, Options]]:
    """The name of ducc0's calls, its options and wgrid's."""
    found: list[tuple[str, Options, Options]] = [
        ("vis", {}, {"do_wgridding": False}),
        ("ms", {}, {"do_wgridding": False}),
        ("ms", {"do_wstacking": True}, {}),
    ]
    names = "do_wgridding", "divide_by_n", "flip_u", "flip_v", "flip_w"
    for values in product((False, True), repeat=len(names)):
        flags: Options = dict(zip(names, values, strict=True))
        facet = {"center_x": 0.1, "center_y": -0.2}
        center = np.array([-0.1 if flags["flip_u"] else 0.1, 0.2 if flags["flip_v"] else -0.2])
        found.append(("vis", flags, flags))
        found.append(("vis", flags | facet, flags | {"center": center}))
    return found


def main() -> int:
    library = Library(Path(sys.argv[1]).resolve())
    failed = 0
    for name, theirs, ours in rows():
        pairs = zip(by_wgrid(library, ours), by_ducc0(name, theirs), strict=True)
        differences = [np.linalg.norm(a - b) / np.linalg.norm(b) for a, b in pairs]
        if not all(difference < 2 * EPSILON for difference in differences):
            failed += 1
            print(f"FAILED {name}2dirty and dirty2{name} with {theirs}: {differences}")
    print(f"ducc0: {len(rows()) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
