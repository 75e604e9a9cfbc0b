"""Times a side's operations, watches its memory and checks its results."""

import ctypes
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from exact import Exact, relative_error
from problem import Array
from results import Record
from side import LocalSide, Side, Timing, is_forward, keeps_plan


@dataclass(frozen=True)
class Repeats:
    least: int
    most: int
    seconds: float  # after this long, `least` calls are enough

    def wants_more(self, timings: list[Timing]) -> bool:
        spent = sum(t.seconds + t.parts.get("allocation", 0) for t in timings)
        return len(timings) < (self.most if spent < self.seconds else self.least)


class MemoryWatch:
    """The most that a process's resident memory has grown since this was made. Linux only."""

    def __init__(self, pid: int) -> None:
        self.process = Path("/proc", str(pid))
        self.forget_peak()
        self.start = self.read("VmRSS")

    def forget_peak(self) -> None:
        ctypes.CDLL(None).malloc_trim(0)  # or reused memory would go uncounted
        (self.process / "clear_refs").write_text("5")

    def read(self, name: str) -> int:
        status = (self.process / "status").read_text()
        return 1024 * int(re.findall(rf"{name}:\s*(\d+)", status)[0])

    def growth(self) -> int:
        return self.read("VmHWM") - self.start


@dataclass
class References:
    """What the results of one workload are compared with."""

    exact: Exact
    peer: dict[bool, Array] = field(default_factory=dict)  # ducc0's results, by is_forward
    normal: Array | None = None  # the C library's adjoint of its forward result

    def compare(self, operation: str, result: Array) -> Record:
        record = {"error": self.exact.error(result)}
        if is_forward(operation) in self.peer:
            record["difference"] = relative_error(result, self.peer[is_forward(operation)])
        return record


def summarise(timings: list[Timing]) -> Record:
    return {
        "seconds": median(t.seconds for t in timings),
        "calls": [round(t.seconds, 6) for t in timings],
        "parts": {name: median(t.parts[name] for t in timings) for name in timings[0].parts},
    }


def time_group(
    side: Side, group: tuple[str, ...], repeats: Repeats
) -> Iterator[tuple[str, Record]]:
    """Yields each operation while its result is still there."""
    side.prepare(group[0])
    memory = MemoryWatch(side.pid)
    if keeps_plan(group[0]):
        side.call(group[0])  # a plan's first call also touches its workspace
    for operation in group:
        timings: list[Timing] = []
        while repeats.wants_more(timings):
            timings.append(side.call(operation))
        working = max(0, memory.growth() - side.allocated(operation))
        yield operation, summarise(timings) | {"memory": working}
        memory.forget_peak()


def measure(side: Side, repeats: Repeats, references: References, *, is_peer: bool) -> Record:
    record: Record = {}
    for group in side.groups:
        for operation, figures in time_group(side, group, repeats):
            record[operation] = figures
            if operation != "normal":
                figures.update(references.compare(operation, side.result(operation)))
            if is_peer:
                references.peer[is_forward(operation)] = side.result(operation)
        if "normal" in group:
            normal, record["plan"] = side.result("normal"), side.info()
    if "normal" in record:
        if references.normal is None and isinstance(side, LocalSide):
            side.call("kept_adjoint")  # of the forward result, which is still in place
            references.normal = side.result("kept_adjoint")
        if references.normal is not None:
            record["normal"]["difference"] = relative_error(normal, references.normal)
    return record
