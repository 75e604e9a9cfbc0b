"""The library's calls for files, through driver.c, on observations that are dictionaries."""

import hashlib
import io
import os
import resource
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

Observation = dict[str, Any]

TYPES = {2: "float64", 4: "complex128", 5: "bool", 7: "uint8", 10: "int32"}
STOKES = {"I": 1, "Q": 2, "U": 3, "V": 4, "RR": -1, "LL": -2, "RL": -3, "LR": -4}
STOKES |= {"XX": -5, "YY": -6, "XY": -7, "YX": -8}
SAMPLES = ("vis", "wgt", "mask")


class SkipError(Exception):
    """The test cannot run here."""


@dataclass
class Outcome:
    code: int
    said: str
    output: bytes


def pack(obs: Observation) -> bytes:
    stream = b""
    for name, value in obs.items():
        if name == "stokes":
            codes = [len(value), *(STOKES[each] for each in value)]
            array = np.array(codes, "int32")
        elif isinstance(value, str):
            array = np.frombuffer(value.encode() + b"\0", "uint8")
        else:
            array = np.asarray(value)
        code = next(code for code, kind in TYPES.items() if kind == array.dtype.name)
        stream += f"{name} {code} {len(array)} {int(np.prod(array.shape[1:]))}\n".encode()
        stream += array.tobytes("F")
    return stream


def unpack(output: bytes) -> Observation:
    """Samples are rows x channels x Stokes parameters."""
    stream = io.BytesIO(output)
    obs: Observation = {}
    while line := stream.readline().decode():
        name, code, rows, columns = line.split()
        kind = np.dtype(TYPES[int(code)])
        data = stream.read(kind.itemsize * int(rows) * int(columns))
        array = np.frombuffer(data, kind).reshape(int(rows), int(columns), order="F").copy()
        if kind == "uint8":
            obs[name] = data.split(b"\0")[0].decode()
        else:
            obs[name] = array[:, 0] if columns == "1" else array
    names = {code: name for name, code in STOKES.items()}
    obs["stokes"] = [names[code] for code in obs["stokes"][1 : 1 + obs["stokes"][0]]]
    shape = (len(obs["uvw"]), len(obs["freq"]), len(obs["stokes"]))
    return obs | {name: obs[name].reshape(shape, order="F") for name in SAMPLES}


def call(step: str, path: Path, obs: Observation | None = None, **options: object) -> Outcome:
    """Options in capitals are the driver's faults; FILE_SIZE is `ulimit -f`, in bytes."""
    faults = {name: str(value) for name, value in options.items() if name.isupper()}
    words = [step, str(path), *(f"{k}={v}" for k, v in options.items() if k not in faults)]

    def limit() -> None:
        # LLVM's OpenMP makes a file of 1 KiB when it starts.
        resource.setrlimit(resource.RLIMIT_FSIZE, (max(int(faults["FILE_SIZE"]), 1024),) * 2)

    done = subprocess.run(
        [os.environ["WGRID_DRIVER"], *(["load", *words] if obs else [*words, "dump"])],
        input=pack(obs or {}),
        env=os.environ | faults,
        preexec_fn=limit if "FILE_SIZE" in faults else None,
        start_new_session=True,
        capture_output=True,
        timeout=60,
        check=False,
    )
    return Outcome(done.returncode, done.stderr.decode(errors="replace"), done.stdout)


def succeeds(outcome: Outcome, warning: str) -> bytes:
    assert outcome.code == 0, outcome.said
    assert warning in outcome.said if warning else not outcome.said, outcome.said
    return outcome.output


def read(path: Path, warning: str = "", **options: object) -> Observation:
    return unpack(succeeds(call("read", path, None, **options), warning))


def write(path: Path, obs: Observation, warning: str = "", **options: object) -> None:
    step = "write-uvfits" if path.suffix == ".uvfits" else "write-ms"
    succeeds(call(step, path, obs, **options), warning)


def refused(outcome: Outcome, *words: str) -> None:
    assert outcome.code == 1, outcome
    assert all(each in outcome.said for each in words), outcome.said


def rows_of(obs: Observation, rows: Any) -> Observation:
    by_row = (*SAMPLES, "uvw", "time", "antenna1", "antenna2")
    return obs | {name: obs[name][rows] for name in by_row}


def channels_of(obs: Observation, channels: Any) -> Observation:
    samples = {name: obs[name][:, channels] for name in SAMPLES}
    lists = {name: obs[name][channels] for name in ("freq", "channel_width") if name in obs}
    return obs | samples | lists


def assert_alike(got: Observation, wanted: Observation, precision: float = 1e-6) -> None:
    """In all that `wanted` has; in `vis`, where that is not flagged."""
    for name, value in wanted.items():
        if isinstance(value, str | list):
            assert got[name] == value, (name, got[name])
            continue
        assert got[name].shape == value.shape, (name, got[name].shape, value.shape)
        factor = wanted["mask"] if name == "vis" else 1.0
        error = np.abs(got[name] * factor - value * factor).max(initial=0)
        allowed = 1e-14 if name == "time" else 1e-9 if name == "freq" else precision
        assert error <= allowed * np.abs(value).max(initial=0), (name, error)


def fingerprint(folder: Path) -> dict[str, object]:
    return {
        str(path): path.is_dir() or hashlib.sha256(path.read_bytes()).digest()
        for path in folder.rglob("*")
    }


def each_fault(attempt: Callable[[int], Outcome], stride: int) -> int:
    """Tries a fault ever later, until the call gets through. Gives how many struck."""
    struck = 0
    while attempt(1 + struck * stride).code != 0:
        struck += 1
    return struck
