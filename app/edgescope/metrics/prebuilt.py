"""A bundle ships its kernels compiled, for families of processors rather than for one model.

numba's own cache holds only on the machine and at the path where it was made. These files are
named by the kernel's source and signature, so they hold wherever the bundle is unpacked.
"""

import hashlib
import platform
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

FOLDER = Path(__file__).with_name("precompiled")
ANY_PROCESSOR = "generic"
_NEEDS = {
    "x86-64-v3": "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse4.1 sse4.2 ssse3",
    ANY_PROCESSOR: "",
}


def families() -> list[str]:
    """Name the families that a bundle built on this machine serves, as LLVM does."""
    return list(_NEEDS) if platform.machine().lower() in ("x86_64", "amd64") else [ANY_PROCESSOR]


def family_of(features: str) -> str:
    """Choose the fastest family for LLVM's list of a processor's features, such as '+avx,-fma'."""
    present = {each[1:] for each in features.split(",") if each.startswith("+")}
    return next(family for family, needs in _NEEDS.items() if present.issuperset(needs.split()))


@cache
def shared_digest() -> str:
    """Any kernel may hold code from these files, so a change of theirs outdates all kernels."""
    sources = (Path(__file__).with_name(name).read_bytes() for name in ("lanes.py", "lane_code.py"))
    return hashlib.sha256(b"".join(sources)).hexdigest()


def file_name(function: Callable[..., Any], signature: object) -> str:
    facts = (str(signature), numba.__version__, sys.implementation.cache_tag, platform.machine())
    source = Path(function.__code__.co_filename).read_bytes() + shared_digest().encode()
    return (
        f"{function.__name__}-{hashlib.sha256(source + repr(facts).encode()).hexdigest()[:16]}.nbc"
    )
