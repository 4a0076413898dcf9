"""The options that turn scores into probabilities: each alignment has the weight exp(score / temperature)."""

import math
from typing import NamedTuple

from aligncli.errors import OptionError, quoted
from aligncli.numbers import read_number
from aligncli.scheme.matrices.statistics import statistics
from aligncli.scheme.scheme import Scheme

# The default temperature times the matrix's lambda. `python -m benchmarks.accuracy fit` shows how others fare.
CALIBRATED = {"protein": 0.8, "dna": 0.65}


class Weighing(NamedTuple):
    option: str  # that which asked for it, as messages name it
    mea: bool = False
    temperature: float | None = None  # None stands for the scheme's default

    def temperature_for(self, scheme: Scheme) -> float:
        return self.temperature or default_temperature(scheme)


def read_temperature(given: float | str | None) -> float | None:
    if given is None:
        return None
    temperature = float(read_number("--temperature", given))
    if temperature <= 0 or isinstance(given, bool):
        raise OptionError(f"--temperature takes a number above 0, in units of the score, not {quoted(str(given))}.")
    return temperature


def default_temperature(scheme: Scheme) -> float:
    """Return the calibrated temperature, to three digits. Raises `OptionError` if the scores are no log-odds."""
    if scheme.distance:
        reason = "a distance has no scale of probability"
    elif scheme.is_text:
        reason = "the letters of text have no known frequencies"
    elif bits := statistics(scheme.matrix, scheme.alphabet).bits_per_unit:
        return float(f"{CALIBRATED[scheme.alphabet] / (bits * math.log(2)):.3g}")
    else:
        reason = "that takes a score for all usual letters, with some above 0 and a mean below 0"
    raise OptionError(f"these scores give no default temperature: {reason}. Give one, such as --temperature 0.5.")
