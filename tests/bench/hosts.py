"""wgrid's installed Octave and R packages, each in an interpreter that takes one-word commands.

host.m and host.R read the problem from raw column-major files in their working folder. They
answer each command with lines of "name value", the last of which gives its seconds.
"""

import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from problem import Array, Problem
from side import EVERYTHING, Info, Settings, Side, Timing, is_forward, keeps_plan, stage_times


class Host(Side):
    groups = EVERYTHING

    def __init__(
        self, problem: Problem, settings: Settings, command: Sequence[str], *, has_single: bool
    ) -> None:
        super().__init__(problem, settings)
        problem.release()
        self.real_bytes = problem.real.itemsize if has_single else 8
        self.planned = False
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

    def call(self, operation: str) -> Timing:
        """A forward call counts the library's time; the rest is the host allocating its result.

        Only a plan reports that time, so "forward" makes one, applies it once and drops it.
        """
        self.ask("drop_result")
        if operation == "adjoint":
            return Timing(self.time(operation))
        planning = 0.0 if self.planned else self.time("make_plan")
        self.planned = keeps_plan(operation)
        seconds = self.time("kept_forward" if is_forward(operation) else operation)
        parts = stage_times(self.info())
        if is_forward(operation):
            parts["allocation"] = max(0.0, seconds - parts["total"])
            seconds = parts["total"]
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
