"""The other gridders. Each is imported only when it is used."""

from time import perf_counter

import numpy as np

from problem import SPEED_OF_LIGHT, Array, Problem
from side import LocalSide, Settings, Timing, is_forward


class Ducc(LocalSide):
    def call(self, operation: str) -> Timing:
        from ducc0 import wgridder

        workload = self.problem.workload
        arguments = {
            "uvw": self.uvw,
            "freq": self.problem.freq,
            "vis": self.vis,
            "mask": self.mask,
            "pixsize_x": workload.pixsize,
            "pixsize_y": workload.pixsize,
            "epsilon": self.settings.epsilon,
            "do_wgridding": workload.do_wgridding,
            "nthreads": self.settings.threads,
        }
        start = perf_counter()
        if is_forward(operation):
            wgridder.dirty2vis(dirty=self.image, **arguments)
        else:
            wgridder.vis2dirty(dirty=self.dirty, **arguments)
        return Timing(perf_counter() - start)


class Finufft(LocalSide):
    """Without w only. It is handed the active samples as a list, and making that is not timed."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        if problem.workload.do_wgridding:
            raise ValueError("FINUFFT has no w term: choose a workload without one")
        self.active = np.ones(problem.shape, bool) if self.mask is None else self.mask.view(bool)
        radians = problem.freq * (2 * np.pi * problem.workload.pixsize / SPEED_OF_LIGHT)
        self.x, self.y = (np.outer(self.uvw[:, k], radians)[self.active] for k in (0, 1))
        self.values: Array = np.empty(0)
        self.modes: Array = np.empty(0)

    def prepare(self, operation: str) -> None:
        super().prepare(operation)
        self.values = self.vis[self.active].astype(complex, copy=False)
        self.modes = self.image.astype(complex)

    def call(self, operation: str) -> Timing:
        import finufft

        options = {"eps": self.settings.epsilon, "nthreads": self.settings.threads}
        start = perf_counter()
        if is_forward(operation):
            finufft.nufft2d2(self.x, self.y, self.modes, out=self.values, isign=-1, **options)
        else:
            finufft.nufft2d1(self.x, self.y, self.values, out=self.modes, isign=1, **options)
        return Timing(perf_counter() - start)

    def result(self, operation: str) -> Array:
        if is_forward(operation):
            self.vis.fill(0)
            self.vis[self.active] = self.values
        else:
            self.dirty[:] = self.modes.real
        return super().result(operation)
