"""Times the normal operator on one single-threaded MPI rank and on several, for each split."""

import argparse
import ctypes
import json
import os
import subprocess
import sys
import tempfile
from ctypes import byref, c_int, c_size_t, c_void_p
from pathlib import Path
from time import perf_counter, sleep
from typing import Any

import numpy as np

import sharing
from exact import relative_error
from library import Library, view
from problem import Problem
from results import Record

ALONE = ""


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
        process.timed("plan_create", byref(self.plan), comm, *geometry, options)
        self.calls: list[Record] = []

    def apply(self) -> None:
        process = self.process
        seconds = process.timed("normal", self.plan, view(self.image), view(self.result))
        info = process.library.info(self.plan, process.dll.wgrid_mpi_info_entry)
        own = seconds - sum(float(str(info[f"time.{name}"])) for name in ("exchange", "wait"))
        self.calls.append({"seconds": seconds, "own": own, "split": info["split"]})


def work(arguments: argparse.Namespace) -> None:
    """The teams take turns, since the machine's speed drifts. Each rank writes its own figures."""
    process = Rank(arguments.build)
    problem = sharing.problem_for(arguments.job, arguments)
    teams: dict[str, Team] = {}
    for _ in range(arguments.calls + 1):
        for split in (ALONE, *arguments.splits):
            process.meet()
            if split == ALONE and process.rank > 0:
                continue
            if split not in teams:
                teams[split] = Team(process, problem, split)
            teams[split].apply()
    # A plan's first call also touches its workspace, and is left out.
    records: Record = {split: {"calls": team.calls[1:]} for split, team in teams.items()}
    for split, team in teams.items():
        if ALONE in teams:
            records[split]["difference"] = relative_error(team.result, teams[ALONE].result)
        process.dll.wgrid_mpi_plan_destroy(team.plan)
    (arguments.folder / str(process.rank)).write_text(json.dumps(records))
    process.dll.MPI_Finalize()


def outcome_of(split: str, ranks: list[Record]) -> sharing.Outcome:
    rounds = zip(*(rank["calls"] for rank in ranks), strict=True)
    ordered = sorted(rounds, key=lambda calls: calls[0]["seconds"])
    median = ordered[len(ordered) // 2]
    own = [call["own"] for call in median]
    return sharing.Outcome(
        split, median[0]["split"], median[0]["seconds"], own, ranks[0]["difference"]
    )


def run_job(job: str, arguments: argparse.Namespace) -> list[sharing.Outcome]:
    command = [arguments.mpirun, "-n", str(arguments.processes), sys.executable, "-B", *sys.argv]
    with tempfile.TemporaryDirectory(prefix="wgrid-bench-") as folder:
        subprocess.run([*command, "--job", job, "--folder", folder], check=True)
        files = [Path(folder, str(rank)) for rank in range(arguments.processes)]
        ranks = [json.loads(file.read_text()) for file in files]
    return [outcome_of(split, [own[split] for own in ranks if split in own]) for split in ranks[0]]


def main() -> None:
    parser = sharing.new_parser(__doc__)
    add = parser.add_argument
    add("--build", type=Path, default=Path.cwd(), help="the build folder")
    add("--mpirun", default="mpirun")
    add("--job", help=argparse.SUPPRESS)  # these two are given to the ranks
    add("--folder", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.job:
        work(arguments)
    else:
        jobs = {job: run_job(job, arguments) for job in arguments.jobs}
        sharing.publish("ranks", jobs, arguments)


if __name__ == "__main__":
    main()
