"""The results as pictures. Each function draws on a figure, and leaves it empty without data."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from results import OPERATIONS, STAGES, Record, epsilon_series, having, speed_up, turn_ratio, worst
from side import keeps_plan
from tables import DIRECTIONS, LEAST_THREAD_GAIN, TITLES
from workloads import FLOORS

SHOWN = OPERATIONS[:4]  # a quick run leaves out the normal operator


def grouped_bars(
    axes: Axes, groups: Sequence[str], labels: Sequence[str], heights: Sequence[Sequence[float]]
) -> list[float]:
    """heights[group][label]. Gives the bars' positions in that order."""
    width = 0.8 / len(labels)
    offsets = (np.arange(len(labels)) - (len(labels) - 1) / 2) * width
    positions = np.arange(len(groups))[:, None] + offsets
    for k, label in enumerate(labels):
        axes.bar(positions[:, k], [group[k] for group in heights], width, label=label)
    axes.set_xticks(range(len(groups)), groups, rotation=20 if len(groups) > 6 else 0)
    return list(map(float, positions.flat))


def speed_ups(figure: Figure, results: Record) -> None:
    if found := list(having(results, "c", "ducc0")):
        axes = figure.subplots()
        names = [name for name, _ in found]
        ratios = [[speed_up(c, peer, name) for name in SHOWN] for _, [c, peer] in found]
        positions = grouped_bars(axes, names, TITLES[: len(SHOWN)], ratios)
        floors = [FLOORS[name][keeps_plan(operation)] for name in names for operation in SHOWN]
        axes.plot(positions, floors, "k_", label="target")
        axes.axhline(1, color="grey", linewidth=0.8)
        axes.set_ylabel("times as fast as ducc0")


def stages(figure: Figure, results: Record) -> None:
    if found := list(having(results, "c")):
        names = [name for name, _ in found]
        for axes, direction in zip(figure.subplots(1, 2, sharey=True), DIRECTIONS, strict=True):
            parts = [trial[f"kept_{direction}"]["parts"] for _, [trial] in found]
            times = np.array([[part[stage] for stage in STAGES] for part in parts])
            fractions = 100 * times / times.sum(axis=1, keepdims=True)
            for k, stage in enumerate(STAGES):
                axes.barh(names, fractions[:, k], left=fractions[:, :k].sum(axis=1), label=stage)
            axes.set(xlabel=f"% of planning and one {direction}", ylim=(len(names) - 0.5, -0.5))


def finufft(figure: Figure, results: Record) -> None:
    for workload, trials in list(having(results, "c", "ducc0", "finufft"))[:1]:
        axes = figure.subplots()
        times = [[trial[direction]["seconds"] for trial in trials] for direction in DIRECTIONS]
        grouped_bars(axes, DIRECTIONS, ("wgrid", "ducc0", "FINUFFT"), times)
        axes.set_ylabel(f"seconds for one call on {workload}")


def threads(figure: Figure, results: Record) -> None:
    if found := list(having(results, "c", "c threads=1")):
        axes = figure.subplots()
        gains = [[turn_ratio(one, many, name) for name in SHOWN] for _, [many, one] in found]
        grouped_bars(axes, [name for name, _ in found], TITLES[: len(SHOWN)], gains)
        axes.axhline(LEAST_THREAD_GAIN, color="black", linewidth=0.8, label="target")
        axes.set_ylabel(f"gain of {found[0][1][0]['threads']} threads over one")


def against_epsilon(
    figure: Figure, results: Record, label: str, value: Callable[[Record], float]
) -> None:
    """One plot per workload."""
    found = list(epsilon_series(results))
    names = list(dict.fromkeys(workload for workload, *_ in found))
    for k, name in enumerate(names):
        axes = figure.add_subplot(1, len(names), k + 1, title=name, xlabel="epsilon", ylabel=label)
        for workload, side, series in found:
            if workload == name:
                epsilons = [trial["epsilon"] for trial in series]
                axes.loglog(epsilons, list(map(value, series)), "o-", label=side)
        axes.invert_xaxis()


def time_against_epsilon(figure: Figure, results: Record) -> None:
    def both(trial: Record) -> float:
        return float(sum(trial[direction]["seconds"] for direction in DIRECTIONS))

    against_epsilon(figure, results, "seconds, adjoint and forward", both)


def error_against_epsilon(figure: Figure, results: Record) -> None:
    against_epsilon(figure, results, "relative rms error", lambda trial: worst(trial, "error"))
    for axes in figure.axes:
        limits = axes.get_xlim()
        axes.plot(limits, limits, "k", linewidth=0.8, label="epsilon")


FIGURES = (speed_ups, stages, finufft, threads, time_against_epsilon, error_against_epsilon)


def draw(results: Record, folder: Path) -> list[Path]:
    files = []
    for drawing in FIGURES:
        figure = Figure(figsize=(8, 3.6), layout="constrained")
        drawing(figure, results)
        if figure.axes:
            entries = figure.axes[0].get_legend_handles_labels()
            figure.legend(*entries, loc="outside upper center", ncols=6, frameon=False)
            folder.mkdir(parents=True, exist_ok=True)
            files.append(folder / f"bench-{drawing.__name__.replace('_', '-')}.png")
            figure.savefig(files[-1], dpi=100, metadata={"Software": None})
    return files
