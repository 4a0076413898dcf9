"""Fits affine, two-piece and log gap costs to counts of gaps by maximum likelihood, and chooses among them.

Scores are log-odds with the scale lambda, so a cost g says that, after a pair of residues, a gap of length k in a given
row is exp(-lambda * g(k)) times as likely as another pair. The lengths settle the shape of g, and the rate of gaps its
constant. Each shape is a sum of terms in k with unknown slopes, in which the log-likelihood is concave.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from aligncli.errors import AlignError, OptionError, printable, warn
from aligncli.explain.gap_counts import GapCounts
from aligncli.scheme.matrices.statistics import statistics
from aligncli.scheme.scheme import Scheme

FEWEST_GAPS = 20  # with fewer, no model is named
STRONG_EVIDENCE = 6  # a difference in BIC, which stands for odds of 20 to 1
_EXACT_LENGTHS = 1000  # past this, sums over all lengths are taken in steps of 1%
_BIN_STARTS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, *(x * 10**power for power in range(2, 12) for x in (1, 2, 5)))
_BENDS = 60  # the lengths that are tried for the bend of a two-piece cost, in each of two rounds

_Numbers = NDArray[numpy.float64]
_Terms = Callable[[_Numbers], list[_Numbers]]


class LengthBin(NamedTuple):
    shortest: int
    longest: int
    gaps: int


class FittedCost(NamedTuple):
    model: str  # affine, two-piece or log
    formula: str  # as --gap takes it
    pieces: list[tuple[float, float]]  # the opening and extension cost of each, rounded as in the formula
    parameters: int
    log_likelihood: float  # of the lengths
    bic: float  # the Bayesian information criterion. Less is better
    expected: list[float]  # the gaps in each bin


class GapFit(NamedTuple):
    counts: GapCounts
    scores: str  # the matrix's name
    scale: float  # lambda, in nats for each unit of score
    bins: list[LengthBin]
    costs: list[FittedCost]
    best: FittedCost
    doubt: str | None  # why the data do not tell the models apart, if they do not


class _Curve(NamedTuple):
    """A distribution of lengths: ln P(k) = -(constant + the sum of slope * term(k))."""

    terms: _Terms
    slopes: list[float]
    constant: float
    log_likelihood: float


def scale_of(scheme: Scheme) -> float:
    """Return the lambda of a scheme's scores. Raises `OptionError` if they have none."""
    if scheme.distance:
        raise OptionError("a gap cost is fitted to log-odds scores, and a distance has none. Drop --preset.")
    found, name = statistics(scheme.matrix, scheme.alphabet), printable(scheme.matrix.name)
    if found.bits_per_unit:
        return found.bits_per_unit * math.log(2)
    if found.expected is None:
        reason = f"they lack some of the usual {'bases' if scheme.alphabet == 'dna' else 'amino acids'}"
    elif found.expected >= 0:
        reason = f"a random pair scores {found.expected:.3g} on average, which is not negative"
    else:
        reason = "no pair scores above 0"
    raise OptionError(
        f"the scores ({name}) give a gap cost no scale: {reason}. Choose another --matrix, or --match and --mismatch."
    )


def fit_gaps(counts: GapCounts, scores: str, scale: float) -> GapFit:
    """Fit each model on the scale `scale`, and choose one. Raises `AlignError` if the counts allow no fit."""
    if not (counts.gaps and counts.opened):
        raise AlignError(
            "there are too few gaps to fit a cost: the alignments have none between two pairs of residues. "
            "End gaps do not count."
        )
    if counts.opened >= 2 * counts.continued:
        raise AlignError("the alignments have a gap after nearly every pair of residues, so a gap would cost nothing.")
    if counts.gaps >= FEWEST_GAPS and sum(n for k, n in counts.lengths.items() if k % 3 == 0) > 0.7 * counts.gaps:
        warn("most gaps are whole codons, which none of these costs describes. For coding sequences, see --codon.")

    lengths, bins = _Lengths(counts), _bins(counts)
    opening = math.log(2 * counts.continued / counts.opened)  # a gap is in either of two rows

    def cost(model: str, curve: _Curve, pieces: Sequence[tuple[float, float]]) -> FittedCost:
        scaled = [(round((opening + curve.constant + x) / scale, _decimals(scale)), y / scale) for x, y in pieces]
        rounded = [(x + 0.0, float(f"{y:.3g}")) for x, y in scaled]
        parameters = 2 * len(pieces)
        bic = parameters * math.log(counts.gaps) - 2 * curve.log_likelihood
        expected = [counts.gaps * share for share in lengths.shares(curve, bins)]
        return FittedCost(model, _formula(model, rounded), rounded, parameters, curve.log_likelihood, bic, expected)

    line, power = lengths.fit(lambda k: [k]), lengths.fit(lambda k: [numpy.log(k)])
    bend, bent = _fit_two_pieces(lengths)
    late, extra = bent.slopes
    affine, log = cost("affine", line, [(0, line.slopes[0])]), cost("log", power, [(0, power.slopes[0])])
    two_piece = cost("two-piece", bent, [(0, late + extra), (extra * bend, late)])
    return GapFit(counts, scores, scale, bins, [affine, two_piece, log], *_choose(counts, affine, two_piece, log))


