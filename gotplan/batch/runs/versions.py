"""The software and the machine that results come from."""

import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import psutil

from gotplan.solving.limits import available_cores

_PACKAGES = ("gotplan", "highspy", "ortools", "pyomo", "numba", "numpy", "scipy", "shapely")


@cache
def versions() -> dict[str, str]:
    """The versions of the packages that a run's result depends on."""
    return {package: _version(package) for package in _PACKAGES}


def machine() -> dict[str, str | int | float]:
    """What a reader needs in order to judge times."""
    return {
        "processor": _processor(),
        "cores": available_cores(),
        "memory_gb": round(psutil.virtual_memory().total / 1e9, 1),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
    }


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
