"""The JSON file that the benchmark writes and the report reads.

scale        of the workloads; 1 unless it is a smoke test
runs         by their starting time: the machine, the versions and the thread count
workloads    by name, then by trial: the run, the sizes, the plan and, for each operation,
             seconds (the median), calls, parts, memory (bytes), error and difference
terms        the rows of terms.py
read_speed   the lines that `make read-speed` printed
"""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from workloads import WORKLOADS

Record = dict[str, Any]

OPERATIONS = ("adjoint", "forward", "kept_adjoint", "kept_forward", "normal")
HOSTS = {"c": "C", "octave": "Octave", "r": "R"}
STAGES = ("plan", "channels", "spread", "planes", "image")
PEER_OPERATIONS = {
    "adjoint": ("adjoint",),
    "forward": ("forward",),
    "kept_adjoint": ("adjoint",),
    "kept_forward": ("forward",),
    "normal": ("adjoint", "forward"),
}


def load(file: Path, scale: float = 1) -> Record:
    if not file.exists():
        return {"scale": scale, "runs": {}, "workloads": {}}
    return dict(json.loads(file.read_text()))


def save(file: Path, results: Record) -> None:
    partial = file.with_suffix(".partial")
    partial.write_text(json.dumps(results, indent=1) + "\n")
    partial.replace(file)


def speed_up(trial: Record, peer: Record, operation: str) -> float:
    peer_seconds = sum(peer[name]["seconds"] for name in PEER_OPERATIONS[operation])
    return float(peer_seconds / trial[operation]["seconds"])


def gain(trial: Record, other: Record, operations: tuple[str, ...]) -> float:
    """Of one trial over another with which it took turns, in the operation that gains least."""
    return min(turn_ratio(other, trial, operation) for operation in operations)


def turn_ratio(trial: Record, other: Record, operation: str) -> float:
    """Of the times of two trials that took turns: the median over the rounds."""
    rounds = zip(trial[operation]["calls"], other[operation]["calls"], strict=False)
    return float(median(own / others for own, others in rounds))


def worst(trial: Record, figure: str) -> float:
    """The largest over the trial's operations; 0 if none has the figure."""
    return float(max(trial.get(operation, {}).get(figure, 0) for operation in OPERATIONS))


def having(results: Record, *names: str) -> Iterator[tuple[str, list[Record]]]:
    """Each workload for which all the named trials were run, and those trials."""
    for workload in WORKLOADS:
        trials = results["workloads"].get(workload, {})
        if all(name in trials for name in names):
            yield workload, [trials[name] for name in names]


def epsilon_series(results: Record) -> Iterator[tuple[str, str, list[Record]]]:
    """The workload, the side, and its trials by falling epsilon."""
    for workload, trials in results["workloads"].items():
        for side, label in (("c", "wgrid"), ("ducc0", "ducc0")):
            series = [trials[name] for name in trials if name.startswith(f"{side} epsilon=")]
            if series:
                yield workload, label, sorted(series, key=lambda trial: -trial["epsilon"])
