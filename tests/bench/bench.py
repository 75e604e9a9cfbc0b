"""Times wgrid and its peers, and merges the figures into a JSON file for report.py."""

import argparse
import os
import platform
import re
import subprocess
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from unittest.mock import patch

import results
import terms
from exact import Exact
from hosts import Host
from library import C, Library
from measure import References, Repeats, measure
from peers import Ducc, Finufft
from problem import Problem
from results import OPERATIONS, Record
from side import ONE_CALL, Settings, Side
from studies import STUDIES, Trial, in_turns
from twins import Twins
from workloads import CONVOLUTION_GAINS, WORKLOADS

HERE = Path(__file__).resolve().parent
SIDES = ("ducc0", "release", "c", "finufft", "octave", "r")
ALL_STUDIES = (*STUDIES, "terms", "read")


def choice_of(names: Collection[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        chosen = list(names) if text == "all" else re.findall(r"[^ ,]+", text)
        if unknown := set(chosen) - set(names):
            raise argparse.ArgumentTypeError(f"{min(unknown)} is not one of {', '.join(names)}")
        return chosen

    return parse


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("layouts", type=Path, help="the folder of antenna layouts")
    add("--build", type=Path, default=".", help="the build folder")
    add("--results", type=Path, default="bench/results.json", help="the JSON file")
    for name, names, default in (
        ("workloads", WORKLOADS, "all"),
        ("studies", ALL_STUDIES, "targets,convolution"),
        ("sides", SIDES, "all"),
    ):
        add(f"--{name}", type=choice_of(names), default=default, help=f"all, or {','.join(names)}")
    add("--anywhere", action="store_true", help="run studies on workloads that are not theirs")
    add("--threads", type=int, default=2, help="for every side")
    add("--least", type=int, default=3, help="timed calls of each operation")
    add("--most", type=int, default=99, help="timed calls of each operation")
    add("--seconds", type=float, default=3, help="after which an operation is not repeated")
    add("--quick", action="store_true", help="--least 1, and no normal operator without a target")
    add("--scale", type=float, default=1, help="shrinks the workloads, for a smoke test")
    add("--prepare", action="store_true", help="only compute and keep the direct sums")
    add("--sums", type=Path, default="bench/exact", help="the folder in which they are kept")
    add("--release", type=Path, default="bench/release", help="the release's build folder")
    add("--octave", default="octave-cli", help="the interpreter")
    add("--rscript", default="Rscript", help="the interpreter")
    return parser.parse_args()


def describe_machine() -> Record:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = {"processor": models[0] if models else platform.machine(), "cores": os.cpu_count()}
    for package in ("ducc0", "finufft"):
        with suppress(metadata.PackageNotFoundError):
            machine[package] = metadata.version(package)
    return machine


def progress_line(trial: Record, peer: Record | None) -> str:
    words = [
        f"{operation} {trial[operation]['seconds']:.3g} s"
        + (f" ({results.speed_up(trial, peer, operation):.2f} x)" if peer else "")
        for operation in OPERATIONS
        if operation in trial
    ]
    memory, error, difference = (results.worst(trial, f) for f in ("memory", "error", "difference"))
    words += [f"{memory / 2**20:.0f} MiB", f"error {error:.1e}"]
    return ", ".join(words + ([f"difference {difference:.1e}"] if difference else []))


class Run:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.repeats = Repeats(
            1 if arguments.quick else arguments.least, arguments.most, arguments.seconds
        )
        self.build: Path = arguments.build.resolve()
        self.library = cache(lambda: Library(self.build / ".libs" / "libwgrid.so"))
        self.release = cache(lambda: Library(arguments.release.resolve() / ".libs" / "libwgrid.so"))
        self.name = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")
        self.results = results.load(arguments.results, arguments.scale)
        if self.results["scale"] != arguments.scale:
            raise SystemExit(f"{arguments.results} is for another scale: name another file")
        self.results["runs"][self.name] = describe_machine() | {"threads": arguments.threads}
        arguments.results.parent.mkdir(parents=True, exist_ok=True)

    def make_side(self, trial: Trial, problem: Problem, settings: Settings) -> Side:
        name = trial.side
        if name == "c":
            return (Twins if trial.has_twin else C)(problem, settings, self.library())
        if name == "release":
            return C(problem, settings, self.release())
        if name == "octave":
            loader = self.build / "octave-library" / "load_wgrid.m"
            script = ["--path", str(HERE), "--eval", f"source('{loader}'); host"]
            command = [self.arguments.octave, "--norc", "--no-history", "--quiet", *script]
            return Host(problem, settings, command, has_single=True)
        if name == "r":
            command = [self.arguments.rscript, str(HERE / "host.R"), str(self.build / "r-library")]
            return Host(problem, settings, command, has_single=False)
        return Ducc(problem, settings) if name == "ducc0" else Finufft(problem, settings)

    def trials(self, name: str, problem: Problem) -> list[Trial]:
        """Each once, with ducc0 first and the hosts, which need this process's memory, last."""
        arguments = self.arguments
        found = {
            trial.name: trial
            for key, study in STUDIES.items()
            if key in arguments.studies and (name in study.workloads or arguments.anywhere)
            for trial in study.trials(problem)
            if trial.side in arguments.sides
        }
        return sorted(found.values(), key=lambda t: (SIDES.index(t.side), bool(t.variant)))

    @staticmethod
    def groups(trial: Trial, side: Side, *, times_normal: bool) -> tuple[tuple[str, ...], ...]:
        if trial.one_call_only:
            return ONE_CALL
        if trial.convolves:
            return (("normal",),)
        left_out = () if times_normal else ("normal",)
        return tuple(tuple(name for name in group if name not in left_out) for group in side.groups)

    def run_trials(
        self, trials: list[Trial], problem: Problem, references: References, *, times_normal: bool
    ) -> list[Record]:
        first, sides = trials[0], []
        with ExitStack() as stack:
            stack.enter_context(
                patch.dict(os.environ, {"WGRID_ISA": first.isa} if first.isa else {})
            )
            for trial in trials:
                epsilon = trial.epsilon or problem.workload.epsilon
                settings = Settings(
                    epsilon, trial.threads or self.arguments.threads, trial.convolves
                )
                side = stack.enter_context(closing(self.make_side(trial, problem, settings)))
                side.groups = self.groups(trial, side, times_normal=times_normal)
                sides.append(side)
            records = measure(sides, self.repeats, references, is_peer=first.name == "ducc0")
        return [
            record | vars(side.settings) | {"run": self.name, "shape": problem.shape}
            for side, record in zip(sides, records, strict=True)
        ]

    def keep(self, name: str, trial: Trial, record: Record) -> None:
        trials = self.results["workloads"].setdefault(name, {})
        trials[trial.name] = record
        results.save(self.arguments.results, self.results)
        comparable = trial.side != "ducc0" and not (trial.epsilon or trial.workload)
        line = progress_line(record, trials.get("ducc0") if comparable else None)
        print(f"{name}, {trial.name}: {line}", flush=True)

    def run_workload(self, name: str) -> None:
        arguments = self.arguments
        problem = Problem(WORKLOADS[name].scaled(arguments.scale), arguments.layouts)
        sums = arguments.sums
        times_normal = name in CONVOLUTION_GAINS or not arguments.quick
        shared = cache(lambda: References(Exact(problem, sums)))
        for trials in in_turns(self.trials(name, problem), problem.workload):
            workload = trials[0].workload
            if workload is None or workload == problem.workload:
                own, references = problem, shared()
            else:
                own = Problem(workload, arguments.layouts)
                references = References(Exact(own, sums))
            if arguments.prepare:
                continue
            records = self.run_trials(trials, own, references, times_normal=times_normal)
            for trial, record in zip(trials, records, strict=True):
                self.keep(name, trial, record)

    def run_terms(self) -> None:
        arguments = self.arguments
        bench = terms.Bench(self.library(), self.repeats, arguments.threads)
        self.results["terms"] = []
        for row in terms.compare(bench, arguments.layouts, arguments.scale):
            print(f"{row.case}, {row.against}: {row.ratios}, at most {row.most:g}", flush=True)
            self.results["terms"].append(vars(row))
            results.save(arguments.results, self.results)

    def read_speed(self) -> None:
        command = ["make", "-s", "--no-print-directory", "-C", str(self.build), "read-speed"]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        print(output, end="")
        self.results["read_speed"] = [line for line in output.splitlines() if "MB/s" in line]
        results.save(self.arguments.results, self.results)


def main() -> None:
    arguments = parse_arguments()
    run = Run(arguments)
    for name in arguments.workloads:
        run.run_workload(name)
    if "terms" in arguments.studies and not arguments.prepare:
        run.run_terms()
    if "read" in arguments.studies and not arguments.prepare:
        run.read_speed()


if __name__ == "__main__":
    main()
