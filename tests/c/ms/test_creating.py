"""New sets and UVFITS files, as other programs see them."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
from casacore import tables

from calls import (
    Observation,
    Outcome,
    SkipError,
    assert_alike,
    call,
    each_fault,
    read,
    refused,
    write,
)
from making import CORR_TYPES, cells, meaning, opened

BANDS = np.array([1.0, 1.1, 1.2, 2.4, 2.2, 2.0]) * 1e9


def observation(
    stokes: list[str], freq: list[float] | None = None, groups: str = ""
) -> Observation:
    """Slices with the same letter in `groups` have the same weights and flags."""
    random = np.random.default_rng(5)
    shape = (12, len(freq or BANDS), len(stokes))
    weights = (1 + random.random(shape)) * (random.random((*shape[:2], 1)) > 0.2)
    wgt = weights[:, :, [groups.index(each) for each in groups]] if groups else weights
    return {
        "uvw": 100 * random.normal(size=(12, 3)),
        "freq": np.array(freq or BANDS),
        "vis": random.normal(size=shape) + 1j * random.normal(size=shape),
        "wgt": wgt,
        "mask": wgt > 0,
        "time": 60000.3 + np.arange(12) // 3 * 0.4,
        "antenna1": np.tile(np.array([1, 1, 2], "i4"), 4),
        "antenna2": np.tile(np.array([2, 300, 300], "i4"), 4),
        "centre": np.array([4.0, -0.5, 1950]),
        "stokes": stokes,
        "object": "it's M87",
        "telescope": "MADE",
        "radesys": "FK4",
        "specsys": "BARYCENT",
    }


def test_a_new_set_holds_the_observation(folder: Path) -> None:
    for stokes, groups, products in [
        (["I"], "", "XX XY YX YY"),
        (["V", "I", "Q", "U"], "abba", "XX XY YX YY"),
        (["I", "Q", "U", "V"], "abba", "RR RL LR LL"),
        (["I", "Q", "V"], "abc", "I Q V"),
        (["LL", "RR"], "ab", "RR LL"),
    ]:
        obs, path = observation(stokes, groups=groups), folder / f"$HOME {''.join(stokes)}"
        write(path, obs)
        assert_alike(read(path, stokes=",".join(stokes)), obs)
        path = path.rename(folder / "".join(stokes))
        assert [
            CORR_TYPES[k] for k in cells(path / "POLARIZATION", "CORR_TYPE")[0]
        ] == products.split()
        assert len(cells(path / "SPECTRAL_WINDOW", "NUM_CHAN")) == 2


def test_python_casacore_finds_all_that_is_required(folder: Path) -> None:
    obs, path = observation(["I", "V"], [1e9, 1.1e9, 1.5e9], "aa"), folder / "a.ms"
    write(path, obs, feeds="circular", column="MODEL_DATA")
    for column in ("DATA", "MODEL_DATA"):
        assert_alike(obs, meaning(path, "IV", column))
    assert cells(path / "POLARIZATION", "CORR_PRODUCT")[0].tolist() == [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
    ]
    subtables = [each.name for each in path.iterdir() if each.is_dir()]
    assert len(subtables) == 12
    for name in ["", *subtables]:
        with opened(path / name) as table:
            for column, wanted in tables.required_ms_desc(name or "MAIN").items():
                if not column.startswith("_"):
                    got = table.getcoldesc(column)
                    assert got["valueType"] == wanted["valueType"], (name, column)
                    assert got["keywords"].get("QuantumUnits") == wanted["keywords"].get(
                        "QuantumUnits"
                    )


def test_both_formats_read_back(folder: Path) -> None:
    extras = {
        "antennas": np.array([[6.37e6, 5, 6], [6.37e6, 7, 8], [6.37e6, 9, 1]]),
        "antenna_numbers": np.array([1, 2, 300], "i4"),
    }
    spectra = [None, [1e9], [1e9, 1.1e9, 1.5e9, 1.6e9, 3e9], [2e9, 1e9, 1e9, 3e9]]
    kinds = [["I"], ["V", "I", "Q"], ["YY", "XX"], ["I", "LR"]]
    for number, (freq, stokes) in enumerate(zip(spectra, kinds, strict=True)):
        obs = observation(stokes, freq)
        write(folder / f"{number}.ms", obs | extras)
        assert_alike(read(folder / f"{number}.ms", stokes=",".join(stokes)), obs | extras)
        write(folder / "a.uvfits", obs | extras, overwrite=1)
        assert_alike(read(folder / "a.uvfits", stokes=",".join(stokes)), obs | extras)
    refused(call("write-uvfits", folder / "a.uvfits", obs), "already exists; set overwrite")
    refused(call("write-uvfits", folder / "b.uvfits", obs, column="DATA"), "for Measurement Sets")
    refused(call("read", folder / "a.uvfits", windows=0), "for Measurement Sets")


def test_an_observation_without_labels(folder: Path) -> None:
    obs = {name: observation(["I"])[name] for name in ("uvw", "freq", "vis")}
    for path in (folder / "a.ms", folder / "a.uvfits"):
        write(path, obs)
        assert_alike(
            read(path), obs | {"mask": np.ones((12, 6, 1), bool), "wgt": np.ones((12, 6, 1))}
        )
    refused(call("write-ms", folder / "a.ms", obs), "obs lacks time")


def test_what_no_file_can_hold(folder: Path) -> None:
    obs = observation(["I"])
    changes: list[tuple[Observation, str]] = [
        ({"wgt": -obs["wgt"]}, "obs.wgt is -"),
        ({"wgt": 1e-60 * obs["wgt"]}, "single precision"),
        ({"vis": 1e60 * obs["vis"]}, "obs.vis is"),
        ({"freq": -obs["freq"]}, "obs.freq is"),
        ({"time": obs["time"] + 2400000.5}, "Modified Julian Date"),
        ({"time": obs["time"][1:]}, "obs.time has 11 values"),
    ]
    for step in ("write-ms", "write-uvfits"):
        for change, words in changes:
            refused(call(step, folder / "a", obs | change), words)
    assert not list(folder.iterdir())


def test_a_new_file_appears_whole_or_not_at_all(folder: Path) -> None:
    obs = observation(["I"])
    for step, stride in (("write-ms", 41), ("write-uvfits", 7)):
        for fault, own in (
            ("CANCEL_AT", stride),
            ("FILE_SIZE", 1000 * stride),
            ("KILL_AT", stride),
        ):
            path = folder / step / fault / "new"
            path.parent.mkdir(parents=True)

            def attempt(
                at: int, step: str = step, fault: str = fault, path: Path = path
            ) -> Outcome:
                outcome = call(step, path, obs, **{fault: at})
                assert outcome.code in (0, -9 if fault == "KILL_AT" else 1), outcome
                assert path.exists() == (outcome.code == 0)
                assert fault == "KILL_AT" or not list(path.parent.glob(".*"))
                return outcome

            assert each_fault(attempt, own) > 1, (step, fault)
            assert_alike(read(path), obs)


def test_astropy_and_fitsverify_read_our_uvfits(folder: Path) -> None:
    try:
        from astropy.io import fits
    except ImportError as error:
        raise SkipError("astropy is not installed") from error
    obs, path = observation(["RR", "LL"]), folder / "a.uvfits"
    write(path, obs)
    with fits.open(path) as units:
        groups, bands = units[0].data, units["AIPS FQ"].data[0]
        samples = groups.data.reshape(12, 6, 2, 3)
        steps = bands["IF FREQ"][:, None] + np.outer(bands["CH WIDTH"], range(3))
        got = {
            "vis": samples[..., 0] + 1j * samples[..., 1],
            "wgt": samples[..., 2],
            "mask": samples[..., 2] > 0,
            "uvw": np.transpose([groups.par(k) for k in range(3)]) * [-1, -1, 1] * 299792458.0,
            "freq": units[0].header["CRVAL4"] + steps.ravel(),
        }
        assert_alike(obs, got)
        assert np.abs(groups.par("DATE") - 2400000.5 - obs["time"]).max() < 1e-9
        assert list(groups.par("BASELINE")) == list(
            2048 * obs["antenna1"] + obs["antenna2"] + 65536
        )
        assert list(units["AIPS AN"].data["NOSTA"]) == [1, 2, 300]
    if shutil.which("fitsverify"):
        subprocess.run(["fitsverify", "-q", "-e", path], check=True, capture_output=True)
