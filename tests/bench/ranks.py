"""Times the normal operator on one single-threaded MPI rank and on several, for each split."""

import argparse
import ctypes
import json
import os
import subprocess
import sys
from ctypes import byref, c_int, c_size_t, c_void_p
from pathlib import Path
from time import perf_counter, sleep
from typing import Any

import numpy as np

from exact import relative_error
from library import Library, view
from problem import Problem
from results import STAGES, Record
from workloads import WORKLOADS

TARGET = 1.5  # on two ranks
ALONE = "alone"


def splitting(library: Library, split: str) -> Any:
    """A wgrid_splitting: its size, and the split."""
    struct = (c_size_t * 2)()
    library.dll.wgrid_splitting_init(struct, c_size_t(ctypes.sizeof(struct)))
    options = library.options(library.options_size)
    library.call("splitting_set", struct, options, b"split", view(split))
    return struct


class Rank:
    """One process of the job. Needs Open MPI."""

    def __init__(self, build: Path) -> None:
        self.library = Library(build / ".libs" / "libwgrid.so")
        self.dll = ctypes.CDLL(str(build / ".libs" / "libwgrid_mpi.so"), ctypes.RTLD_GLOBAL)
        self.dll.wgrid_mpi_info_entry.restype = ctypes.c_char_p
        self.dll.MPI_Init(None, None)
        self.world = byref(ctypes.c_char.in_dll(self.dll, "ompi_mpi_comm_world"))
        self.rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
        self.ranks = int(os.environ["OMPI_COMM_WORLD_SIZE"])

    def meet(self) -> None:
        """A barrier that leaves the core idle, for a rank that is timed alone."""
        request, is_done = c_void_p(), c_int()
        self.dll.MPI_Ibarrier(self.world, byref(request))
        while not is_done:
            sleep(1e-3)
            self.dll.MPI_Test(byref(request), byref(is_done), None)

    def timed(self, name: str, *arguments: Any) -> float:
        start = perf_counter()
        if getattr(self.dll, f"wgrid_mpi_{name}")(*arguments):
            raise RuntimeError(self.library.dll.wgrid_message().decode())
        return perf_counter() - start


