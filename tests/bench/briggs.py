"""Times Briggs weights against one adjoint, on the benchmark's workloads."""

import argparse
import ctypes
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

import numpy as np

from library import Library, View, view
from problem import Problem, repeat_rows
from workloads import WORKLOADS

BRIGGS = 2


class Observation(ctypes.Structure):
    """The first release's wgrid_observation."""

    _fields_ = (
        ("size", ctypes.c_size_t),
        ("storage", ctypes.c_void_p),
        ("arrays", View * 8),  # uvw, freq, vis, wgt, mask, ...
        ("phase_centre", ctypes.c_double * 3),
        ("names", ctypes.c_char * 144),
    )


class Weighting(ctypes.Structure):
    """The first release's wgrid_weighting."""

    _fields_ = (("size", ctypes.c_size_t), ("weighting", ctypes.c_int), ("robust", ctypes.c_double))


def best_times(library: Library, rounds: int, *call: Any) -> list[float]:
    """The least seconds, and the least CPU seconds."""
    times = []
    for _ in range(rounds):
        start, cpu_start = perf_counter(), process_time()
        library.call(*call)
        times.append((perf_counter() - start, process_time() - cpu_start))
    return [min(column) for column in zip(*times, strict=True)]


def compare(library: Library, problem: Problem, given: argparse.Namespace) -> list[float]:
    workload, order = problem.workload, given.order
    vis = repeat_rows(problem.vis_block, np.empty(problem.shape, problem.complex, order))
    mask = repeat_rows(problem.mask_block, np.empty(problem.shape, np.uint8, order))
    wgt, weights = (np.ones(problem.shape, problem.real, order) for _ in range(2))
    views = [view(array) for array in (problem.uvw, problem.freq, vis, wgt, mask)]
    obs = Observation(ctypes.sizeof(Observation))
    for k, pointer in enumerate(views):
        obs.arrays[k] = ctypes.cast(pointer, ctypes.POINTER(View)).contents
    if given.without_wgt:
        obs.arrays[3] = View()
    field = library.field(workload.npix, workload.pixsize)
    common: dict[str, Any] = {"precision": workload.precision, "nthreads": given.threads}
    options = library.options(library.options_size, **common)
    weighting = ctypes.byref(Weighting(ctypes.sizeof(Weighting), BRIGGS))
    weigh = ("weights", ctypes.byref(obs), field, weighting, options, view(weights))
    times = best_times(library, given.rounds, *weigh)
    common |= {"epsilon": workload.epsilon, "do_wgridding": workload.do_wgridding}
    options = library.options(library.options_size, wgt=weights, **common)
    dirty = view(np.ones((workload.npix, workload.npix), problem.real, order))
    return times + best_times(library, given.rounds, "vis2dirty", *views[:3], field, options, dirty)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layouts", type=Path, help="the folder of antenna positions")
    parser.add_argument("--library", type=Path, default=Path(".libs/libwgrid.so"))
    parser.add_argument("--workloads", default="meerkat,one-channel,vla,lofar,notebook,dense")
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--order", choices="CF", default="F", help="by rows, or columns as in R")
    parser.add_argument("--without-wgt", action="store_true", help="the samples have only a mask")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    library = Library(given.library.resolve())
    print("| workload | Briggs weights, s | one adjoint, s | ratio | of CPU time |")
    print("|---|---|---|---|---|")
    for name in given.workloads.split(","):
        problem = Problem(WORKLOADS[name].scaled(given.scale), given.layouts)
        weights, weights_cpu, adjoint, adjoint_cpu = compare(library, problem, given)
        ratio = f"{weights / adjoint:.2f}" if weights <= adjoint else f"**{weights / adjoint:.2f}**"
        cpu_ratio = weights_cpu / adjoint_cpu
        print(f"| {name} | {weights:.3g} | {adjoint:.3g} | {ratio} | {cpu_ratio:.2f} |")


if __name__ == "__main__":
    main()
