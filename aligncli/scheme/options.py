"""Checks the scoring options, and fills in presets and defaults."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from aligncli.errors import OptionError, choose, quoted, warn
from aligncli.numbers import exact, show
from aligncli.scheme import gaps
from aligncli.scheme import matrix as matrices
from aligncli.scheme.scheme import Ends, Scheme
from aligncli.scheme.statistics import expected_score
from aligncli.sequences.alphabet import LETTERS

FREE_ENDS = ("a-start", "a-end", "b-start", "b-end")
MODES = {
    "global": Ends(),
    "local": Ends(local=True),
    "semiglobal": Ends(a_start=True, a_end=True, b_start=True, b_end=True),
    "fit": Ends(a_start=True, a_end=True),
}
STRANDS = ("plus", "minus", "both")
CONVENTIONS = ("blast", "emboss")
ALPHABETS = ("dna", "rna", "protein")

Gap = str | float | Callable[[int], float]


class Preset(NamedTuple):
    mode: str = "global"
    open: float | None = None
    extend: float | None = None
    convention: str = "blast"
    alphabet: str | None = None
    match: int | None = None
    mismatch: int | None = None
    strand: str = "plus"
    distance: bool = False


PRESETS = {
    "needle": Preset("semiglobal", 10, 0.5, "emboss"),
    "water": Preset("local", 10, 0.5, "emboss"),
    "blastp": Preset("local", 11, 1, alphabet="protein"),
    "blastn": Preset("local", 5, 2, alphabet="dna", match=2, mismatch=-3, strand="both"),
    "edit": Preset("global", 0, 1, match=0, mismatch=1, distance=True),
}

# Open and extend of each model, by what scores the letter pairs.
_DEFAULTS = {
    "protein": {"affine": (11, 1), "linear": (0, 4), "constant": (12, 0), "log": (12, 3)},
    "dna": {"affine": (12, 4), "linear": (0, 4), "constant": (12, 0), "log": (12, 3)},
    "match": {"affine": (2, 1), "linear": (0, 1), "constant": (2, 0), "log": (2, 1)},
    "distance": {"affine": (0, 1), "linear": (0, 1), "constant": (2, 0), "log": (2, 1)},
}
_USES = {
    "affine": ("open", "extend", "convention"),
    "linear": ("extend",),
    "constant": ("open",),
    "log": ("open", "extend"),
    "formula": (),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The scoring options as the user gave them; None is one left out."""

    mode: str | None = None
    free_ends: str | Iterable[str] | None = None
    strand: str | None = None
    distance: bool = False
    alphabet: str | None = None
    matrix: str | os.PathLike[str] | Any = None
    match: float | str | None = None
    mismatch: float | str | None = None
    gap: Gap | None = None
    open: float | str | None = None
    extend: float | str | None = None
    convention: str | None = None
    letter_costs: str | Mapping[str, float] | None = None
    split_gaps: bool = False
    preset: str | None = None

    def for_gaps(self, models: Iterable[Gap]) -> list["Options"]:
        """One set for each gap model, with the gap options that it uses. One that none uses stays, as an error."""
        each = [replace(self, gap=model) for model in models]
        used = {name for options in each for name in _USES[options.model]}
        unused: list[dict[str, Any]] = [dict.fromkeys(used - set(_USES[options.model])) for options in each]
        return [replace(options, **names) for options, names in zip(each, unused, strict=True)]

    @property
    def minimises(self) -> bool:
        return bool(self.distance) or _preset(self.preset).distance

    @property
    def model(self) -> str:
        name = "affine" if self.gap is None else str(self.gap).strip().lower()
        return "log" if name == "convex" else name if name in gaps.MODELS else "formula"


