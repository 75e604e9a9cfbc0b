"""A workload's arrays. They are row-major, and the same on every run."""

import math
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workloads import Track, Workload

Array = NDArray[Any]

SPEED_OF_LIGHT = 299792458.0
FLAGGED_BANDS = ((0.08, 0.12), (0.34, 0.50), (0.78, 0.86))  # fractions of the band
FLAGGED_AT_RANDOM = 0.02
BLOCK_SAMPLES = 1 << 22
COMPARED_SAMPLES = 1 << 21


def rotation(axis: int, angle: Array | float) -> Array:
    """Turns the coordinate frame about an axis; one matrix per angle."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.zeros((*np.shape(angle), 3, 3))
    matrix[..., axis, axis] = 1
    matrix[..., first, first] = matrix[..., second, second] = np.cos(angle)
    matrix[..., first, second] = np.sin(angle)
    matrix[..., second, first] = -np.sin(angle)
    return matrix


def baselines(track: Track, layouts: Path) -> Array:
    """In metres, with x on the local meridian, y to the east and z to the pole."""
    positions = np.loadtxt(layouts / f"{track.layout}.txt", usecols=(0, 1, 2))
    if track.latitude is None:
        x, y, _ = positions.mean(axis=0)
        positions = positions @ rotation(2, math.atan2(y, x)).T
    else:
        positions = positions[:, [2, 0, 1]] @ rotation(1, math.radians(track.latitude)).T
    first, second = np.triu_indices(len(positions), 1)
    return np.asarray(positions[second] - positions[first])


def repeat_rows(block: Array, result: Array) -> Array:
    for start in range(0, len(result), len(block)):
        result[start : start + len(block)] = block[: len(result) - start]
    return result


class Problem:
    """The visibilities and the mask repeat a random block of rows, of some four million samples.

    That is quick to make and to hand to another process, and no side's time depends on it.
    """

    def __init__(self, workload: Workload, layouts: Path) -> None:
        self.workload = workload
        self.baselines = baselines(workload.track, layouts)
        self.rows = len(self.baselines) * workload.times
        self.shape = (self.rows, workload.channels)
        self.block_shape = (min(self.rows, BLOCK_SAMPLES // workload.channels), workload.channels)
        self.real = np.dtype(np.float32 if workload.precision == "single" else np.float64)
        self.complex = np.result_type(self.real, np.complex64)
        self.channel_width = (workload.band[1] - workload.band[0]) / workload.channels
        self.freq = workload.band[0] + self.channel_width * (np.arange(workload.channels) + 0.5)
        # Forward results are compared on every row_step-th row.
        self.row_step = math.ceil(math.prod(self.shape) / COMPARED_SAMPLES) | 1

    @cached_property
    def uvw(self) -> Array:
        track = self.workload.track
        hour_angles = np.linspace(*track.hour_angles, self.workload.times) * (np.pi / 12)
        to_wuv = rotation(1, -math.radians(track.declination)) @ rotation(2, -hour_angles)
        return np.reshape(self.baselines @ to_wuv[:, [1, 2, 0]].transpose(0, 2, 1), (-1, 3))

    @cached_property
    def vis_block(self) -> Array:
        rows, channels = self.block_shape
        parts = np.random.default_rng(1).uniform(-0.5, 0.5, (rows, 2 * channels))
        return parts.astype(self.real).view(self.complex)

    @cached_property
    def mask_block(self) -> Array:
        if not self.workload.flagged:
            return np.ones(self.block_shape, np.uint8)
        active = np.random.default_rng(2).random(self.block_shape) > FLAGGED_AT_RANDOM
        for band in FLAGGED_BANDS:
            start, stop = (int(edge * self.workload.channels) for edge in band)
            active[:, start:stop] = False
        return active.view(np.uint8)

    @cached_property
    def image(self) -> Array:
        npix = self.workload.npix
        return np.random.default_rng(3).uniform(-0.5, 0.5, (npix, npix)).astype(self.real)

    @cached_property
    def mask(self) -> Array | None:
        if not self.workload.flagged:
            return None
        return repeat_rows(self.mask_block, np.empty(self.shape, np.uint8))

    @cached_property
    def vis(self) -> Array:
        """Room for all the visibilities, which the sides in this process share."""
        return np.empty(self.shape, self.complex)

    def release(self) -> None:
        """Frees the full-size arrays, to leave another process the memory."""
        for name in ("mask", "vis"):
            vars(self).pop(name, None)
