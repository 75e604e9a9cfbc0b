"""The skies of the CLEAN benchmark, and their Measurement Sets, made without wgrid."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from casacore import tables
from numpy.typing import NDArray

Reals = NDArray[np.float64]

LIGHT_SPEED = 299792458.0
PIXSIZE = math.radians(1.5 / 3600)
RA, DEC = 1.0, math.radians(-63.7)
FREQ = 1.2e9 + 12.5e6 * (np.arange(16) + 0.5)
NOISE = 0.07  # Jy, of each part of a Stokes I visibility at full size
FWHM_PER_SIGMA = math.sqrt(8 * math.log(2))


@dataclass(frozen=True)
class Sky:
    """Sources are rows of l, m, Jy and full width at half maximum, in radians."""

    npix: int
    times: int
    noise: float
    sources: Reals


def make_sky(has_gaussians: bool, scale: float) -> Sky:
    """`scale` shrinks the pixels, visibilities and sources alike. The image's noise stays."""
    npix = 16 * max(8, round(128 * math.sqrt(scale)))
    random = np.random.default_rng(1)
    reach = 0.45 * npix * PIXSIZE
    points, gaussians = math.ceil(200 * scale), math.ceil(20 * scale) * has_gaussians
    places = random.uniform(-reach, reach, (points + gaussians, 2))
    fluxes = np.concatenate([np.geomspace(1, 1e-3, points), np.geomspace(1, 0.05, gaussians)])
    widths = np.concatenate([np.zeros(points), PIXSIZE * random.uniform(15, 60, gaussians)])
    times = math.ceil(96 * scale)
    return Sky(
        npix, times, NOISE * math.sqrt(times / 96), np.column_stack([places, fluxes, widths])
    )


def track(positions: Reals, hour_angles: Reals) -> Reals:
    """Baselines as a Measurement Set has them, for each hour angle in turn."""
    first, second = np.triu_indices(len(positions), 1)
    baselines = positions[second] - positions[first]
    longitude = math.atan2(positions[:, 1].mean(), positions[:, 0].mean())
    sd, cd = math.sin(DEC), math.cos(DEC)
    rows = []
    for angle in hour_angles - longitude:
        sh, ch = math.sin(angle), math.cos(angle)
        rows.append(
            baselines @ np.array([[sh, ch, 0], [-sd * ch, sd * sh, cd], [cd * ch, -cd * sh, sd]]).T
        )
    return np.concatenate(rows)


def visibilities(uvw: Reals, sources: Reals) -> NDArray[np.complex128]:
    """Channels x rows. Each channel's phase is a step from that of the one before."""
    vis = np.zeros((len(FREQ), len(uvw)), np.complex128)
    u, v, w = uvw.T / LIGHT_SPEED
    for east, north, flux, width in sources:
        n = math.sqrt(1 - east**2 - north**2)
        delay = 2j * np.pi * (u * east + v * north + w * (n - 1))
        term, step = flux * np.exp(delay * FREQ[0]), np.exp(delay * (FREQ[1] - FREQ[0]))
        squared = (u - w * east / n) ** 2 + (v - w * north / n) ** 2
        fall = -2 * (np.pi * width / FWHM_PER_SIGMA) ** 2 * squared
        for channel, freq in enumerate(FREQ):
            vis[channel] += term * np.exp(fall * freq**2) if width else term
            term *= step
    return vis


def fill(path: Path, rows: int, **columns: object) -> None:
    with tables.table(str(path), readonly=False, ack=False) as table:
        table.addrows(rows)
        for name, values in columns.items():
            table.putcol(name, np.asarray(values) if name != "NAME" else values)


def fill_subtables(path: Path, positions: Reals, times: Reals) -> None:
    count, widths = len(positions), [np.full(len(FREQ), FREQ[1] - FREQ[0])]
    names, center = [f"m{k:03}" for k in range(count)], [[[RA, DEC]]]
    fill(path / "ANTENNA", count, NAME=names, POSITION=positions, DISH_DIAMETER=[13.5] * count)
    fill(path / "FIELD", 1, NAME=["sky"], PHASE_DIR=center, DELAY_DIR=center, REFERENCE_DIR=center)
    fill(path / "OBSERVATION", 1, TIME_RANGE=[[times[0], times[-1]]])
    fill(path / "DATA_DESCRIPTION", 1)
    fill(
        path / "POLARIZATION", 1, NUM_CORR=[2], CORR_TYPE=[[9, 12]], CORR_PRODUCT=[[[0, 0], [1, 1]]]
    )
    fill(
        path / "SPECTRAL_WINDOW",
        1,
        NUM_CHAN=[len(FREQ)],
        MEAS_FREQ_REF=[5],
        REF_FREQUENCY=[FREQ[0]],
        TOTAL_BANDWIDTH=[widths[0].sum()],
        CHAN_FREQ=[FREQ],
        CHAN_WIDTH=widths,
        EFFECTIVE_BW=widths,
        RESOLUTION=widths,
    )


def write_set(path: Path, layouts: Path, sky: Sky) -> None:
    """Eleven hours of MeerKAT, in XX and YY."""
    positions = np.loadtxt(layouts / "meerkat.itrf.txt", usecols=(0, 1, 2))
    hours = np.linspace(-5.5, 5.5, sky.times)
    times = 60000 * 86400 + 3600 * hours
    uvw = track(positions, hours * np.pi / 12)
    first, second = np.triu_indices(len(positions), 1)
    shape = (len(uvw), len(FREQ), 2)
    parts = np.random.default_rng(2).standard_normal((*shape, 2), np.float32)
    data = parts.view(np.complex64)[..., 0] * np.float32(sky.noise * math.sqrt(2))
    data += visibilities(uvw, sky.sources).T[..., None]
    column = tables.makearrcoldesc("DATA", 0j, shape=list(shape[1:]), valuetype="complex")
    tables.default_ms(str(path), tables.maketabdesc([column])).close()
    fill(
        path,
        len(uvw),
        UVW=uvw,
        TIME=np.repeat(times, len(first)),
        ANTENNA1=np.tile(first, sky.times),
        ANTENNA2=np.tile(second, sky.times),
        DATA=data,
        FLAG=np.zeros(shape, bool),
        WEIGHT=np.ones((len(uvw), 2), np.float32),
        SIGMA=np.ones((len(uvw), 2), np.float32),
    )
    fill_subtables(path, positions, times)
