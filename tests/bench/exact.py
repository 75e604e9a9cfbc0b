"""The direct sum at a sample of pixels and of visibilities, in double, without any gridder."""

import hashlib
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from problem import SPEED_OF_LIGHT, Array, Problem

SAMPLE_SIZE = 32
CHUNK = 1 << 17  # elements that are worked on at once


def phasor(turns: Array) -> Array:
    return np.asarray(np.exp(2j * np.pi * (turns - np.rint(turns))))


def powers(base: Array, count: int) -> Array:
    """base^0 to base^(count - 1), along a new middle axis."""
    result = np.ones((len(base), count, base.shape[1]), complex)
    for k in range(1, count):
        result[:, k] = result[:, k - 1] * base
    return result


def n_minus_1(problem: Problem, east: Array, north: Array) -> Array:
    r2 = (east**2 + north**2) * problem.workload.do_wgridding
    return np.asarray(-r2 / (1 + np.sqrt(1 - r2)))


def adjoint_at(problem: Problem, pixels: Array) -> Array:
    """Channels are evenly spaced, so the phasor of channel a * fine + b is a product of two."""
    workload = problem.workload
    east, north = (pixels - workload.npix // 2) * workload.pixsize
    depth = n_minus_1(problem, east, north)
    directions = np.stack([east, north, -depth]) / SPEED_OF_LIGHT
    channels = workload.channels
    fine = max(k for k in range(1, math.isqrt(channels) + 1) if channels % k == 0)
    block = (problem.vis_block * problem.mask_block).astype(complex)
    block = block.reshape(len(block), -1, fine)
    uvw, step = problem.uvw, CHUNK // max(channels, SAMPLE_SIZE)

    def part(start: int) -> Array:
        delays = uvw[start : start + step] @ directions
        sums = block[np.arange(start, start + len(delays)) % len(block)]
        if channels > 1:
            sums = sums @ powers(phasor(delays * problem.channel_width), fine)
            sums *= powers(phasor(delays * problem.channel_width * fine), channels // fine)
        return np.asarray((sums.sum(axis=1) * phasor(delays * problem.freq[0])).real.sum(axis=0))

    with ThreadPoolExecutor() as pool:
        return np.asarray(sum(pool.map(part, range(0, problem.rows, step))) / (1 + depth))


def forward_at(problem: Problem, rows: Array, channels: Array) -> Array:
    """n is even in l and m, so the four quadrants of the image share one w-screen."""
    workload = problem.workload
    half = workload.npix // 2
    cosines = np.arange(half + 1) * workload.pixsize
    depth = n_minus_1(problem, cosines[:, None], cosines)
    padded = np.pad(problem.image.astype(float), (0, 2 * half + 1 - workload.npix))
    padded[half] /= 2  # each axis lies in two quadrants
    padded[:, half] /= 2
    quadrants = {(s, t): padded[half::s, half::t] / (1 + depth) for s in (1, -1) for t in (1, -1)}
    step = max(1, CHUNK // half)

    def visibility(uvw: Array) -> complex:
        total = 0j
        along_l, along_m = phasor(-uvw[0] * cosines), phasor(-uvw[1] * cosines)
        for start in range(0, half + 1, step):
            strip = slice(start, start + step)
            screen = phasor(uvw[2] * depth[strip])
            for (s, t), quadrant in quadrants.items():
                total += along_l[strip] ** s @ (quadrant[strip] * screen) @ along_m**t
        return total

    wavelengths = problem.uvw[rows] * (problem.freq[channels, None] / SPEED_OF_LIGHT)
    with ThreadPoolExecutor() as pool:
        return np.array(list(pool.map(visibility, wavelengths)))


def relative_error(result: Array, reference: Array) -> float:
    """Squares are summed in double whatever the arrays hold."""
    squares = [np.sum(np.abs(x) ** 2, dtype=float) for x in (result - reference, reference)]
    return math.sqrt(squares[0] / squares[1])


class Exact:
    """The sums take some seconds, so they are kept in `cache` under a hash of their inputs."""

    def __init__(self, problem: Problem, cache: Path) -> None:
        random = np.random.default_rng(4)
        self.pixels = random.integers(problem.workload.npix, size=(2, SAMPLE_SIZE))
        self.pixels[:, 0] = 0  # a corner, where gridding is least accurate
        compared = np.arange(0, problem.rows, problem.row_step)
        active = np.argwhere(problem.mask_block[compared % len(problem.mask_block)])
        self.samples = random.choice(active, SAMPLE_SIZE).T

        digest = hashlib.sha256(repr(problem.workload).encode() + problem.baselines.tobytes())
        for source in ("exact.py", "problem.py"):
            digest.update(Path(__file__).with_name(source).read_bytes())
        file = cache / f"{digest.hexdigest()[:16]}.npy"
        if not file.exists():
            image = adjoint_at(problem, self.pixels)
            vis = forward_at(problem, compared[self.samples[0]], self.samples[1])
            cache.mkdir(parents=True, exist_ok=True)
            np.save(file, np.stack([image, vis]))
        self.image, self.vis = np.load(file)

    def error(self, result: Array) -> float:
        """Of an image, or of the compared rows of a forward result."""
        if np.iscomplexobj(result):
            return relative_error(result[tuple(self.samples)], self.vis)
        return relative_error(result[tuple(self.pixels)], self.image)
