"""What the benchmark asks of a gridder, in this process or another."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from problem import Array, Problem, repeat_rows

Info = dict[str, str | float | list[float]]

# The operations of one group share their inputs and, where they keep one, a plan.
ONE_CALL = (("adjoint",), ("forward",))


def is_forward(operation: str) -> bool:
    return operation.endswith("forward")


def keeps_plan(operation: str) -> bool:
    return operation not in ("adjoint", "forward")


@dataclass(frozen=True)
class Settings:
    epsilon: float
    threads: int
    convolves: bool = False


@dataclass
class Timing:
    seconds: float
    # Seconds beside the total: of each stage, and of allocating the result.
    parts: dict[str, float] = field(default_factory=dict)


class Side(ABC):
    groups: tuple[tuple[str, ...], ...] = ONE_CALL

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem = problem
        self.settings = settings
        self.pid = os.getpid()

    @abstractmethod
    def prepare(self, operation: str) -> None:
        """Drops any plan and result, and makes the operation's inputs."""

    @abstractmethod
    def call(self, operation: str) -> Timing:
        """Runs the operation once, first planning, untimed, if it needs a plan and has none."""

    @abstractmethod
    def result(self, operation: str) -> Array:
        """The last image, or the compared rows of the last visibilities."""

    def allocated(self, operation: str) -> int:  # noqa: ARG002
        """The bytes of the result, if a call allocates it."""
        return 0

    def info(self) -> Info:
        """The kept plan's description."""
        return {}

    def close(self) -> None:  # noqa: B027
        """Frees what the side holds."""


class LocalSide(Side):
    """Runs in this process, and writes into arrays that exist."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self.uvw, self.mask, self.image = problem.uvw, problem.mask, problem.image
        self.vis = problem.vis
        self.dirty = np.empty_like(problem.image)

    def prepare(self, operation: str) -> None:  # noqa: ARG002
        self.close()
        repeat_rows(self.problem.vis_block, self.vis)
        self.dirty.fill(np.nan)

    def result(self, operation: str) -> Array:
        rows = self.vis[:: self.problem.row_step] if is_forward(operation) else self.dirty
        return rows.copy()


def stage_times(info: Info) -> dict[str, float]:
    return {
        name.removeprefix("time."): value
        for name, value in info.items()
        if name.startswith("time.") and isinstance(value, float)
    }
