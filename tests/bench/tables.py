"""The results as Markdown tables. A figure in bold misses its target."""

from collections.abc import Callable, Iterator

from results import (
    HOSTS,
    OPERATIONS,
    STAGES,
    Record,
    epsilon_series,
    gain,
    having,
    speed_up,
    turn_ratio,
    worst,
)
from side import keeps_plan
from workloads import CONVOLUTION_GAINS, FLOORS, GAINS, WORKLOADS

Rows = Iterator[list[str]]  # the first is the heading

TITLES = [operation.replace("_", " ") for operation in OPERATIONS]
DIRECTIONS = OPERATIONS[:2]
OTHERS = {"ducc0": "ducc0", "finufft": "FINUFFT", "release": "release"}
KEPT = OPERATIONS[2:4]
MOST_MEMORY = 1 << 30
FREE_MEMORY = 64 << 20  # one call may take this much, or else as much as ducc0
LEAST_THREAD_GAIN = 1.8
MOST_ROW_COST = 11
MOST_R_OVER_OCTAVE = 1.15


def judged(text: str, holds: bool) -> str:
    return text if holds else f"**{text}**"


def seconds(value: float) -> str:
    return f"{value:#.3g}".rstrip(".")


def mebibytes(trial: Record) -> str:
    return f"{worst(trial, 'memory') / 2**20:.0f}"


def ratio(trial: Record, peer: Record, operation: str, floor: float) -> str:
    if operation not in trial:
        return ""
    value = speed_up(trial, peer, operation)
    return judged(f"{value:.2f}", value >= floor) + ("" if trial["run"] == peer["run"] else "†")


def hosts(results: Record, *others: str) -> Iterator[tuple[str, str, list[Record]]]:
    """The workload, the host's name, its trial and the other trials, by workload."""
    found = [
        (workload, label, trials)
        for host, label in HOSTS.items()
        for workload, trials in having(results, host, *others)
    ]
    yield from sorted(found, key=lambda row: list(WORKLOADS).index(row[0]))


def machine(results: Record) -> Rows:
    yield ["date", "processor", "cores", "threads", "ducc0", "FINUFFT"]
    used = {trial["run"] for trials in results["workloads"].values() for trial in trials.values()}
    keys = ("processor", "cores", "threads", "ducc0", "finufft")
    distinct = {
        (name.split()[0], *(str(results["runs"][name].get(key, "")) for key in keys))
        for name in used
    }
    yield from map(list, sorted(distinct))


def workloads(results: Record) -> Rows:
    yield ["workload", "layout", "rows x channels", "pixels", "field", "precision", "epsilon"]
    for name, [trial] in having(results, "c"):
        workload = WORKLOADS[name].scaled(results["scale"])
        yield [
            name,
            workload.track.layout,
            "{:,} x {:,}".format(*trial["shape"]),
            f"{workload.npix}²",
            f"{workload.field:.3g}°" + ("" if workload.do_wgridding else ", no w"),
            workload.precision,
            f"{workload.epsilon:g}",
        ]


def one_call_memory(trial: Record) -> float:
    return float(max(trial[direction]["memory"] for direction in DIRECTIONS))


def summary(results: Record) -> Rows:
    """The manual's table. Each pair is the adjoint and the forward direction."""
    speeds = ["one call (s)", "times as fast as ducc0", "on a kept plan"]
    yield ["workload", "rows x channels", "pixels", "epsilon", *speeds, "MiB", "ducc0's"]
    for name, [trial, peer] in having(results, "c", "ducc0"):
        workload = WORKLOADS[name].scaled(results["scale"])
        yield [
            name,
            "{:,} x {:,}".format(*trial["shape"]),
            f"{workload.npix}²",
            f"{workload.epsilon:.0e}".replace("-0", "-"),
            ", ".join(f"{trial[direction]['seconds']:.2g}" for direction in DIRECTIONS),
            *(
                ", ".join(f"{speed_up(trial, peer, operation):.1f}" for operation in pair)
                for pair in (DIRECTIONS, KEPT)
            ),
            *(f"{one_call_memory(side) / 2**20:.0f}" for side in (trial, peer)),
        ]


