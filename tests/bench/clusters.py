"""Times wgrid_normal on R's cluster workers, with one thread each, and prints a Markdown table."""

import argparse
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median

from bench import HERE, choice_of, describe_machine
from exact import relative_error
from hosts import Host
from problem import Problem
from side import Settings
from workloads import WORKLOADS

# The number of workers and the split. The first to be run is the yardstick.
TEAMS = {"none": (0, "auto"), "one": (1, "auto"), "two": (2, "auto"), "rows": (2, "rows")}
HEADINGS = ("workload", "workers", "split", "planes", "seconds", "moving", "speed-up", "difference")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("layouts", type=Path, help="the folder of antenna layouts")
    add("--library", type=Path, default="r-library", help="the R library that holds wgrid")
    add("--workloads", type=choice_of(WORKLOADS), default="wide,meerkat")
    add("--teams", type=choice_of(TEAMS), default="all", help=f"all, or {','.join(TEAMS)}")
    add("--calls", type=int, default=3, help="timed, after one that is not")
    add("--scale", type=float, default=1, help="shrinks the workloads, for a smoke test")
    add("--rscript", default="Rscript", help="the interpreter")
    return parser.parse_args()


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def numbers(value: str | float | list[float]) -> list[float]:
    return value if isinstance(value, list) else [float(value)]


def time_normal(host: Host) -> tuple[float, float]:
    """The seconds of a call, and those beyond the slowest part's own: of moving the images."""
    host.ask("drop_result")
    seconds = host.time("normal")
    info = host.info()
    return seconds, seconds - max(numbers(info.get("cluster.parts.seconds", info["time.total"])))


def run_workload(name: str, hosts: dict[str, Host], calls: int) -> None:
    """The teams take turns, since the machine's speed drifts."""
    for team, host in hosts.items():
        host.ask("use_workers {} {}".format(*TEAMS[team]))
        host.ask("make_plan")
        host.ask("normal")  # a plan's first call also touches its workspace
    rounds = [{team: time_normal(host) for team, host in hosts.items()} for _ in range(calls)]
    alone = None
    for team, host in hosts.items():
        workers = TEAMS[team][0]
        seconds, moving = map(median, zip(*(times[team] for times in rounds), strict=True))
        info, image = host.info(), host.result("normal")
        alone = alone or (seconds, image)
        planes = numbers(info.get("cluster.parts.planes", info["planes"]))
        print_row(
            name,
            workers or "none",
            info["cluster.split"] if workers > 1 else "",
            " + ".join(f"{count:.0f}" for count in planes),
            f"{seconds:.2f}",
            f"{moving:.2f}",
            f"{alone[0] / seconds:.2f}",
            f"{relative_error(image, alone[1]):.0e}" if image is not alone[1] else "",
        )


def main() -> None:
    arguments = parse_arguments()
    command = [arguments.rscript, str(HERE / "host.R"), str(arguments.library.resolve())]
    print("{processor}, {cores} cores\n".format(**describe_machine()))
    print_row(*HEADINGS)
    print_row(*["---"] * len(HEADINGS))
    for name in arguments.workloads:
        problem = Problem(WORKLOADS[name].scaled(arguments.scale), arguments.layouts)
        settings = Settings(problem.workload.epsilon, threads=1)
        with ExitStack() as stack:
            hosts = {
                team: stack.enter_context(
                    closing(Host(problem, settings, command, has_single=False))
                )
                for team in arguments.teams
            }
            run_workload(name, hosts, arguments.calls)


if __name__ == "__main__":
    main()
