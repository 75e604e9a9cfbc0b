"""Each kind of set reads as it should."""

import os
import random
from pathlib import Path

import numpy as np
from casacore import tables

from calls import assert_alike, call, channels_of, fingerprint, read, refused, rows_of, write
from making import (
    CIRCULAR,
    LINEAR,
    ONE_WINDOW,
    THREE_WINDOWS,
    add_rows,
    make_set,
    meaning,
    opened,
    put,
    usual_rows,
)


def test_one_window_and_its_description(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    obs = read(path, stokes="IQUV")
    assert_alike(obs, meaning(path, "IQUV"))
    assert_alike(obs, {"centre": np.array([2 * np.pi - 1, 0.5, 2000])}, 1e-15)
    assert_alike(obs, {"object": "A", "telescope": "MADE", "radesys": "FK5", "specsys": "LSRK"})
    assert_alike(obs, {"antennas": np.array([[6.37e6, k, 0] for k in range(3)])}, 0)
    assert_alike(obs, {"antenna_numbers": np.arange(3), "channel_width": np.full(3, 1e6)})
    assert_alike(read(path, stokes="YX,XX"), meaning(path, ["YX", "XX"]))
    assert len(read(path, autocorrelations=1)["time"]) == 18


def test_flag_row_alone(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    put(path, "FLAG", 1, np.zeros((3, 4), bool))
    put(path, "FLAG_ROW", 1, True)
    obs = read(path)
    assert_alike(obs, meaning(path))
    assert not obs["mask"][0].any()
    assert read(path, ignore_flags=1)["mask"].all()


def test_what_is_not_finite_or_positive_is_flagged(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    put(path, "WEIGHT_SPECTRUM", 1, np.tile([[np.nan], [0], [np.inf]], 4))
    put(path, "DATA", 2, np.full((3, 4), np.nan, complex))
    put(path, "UVW", 4, np.array([1, np.inf, 0]))
    obs = read(path, ignore_flags=1)
    assert list(obs["mask"].sum(axis=(1, 2))) == [0, 0, 0] + [3] * 6
    assert np.isfinite(obs["vis"]).all()


def test_rows_out_of_order_missing_and_repeated(folder: Path) -> None:
    rows = usual_rows(3) + usual_rows(2)[:9] * 4
    random.Random(1).shuffle(rows)
    path = make_set(folder / "a.ms", THREE_WINDOWS, rows[:-15])
    whole = meaning(path, "IQUV")
    assert_alike(read(path, stokes="IQUV"), whole)
    assert_alike(read(path, windows="2,0"), meaning(path, windows=[2, 0]))
    assert_alike(read(path, stokes="IQUV", channels="6,3,2,3"), channels_of(whole, [5, 2, 1, 2]))
    refused(call("read", path, windows=3), "whole numbers from 0 to 2")
    refused(call("read", path, windows="1,1"), "names 1 twice")
    refused(call("read", path, channels=7), "from 1 to 6")


def test_a_flagged_row_does_not_give_the_baseline(folder: Path) -> None:
    path = make_set(folder / "a.ms", THREE_WINDOWS)
    for row in (1, 13):
        put(path, "FLAG_ROW", row, True)
        put(path, "UVW", row, np.zeros(3))
    assert list(read(path)["uvw"][0]) == [-10, 20, 31]


def test_shares_make_up_the_whole(folder: Path) -> None:
    for windows in (ONE_WINDOW, THREE_WINDOWS):
        rows = sorted(usual_rows(len(windows)), key=lambda row: row[3])
        path = make_set(folder / f"{len(windows)}.ms", windows, rows)
        whole = meaning(path)
        for share, part in enumerate(np.array_split(range(9), 4), 1):
            assert_alike(read(path, share=f"{share},4"), rows_of(whole, part))
        assert read(path, share="10,10")["vis"].shape == (0, len(whole["freq"]), 1)


def test_more_rows_than_one_load(folder: Path) -> None:
    path = make_set(folder / "a.ms", THREE_WINDOWS)
    with opened(path) as table:
        table.selectrows(list(range(54)) * 700).copy(str(folder / "b.ms"), deep=True).close()
    assert_alike(read(folder / "b.ms"), rows_of(meaning(path), list(range(9)) * 700))


def test_windows_with_different_products(folder: Path) -> None:
    path = make_set(folder / "a.ms", [([1e9], CIRCULAR), ([2e9, 3e9], "XX YY"), ([4e9], "LL")])
    assert_alike(read(path), meaning(path))
    assert_alike(
        read(path, "lacks the products for U in window 1, 2", stokes="IU"), meaning(path, "IU")
    )
    refused(
        call("read", path, stokes="U", windows="1,2"), "only LL, XX, YY", "cannot give Stokes U"
    )


def test_other_types_of_data(folder: Path) -> None:
    for column, kind in (("FLOAT_DATA", "float"), ("DATA", "dcomplex")):
        path = make_set(folder / f"{kind}.ms", [([1e9, 2e9], "XX YY")], data=(column, kind))
        assert_alike(read(path, stokes="IQ"), meaning(path, "IQ", column))
    refused(call("read", path, column="MODEL_DATA"), "no column MODEL_DATA", "one of DATA")
    refused(call("read", path, column="WEIGHT_SPECTRUM"), "no column WEIGHT_SPECTRUM of vis")


def test_the_sum_convention(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    mean = meaning(path, "IV")
    with opened(path, writes=True) as table:
        table.putkeyword("pyuvdata_polconv", "sum")
    assert_alike(read(path, stokes="IV"), mean | {"vis": 2 * mean["vis"], "wgt": mean["wgt"] / 4})


def test_fields_by_name_and_number(folder: Path) -> None:
    path = make_set(folder / "a.ms", THREE_WINDOWS, usual_rows(3) + usual_rows(2, field=1))
    refused(call("read", path), 'holds 2 sources (0 "A", 1 "B")')
    for source in ("b", 1):
        assert_alike(read(path, source=source), meaning(path, field=1, windows=[0, 1]))
    refused(call("read", path, source=1, windows=2), "in window 2; set windows to some of 0, 1")


def test_tables_that_refer_to_others(folder: Path) -> None:
    path = make_set(folder / "a.ms", THREE_WINDOWS)
    with opened(path) as table:
        table.query("ANTENNA2 = 2", str(folder / "view.ms"), sortlist="TIME DESC").close()
    assert_alike(read(folder / "view.ms"), meaning(folder / "view.ms"))
    joined = tables.table([str(path), str(make_set(folder / "b.ms", THREE_WINDOWS))], ack=False)
    joined.rename(str(folder / "both.ms"))
    joined.close()
    assert_alike(read(folder / "both.ms"), rows_of(meaning(path), list(range(9)) * 2))


def test_phase_centres(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    put(path / "FIELD", "PHASE_DIR", 0, np.zeros((1, 2)))
    galactic_centre = [*np.radians([266.40499, -28.93617]), 2000]
    for frame, radesys, centre, warning in [
        ("ICRS", "ICRS", [0, 0, 0], ""),
        ("B1950", "FK4", [0, 0, 1950], ""),
        ("GALACTIC", "FK5", galactic_centre, "frame GALACTIC"),
        ("APP", "GAPPT", [0, 0, 0], "of the date"),
        ("AZEL", "", [0, 0, 0], "frame AZEL, which moves"),
        ("J2000", "FK5", [0, 0, 2000], ""),
    ]:
        with opened(path / "FIELD", writes=True) as table:
            table.putcolkeyword("PHASE_DIR", "MEASINFO", {"type": "direction", "Ref": frame})
        assert_alike(read(path, warning), {"radesys": radesys, "centre": np.array(centre)}, 1e-10)
    put(path / "FIELD", "PHASE_DIR", 0, np.array([[1, 0.5], [1e-7, 0]]))
    assert_alike(read(path, "centre that moves"), {"centre": np.array([1, 0.5, 2000])})
    with opened(path / "FIELD", writes=True) as table:
        table.addcols(tables.makescacoldesc("EPHEMERIS_ID", 0))
    read(path, "moves with an ephemeris")


def test_no_rows(folder: Path) -> None:
    assert read(make_set(folder / "a.ms", rows=[]), "has no rows")["vis"].shape == (0, 3, 1)
    path = make_set(folder / "b.ms", [([1e9], LINEAR)] * 2, [(0, 1, 1, 0, 0)])
    assert len(read(path, "only autocorrelations")["time"]) == 0
    tables.default_ms(str(folder / "c.ms")).close()
    refused(call("read", folder / "c.ms"), "no column DATA")


def test_an_unfinished_window_without_rows_does_no_harm(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    wanted = meaning(path)
    add_rows(path / "DATA_DESCRIPTION", SPECTRAL_WINDOW_ID=[7])
    assert_alike(read(path), wanted)


def test_a_name_is_only_a_name(folder: Path) -> None:
    path = make_set(folder / "a.ms")
    wanted = meaning(path)
    for name in ("$HOME", "${PATH}x", "~", "a b::c", "café [1]"):
        path = path.rename(folder / name)
        assert_alike(read(path), wanted)


def test_reading_changes_nothing_and_needs_no_right_to(folder: Path) -> None:
    path = folder / "a.ms"
    wanted = meaning(make_set(folder / "first.ms"))
    write(path, read(folder / "first.ms"))
    for lock in path.rglob("table.lock"):
        lock.unlink()
    before = fingerprint(folder)
    assert_alike(read(path), wanted)
    for entry in (folder, *folder.rglob("*")):
        entry.chmod(0o555)
    user = 65534 if os.getuid() == 0 else 0
    assert_alike(read(folder / "first.ms", USER_ID=user), wanted)
    obs = read(path, USER_ID=user)
    assert_alike(obs, wanted)
    refused(call("write-ms", path, obs, USER_ID=user), "Permission denied")
    refused(call("write-ms", folder / "b.ms", obs, USER_ID=user), "Permission denied")
    assert fingerprint(folder) == before
