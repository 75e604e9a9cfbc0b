"""Times wgrid_normal in one R session and on a cluster's workers, each with one thread."""

import argparse
from contextlib import ExitStack, closing
from pathlib import Path

import sharing
from bench import HERE
from exact import relative_error
from hosts import Host
from side import Info, Settings

ALONE = ""


def time_normal(host: Host) -> tuple[float, Info]:
    host.ask("drop_result")
    return host.time("normal"), host.info()


def part_seconds(info: Info) -> list[float]:
    seconds = info.get("cluster.parts.seconds", info["time.total"])
    return seconds if isinstance(seconds, list) else [float(seconds)]


def compare(hosts: dict[str, Host], arguments: argparse.Namespace) -> list[sharing.Outcome]:
    """The splits take turns, since the machine's speed drifts."""
    for split, host in hosts.items():
        if split != ALONE:
            host.ask(f"use_workers {arguments.processes} {split}")
        host.ask("make_plan")
        host.ask("normal")  # a plan's first call also touches its workspace
    rounds = [[time_normal(host) for host in hosts.values()] for _ in range(arguments.calls)]
    outcomes, yardstick = [], hosts[ALONE].result("normal")
    for (split, host), calls in zip(hosts.items(), zip(*rounds, strict=True), strict=True):
        seconds, info = sorted(calls, key=lambda call: call[0])[len(calls) // 2]
        made = str(info.get("cluster.split", ALONE))
        difference = relative_error(host.result("normal"), yardstick)
        outcomes.append(sharing.Outcome(split, made, seconds, part_seconds(info), difference))
    return outcomes


def run_job(job: str, arguments: argparse.Namespace) -> list[sharing.Outcome]:
    command = [arguments.rscript, str(HERE / "host.R"), str(arguments.library.resolve())]
    problem = sharing.problem_for(job, arguments)
    settings = Settings(problem.workload.epsilon, threads=1)
    with ExitStack() as stack:
        hosts = {
            split: stack.enter_context(closing(Host(problem, settings, command, has_single=False)))
            for split in (ALONE, *arguments.splits)
        }
        return compare(hosts, arguments)


def main() -> None:
    parser = sharing.new_parser(__doc__)
    parser.add_argument("--library", type=Path, default="r-library", help="the one with wgrid")
    parser.add_argument("--rscript", default="Rscript", help="the interpreter")
    arguments = parser.parse_args()
    sharing.publish("workers", {job: run_job(job, arguments) for job in arguments.jobs}, arguments)


if __name__ == "__main__":
    main()
