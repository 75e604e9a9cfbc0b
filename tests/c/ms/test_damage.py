"""A damaged set, or a read that is cut short, gives an error and nothing worse."""

import random
import shutil
from pathlib import Path

import numpy as np

from calls import Outcome, call, each_fault, read, refused, write
from making import THREE_WINDOWS, make_set, opened, put


def copy_of(path: Path) -> Path:
    shutil.rmtree(path.parent / "copy.ms", ignore_errors=True)
    return Path(shutil.copytree(path, path.parent / "copy.ms"))


def test_what_is_no_set(folder: Path) -> None:
    refused(call("read", folder / "absent"), "No such file")
    refused(call("read", folder), "folder without table.dat")
    (folder / "plain").write_text("SIMPLE")
    refused(call("read-ms", folder / "plain"), "is not a folder")
    refused(call("read", make_set(folder / "a.ms") / "FIELD"), "DATA_DESCRIPTION: it is missing")


def test_a_missing_column_or_subtable_is_named(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    for column in ("UVW", "FLAG", "WEIGHT", "TIME", "DATA", "FIELD/PHASE_DIR"):
        subtable, _, name = column.rpartition("/")
        with opened(copy_of(path) / subtable, writes=True) as table:
            table.removecols(name)
        refused(call("read", folder / "copy.ms"), f"column {name}", subtable)
    for name in ("ANTENNA", "DATA_DESCRIPTION", "FIELD", "POLARIZATION", "SPECTRAL_WINDOW"):
        shutil.rmtree(copy_of(path) / name)
        refused(call("read", folder / "copy.ms"), f"subtable {name}")


def test_an_unknown_storage_manager_is_named(folder: Path) -> None:
    head = make_set(folder / "a.ms") / "table.dat"
    head.write_bytes(head.read_bytes().replace(b"StandardStMan", b"StrangerStMan"))
    refused(call("read", head.parent), "storage manager StrangerStMan, which")


def test_rows_that_contradict_the_subtables(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    for subtable, column, row, value, words in [
        ("", "DATA_DESC_ID", 2, 9, "DATA_DESC_ID is 9 in row 3"),
        ("", "FIELD_ID", 2, -1, "FIELD_ID is -1 in row 3"),
        ("", "DATA", 2, np.ones((5, 4), complex), "column DATA: row 3 has the shape [4, 5]"),
        ("", "FLAG", 2, np.ones((3, 2), bool), "column FLAG: row 3"),
        ("DATA_DESCRIPTION", "SPECTRAL_WINDOW_ID", 0, 4, "SPECTRAL_WINDOW_ID is 4"),
        ("DATA_DESCRIPTION", "POLARIZATION_ID", 0, 4, "POLARIZATION_ID is 4"),
        ("SPECTRAL_WINDOW", "CHAN_FREQ", 0, np.array([1, 0, 1.0]), "channel 2 at 0 Hz"),
        ("POLARIZATION", "CORR_TYPE", 0, np.array([13, 14, 0, 99], "i4"), "no known product"),
    ]:
        put(copy_of(path) / subtable, column, row, value)
        refused(call("read", folder / "copy.ms"), words)


def test_files_cut_or_scrambled(folder: Path) -> None:
    standard, tiled = make_set(folder / "a.ms", THREE_WINDOWS), folder / "b.ms"
    write(tiled, read(standard))
    dice = random.Random(2)
    codes = []
    for file in sorted([*standard.glob("table.[df]*"), *tiled.glob("table.[df]*")]):
        sound = file.read_bytes()
        scrambled = bytearray(sound)
        for _ in range(20):
            scrambled[dice.randrange(min(len(sound), 1500))] = dice.randrange(256)
        for content in (sound[: len(sound) // 2], bytes(scrambled)):
            file.write_bytes(content)
            outcome = call("read", file.parent)
            assert outcome.code == 0 or outcome.said.startswith('file: file "'), (file, outcome)
            codes.append(outcome.code)
        file.write_bytes(sound)
    assert set(codes) <= {0, 1}
    assert sum(codes) > len(codes) / 2


def test_a_read_may_be_cancelled_or_run_out_of_memory(folder: Path) -> None:
    path = make_set(folder / "a.ms", THREE_WINDOWS)
    for fault, words, stride in (("CANCEL_AT", "cancelled", 9), ("FAIL_ALLOCATION", "memory", 2)):

        def attempt(at: int, fault: str = fault, words: str = words) -> Outcome:
            outcome = call("read", path, None, **{fault: at})
            assert outcome.code == 0 or (outcome.code == 1 and words in outcome.said), outcome
            return outcome

        assert each_fault(attempt, stride) > 5
