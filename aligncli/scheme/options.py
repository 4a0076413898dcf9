"""The scoring options as the user gave them, and the mode that they amount to."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from aligncli.errors import OptionError, choose
from aligncli.scheme.ends import FREE_ENDS, Ends
from aligncli.scheme.gaps import costs
from aligncli.scheme.matrices import blast
from aligncli.scheme.matrices import matrix as matrices
from aligncli.scheme.presets import PRESETS, preset_named
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.scheme import STRAND_SIGNS
from aligncli.scheme.weighing import Weighing, read_temperature

MODES = {
    "global": Ends(),
    "local": Ends(local=True),
    "semiglobal": Ends(a_start=True, a_end=True, b_start=True, b_end=True),
    "fit": Ends(a_start=True, a_end=True),
    "extend": Ends(extend=True),
}
STRANDS = tuple(STRAND_SIGNS)
CONVENTIONS = ("blast", "emboss")
MATRIX_ALPHABETS = ("dna", "rna", "protein")
ALPHABETS = (*MATRIX_ALPHABETS, "text")

GapOption = str | float | Callable[[int], float]


OPTIONS_USED = {  # the options that each gap model takes
    "affine": ("open", "extend", "convention"),
    "linear": ("extend",),
    "constant": ("open",),
    "log": ("open", "extend"),
    "formula": (),
}


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """The scoring options as the user gave them. An option that was left out is None."""

    mode: str | None = None
    free_ends: str | Iterable[str] | None = None
    strand: str | None = None
    distance: bool = False
    alphabet: str | None = None
    matrix: str | os.PathLike[str] | Any = None
    match: float | str | None = None
    mismatch: float | str | None = None
    gap: GapOption | None = None
    open: float | str | None = None
    extend: float | str | None = None
    convention: str | None = None
    letter_costs: str | Mapping[str, float] | None = None
    split_gaps: bool = False
    preset: str | None = None
    deletion: GapOption | None = None
    insertion: GapOption | None = None
    end_gap: GapOption | Sequence[GapOption] | Mapping[str, GapOption] | None = None
    intron: GapOption | None = None
    min_intron: int | None = None
    donor: str | Mapping[str, float] | None = None
    acceptor: str | Mapping[str, float] | None = None
    splice_strand: str | None = None
    circular: bool = False
    a_region: str | tuple[int, int] | None = None
    b_region: str | tuple[int, int] | None = None
    iupac: bool = False
    wildcard: str | None = None
    linear: bool = False
    translate: str | None = None
    codon: bool = False
    genetic_code: int | None = None
    stop: float | str | None = None
    frameshift: float | str | None = None
    confidence: bool = False
    temperature: float | str | None = None
    mea: bool = False
    itself: bool = False  # --self
    purpose: Purpose | None = None  # not an option: it comes from the output format

    def __post_init__(self) -> None:
        if isinstance(self.free_ends, Iterator):  # it is read more than once
            object.__setattr__(self, "free_ends", tuple(self.free_ends))

    @cached_property
    def loaded_matrix(self) -> matrices.Matrix:
        """The matrix that was given. It is read only once."""
        return load_matrix(self.matrix, self.preset)

    def to_save(self) -> dict[str, Any]:
        """Return the options that were given, with a matrix's scores in place of its source, which may not last."""
        given = {each.name: value for each in fields(self) if (value := getattr(self, each.name)) is not each.default}
        return given if self.matrix is None else given | {"matrix": self.loaded_matrix}

    def for_gaps(self, models: Iterable[GapOption]) -> list["Scoring"]:
        """Return the options for each gap model, with only the gap options that this model uses.

        An option that no model uses is kept, so that it is reported as an error.
        """
        each = [replace(self, gap=model) for model in models]
        if not each:
            return [self]
        used = {name for options in each for name in OPTIONS_USED[options.model]}
        unused: list[dict[str, Any]] = [dict.fromkeys(used - set(OPTIONS_USED[options.model])) for options in each]
        return [replace(options, **names) for options, names in zip(each, unused, strict=True)]

    def ends(self) -> Ends:
        mode = choose("--mode", self.mode or ("global" if self.free_ends else self._default_mode()), MODES)
        ends = MODES[mode]
        if self.free_ends:
            if mode != "global":
                raise OptionError(f"--free-ends goes with --mode global only, not with --mode {mode}.")
            names = self.free_ends.split(",") if isinstance(self.free_ends, str) else self.free_ends
            free = {choose("each of --free-ends", name.replace("_", "-"), FREE_ENDS) for name in names}
            ends = Ends(False, *(name in free for name in FREE_ENDS))
        if self.minimises and ends.allow_empty:
            cause = f"--mode {mode}" if mode != "global" else "these free ends"
            raise OptionError(
                f"--distance cannot go with {cause}: the empty alignment would always win. Try --mode fit."
            )
        return ends

    def weighing(self) -> Weighing | None:
        """Return how alignments are to be weighed, or None if no option asks for probabilities."""
        preset = preset_named(self.preset)
        mea = bool(self.mea) or preset.mea
        temperature = read_temperature(self.temperature)
        if not (self.confidence or mea):
            if temperature:
                raise OptionError("--temperature goes with --confidence or --mea.")
            return None
        own_scores = self.matrix is None and self.match is None and self.mismatch is None and not self.distance
        if own_scores:  # the preset's temperature is in the units of its own matrix
            temperature = temperature or preset.temperature
        option = "--mea" if self.mea else f"--preset {self.preset}" if preset.mea else "--confidence"
        return Weighing(option, mea, temperature)

    def _default_mode(self) -> str:
        """Choose the mode. A format that places B on A lets B be a part of A, unless end gaps have a price."""
        if mode := preset_named(self.preset).mode:
            return mode
        if self.itself:
            return "global" if self.minimises else "local"
        if self.codon or self.translate:
            return "global" if self.codon or self.minimises else "local"
        prices_ends = self.letter_costs or self.end_gap not in (None, "", {}, (), [])
        if not self.purpose or prices_ends or (self.purpose.distances and (self.minimises or self.is_text)):
            return "global"
        return "fit" if self.minimises else "semiglobal"

    @property
    def whole(self) -> str | None:
        """What all of B is together: a genome, a clone, or None if each record stands for itself."""
        return preset_named(self.preset).whole

    @property
    def types_mode(self) -> bool:
        return bool(self.mode or self.free_ends or self.itself)

    @property
    def may_translate(self) -> bool:
        """Whether only the sequences can tell if a side is translated, which would change the default mode."""
        preset = preset_named(self.preset)
        return not (self.alphabet or self.codon or self.translate or preset.mode or self.types_mode or self.minimises)

    @property
    def minimises(self) -> bool:
        return bool(self.distance) or preset_named(self.preset).distance

    @property
    def is_text(self) -> bool:
        return str(self.alphabet).strip().lower() == "text"

    @property
    def model(self) -> str:
        name = preset_named(self.preset).gap if self.gap is None else str(self.gap).strip().lower()
        return "log" if name == "convex" else name if name in costs.MODELS else "formula"


def load_matrix(source: Any, preset: str | None) -> matrices.Matrix:
    """Load a matrix. Under the preset blastp, a name means BLAST's version of that matrix."""
    if preset_named(preset) is PRESETS["blastp"] and isinstance(source, str) and source.upper() in blast.TABLES:
        return blast.table(source.upper())
    return matrices.load(source)
