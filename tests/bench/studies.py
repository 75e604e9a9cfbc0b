"""What a run can measure. A study turns a workload into trials: one side with one setting each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from problem import Problem
from workloads import CONVOLUTION_GAINS, WORKLOADS, Workload

EPSILONS = {"single": (1e-2, 1e-3, 1e-4, 1e-5), "double": (1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12)}
LARGEST_GROWN_INPUT = 2 << 30  # bytes


@dataclass(frozen=True)
class Trial:
    side: str  # ducc0, finufft, release, c, octave or r
    variant: str = ""
    epsilon: float | None = None
    threads: int | None = None
    isa: str | None = None
    workload: Workload | None = None
    one_call_only: bool = False
    has_twin: bool = False
    convolves: bool = False

    @property
    def name(self) -> str:
        """Its key in the results."""
        return f"{self.side} {self.variant}".strip()


@dataclass(frozen=True)
class Study:
    workloads: tuple[str, ...]
    trials: Callable[[Problem], Iterator[Trial]]


def targets(_: Problem) -> Iterator[Trial]:
    yield from map(Trial, ("ducc0", "release", "c", "octave", "r"))


def convolution(_: Problem) -> Iterator[Trial]:
    yield from (Trial("release"), Trial("c"), Trial("c", "convolution", convolves=True))


def finufft(_: Problem) -> Iterator[Trial]:
    yield from map(Trial, ("ducc0", "c", "finufft"))


def epsilon(problem: Problem) -> Iterator[Trial]:
    for value in EPSILONS[problem.workload.precision]:
        for side in ("ducc0", "c"):
            yield Trial(side, f"epsilon={value:g}", epsilon=value, one_call_only=True)


def threads(_: Problem) -> Iterator[Trial]:
    yield from (Trial("c"), Trial("c", "threads=1", threads=1))


def twins(_: Problem) -> Iterator[Trial]:
    """The control, in rounds of its own: returning the memory that it frees slows the next call."""
    yield from (Trial("c", "alone", threads=1), Trial("c", "twins", threads=1, has_twin=True))


def avx2(_: Problem) -> Iterator[Trial]:
    yield from (Trial("ducc0"), Trial("c", "isa=avx2", isa="avx2", one_call_only=True))


def rows(problem: Problem) -> Iterator[Trial]:
    """The workload and ten times it, or if that is too large, a tenth and ten times that."""
    workload = problem.workload
    size = problem.rows * (3 * 8 + workload.channels * problem.complex.itemsize)
    times = workload.times if 10 * size <= LARGEST_GROWN_INPUT else max(1, workload.times // 10)
    for factor in (1, 10):
        grown = replace(workload, times=times * factor)
        yield Trial("c", f"rows={factor}", workload=grown, one_call_only=True)


def in_turns(trials: list[Trial], workload: Workload) -> list[list[Trial]]:
    """Groups the trials whose times must be close: taking turns cancels the machine's drift."""
    rivals = {"release": "c", "c threads=1": "c", "c twins": "c alone"}
    if workload.precision == "double":
        rivals["r"] = "octave"
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(rivals.get(trial.name, trial.name), []).append(trial)
    return list(groups.values())


STUDIES = {
    "targets": Study(tuple(WORKLOADS), targets),
    "convolution": Study(tuple(CONVOLUTION_GAINS), convolution),
    "finufft": Study(("flat",), finufft),
    "epsilon": Study(("notebook", "vla"), epsilon),
    "threads": Study(("meerkat", "one-channel", "wide"), threads),
    "twins": Study(("meerkat", "one-channel", "wide"), twins),
    "avx2": Study(tuple(WORKLOADS), avx2),
    "rows": Study(("meerkat", "one-channel", "wide", "notebook"), rows),
}
