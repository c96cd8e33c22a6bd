"""Each metric computed by the library that defines it. Slow to import and to run."""

import neurokit2 as nk
import numpy as np
from edgeofpy.chaos import chaos_pipeline, minmaxsig

from edgescope.arrays import Floats
from edgescope.metrics.undefined import Undefined


def lzc(signal: Floats) -> float:
    return nk.complexity_lempelziv(signal)[0]


def k(slow: Floats) -> float:
    state = np.random.get_state()
    try:
        value = chaos_pipeline(slow)
    finally:
        np.random.set_state(state)  # edgeofpy reseeds the caller's generator.
    if np.isnan(value):
        raise Undefined(f"edgeofpy gives no value for {len(minmaxsig(slow))} extrema")
    return value


def lle(signal: Floats) -> float:
    return nk.complexity_lyapunov(signal)[0]


def mse(signal: Floats) -> float:
    return nk.entropy_multiscale(signal)[0]


def pe(signal: Floats) -> float:
    return nk.entropy_permutation(signal)[0]


def mspe(signal: Floats) -> float:
    return nk.entropy_multiscale(signal, method="MSPEn")[0]


def hurst(signal: Floats) -> float:
    return nk.fractal_hurst(signal)[0]


def fd_higuchi(signal: Floats) -> float:
    return nk.fractal_higuchi(signal, k_max=10)[0]


def fd_katz(signal: Floats) -> float:
    return nk.fractal_katz(signal)[0]
