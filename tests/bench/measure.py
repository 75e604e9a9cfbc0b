"""Times a side's operations, watches its memory and checks its results."""

import ctypes
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from time import sleep

from exact import Exact, relative_error
from problem import Array
from results import Record
from side import LocalSide, Side, Timing, is_forward, keeps_plan

SPINNING_SECONDS = 0.03  # for which OpenMP keeps a core busy after a call
SHORT_SECONDS = 0.1  # a shorter call shows the cost of waking threads and refilling caches


@dataclass(frozen=True)
class Repeats:
    least: int
    most: int
    seconds: float  # after this long, `least` calls are enough

    def wants_more(self, timings: list[Timing]) -> bool:
        spent = sum(t.seconds + t.parts.get("allocation", 0) for t in timings)
        return len(timings) < (self.most if spent < self.seconds else self.least)


class MemoryWatch:
    """The most that a side's calls have added to its process's resident memory. Linux only."""

    def __init__(self, side: Side) -> None:
        self.side = side
        self.process = Path("/proc", str(side.pid))
        self.held = self.peak = 0

    def read(self, name: str) -> int:
        status = (self.process / "status").read_text()
        return 1024 * int(re.findall(rf"{name}:\s*(\d+)", status)[0])

    def call(self, operation: str) -> Timing:
        (self.process / "clear_refs").write_text("5")  # forgets the peak
        before = self.read("VmRSS")
        timing = self.side.call(operation)
        self.peak = max(self.peak, self.held + self.read("VmHWM") - before)
        self.held += self.read("VmRSS") - before
        return timing

    def take_peak(self, operation: str) -> int:
        peak, self.peak = self.peak, 0
        return max(0, peak - self.side.allocated(operation))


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
    sides: Sequence[Side], group: tuple[str, ...], repeats: Repeats
) -> Iterator[tuple[str, list[Record]]]:
    """Yields each operation while its results are still there."""
    for side in sides:
        side.prepare(group[0])
    ctypes.CDLL(None).malloc_trim(0)  # or reused memory would go uncounted
    watches = [MemoryWatch(side) for side in sides]
    pause = SPINNING_SECONDS if len({side.pid for side in sides}) > 1 else 0
    if keeps_plan(group[0]):
        for watch in watches:
            watch.call(group[0])  # a plan's first call also touches its workspace
    for operation in group:
        timings: list[list[Timing]] = [[] for _ in sides]
        while repeats.wants_more(timings[0]):
            for watch, own in zip(watches, timings, strict=True):
                sleep(pause)
                if pause and own and own[0].seconds < SHORT_SECONDS:
                    watch.call(operation)  # as for the peer, whose calls follow one another
                own.append(watch.call(operation))
        figures = [summarise(own) for own in timings]
        for watch, own_figures in zip(watches, figures, strict=True):
            own_figures["memory"] = watch.take_peak(operation)
        yield operation, figures


def measure(
    sides: Sequence[Side], repeats: Repeats, references: References, *, is_peer: bool
) -> list[Record]:
    """The sides take turns, call by call. They have the same groups of operations.

    Those in this process share their visibilities, so the last one's forward result is judged.
    """
    records: list[Record] = [{} for _ in sides]
    normals: list[Array] = []
    for group in sides[0].groups:
        for operation, figures in time_group(sides, group, repeats):
            for side, record, own in zip(sides, records, figures, strict=True):
                record[operation], result = own, side.result(operation)
                if operation in ("kept_adjoint", "normal"):
                    record["plan"] = side.info()
                if operation == "normal":
                    normals.append(result)
                else:
                    own.update(references.compare(operation, result))
                if is_peer:
                    references.peer[is_forward(operation)] = result
    if normals and references.normal is None and isinstance(sides[-1], LocalSide):
        sides[-1].call("kept_forward")
        sides[-1].call("kept_adjoint")
        references.normal = sides[-1].result("kept_adjoint")
    if normals and references.normal is not None:
        for record, normal in zip(records, normals, strict=True):
            record["normal"]["difference"] = relative_error(normal, references.normal)
    return records
