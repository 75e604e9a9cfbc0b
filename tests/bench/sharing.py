"""What ranks.py and clusters.py have in common: the jobs, the options and the table."""

import argparse
import math
from dataclasses import dataclass, replace
from pathlib import Path

from bench import choice_of, describe_machine
from problem import Problem
from workloads import L_BAND, MEERKAT, MWA, Workload

LEAST_SECONDS = 5  # of a job in one process
LEAST_GAIN = 1.5  # of two processes on such a job

MWA_TRACK = replace(MWA, hour_angles=(-1.0, 1.0))
JOBS = {
    # Most of the time goes on w planes.
    "MWA": Workload(MWA_TRACK, 128, (139e6, 170e6), 96, 4096, 40.0, 1e-4, "single", flagged=False),
    # Most of it goes on samples.
    "MeerKAT": Workload(MEERKAT, 256, L_BAND, 2048, 4096, 1.6, 1e-4, "single", flagged=False),
}
SPLITS = ("auto", "w", "whole_rows", "rows")


def new_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("layouts", type=Path, help="the folder of antenna layouts")
    add("--jobs", type=choice_of(JOBS), default="all", help=f"all, or {','.join(JOBS)}")
    add("--splits", type=choice_of(SPLITS), default="auto,rows", help=f"of {','.join(SPLITS)}")
    add("--processes", type=int, default=2, help="that share a job")
    add("--calls", type=int, default=3, help="timed calls, after one that is not")
    add("--length", type=float, default=1, help="multiplies the rows of each job")
    add("--scale", type=float, default=1, help="shrinks the jobs, for a smoke test")
    add("--page", type=Path, help="a page of the manual, whose marked table is replaced")
    return parser


def problem_for(job: str, arguments: argparse.Namespace) -> Problem:
    workload = JOBS[job].scaled(arguments.scale)
    longer = replace(workload, times=math.ceil(workload.times * arguments.length))
    return Problem(longer, arguments.layouts)


@dataclass(frozen=True)
class Outcome:
    """The median call of the normal operator, shared in one way."""

    asked: str  # the split; empty for one process
    made: str
    seconds: float
    part_seconds: list[float]  # that each process computed for
    difference: float  # relative rms, from one process's image


def cells_of(outcome: Outcome, alone: Outcome) -> list[str]:
    gain, count = alone.seconds / outcome.seconds, len(outcome.part_seconds)
    if outcome is alone:
        return [str(count), "", f"{outcome.seconds:.2f}", "", "", "", ""]
    is_short = outcome.asked == "auto" and count == 2 and gain < LEAST_GAIN
    return [
        str(count),
        f"auto: {outcome.made}" if outcome.asked == "auto" else outcome.made,
        f"{outcome.seconds:.2f}",
        f"**{gain:.2f}**" if is_short else f"{gain:.2f}",
        ", ".join(f"{seconds:.2f}" for seconds in outcome.part_seconds),
        f"{outcome.seconds - max(outcome.part_seconds):.2f}",
        f"{outcome.difference:.0e}",
    ]


def markdown(processes: str, jobs: dict[str, list[Outcome]], arguments: argparse.Namespace) -> str:
    """Each job's first outcome is that of one process."""
    headings = ["job", processes, "split", "seconds", "gain", "parts, s", "moving, s", "difference"]
    rows = [headings, ["---"] * len(headings)]
    for job, outcomes in jobs.items():
        problem = problem_for(job, arguments)
        size = f"{math.prod(problem.shape) / 1e6:.0f} M samples, {problem.workload.npix}² pixels"
        rows.append([f"{job}: {size}", *cells_of(outcomes[0], outcomes[0])])
        rows += [["", *cells_of(outcome, outcomes[0])] for outcome in outcomes[1:]]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    machine = "{processor}, {cores} cores".format(**describe_machine())
    return f"{table}\nMedians of {arguments.calls} calls. The machine: {machine}.\n"


def publish(processes: str, jobs: dict[str, list[Outcome]], arguments: argparse.Namespace) -> None:
    text = markdown(processes, jobs, arguments)
    print(text)
    for job, outcomes in jobs.items():
        if outcomes[0].seconds < LEAST_SECONDS:
            print(f"{job} takes under {LEAST_SECONDS} s on this machine: raise --length.")
    if arguments.page:
        opening, closing = f"<!-- bench {processes} -->", "<!-- /bench -->"
        before, rest = arguments.page.read_text().split(opening)
        after = rest.split(closing, 1)[1]
        arguments.page.write_text(f"{before}{opening}\n\n{text}\n{closing}{after}")
