"""The control for thread scaling: what two cores give to two calls that share nothing."""

from concurrent.futures import ThreadPoolExecutor

from library import C, Library
from problem import Problem
from side import Settings, Timing


class Twins(C):
    """Makes each call twice at once. Its time is for one call, at their joint rate."""

    def __init__(self, problem: Problem, settings: Settings, library: Library) -> None:
        super().__init__(problem, settings, library)
        self.twin = C(problem, settings, library)
        self.twin.vis = self.vis.copy()

    def prepare(self, operation: str) -> None:
        super().prepare(operation)
        self.twin.prepare(operation)

    def call(self, operation: str) -> Timing:
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(self.twin.call, operation)
            own = super().call(operation)
            return Timing(1 / (1 / own.seconds + 1 / other.result().seconds))

    def close(self) -> None:
        super().close()
        self.twin.close()
