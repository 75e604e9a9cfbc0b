"""Writing a column of a set that exists."""

import random
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from casacore import tables

from calls import (
    SAMPLES,
    Observation,
    Outcome,
    SkipError,
    assert_alike,
    call,
    channels_of,
    each_fault,
    fingerprint,
    pack,
    read,
    refused,
    rows_of,
    write,
)
from making import LINEAR, ONE_WINDOW, THREE_WINDOWS, cells, make_set, meaning, opened, usual_rows


def model_for(obs: Observation, seed: int = 0) -> Observation:
    parts = np.random.default_rng(seed).normal(size=(2, *obs["vis"].shape))
    return obs | {"vis": parts[0] + 1j * parts[1]}


def assert_holds(path: Path, model: Observation, column: str = "MODEL_DATA", **part: Any) -> None:
    wanted = {name: model[name] for name in ("vis", "mask")}
    assert_alike(meaning(path, model["stokes"], column, **part), wanted)


def columns_but(path: Path, *left_out: str) -> dict[str, str]:
    with opened(path) as table:
        names = [name for name in table.colnames() if name not in left_out]
    return {
        name: repr(
            [np.asarray(cell).tobytes() if cell is not None else None for cell in cells(path, name)]
        )
        for name in names
    }


def test_a_new_column_and_then_an_old_one(folder: Path) -> None:
    rows = usual_rows(3) + usual_rows(2)[:9]
    random.Random(1).shuffle(rows)
    for windows, own in ((ONE_WINDOW, None), (THREE_WINDOWS, rows[:-9])):
        path = make_set(folder / f"{len(windows)}.ms", windows, own)
        obs, before = read(path, stokes="IQUV"), fingerprint(path)
        for seed in range(2):
            write(path, model_for(obs, seed))
            assert_holds(path, model_for(obs, seed))
        after = fingerprint(path)
        changed = {Path(name).name for name in before if after[name] != before[name]}
        assert changed <= {"table.dat", "table.lock"}, changed
        assert not list(path.glob(".*"))