class Team:
    """A plan of all the ranks, each with an equal run of the rows, or of one with all the rows."""

    def __init__(self, process: Rank, problem: Problem, split: str) -> None:
        workload, library = problem.workload, process.library
        rows = slice(*(problem.rows * (process.rank + k) // process.ranks for k in (0, 1)))
        comm = process.world
        if split == ALONE:
            rows, split = slice(None), "auto"
            comm = byref(ctypes.c_char.in_dll(process.dll, "ompi_mpi_comm_self"))
        options = library.options(
            library.options_size,
            epsilon=workload.epsilon,
            nthreads=1,
            precision=workload.precision,
            do_wgridding=workload.do_wgridding,
            mask=None if problem.mask is None else problem.mask[rows],
        )
        self.process, self.image = process, problem.image
        self.plan, self.result = c_void_p(), np.empty_like(problem.image)
        field = library.field(workload.npix, workload.pixsize)
        geometry = view(problem.uvw[rows]), view(problem.freq), field, splitting(library, split)
        self.planning = process.timed("plan_create", byref(self.plan), comm, *geometry, options)
        self.calls: list[Record] = []

    def apply(self) -> None:
        process = self.process
        seconds = process.timed("normal", self.plan, view(self.image), view(self.result))
        info = process.library.info(self.plan, process.dll.wgrid_mpi_info_entry)
        self.calls.append({"seconds": seconds, "planning": self.planning, "info": info})

    def median_call(self) -> Record:
        """A plan's first call also touches its workspace, and is left out."""
        kept = sorted(self.calls[1:], key=lambda call: call["seconds"])
        return kept[len(kept) // 2] | {"calls": [call["seconds"] for call in self.calls[1:]]}


def work(arguments: argparse.Namespace) -> None:
    """The teams take turns, since the machine's speed drifts. Each rank writes its own figures."""
    process = Rank(arguments.build)
    problem = Problem(WORKLOADS[arguments.worker].scaled(arguments.scale), arguments.layouts)
    teams: dict[str, Team] = {}
    for _ in range(arguments.calls + 1):
        for split in (ALONE, *arguments.splits.split(",")):
            process.meet()
            if split == ALONE and process.rank > 0:
                continue
            if split not in teams:
                teams[split] = Team(process, problem, split)
            teams[split].apply()
    records = {split: team.median_call() for split, team in teams.items()}
    for split, team in teams.items():
        if ALONE in teams:
            records[split]["difference"] = relative_error(team.result, teams[ALONE].result)
        process.dll.wgrid_mpi_plan_destroy(team.plan)
    arguments.results.with_suffix(f".{process.rank}").write_text(json.dumps(records))
    process.dll.MPI_Finalize()


def launch(arguments: argparse.Namespace, workload: str, ranks: int) -> dict[str, list[Record]]:
    """By split, then by rank."""
    command = [arguments.mpirun, "-n", str(ranks), sys.executable, "-B", *sys.argv]
    subprocess.run([*command, "--worker", workload], check=True)
    files = [arguments.results.with_suffix(f".{rank}") for rank in range(ranks)]
    records = [json.loads(file.read_text()) for file in files]
    for file in files:
        file.unlink()
    return {split: [own[split] for own in records if split in own] for split in records[0]}


def table_row(workload: str, split: str, parts: list[Record], alone: float) -> list[str]:
    def each(form: str, *names: str, unit: float = 1) -> str:
        return ", ".join(f"{sum(p['info'][n] for n in names) / unit:{form}}" for p in parts)

    seconds, made = parts[0]["seconds"], parts[0]["info"]["split"]
    gain = f"{alone / seconds:.2f}"
    is_short = split == "auto" and len(parts) == 2 and alone / seconds < TARGET
    return [
        f"`{workload}`",
        str(len(parts)),
        "" if len(parts) == 1 else f"auto: {made}" if split == "auto" else split,
        f"{seconds:.2f}",
        f"**{gain}**" if is_short else gain,
        each(".0f", "planes"),
        each(".1f", "points", unit=1e6),
        each(".2f", *(f"time.{stage}" for stage in STAGES[1:])),
        f"{parts[0]['info']['time.exchange']:.2f}",
        f"{parts[0]['planning']:.2f}",
        f"{parts[0]['difference']:.0e}" if len(parts) > 1 else "",
    ]


def print_table(rows: list[list[str]]) -> None:
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print(f"| {' | '.join(row)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("layouts", type=Path, help="the folder of antenna layouts")
    add("--build", type=Path, default=Path.cwd(), help="the build folder")
    add("--results", type=Path, default="bench/ranks.json", help="the JSON file")
    add("--workloads", default="wide,meerkat")
    add("--splits", default="auto,rows", help="any of auto, w, whole_rows and rows")
    add("--ranks", type=int, default=2)
    add("--calls", type=int, default=3, help="timed calls, after one that is not")
    add("--scale", type=float, default=1, help="shrinks the workloads, for a smoke test")
    add("--mpirun", default="mpirun")
    add("--worker", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.worker:
        work(arguments)
        return
    arguments.results.parent.mkdir(parents=True, exist_ok=True)
    heading = "workload;ranks;split;seconds;speed-up;planes;points, M;own part, s;exchange, s"
    rows, results = [[*heading.split(";"), "planning, s", "difference"]], {}
    for name in arguments.workloads.split(","):
        teams = results[name] = launch(arguments, name, arguments.ranks)
        for split, parts in teams.items():
            rows.append(table_row(name, split, parts, teams[ALONE][0]["seconds"]))
    arguments.results.write_text(json.dumps(results, indent=1) + "\n")
    print_table(rows)


if __name__ == "__main__":
    main()