def gains(results: Record) -> Rows:
    """Over the release, in the direction that gains least; and one call's memory."""
    yield ["gain over the release", "one call", "kept plan", "floors", "MiB", "release", "ducc0"]
    for workload, [trial, release] in having(results, "c", "release"):
        floors = GAINS[workload]
        values = (gain(trial, release, pair) for pair in (DIRECTIONS, KEPT))
        cells = (judged(f"{x:.2f}", x >= floor) for x, floor in zip(values, floors, strict=True))
        peer = results["workloads"][workload].get("ducc0")
        sizes = [one_call_memory(side) for side in (trial, release, peer) if side]
        texts = [f"{size / 2**20:.0f}" for size in sizes] + [""] * (peer is None)
        texts[0] = judged(texts[0], peer is None or sizes[0] <= max(sizes[2], FREE_MEMORY))
        yield [workload, *cells, "{:g}, {:g}".format(*floors), *texts]


def convolution(results: Record) -> Rows:
    costs = ["by gridding (s)", "by convolution (s)", "its set-up (s)", "its memory (MiB)"]
    yield ["normal operator", *costs, "gain over the release", "floor", "difference"]
    for workload, [trial, plain, release] in having(results, "c convolution", "c", "release"):
        normal, plan, floor = trial["normal"], trial["plan"], CONVOLUTION_GAINS.get(workload, 0)
        value = release["normal"]["seconds"] / normal["seconds"]
        yield [
            workload,
            *map(
                seconds, (plain["normal"]["seconds"], normal["seconds"], plan["time.convolution"])
            ),
            f"{plan['convolution.memory'] / 2**20:.0f}",
            judged(f"{value:.1f}", value >= floor),
            f"{floor:g}",
            judged(f"{normal['difference']:.1e}", normal["difference"] <= 2 * trial["epsilon"]),
        ]


def terms(results: Record) -> Rows:
    yield ["case", "over", "adjoint, forward", "at most"]
    for row in results.get("terms", []):
        cells = (judged(f"{value:.2f}", value <= row["most"]) for value in row["ratios"])
        yield [row["case"], row["against"], ", ".join(cells), f"{row['most']:g}"]


def speed_ups(results: Record) -> Rows:
    """† marks a ratio of times from different runs."""
    yield ["workload", "from", *TITLES, "floors"]
    for workload, host, [trial, peer] in hosts(results, "ducc0"):
        floors = FLOORS[workload]
        ratios = [ratio(trial, peer, name, floors[keeps_plan(name)]) for name in OPERATIONS]
        yield [workload, host, *ratios, "{:g}, {:g}".format(*floors)]


def times(results: Record) -> Rows:
    """Median seconds, and in brackets of how many calls."""
    yield ["workload", "side", *TITLES]
    for workload in WORKLOADS:
        for side, label in (OTHERS | HOSTS).items():
            if trial := results["workloads"].get(workload, {}).get(side):
                timed = (trial.get(operation) for operation in OPERATIONS)
                cells = (f"{seconds(t['seconds'])} ({len(t['calls'])})" if t else "" for t in timed)
                yield [workload, label, *cells]


def allocation(results: Record) -> Rows:
    yield ["workload", "from", "kept forward (s)", "allocating its result (s)"]
    for workload, host, [trial] in hosts(results):
        forward = trial["kept_forward"]
        if "allocation" in forward["parts"]:
            yield [
                workload,
                host,
                *map(seconds, (forward["seconds"], forward["parts"]["allocation"])),
            ]


def r_over_octave(results: Record) -> Rows:
    yield ["R's time / Octave's", *TITLES]
    for workload, [r, octave] in having(results, "r", "octave"):
        if WORKLOADS[workload].precision == "double":
            ratios = (turn_ratio(r, octave, name) for name in OPERATIONS if name in r)
            yield [workload, *(judged(f"{x:.2f}", x <= MOST_R_OVER_OCTAVE) for x in ratios)]


def memory(results: Record) -> Rows:
    yield ["peak working memory (MiB)", "ducc0", *HOSTS.values()]
    for workload, trials in results["workloads"].items():
        cells = [mebibytes(trials["ducc0"]) if "ducc0" in trials else ""]
        for trial in map(trials.get, HOSTS):
            fits = trial is not None and worst(trial, "memory") <= MOST_MEMORY
            cells.append(judged(mebibytes(trial), fits) if trial else "")
        if any(cells):
            yield [workload, *cells]


def accuracy(results: Record) -> Rows:
    """The worst of one call and a kept plan, from any host."""
    titles = ["adjoint error", "forward error", "ducc0's errors", "largest difference"]
    yield ["workload", "epsilon", *titles]
    for workload, [trial, peer] in having(results, "c", "ducc0"):
        trials = [own for name, _, [own] in hosts(results) if name == workload]
        errors = [
            max(t[name]["error"] for t in trials for name in (direction, f"kept_{direction}"))
            for direction in DIRECTIONS
        ]
        difference = max(worst(t, "difference") for t in trials)
        yield [
            workload,
            f"{trial['epsilon']:g}",
            *(judged(f"{error:.1e}", error <= trial["epsilon"]) for error in errors),
            ", ".join(f"{peer[direction]['error']:.1e}" for direction in DIRECTIONS),
            judged(f"{difference:.1e}", difference <= 2 * trial["epsilon"]),
        ]