class Recipe:
    """Checked options, which lack only the alphabet to be a scheme."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._preset = _preset(options.preset)
        self.distance = options.minimises
        self.strand = choose("--strand", options.strand or self._preset.strand, STRANDS)
        self._ends = self._read_ends()
        self._matrix = self._read_pairs()
        self._letter_costs = self._read_letter_costs()
        self._read_gap("match")  # so that a bad one is an error before any input is read

        self.alphabet = (self._matrix and self._matrix.alphabet) or self._preset.alphabet
        if options.alphabet is not None:
            self.alphabet = choose("--alphabet", options.alphabet, ALPHABETS).replace("rna", "dna")
        if self.alphabet:
            self._check_strand(self.alphabet)

    def scheme(self, alphabet: str) -> Scheme:
        self._check_strand(alphabet)
        protein = (self._preset.alphabet or alphabet) == "protein"
        matrix = self._matrix or matrices.load("BLOSUM62" if protein else "NUC.4.4")
        gap = self._read_gap("distance" if self.distance else matrix.alphabet or "match")
        if self._ends.local and (expected := expected_score(matrix, alphabet)) is not None and expected >= 0:
            warn(
                f"the expected score of a random pair is {expected:.3g}, which is not negative. "
                "Local alignments will tend to run from end to end, related or not."
            )
        strand = self.strand if alphabet == "dna" else "plus"
        split = bool(self._options.split_gaps)
        return Scheme(matrix, gap, self._ends, alphabet, strand, self.distance, self._letter_costs, split)

    def _check_strand(self, alphabet: str) -> None:
        if alphabet != "dna" and self.strand != "plus" and self._options.strand:
            raise OptionError(f"--strand {self.strand} is for nucleotides. If these are, add --alphabet dna.")

    def _read_ends(self) -> Ends:
        options = self._options
        mode = choose("--mode", options.mode or ("global" if options.free_ends else self._preset.mode), MODES)
        ends = MODES[mode]
        if options.free_ends:
            if mode != "global":
                raise OptionError(f"--free-ends goes with --mode global only, not with --mode {mode}.")
            names = options.free_ends.split(",") if isinstance(options.free_ends, str) else options.free_ends
            free = {choose("each of --free-ends", name.replace("_", "-"), FREE_ENDS) for name in names}
            ends = Ends(False, *(name in free for name in FREE_ENDS))
        if self.distance and ends.allow_empty:
            cause = f"--mode {mode}" if mode != "global" else "these free ends"
            raise OptionError(
                f"--distance cannot go with {cause}: the empty alignment would always win. Try --mode fit."
            )
        return ends

    def _read_pairs(self) -> matrices.Matrix | None:
        options, preset = self._options, self._preset
        typed = options.match is not None or options.mismatch is not None
        if options.matrix is not None:
            if typed:
                raise OptionError("give --matrix, or --match and --mismatch, but not both.")
            matrix = matrices.load(options.matrix)
            if self.distance and matrix.name in matrices.BUNDLED:
                warn(f"{matrix.name} holds similarities, so --distance finds the least similar alignment.")
            return matrix
        if not (typed or self.distance or preset.match is not None):
            return None
        fallback = (0, 1) if self.distance else (1, -1) if preset.match is None else (preset.match, preset.mismatch)
        match, mismatch = self._number("match", fallback[0]), self._number("mismatch", fallback[1])
        if mismatch > 0 and not self.distance:
            warn(
                f"--mismatch {show(mismatch)} rewards mismatches. For a penalty, write --mismatch -{show(mismatch)}; "
                "to minimise costs, add --distance."
            )
        return matrices.uniform(match, mismatch)

    def _number(self, name: str, default: float | None) -> Fraction:
        value = getattr(self._options, name)
        return read_number(f"--{name}", default if value is None else value)

    def _read_gap(self, pairs: str) -> gaps.GapCost:
        options, preset, model = self._options, self._preset, self._options.model
        convention = choose("--convention", options.convention or preset.convention, CONVENTIONS)
        given = {"open": options.open, "extend": options.extend, "convention": options.convention}
        for name, value in given.items():
            if value is not None and name not in _USES[model] and (name != "convention" or convention != "blast"):
                users = " or ".join(other for other, uses in _USES.items() if name in uses)
                used = "a gap formula" if model == "formula" else f"--gap {model}"
                raise OptionError(f"--{name} is not used by {used}. Drop it, or choose --gap {users}.")
        if model == "formula":
            return gaps.from_function(options.gap) if callable(options.gap) else gaps.from_formula(str(options.gap))

        from_preset = model == "affine" and preset.open is not None
        defaults = (preset.open, preset.extend) if from_preset else _DEFAULTS[pairs][model]
        opening, extend = abs(self._number("open", defaults[0])), abs(self._number("extend", defaults[1]))
        if model == "affine":
            reading = convention if options.open is not None else preset.convention
            return gaps.affine(opening, extend, emboss=reading == "emboss")
        if model == "log":
            return gaps.logarithmic(opening, extend)
        return gaps.linear(extend) if model == "linear" else gaps.constant(opening)

    def _read_letter_costs(self) -> dict[str, Fraction]:
        given = self._options.letter_costs
        if not given:
            return {}
        if self._ends != Ends():
            raise OptionError("--letter-costs needs global mode, without free ends.")
        items = given.items() if isinstance(given, Mapping) else [_item(text) for text in given.split(",")]
        costs: dict[str, Fraction] = {}
        for letter, cost in items:
            if letter.upper() not in tuple(LETTERS) or letter.upper() in costs:
                raise OptionError(f"--letter-costs: {quoted(letter)} is not a letter, or is listed twice.")
            costs[letter.upper()] = abs(read_number(f"--letter-costs {letter}", cost))
        return costs


def _preset(name: str | None) -> Preset:
    return Preset() if name is None else PRESETS[choose("--preset", name, PRESETS)]


def _item(text: str) -> tuple[str, str]:
    if found := re.fullmatch(r"\s*(\S+?)\s*=(.*)", text):
        return found[1], found[2]
    raise OptionError(f"--letter-costs takes a list such as A=1,C=2, and {quoted(text)} does not fit.")


def read_number(option: str, value: object) -> Fraction:
    try:
        return exact(value)
    except ValueError as problem:
        hint = " Write decimals with a point." if "," in str(value) else ""
        raise OptionError(f"{option}: {quoted(str(value))} {problem}.{hint}") from None
