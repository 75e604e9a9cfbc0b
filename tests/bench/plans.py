"""Hands the benchmark's workloads to plan_search, and passes on what it prints."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from bench import choice_of
from hosts import Host
from problem import Problem
from side import Settings
from workloads import WORKLOADS


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("layouts", type=Path, help="the folder of antenna layouts")
    add("program", type=Path, help="plan_search")
    add("--workloads", type=choice_of(WORKLOADS), default="all", help=",".join(WORKLOADS))
    add("--seconds", type=float, default=120, help="of searching, for each workload")
    add("--threads", type=int, default=2, help="for every plan")
    add("--scale", type=float, default=1, help="of the times, channels and pixels")
    add("--fftw", action="store_true", help="also time the planner's plan with FFTW's transforms")
    arguments = parser.parse_args()
    command = [str(arguments.program.resolve()), str(arguments.seconds)] + ["fftw"] * arguments.fftw
    for name in arguments.workloads:
        print(f"\n{name}", flush=True)
        workload = WORKLOADS[name].scaled(arguments.scale)
        settings = Settings(epsilon=workload.epsilon, threads=arguments.threads)
        problem = Problem(workload, arguments.layouts)
        with closing(Host(problem, settings, command, has_single=True)) as host:
            for line in host.process.stdout or ():
                print(line, end="", flush=True)
        if host.process.returncode:
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
