"""The observations that are timed, and the speed-ups that each must reach."""

import math
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Track:
    layout: str  # a file in the layouts' folder, without ".txt"
    declination: float  # degrees
    hour_angles: tuple[float, float]  # hours
    latitude: float | None = None  # degrees, where the layout is east, north, up


@dataclass(frozen=True)
class Workload:
    track: Track
    times: int
    band: tuple[float, float]  # edges in Hz
    channels: int
    npix: int
    field: float  # degrees
    epsilon: float
    precision: Literal["single", "double"]
    do_wgridding: bool = True
    flagged: bool = True

    @property
    def pixsize(self) -> float:
        return math.radians(self.field) / self.npix

    def scaled(self, scale: float) -> "Workload":
        """Fewer times, channels and pixels of the same size. ducc0 needs an even side of 32."""
        npix = max(32, 2 * round(self.npix * scale / 2))
        return replace(
            self,
            times=math.ceil(self.times * scale),
            channels=math.ceil(self.channels * scale),
            npix=npix,
            field=self.field * npix / self.npix,
        )


MEERKAT = Track("meerkat.itrf", -63.7, (-5.5, 5.5))
MWA = Track("mwa_phase1.enu", -12.0, (1.0, 1.03), latitude=-26.7033)
MWA_TRACK = replace(MWA, hour_angles=(-2.0, 2.0))
VLA = Track("vla_a.itrf", 40.0, (-3.0, 3.0))
LOFAR = Track("lofar_nl.itrf", 52.0, (-4.0, 4.0))
SKA_LOW = Track("ska_low_aa4.enu", -45.0, (1.0, 1.0), latitude=-26.8247)
L_BAND = (856e6, 1712e6)
LINE = (1.4e9, 1.4e9)

WORKLOADS = {
    # The benchmark of Arras et al. 2021, on 40% of its visibilities and on all of them.
    "meerkat": Workload(MEERKAT, 64, L_BAND, 2048, 4096, 1.6, 1e-4, "single"),
    "meerkat-full": Workload(MEERKAT, 162, L_BAND, 2048, 4096, 1.6, 1e-4, "single"),
    "double": Workload(MEERKAT, 32, L_BAND, 512, 2048, 1.0, 1e-10, "double"),
    "flat": Workload(MEERKAT, 32, L_BAND, 2048, 4096, 1.6, 1e-10, "double", do_wgridding=False),
    "one-channel": Workload(MEERKAT, 4950, LINE, 1, 2048, 1.2, 1e-4, "single", flagged=False),
    "wide": Workload(MWA, 4, (139e6, 170e6), 96, 4096, 40.0, 1e-4, "single"),
    "notebook": Workload(MEERKAT, 50, LINE, 1, 512, 0.35, 1e-6, "double", flagged=False),
    # Other arrays and bands, with pixels just fine enough for the longest baseline.
    "vla": Workload(VLA, 200, (1e9, 2e9), 256, 3072, 0.3, 1e-5, "single"),
    "lofar": Workload(LOFAR, 40, (120e6, 168e6), 240, 3600, 1.4, 1e-6, "double"),
    "ska-low": Workload(SKA_LOW, 1, (100e6, 130e6), 300, 4000, 3.3, 1e-4, "single"),
    "few-rows": Workload(VLA, 10, (1.3e9, 1.5e9), 4, 4096, 0.5, 1e-6, "double", flagged=False),
    "mwa-track": Workload(MWA_TRACK, 60, (139e6, 170e6), 48, 4096, 30.0, 1e-4, "single"),
    "lofar-8192": Workload(LOFAR, 40, (120e6, 168e6), 240, 8192, 3.2, 1e-4, "single"),
    # Ten samples to a pixel, where the normal operator is best made by convolution.
    "dense": Workload(MEERKAT, 4950, LINE, 1, 1024, 0.6, 1e-4, "single", flagged=False),
    "dense-flat": Workload(
        MEERKAT, 4950, LINE, 1, 1024, 0.6, 1e-6, "double", do_wgridding=False, flagged=False
    ),
}

# The least gain over the release of one call and of a kept plan, in the slower direction.
GAINS = {
    "meerkat": (1.5, 1.5),
    "meerkat-full": (1.5, 1.5),
    "double": (1.4, 1.4),
    "flat": (1.3, 1.0),
    "one-channel": (1.5, 1.4),
    "wide": (3.0, 3.0),
    "notebook": (1.5, 1.0),
    "vla": (1.4, 1.4),
    "lofar": (1.5, 1.5),
    "ska-low": (1.5, 1.5),
    "few-rows": (2.0, 2.0),
    "mwa-track": (2.0, 2.0),
    "lofar-8192": (2.0, 2.0),
    "dense": (1.4, 1.0),
    "dense-flat": (1.5, 1.0),
}

# The same of the normal operator by convolution, over the release's on a kept plan.
CONVOLUTION_GAINS = {"dense": 3.0, "dense-flat": 10.0}

# The least speed-up over ducc0 of one call and of a kept plan.
FLOORS = dict.fromkeys(WORKLOADS, (2.0, 3.0)) | {
    "meerkat": (5.0, 8.0),
    "meerkat-full": (5.0, 8.0),
    "double": (2.5, 3.5),
    "flat": (3.0, 5.0),
    "one-channel": (2.5, 5.0),
    "wide": (1.5, 1.5),
    "notebook": (2.0, 4.0),
    "few-rows": (1.2, 1.5),
}
