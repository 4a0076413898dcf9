"""The Gumbel distribution of local scores by chance (Karlin and Altschul 1990), corrected for short sequences."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

_LEAST_SHARE = 0.05
_KNEE = 0.6  # past this fraction of a sequence's length, the correction levels off: some such alignments still fit


class Gumbel(NamedTuple):
    """Random sequences of lengths m and n have about k * m * n * exp(-rate * S) alignments that score S or more."""

    rate: float  # lambda
    k: float
    slope: float  # such an alignment has about slope * score + intercept letters
    intercept: float

    def share(self, length: int, score: float) -> float:
        """Return the fraction of a sequence's positions at which an alignment with this score has room to start."""
        taken = max(self.slope * score + self.intercept, 0) / max(length, 1)
        return 1 - taken if taken < _KNEE else max((1 - _KNEE) * math.exp((_KNEE - taken) / (1 - _KNEE)), _LEAST_SHARE)

    def log_expected(self, score: float, m: int, n: int) -> float:
        places = (max(m, 1) * self.share(m, score)) * (max(n, 1) * self.share(n, score))  # symmetric in m and n
        return math.log(self.k * places) - self.rate * score

    def bits(self, score: float) -> float:
        return (self.rate * score - math.log(self.k)) / math.log(2)


def fit(scores: Sequence[float], step: float, length: int, slope: float, intercept: float) -> Gumbel:
    """Fit the distribution by maximum likelihood to the best scores of random pairs of this length.

    Scores are counted in classes `step` wide. The lowest quarter is one class, since only the upper tail matters.
    """
    classes = sorted(math.floor(score / step + 1e-9) for score in scores)
    lowest = classes[len(classes) // 4]
    counts = Counter(max(each, lowest - 1) for each in classes)
    mean = sum(scores) / len(scores)
    spread = max(math.sqrt(sum((score - mean) ** 2 for score in scores) / len(scores)), step / 4)

    def law(rate: float, level: float) -> Gumbel:
        """Return the distribution in which exp(level) alignments are expected to reach the mean score."""
        plain = Gumbel(rate, 1, slope, intercept)
        return plain._replace(k=math.exp(min(level - plain.log_expected(mean, length, length), 700)))

    def likelihood(rate: float, level: float) -> float:
        own = law(rate, level)

        def cdf(number: int) -> float:
            log_expected = min(own.log_expected(number * step, length, length), 700)
            return math.exp(-math.exp(log_expected)) if number >= lowest else 0

        return sum(count * math.log(max(cdf(each + 1) - cdf(each), 1e-300)) for each, count in counts.items())

    def best_level(rate: float) -> float:
        return _maximise(lambda level: likelihood(rate, level), -3, 3)

    rough = math.pi / math.sqrt(6) / spread
    rate = _maximise(lambda rate: likelihood(rate, best_level(rate)), rough / 2, 2 * rough)
    return law(rate, best_level(rate))


def _maximise(function: Callable[[float], float], low: float, high: float) -> float:
    """Return where a function peaks between `low` and `high`, by golden-section search."""
    ratio = (math.sqrt(5) - 1) / 2
    left, right = high - ratio * (high - low), low + ratio * (high - low)
    at_left, at_right = function(left), function(right)
    for _ in range(16):
        if at_left < at_right:
            low, left, at_left = left, right, at_right
            at_right = function(right := low + ratio * (high - low))
        else:
            high, right, at_right = right, left, at_left
            at_left = function(left := high - ratio * (high - low))
    return (low + high) / 2