def test_absent_parameters_are_zero_and_other_samples_stay(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    write(path, rows_of(model_for(read(path, channels=2)), [0]))
    new = np.array(cells(path, "MODEL_DATA"))
    assert np.argwhere(new).tolist() == [[1, 1, 0], [1, 1, 3]]
    assert new[1, 1, 0] == new[1, 1, 3]
    wanted = np.array(cells(path, "DATA"))
    part = rows_of(model_for(read(path, channels="3,1", stokes="YX")), [2, 1])
    write(path, part, column="DATA", overwrite=1)
    wanted[np.ix_([4, 2], [2, 0], [2])] = part["vis"]
    assert (np.array(cells(path, "DATA")) == wanted).all()


def test_what_must_not_be_written(folder: Path) -> None:
    path = make_set(folder / "a.ms", [([1e9, 2e9], "RR LL")])
    obs = read(path)
    write(path, obs, column="CORRECTED_DATA")
    before = fingerprint(folder)
    for column in ("DATA", "CORRECTED_DATA"):
        refused(call("write-ms", path, obs, column=column), f"already has {column}; set overwrite")
    for column in ("FLAG", "WEIGHT_SPECTRUM", "a/b"):
        refused(call("write-ms", path, obs, column=column, overwrite=1), f'column is "{column}"')
    changes: list[tuple[Observation, str]] = [
        ({"time": obs["time"] + 1e-5}, "as row 1 of obs is"),
        ({"antenna2": obs["antenna2"] + 1}, "antennas 0 and 3"),
        ({"freq": obs["freq"] * [1, 1.0001]}, "as channel 2 of obs is"),
        ({"centre": obs["centre"] + 1e-7}, "wgrid_rephase"),
        ({"stokes": ["Q"]}, "no product that could hold Q"),
        ({"antenna1": obs["antenna1"] + 0.5}, "obs.antenna1 is 0.5 at row 1"),
    ]
    for change, words in changes:
        refused(call("write-ms", path, obs | change), words)
    refused(call("write-ms", folder, obs), "without table.dat")
    assert fingerprint(folder) == before


def test_fields_at_the_same_times_are_told_apart(folder: Path) -> None:
    path = make_set(folder / "a.ms", rows=usual_rows(1) + usual_rows(1, field=1))
    model = model_for(read(path, source=1))
    write(path, model | {"time": model["time"] + 5e-8})
    assert_holds(path, model, field=1)
    assert not np.any(cells(path, "MODEL_DATA")[:18])
    write(path, model | {"mask": read(path, source=0)["mask"]}, source="A")
    both = np.array(cells(path, "MODEL_DATA"))
    assert np.array_equal(both[:18], both[18:])


def test_windows_that_overlap(folder: Path) -> None:
    path = make_set(folder / "a.ms", [([1e9, 2e9], LINEAR), ([2e9, 3e9], LINEAR)])
    model = model_for(read(path))
    write(path, model)
    assert_holds(path, model)
    second = model_for(read(path, windows=1), 1)
    write(path, second)
    assert_holds(path, second, windows=[1])
    refused(call("write-ms", path, channels_of(model, [2])), "in both windows 0 and 1")
    write(path, channels_of(model, [2, 3]), windows=1)
    assert_holds(path, model)


def test_bands_that_were_joined(folder: Path) -> None:
    path = make_set(folder / "a.ms", THREE_WINDOWS)
    model = model_for(read(path))
    joined = rows_of(model, list(range(9)) * 2)
    for name in SAMPLES:
        joined[name][:9, 3:] = joined[name][9:, :3] = 0
    write(path, joined)
    assert_holds(path, model)


def test_through_a_reference_table(folder: Path) -> None:
    path, view = make_set(folder / "a.ms", THREE_WINDOWS), folder / "view.ms"
    with opened(path) as table:
        table.query("ANTENNA2 = 2", str(view), sortlist="TIME DESC").close()
    for seed in range(2):
        model = model_for(read(view), seed)
        write(view, model)
        assert_holds(view, model)
    assert not np.any(cells(path, "MODEL_DATA")[1])
    joined = tables.table([str(path)] * 2, ack=False)
    joined.rename(str(folder / "both.ms"))
    joined.close()
    refused(call("write-ms", folder / "both.ms", model), "joins several sets")


def test_a_lock_held_by_another_process(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    model = model_for(read(path))
    write(path, model_for(model, 1))
    other = tables.table(str(path), readonly=False, lockoptions="user", ack=False)
    for writes in (False, True):
        other.lock(writes)
        refused(call("write-ms", path, model), "is locked by another process")
        read(path)
        other.unlock()
    write(path, model, "is open in another process")
    other.close()
    assert_holds(path, model)


def test_a_write_that_is_cut_short_harms_nothing(folder: Path) -> None:
    """DATA shares its files with all the other columns, and MODEL_DATA is new."""
    sound, path = make_set(folder / "a.ms"), folder / "b.ms"
    model, wanted = model_for(read(sound)), columns_but(sound)
    faults = [
        ("CANCEL_AT", 23, "cancelled"),
        ("KILL_AT", 17, ""),
        ("FILE_SIZE", 9000, "be written"),
        ("FAIL_ALLOCATION", 13, "memory"),
    ]
    for column in ("DATA", "MODEL_DATA"):
        for fault, stride, words in faults:
            shutil.rmtree(path, ignore_errors=True)
            shutil.copytree(sound, path)

            def attempt(
                at: int, column: str = column, fault: str = fault, words: str = words
            ) -> Outcome:
                outcome = call("write-ms", path, model, column=column, overwrite=1, **{fault: at})
                if outcome.code != 0:
                    assert outcome.code == (1 if words else -9) and words in outcome.said, outcome
                    assert columns_but(path) == wanted, (column, fault, at)
                return outcome

            assert each_fault(attempt, stride) > 1, (column, fault)
            assert_holds(path, model, column)
            assert columns_but(path, column) == columns_but(sound, column)
            assert not list(path.glob(".*"))


# In a mount namespace of its own: a small disk, on which there is ever more room.
FULL_DISK = """
mount -t tmpfs -o size=2m none disk || exit 77
cp -r a.ms disk
for room in 0 8 24 48 96 200 400 1000; do
  rm -f disk/filler
  head -c $((($(df -k --output=avail disk | tail -n 1) - room) * 1024)) /dev/zero >disk/filler
  for set in a.ms new.ms; do "$WGRID_DRIVER" load write-ms disk/$set <model; echo $?; done
  rm -rf disk/new.ms
  cp -r disk/a.ms $room.ms
done
ls -A disk
"""


def test_a_full_disk(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    model = model_for(read(path))
    (folder / "model").write_bytes(pack(model))
    (folder / "disk").mkdir()
    if sys.platform != "linux" or not shutil.which("unshare"):
        raise SkipError("there is no unshare")
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", FULL_DISK],
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    if not done.stdout:
        raise SkipError("this user cannot mount a small disk")
    *codes, first, second = done.stdout.split()
    assert (first, second) == ("a.ms", "filler")
    assert codes[:2] == ["1", "1"] and codes[-2:] == ["0", "0"] and set(codes) == {"0", "1"}, done
    assert "No space left" in done.stderr
    for copy in folder.glob("[0-9]*.ms"):
        assert columns_but(copy, "MODEL_DATA") == columns_but(path)
    assert_holds(folder / "1000.ms", model)
