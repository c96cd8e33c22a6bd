"""Alnes et al. compress the envelope of the joined trials, and compare it with random copies."""

from fractions import Fraction
from functools import partial

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.complexity.compression import COPIES, above_median
from edgescope.metrics.kernel import kernel
from edgescope.metrics.metric import ALNES, Metric
from edgescope.metrics.outcome import Outcome, Trials
from edgescope.metrics.plots import Explanation, histogram
from edgescope.metrics.terms import Per

_RATE = 1024  # Words per sample depend on the rate, so the paper's is used whatever the protocol's.


def against_shuffled(trials: Trials) -> Outcome:
    own = []
    for channel in range(count := trials.samples.shape[1]):
        trials.progress(channel / count)
        spectrum, length = _joined_spectrum(trials, channel)
        own.append(_words_of_envelope(spectrum, length))
    # A split at the median leaves half the bits set, so one set of copies serves every channel.
    bits, random = np.arange(length) % 2, np.random.default_rng(0)
    copies = [lz78_words(random.permutation(bits)) for _ in range(COPIES)]
    return _outcome(np.array(own, float), np.array([copies], float))


def against_phase_randomised(trials: Trials) -> Outcome:
    own, copies = [], []
    for channel in range(count := trials.samples.shape[1]):
        trials.progress(channel / count)
        spectrum, length = _joined_spectrum(trials, channel)
        own.append(_words_of_envelope(spectrum, length))
        random, words = np.random.default_rng(0), []
        for _ in range(COPIES):
            phases = np.float32(2 * np.pi) * random.random(len(spectrum), np.float32)
            turned = spectrum * (np.cos(phases) + 1j * np.sin(phases))
            words.append(_words_of_envelope(turned, length))
        copies.append(words)
    return _outcome(np.array(own, float), np.array(copies, float))


@kernel
def lz78_words(bits: Ints) -> int:
    """Parse as Ziv and Lempel (1978) do: each word is an earlier one and one more bit."""
    longer = np.zeros((len(bits) + 1, 2), np.int32)
    word = count = 0
    for bit in bits:
        if longer[word, bit]:
            word = longer[word, bit]
        else:
            count += 1
            longer[word, bit] = count
            word = 0
    return count


def _joined_spectrum(trials: Trials, channel: int) -> tuple[np.ndarray, int]:
    """Return the one-sided spectrum of a channel's trials end to end, and their length."""
    from scipy import fft
    from scipy.signal import resample_poly

    up, down = (Fraction(_RATE) / Fraction(trials.rate)).limit_denominator(2000).as_integer_ratio()
    # With the default window, an offset leaves a ripple that crosses the median.
    rows, window = trials.samples[:, channel], ("kaiser", 10)
    joined = resample_poly(rows, up, down, axis=1, window=window, padtype="line").ravel()
    # Dropping a few last samples makes the many transforms several times as fast.
    joined = joined[: next(n for n in range(len(joined), 0, -1) if fft.next_fast_len(n) == n)]
    return fft.rfft((joined - joined.mean()).astype(np.float32)), len(joined)


def _words_of_envelope(spectrum: np.ndarray, length: int) -> int:
    """Without its negative frequencies, a spectrum is that of the analytic signal."""
    from scipy import fft

    return lz78_words(above_median(abs(fft.ifft(spectrum, length))))


def _outcome(own: Floats, copies: Floats) -> Outcome:
    plot = histogram("The copies, and the signal", "words", copies.mean(axis=0), own.mean())
    facts = (
        f"A channel has {own.mean():.0f} words on average, against {copies.mean():.0f} in "
        f"{COPIES} copies (seed 0). Compare only equal numbers of trials."
    )
    return Outcome(own / copies.mean(axis=1), Explanation([plot], facts))


_Envelope = partial(Metric, source=ALNES, per=Per.TRIALS)
METRICS = (
    _Envelope(
        id="lz_envelope_shuffled",
        name="LZ of the envelope against shuffled copies",
        short_name="LZc, trials",
        usual_range=(0.15, 0.35),
        meaning="How varied the amplitude of the trials is, as a share of a random order.",
        function=against_shuffled,
    ),
    _Envelope(
        id="lz_envelope_phase",
        name="LZ of the envelope against phase-randomised copies",
        short_name="LZcN, trials",
        usual_range=(0.7, 1.0),
        meaning="How varied the amplitude of the trials is, against noise with their spectrum.",
        function=against_phase_randomised,
    ),
)