def plans(results: Record) -> Rows:
    keys = ("samples", "points", "grid", "planes", "support", "sigma", "w_support", "w_sigma")
    yield ["workload", *keys, "isa"]
    for workload, [trial] in having(results, "c"):
        values = (trial["plan"][key] for key in keys)
        lists = (value if isinstance(value, list) else [value] for value in values)
        cells = (" x ".join(f"{round(number, 2):,.12g}" for number in row) for row in lists)
        yield [workload, *cells, trial["plan"]["isa"]]


def stages(results: Record) -> Rows:
    yield ["seconds: adjoint, forward", *STAGES]
    for workload, [trial] in having(results, "c"):
        parts = [trial[f"kept_{direction}"]["parts"] for direction in DIRECTIONS]
        yield [workload, *(", ".join(seconds(p[stage]) for p in parts) for stage in STAGES)]


def finufft(results: Record) -> Rows:
    yield ["workload", "side", "adjoint (s)", "forward (s)", "memory (MiB)", "error"]
    for workload, trials in having(results, "c", "ducc0", "finufft"):
        for label, trial in zip(("wgrid", "ducc0", "FINUFFT"), trials, strict=True):
            cells = (seconds(trial[direction]["seconds"]) for direction in DIRECTIONS)
            yield [workload, label, *cells, mebibytes(trial), f"{worst(trial, 'error'):.1e}"]


def epsilon(results: Record) -> Rows:
    yield ["workload", "side", "epsilon", "adjoint (s)", "forward (s)", "error"]
    for workload, side, series in epsilon_series(results):
        for trial in series:
            cells = (seconds(trial[direction]["seconds"]) for direction in DIRECTIONS)
            error = judged(
                f"{worst(trial, 'error'):.1e}", worst(trial, "error") <= trial["epsilon"]
            )
            yield [workload, side, f"{trial['epsilon']:g}", *cells, error]


def threads(results: Record) -> Rows:
    yield ["gain over one thread", "running", *TITLES]
    for workload, [many, one] in having(results, "c", "c threads=1"):
        gains = (turn_ratio(one, many, name) for name in OPERATIONS if name in one)
        cells = (judged(f"{gain:.2f}", gain >= LEAST_THREAD_GAIN) for gain in gains)
        yield [workload, f"{many['threads']} threads", *cells]
    for workload, [one, twins] in having(results, "c alone", "c twins"):
        controls = (f"{turn_ratio(one, twins, name):.2f}" for name in OPERATIONS if name in one)
        yield [workload, "2 separate calls", *controls]


def avx2(results: Record) -> Rows:
    yield ["speed-up, capped at AVX2", *DIRECTIONS]
    for workload, [trial, peer] in having(results, "c isa=avx2", "ducc0"):
        yield [workload, *(ratio(trial, peer, direction, 1) for direction in DIRECTIONS)]


def rows(results: Record) -> Rows:
    yield ["workload", "rows", "adjoint time", "forward time", "memory"]
    for workload, [few, many] in having(results, "c rows=1", "c rows=10"):
        costs = [many[direction]["seconds"] / few[direction]["seconds"] for direction in DIRECTIONS]
        costs.append(worst(many, "memory") / max(1, worst(few, "memory")))
        cells = (judged(f"x {cost:.1f}", cost <= MOST_ROW_COST) for cost in costs)
        yield [workload, f"{few['shape'][0]:,} to {many['shape'][0]:,}", *cells]


def read_speed(results: Record) -> Rows:
    yield ["reading UVFITS"]
    yield from ([line] for line in results.get("read_speed", []))


TABLES: tuple[Callable[[Record], Rows], ...] = (
    machine,
    workloads,
    summary,
    gains,
    convolution,
    terms,
    speed_ups,
    times,
    allocation,
    r_over_octave,
    memory,
    accuracy,
    plans,
    stages,
    finufft,
    epsilon,
    threads,
    avx2,
    rows,
    read_speed,
)


def markdown(results: Record) -> dict[str, str]:
    """The tables that have rows, by name."""
    texts = {}
    for table in TABLES:
        heading, *body = table(results)
        if body:
            lines = (heading, ["---"] * len(heading), *body)
            texts[table.__name__] = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return texts
