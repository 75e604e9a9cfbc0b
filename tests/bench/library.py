"""wgrid's C interface, through ctypes. Options and descriptions go by name."""

import ctypes
from ctypes import byref, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from itertools import count
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from problem import Array, Problem
from side import Info, LocalSide, Settings, Timing, keeps_plan, stage_times

TYPES = {"float32": 1, "float64": 2, "complex64": 3, "complex128": 4, "uint8": 7}
STRING = 15
STRUCT_ROOM = 1024  # bytes: more than wgrid_options or wgrid_field takes


class View(ctypes.Structure):
    """A wgrid_array."""

    _fields_ = (
        ("data", c_void_p),
        ("type", c_int),
        ("shape", c_int64 * 2),
        ("stride", c_int64 * 2),
    )


def view(value: Array | float | str) -> Any:
    """A pointer to a wgrid_array, which keeps the value alive."""
    if isinstance(value, str):
        array = np.frombuffer(value.encode() + b"\0", np.uint8)
        result = View(array.ctypes.data, STRING)
    else:
        array = np.atleast_2d(value if isinstance(value, np.ndarray) else float(value))
        strides = tuple(stride // array.itemsize for stride in array.strides)
        result = View(array.ctypes.data, TYPES[array.dtype.name], array.shape, strides)
    result.owner = array
    return byref(result)


class Library:
    def __init__(self, file: Path) -> None:
        self.dll = ctypes.CDLL(str(file))
        for name in ("wgrid_message", "wgrid_version", "wgrid_info_entry"):
            getattr(self.dll, name).restype = c_char_p
        self.options_size = next(filter(self.accepts_size, range(STRUCT_ROOM, 0, -8)))

    def call(self, name: str, *arguments: Any) -> None:
        if getattr(self.dll, f"wgrid_{name}")(*arguments):
            raise RuntimeError(self.dll.wgrid_message().decode())

    def field(self, npix: int, pixsize: float) -> Any:
        field = (c_double * (STRUCT_ROOM // 8))()
        self.call("field_set", field, view(npix), view(pixsize))
        return field

    def options(self, size: int, **values: Array | float | str | None) -> Any:
        options = (c_double * (STRUCT_ROOM // 8))()
        self.dll.wgrid_options_init(options, c_size_t(size))
        for name, value in values.items():
            if value is not None:
                self.call("options_set", options, name.encode(), view(value))
        return options

    def accepts_size(self, size: int) -> bool:
        """Only the header knows sizeof(wgrid_options), but the library refuses a larger one."""
        plan = c_void_p()
        geometry = view(np.ones((1, 3))), view(1e9), self.field(1, 1e-5)
        status = self.dll.wgrid_plan_create(byref(plan), *geometry, self.options(size))
        self.dll.wgrid_plan_destroy(plan)
        return bool(status == 0)

    def info(self, plan: c_void_p, entry: Any = None) -> Info:
        """`entry` stands in for wgrid_info_entry."""
        entries: Info = {}
        value = View()
        for index in count():
            name = (entry or self.dll.wgrid_info_entry)(plan, index, byref(value))
            if name is None:
                break
            if value.type == STRING:
                entries[name.decode()] = ctypes.string_at(value.data).decode()
            else:
                row = list((c_double * (value.shape[0] * value.shape[1])).from_address(value.data))
                entries[name.decode()] = row[0] if len(row) == 1 else row
        return entries


class C(LocalSide):
    groups = (("adjoint",), ("kept_adjoint", "normal"), ("forward",), ("kept_forward",))

    def __init__(self, problem: Problem, settings: Settings, library: Library) -> None:
        super().__init__(problem, settings)
        workload = problem.workload
        self.library = library
        self.plan = c_void_p()
        self.field = library.field(workload.npix, workload.pixsize)
        self.options = library.options(
            library.options_size,
            epsilon=settings.epsilon,
            nthreads=settings.threads,
            precision=workload.precision,
            do_wgridding=workload.do_wgridding,
            mask=self.mask,
            normal="convolution" if settings.convolves else None,
        )

    def call(self, operation: str) -> Timing:
        geometry = view(self.uvw), view(self.problem.freq)
        image, vis, dirty = view(self.image), view(self.vis), view(self.dirty)
        if keeps_plan(operation) and not self.plan:
            self.library.call("plan_create", byref(self.plan), *geometry, self.field, self.options)
        calls: dict[str, tuple[str, *tuple[Any, ...]]] = {
            "adjoint": ("vis2dirty", *geometry, vis, self.field, self.options, dirty),
            "forward": ("dirty2vis", *geometry, image, self.field, self.options, vis),
            "kept_adjoint": ("adjoint", self.plan, vis, dirty),
            "kept_forward": ("forward", self.plan, image, vis),
            "normal": ("normal", self.plan, image, dirty),
        }
        start = perf_counter()
        self.library.call(*calls[operation])
        return Timing(perf_counter() - start, stage_times(self.info()))

    def info(self) -> Info:
        return self.library.info(self.plan) if self.plan else {}

    def close(self) -> None:
        self.library.dll.wgrid_plan_destroy(self.plan)
        self.plan = c_void_p()
