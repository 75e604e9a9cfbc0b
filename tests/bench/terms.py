"""Stacks, spectra, beams and reweighting, each against the plain calls that would do its job."""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from ctypes import byref, c_void_p
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

import numpy as np

from library import Library, view
from measure import Repeats
from problem import Array, Problem, repeat_rows
from side import Timing
from workloads import WORKLOADS

STACK = 4
PIECES = 16  # bands or beams
ACROSS = 4  # beams along each side of the field
DISH = 13.5  # metres, as MeerKAT's
STACKED = {
    "meerkat, 512 channels": replace(WORKLOADS["meerkat"], channels=512),
    "notebook": WORKLOADS["notebook"],
}
WITH_TERMS = replace(WORKLOADS["meerkat"], times=32, channels=512, npix=2048, field=0.8)
EVERYTHING = slice(None)

Call = Callable[[], object]


@dataclass(frozen=True)
class Row:
    case: str
    against: str
    ratios: list[float]  # of the adjoint and the forward direction, or just one
    most: float


@dataclass(frozen=True)
class Bench:
    library: Library
    repeats: Repeats
    threads: int

    def ratio(self, own: Sequence[Call], others: Sequence[Call]) -> float:
        """Of the times of all `own` and of all `others`, which take turns after an untimed one."""

        def time(calls: Sequence[Call]) -> float:
            start = perf_counter()
            for call in calls:
                call()
            return perf_counter() - start

        time([*own, *others])
        timings: list[Timing] = []
        ratios = []
        while self.repeats.wants_more(timings):
            timings.append(Timing(time(others)))
            ratios.append(time(own) / timings[-1].seconds)
        return round(median(ratios), 3)


class Part(NamedTuple):
    """The rows, the channels and the facet of a problem that an operator covers."""

    rows: slice = EVERYTHING
    channels: slice = EVERYTHING
    facets: int = 1  # along each side


WHOLE = Part()


class Operator:
    """A kept plan with its arrays, which are column-major as in Octave and R."""

    def __init__(
        self,
        bench: Bench,
        problem: Problem,
        part: Part = WHOLE,
        slices: int = 1,
        **options: Array | float,
    ) -> None:
        workload, library = problem.workload, bench.library
        npix = workload.npix // part.facets
        spectrum = options.get("spectrum")
        layers = spectrum.shape[1] if isinstance(spectrum, np.ndarray) else 1
        self.library = library
        self.uvw = np.asfortranarray(problem.uvw[part.rows])
        self.freq = problem.freq[part.channels]
        mask = problem.mask
        self.mask = None if mask is None else np.asfortranarray(mask[part.rows, part.channels])
        self.arrays = options  # the plan borrows them
        self.field = library.field(npix, workload.pixsize)
        self.options = library.options(
            library.options_size,
            epsilon=workload.epsilon,
            nthreads=bench.threads,
            precision=workload.precision,
            mask=self.mask,
            **options,
        )
        self.image = np.asfortranarray(np.tile(problem.image[:npix, :npix], layers * slices))
        self.dirty = np.empty_like(self.image)
        self.vis = np.empty((len(self.uvw), len(self.freq) * slices), problem.complex, order="F")
        for block in np.hsplit(self.vis, slices):
            repeat_rows(problem.vis_block[:, part.channels], block)
        self.plan = c_void_p()
        self.replan()

    def replan(self) -> None:
        self.close()
        geometry = view(self.uvw), view(self.freq), self.field
        self.library.call("plan_create", byref(self.plan), *geometry, self.options)

    def kept(self, *, is_forward: bool) -> None:
        if is_forward:
            self.library.call("forward", self.plan, view(self.image), view(self.vis))
        else:
            self.library.call("adjoint", self.plan, view(self.vis), view(self.dirty))

    def once(self, *, is_forward: bool) -> None:
        name, given = ("dirty2vis", self.image) if is_forward else ("vis2dirty", self.vis)
        result = view(self.vis if is_forward else self.dirty)
        geometry = view(self.uvw), view(self.freq)
        self.library.call(name, *geometry, view(given), self.field, self.options, result)

    def reweight(self, weights: Array) -> None:
        other = c_void_p()
        self.library.call("reweight", byref(other), self.plan, view(weights), None)
        self.library.dll.wgrid_plan_destroy(other)

    def working_memory(self) -> int:
        """The most that one call adds to the resident set, in either direction."""
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = resident("VmRSS")
        for is_forward in (False, True):
            self.once(is_forward=is_forward)
        return max(1, resident("VmHWM") - before)

    def close(self) -> None:
        self.library.dll.wgrid_plan_destroy(self.plan)
        self.plan = c_void_p()


