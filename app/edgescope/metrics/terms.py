"""Protocols and the first page need these names, and must not wait for the metrics to load."""

from enum import StrEnum

BASIC = ("lzc", "k", "k_denoised", "lle", "mse", "pe", "mspe", "hurst", "fd_higuchi", "fd_katz")
"""These metrics are on offer whatever the protocol."""
MAIN = ("lzc", "k", "lle")
AVALANCHE_THRESHOLD, AVALANCHE_BIN = 2.0, 0.008  # In SD and seconds, as in Maschke et al.


class Per(StrEnum):
    """A value is computed from one of these, and each has one view in the window."""

    WINDOW = "window"
    STRETCH = "stretch"
    TRIALS = "trials"
