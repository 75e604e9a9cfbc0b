"""Times a Measurement Set to a restored FITS image, with wgrid and with WSClean."""

import argparse
import json
import math
import os
import subprocess
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from astropy.io import fits

from clean_skies import FWHM_PER_SIGMA, PIXSIZE, Reals, Sky, make_sky, write_set

GAIN, MAJOR_GAIN, THRESHOLD, NITER = 0.1, 0.8, 3e-4, 1000000
MOST_TIME = {"points": 1 / 4, "gaussians": 1 / 3}  # of WSClean's
MOST_ERROR = 1.1  # likewise


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    mebibytes: float


def measure(command: list[str], log: Path) -> Cost:
    """GNU time starts the command, since a child of this process inherits its peak memory."""
    report = log.with_suffix(".time")
    with log.open("w") as output:
        start = time.perf_counter()
        timed = ["time", "-f", "%U %S %M", "-o", str(report), *command]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        subprocess.run(timed, stdout=output, stderr=output, check=True, env=environment)
        seconds = time.perf_counter() - start
    user, system, kibibytes = map(float, report.read_text().split())
    return Cost(seconds, user + system, kibibytes / 1024)


def wsclean_command(
    ms: Path, prefix: Path, sky: Sky, is_multiscale: bool, threads: int
) -> list[str]:
    """With the weighting cells that wgrid has, and no output that it can do without.

    Unpadded, it can diverge in the outermost pixels, which the border keeps it out of.
    """
    options = (
        f"-j {threads} -use-wgridder -size {sky.npix} {sky.npix} -scale {math.degrees(PIXSIZE)} "
        f"-weight briggs 0 -padding 1 -weighting-rank-filter 0 -niter {NITER} -gain {GAIN} "
        f"-mgain {MAJOR_GAIN} -threshold {THRESHOLD} -no-update-model-required -no-dirty "
        "-abs-mem 2 -clean-border 2"
    )
    scales = ["-multiscale"] * is_multiscale
    return ["wsclean", *options.split(), *scales, "-name", str(prefix), str(ms)]


def wgrid_command(ms: Path, prefix: Path, sky: Sky, is_multiscale: bool, threads: int) -> list[str]:
    options = (
        f"npix={sky.npix} pixsize={PIXSIZE} nthreads={threads} weighting=briggs robust=0 "
        f"niter={NITER} gain={GAIN} major_gain={MAJOR_GAIN} threshold={THRESHOLD} "
        f"auto_threshold=0 scales={'auto' if is_multiscale else 0} verbosity=1 precision=single"
    )
    return [str(ms), str(prefix), *options.split()]


def pixels(prefix: Path, what: str) -> tuple[Reals, Reals, Reals]:
    """The image as [m, l], and its l and m."""
    image, header = fits.getdata(f"{prefix}-{what}.fits", header=True)
    east, north = (
        np.radians(header[f"CDELT{k}"]) * (np.arange(header[f"NAXIS{k}"]) + 1 - header[f"CRPIX{k}"])
        for k in (1, 2)
    )
    return np.squeeze(image).astype(np.float64), east, north


def model_error(prefix: Path, sky: Sky, beam: float) -> float:
    """The rms of the model less the sky, both smoothed by a round beam, in Jy per beam."""
    model, east, north = pixels(prefix, "model")
    sigma = beam / FWHM_PER_SIGMA

    def profile(axis: Reals, centers: Reals, widths: Reals | float) -> Reals:
        return np.exp(-0.5 * ((axis[:, None] - centers) / widths) ** 2)

    smoothed = profile(north, north, sigma) @ model @ profile(east, east, sigma)
    at_east, at_north, fluxes, widths = sky.sources.T
    widths = np.hypot(widths / FWHM_PER_SIGMA, sigma)
    peaks = fluxes * (sigma / widths) ** 2
    exact = (peaks * profile(north, at_north, widths)) @ profile(east, at_east, widths).T
    return float(np.sqrt(np.mean((smoothed - exact) ** 2)))


def figures(cost: Cost, prefix: Path, sky: Sky, beam: float) -> dict[str, float]:
    residual = pixels(prefix, "residual")[0]
    return asdict(cost) | {
        "residual_rms": float(np.sqrt(np.mean(residual**2))),
        "model_error": model_error(prefix, sky, beam),
    }


def report(name: str, peer: dict[str, float], own: dict[str, float]) -> None:
    bounds = {"seconds": MOST_TIME[name], "mebibytes": 1.0}
    bounds |= {"residual_rms": MOST_ERROR, "model_error": MOST_ERROR}
    print(f"\n| {name} | WSClean | wgrid | ratio | at most |\n|---|---|---|---|---|")
    for key, theirs in peer.items():
        ratio, bound = own[key] / theirs, bounds.get(key, math.inf)
        shown = f"{ratio:.3f}" if ratio <= bound else f"**{ratio:.3f}**"
        limit = f"{bound:.2f}" if key in bounds else ""
        print(f"| {key} | {theirs:.4g} | {own[key]:.4g} | {shown} | {limit} |")
    if peer["residual_rms"] > THRESHOLD:
        print("WSClean did not converge, so these ratios mean nothing")


def compare(name: str, given: argparse.Namespace) -> None:
    is_multiscale = name == "gaussians"
    sky = make_sky(is_multiscale, given.scale)
    folder = given.folder / f"{name}-{given.scale:g}"
    folder.mkdir(parents=True, exist_ok=True)
    ms, kept = folder / "sky.ms", folder / "wsclean.json"
    if not ms.exists():
        write_set(folder / "partial.ms", given.layouts, sky)
        (folder / "partial.ms").rename(ms)
    if not (given.keep_wsclean and kept.exists()):
        command = wsclean_command(ms, folder / "wsclean", sky, is_multiscale, given.threads)
        kept.write_text(json.dumps(asdict(measure(command, folder / "wsclean.log"))))
    command = wgrid_command(ms, folder / "wgrid", sky, is_multiscale, given.threads)
    cost = measure([given.program, *command, *given.set], folder / "wgrid.log")
    header = fits.getheader(folder / "wsclean-image.fits")
    beam = math.radians(math.sqrt(header["BMAJ"] * header["BMIN"]))
    peer = figures(Cost(**json.loads(kept.read_text())), folder / "wsclean", sky, beam)
    report(name, peer, figures(cost, folder / "wgrid", sky, beam))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layouts", type=Path, help="the folder of antenna positions")
    parser.add_argument("program", help="clean_ms, as built")
    parser.add_argument("--folder", type=Path, default=Path("bench/clean"))
    parser.add_argument("--skies", default="points,gaussians")
    parser.add_argument("--scale", type=float, default=1, help="of pixels, rows and sources")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--keep-wsclean", action="store_true", help="use its last results")
    parser.add_argument("--set", action="append", default=[], help="an option of wgrid, as a=b")
    given = parser.parse_args()
    for name in given.skies.split(","):
        compare(name, given)


if __name__ == "__main__":
    main()
