"""wgrid's installed Octave and R packages, each in an interpreter that takes one-word commands.

host.m and host.R read the problem from raw column-major files in their working folder. They
answer each command with lines of "name value", the last of which gives its seconds.
"""

import os
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np

from problem import Array, Problem
from side import Info, Settings, Side, Timing, is_forward, keeps_plan, stage_times

LEAST_FRESH_RESULT = 32 << 20  # bytes: malloc recycles less, and a clock tick would swamp it


class Host(Side):
    groups = (("adjoint",), ("kept_adjoint", "normal"), ("kept_forward",), ("forward",))

    def __init__(
        self, problem: Problem, settings: Settings, command: Sequence[str], *, has_single: bool
    ) -> None:
        super().__init__(problem, settings)
        problem.release()
        self.real_bytes = problem.real.itemsize if has_single else 8
        self.planned = False
        self.touch_times: list[float] = []
        self.folder = tempfile.TemporaryDirectory(prefix="wgrid-bench-")
        self.hand_over()
        self.process = subprocess.Popen(
            command, cwd=self.folder.name, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.pid = self.process.pid

    def hand_over(self) -> None:
        problem, workload = self.problem, self.problem.workload
        sizes = (*problem.shape, problem.block_shape[0], problem.row_step, workload.npix)
        numbers = (workload.pixsize, self.settings.epsilon, self.settings.threads)
        flags = (workload.precision == "single", workload.do_wgridding, workload.flagged)
        arrays = {
            "settings": np.array(sizes + numbers + flags),
            "uvw": problem.uvw,
            "freq": problem.freq,
            "image": problem.image,
            "real": problem.vis_block.real,
            "imaginary": problem.vis_block.imag,
            "mask": problem.mask_block,
        }
        for name, array in arrays.items():
            np.ascontiguousarray(array.T, float).tofile(Path(self.folder.name, name))

    def ask(self, command: str) -> Info:
        assert self.process.stdin is not None and self.process.stdout is not None
        print(command, file=self.process.stdin, flush=True)
        answer: Info = {}
        for line in self.process.stdout:
            name, _, text = line.strip().partition(" ")
            answer[name] = text
            with suppress(ValueError):
                numbers = [float(word) for word in text.split()]
                answer[name] = numbers[0] if len(numbers) == 1 else numbers
            if name == "seconds":
                return answer
        raise RuntimeError(f"{self.process.args!r} ended during {command}")

    def time(self, command: str) -> float:
        seconds = self.ask(command)["seconds"]
        assert isinstance(seconds, float)
        return seconds

    def prepare(self, operation: str) -> None:
        self.ask("drop_result")
        self.ask("drop_plan")
        self.planned = False
        self.ask("drop_vis" if is_forward(operation) else "make_vis")

    def kernel_seconds(self) -> float:
        """The time that the interpreter has spent in the kernel, per thread."""
        fields = Path("/proc", str(self.pid), "stat").read_text().rpartition(")")[2].split()
        return int(fields[12]) / os.sysconf("SC_CLK_TCK") / self.settings.threads

    def first_touch(self, operation: str, kernel_seconds: float) -> float:
        """The library takes the page faults of a fresh result. They are a kept plan's time in the
        kernel; a new plan's also holds those of its workspace, which count."""
        if self.allocated(operation) < LEAST_FRESH_RESULT:
            return 0.0
        if keeps_plan(operation):
            self.touch_times.append(kernel_seconds)
            return kernel_seconds
        return min(kernel_seconds, median(self.touch_times[1:]))

    def call(self, operation: str) -> Timing:
        """Allocating a forward result is set apart, which takes the times that a plan reports.
        So "forward" makes a plan, applies it once and drops it."""
        self.ask("drop_result")
        if operation == "adjoint":
            return Timing(self.time(operation))
        planning = 0.0 if self.planned else self.time("make_plan")
        kernel_start = self.kernel_seconds()
        seconds = self.time("kept_forward" if is_forward(operation) else operation)
        kernel_seconds = self.kernel_seconds() - kernel_start
        parts = stage_times(self.info())
        if is_forward(operation):
            outside = seconds - parts["total"]
            parts["allocation"] = outside + self.first_touch(operation, kernel_seconds)
            seconds -= parts["allocation"]
        self.planned = keeps_plan(operation)
        if not self.planned:
            self.ask("drop_plan")
            seconds += planning
        return Timing(seconds, parts)

    def shape(self, operation: str) -> tuple[int, ...]:
        return (*self.problem.shape, 2) if is_forward(operation) else self.problem.image.shape

    def allocated(self, operation: str) -> int:
        return int(np.prod(self.shape(operation))) * self.real_bytes

    def result(self, operation: str) -> Array:
        self.ask("write_vis" if is_forward(operation) else "write_image")
        values = np.fromfile(Path(self.folder.name, "result"))
        if is_forward(operation):
            values = np.array([1, 1j]) @ values.reshape(2, -1)
        return values.reshape(self.shape(operation)[1], -1).T

    def info(self) -> Info:
        return {name: value for name, value in self.ask("info").items() if name != "seconds"}

    def close(self) -> None:
        self.process.communicate()
        self.folder.cleanup()