def _choose(
    counts: GapCounts, affine: FittedCost, two_piece: FittedCost, log: FittedCost
) -> tuple[FittedCost, str | None]:
    """Return the best cost, and any reason to doubt it. Two pieces are chosen only on strong evidence."""
    best, other = sorted((affine, log), key=lambda cost: cost.bic)
    if counts.gaps < FEWEST_GAPS:
        return best, f"that takes at least {FEWEST_GAPS}, and often a few hundred"
    if len(counts.lengths) < 3:
        return best, "that takes gaps of at least three lengths"
    if best.bic - two_piece.bic >= STRONG_EVIDENCE:
        return two_piece, None
    return best, "affine and log fit about as well" if other.bic - best.bic < STRONG_EVIDENCE else None


def _longest_possible(counts: GapCounts) -> int:
    """Return the length at which all distributions are cut off.

    Rows with very long gaps seldom get into a trusted alignment, so their absence is no evidence against a long tail.
    The cut lies past the longest gap, and the further the fewer gaps there are to place it by.
    """
    return min(math.ceil(max(counts.lengths) * (1 + FEWEST_GAPS / counts.gaps)), counts.longest_row)


class _Lengths:
    """The lengths that were seen, and all that could have been."""

    def __init__(self, counts: GapCounts) -> None:
        # If all gaps have length 1, the likeliest slope is infinite. Half a gap of length 2 keeps it finite.
        seen = {**counts.lengths, 2: 0.5} if max(counts.lengths) == 1 else counts.lengths
        self.seen, self._counts = numpy.array(list(seen), float), numpy.array(list(seen.values()), float)
        end = _longest_possible(counts) + 1
        starts = {*range(1, min(_EXACT_LENGTHS, end)), *(start for start in _BIN_STARTS if start < end), end}
        starts |= {int(_EXACT_LENGTHS * 1.01**n) for n in range(int(math.log(end / _EXACT_LENGTHS, 1.01)))}
        edges = numpy.array(sorted(starts), float)
        self._possible, self._log_widths = (edges[:-1] + edges[1:] - 1) / 2, numpy.log(numpy.diff(edges))

    def fit(self, terms: _Terms) -> _Curve:
        """Find the likeliest slopes of these terms, none of them negative, by Newton's method."""
        values = numpy.array(terms(self._possible))
        means = numpy.array(terms(self.seen)) @ self._counts / self._counts.sum()

        def evaluate(slopes: _Numbers) -> tuple[float, float, _Numbers]:
            logs = self._log_widths - slopes @ values
            weights = numpy.exp(logs - logs.max())
            constant = float(logs.max() + math.log(weights.sum()))
            return -float(slopes @ means) - constant, constant, weights / weights.sum()

        slopes = numpy.zeros(len(means))
        slopes[0] = 1 / (1 + means[0])
        likelihood, constant, shares = evaluate(slopes)
        for _ in range(100):
            expected = values @ shares
            gradient, centred = expected - means, values - expected[:, None]
            free = (slopes > 0) | (gradient > 0)
            step = numpy.zeros(len(means))
            step[free] = numpy.linalg.pinv((centred[free] * shares) @ centred[free].T) @ gradient[free]
            if step @ gradient < 1e-12:
                break
            for halvings in range(40):
                trial = numpy.maximum(slopes + step / 2**halvings, 0)
                if (found := evaluate(trial))[0] > likelihood:
                    slopes, (likelihood, constant, shares) = trial, found
                    break
            else:
                break
        return _Curve(terms, slopes.tolist(), constant, likelihood * float(self._counts.sum()))

    def shares(self, curve: _Curve, bins: Sequence[LengthBin]) -> list[float]:
        """Return the probability of each bin."""
        possible = self._possible
        each = numpy.exp(self._log_widths - curve.constant - numpy.array(curve.slopes) @ curve.terms(possible))
        return [float(each[(possible >= low) & (possible <= high)].sum()) for low, high, _ in bins]


def _fit_two_pieces(lengths: _Lengths) -> tuple[float, _Curve]:
    """Return the likeliest bend and its curve. The slopes are that after the bend, and what is added before it."""

    def fitted(bend: float) -> tuple[float, _Curve]:
        return bend, lengths.fit(lambda k: [k, numpy.minimum(k, bend)])

    low, high = 2.0, max(float(lengths.seen.max()) - 1, 2.0)
    for _ in range(2):
        bends = sorted(set(numpy.geomspace(low, high, _BENDS).tolist()))
        fits = list(map(fitted, bends))
        best = max(range(len(fits)), key=lambda index: fits[index][1].log_likelihood)
        low, high = bends[max(best - 1, 0)], bends[min(best + 1, len(bends) - 1)]
    return fits[best]


def _bins(counts: GapCounts) -> list[LengthBin]:
    """Gather the lengths into bins that grow wider, up to that of the longest gap."""
    spans = [(low, min(end - 1, _longest_possible(counts))) for low, end in pairwise(_BIN_STARTS)]
    return [
        LengthBin(low, high, sum(n for k, n in counts.lengths.items() if low <= k <= high))
        for low, high in spans
        if low <= max(counts.lengths)
    ]


def _decimals(scale: float) -> int:
    """Return the decimals that give an opening cost to a twentieth of a nat or better."""
    return max(math.ceil(math.log10(10 * scale)), 0)


def _formula(model: str, pieces: Sequence[tuple[float, float]]) -> str:
    def text(number: float) -> str:
        return numpy.format_float_positional(number, trim="-")

    term = "ln(k)" if model == "log" else "k"
    parts = list(dict.fromkeys(text(x) + f" + {text(y)}*{term}" * bool(y) for x, y in pieces))
    return parts[0] if len(parts) == 1 else f"min({', '.join(parts)})"