def resident(name: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(name))


def ratios(
    bench: Bench, own: Operator, others: Sequence[Operator], method: str = "kept"
) -> list[float]:
    def calls(operators: Sequence[Operator], *, is_forward: bool) -> list[Call]:
        return [partial(getattr(one, method), is_forward=is_forward) for one in operators]

    return [
        bench.ratio(calls([own], is_forward=is_forward), calls(others, is_forward=is_forward))
        for is_forward in (False, True)
    ]


def stacks(bench: Bench, name: str, problem: Problem) -> Iterator[Row]:
    case = f"a stack of {STACK}, on {name}"
    with (
        closing(Operator(bench, problem)) as one,
        closing(Operator(bench, problem, slices=STACK)) as stack,
    ):
        yield Row(case, f"{STACK} single calls", ratios(bench, stack, [one] * STACK, "once"), 0.8)
        yield Row(f"{case}, kept", f"{STACK} kept calls", ratios(bench, stack, [one] * STACK), 1)
        memory = stack.working_memory() / one.working_memory()
        yield Row(f"{case}: memory", "one slice's", [round(memory, 3)], 1.5)


def against_plain(bench: Bench, problem: Problem) -> Iterator[Row]:
    offsets = problem.freq / problem.freq.mean() - 1
    with closing(Operator(bench, problem)) as plain:
        with closing(Operator(bench, problem, spectrum=offsets[:, None] ** np.arange(3))) as own:
            yield Row("3 Taylor terms", "the plain operator", ratios(bench, own, [plain]), 3)
        with closing(Operator(bench, problem, dish=DISH)) as own:
            count = bench.library.info(own.plan)["terms"]
            assert isinstance(count, float)
            case = f"a dish of {count:g} terms"
            yield Row(case, "the plain operator", ratios(bench, own, [plain]), count)
    weights = np.asfortranarray(np.abs(repeat_rows(problem.vis_block, problem.vis)))
    with closing(Operator(bench, problem, wgt=weights)) as own:
        ratio = bench.ratio([partial(own.reweight, 2 * weights)], [own.replan])
        yield Row("reweighting", "planning", [ratio], 0.25)


def runs(count: int, pieces: int) -> tuple[list[slice], Array]:
    """Divides indices evenly. The matrix has a column for each piece, with 1 at its indices."""
    piece = np.arange(count) * pieces // count
    edges = np.searchsorted(piece, np.arange(pieces + 1))
    return list(map(slice, edges[:-1], edges[1:])), np.equal.outer(piece, range(pieces)) * 1.0


def against_pieces(bench: Bench, problem: Problem) -> Iterator[Row]:
    """The pieces that are made by hand are not charged for their beams, nor for adding up."""
    workload = problem.workload
    npix = workload.npix
    bands, spectrum = runs(workload.channels, min(PIECES, workload.channels))
    rows, beam_rows = runs(problem.rows, PIECES)
    _, stripes = runs(npix, ACROSS)
    boxes = [np.outer(a, b).astype(problem.real) for a in stripes.T for b in stripes.T]
    centres = ((np.arange(ACROSS) + 0.5) / ACROSS - 0.5) * npix * workload.pixsize
    make = partial(Operator, bench, problem)
    cases: dict[str, tuple[Callable[[], Operator], list[partial[Operator]]]] = {
        f"a cube of {len(bands)} bands": (
            lambda: make(spectrum=spectrum),
            [partial(make, Part(channels=band)) for band in bands],
        ),
        f"{PIECES} beams, by rows": (
            lambda: make(
                beams=np.full((npix, npix * PIECES), 0.5, problem.real, order="F"),
                beam_rows=beam_rows,
            ),
            [partial(make, Part(rows=own)) for own in rows],
        ),
        f"{PIECES} beams, by field": (
            lambda: make(beams=np.asfortranarray(np.hstack(boxes))),
            [
                partial(make, Part(facets=ACROSS), center=np.array([east, north]))
                for east in centres
                for north in centres
            ],
        ),
    }
    for case, (make_own, make_pieces) in cases.items():
        with ExitStack() as held:
            own = held.enter_context(closing(make_own()))
            pieces = [held.enter_context(closing(piece())) for piece in make_pieces]
            yield Row(case, f"{len(pieces)} operators", ratios(bench, own, pieces), 1)


def compare(bench: Bench, layouts: Path, scale: float) -> Iterator[Row]:
    for name, workload in STACKED.items():
        yield from stacks(bench, name, Problem(workload.scaled(scale), layouts))
    problem = Problem(WITH_TERMS.scaled(scale), layouts)
    yield from against_plain(bench, problem)
    yield from against_pieces(bench, problem)
