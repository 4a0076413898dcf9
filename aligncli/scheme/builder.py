"""Checks the scoring options, fills in presets and defaults, and makes their scheme."""

import contextlib
import copy
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from aligncli.errors import AlignError, AlignWarning, OptionError, choose, printable, quoted, warn
from aligncli.numbers import read_number, show
from aligncli.scheme import translation
from aligncli.scheme.ends import Ends
from aligncli.scheme.gaps import costs
from aligncli.scheme.gaps.positional import GapSpelling
from aligncli.scheme.gaps.positional_options import read_positional
from aligncli.scheme.matrices import blast
from aligncli.scheme.matrices import matrix as matrices
from aligncli.scheme.matrices.statistics import expected_score
from aligncli.scheme.options import ALPHABETS, CONVENTIONS, MODES, OPTIONS_USED, STRANDS, Scoring, load_matrix
from aligncli.scheme.presets import PRESETS, preset_named
from aligncli.scheme.purpose import Purpose
from aligncli.scheme.regions import read_region
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import (
    LETTERS,
    TRANSLATED,
    encode,
    first_of_other_kind,
    first_records,
    looks_like_bases,
)
from aligncli.sequences.record import Record

# The default opening and extension costs of each gap model, by how pairs of residues are scored.
_DEFAULTS = {
    "protein": {"affine": (11, 1), "linear": (0, 4), "constant": (12, 0), "log": (12, 3)},
    "dna": {"affine": (12, 4), "linear": (0, 4), "constant": (12, 0), "log": (12, 3)},
    "match": {"affine": (2, 1), "linear": (0, 1), "constant": (2, 0), "log": (2, 1)},
    "distance": {"affine": (0, 1), "linear": (0, 1), "constant": (2, 0), "log": (2, 1)},
}
_GAP_OPTIONS = ("gap", "open", "extend", "convention", "letter_costs", "deletion", "insertion", "end_gap", "intron")


class SchemeBuilder:
    """Checks the scoring options before any input is read, and makes their scheme once the alphabet is known."""

    def __init__(self, options: Scoring) -> None:
        self.options = options
        self._preset = preset_named(options.preset)
        self.distance = options.minimises
        choose("--strand", self._strand, STRANDS)
        if options.is_text:
            self._check_text()
        self._ends = options.ends()
        self.weighing = options.weighing()
        self._regions = read_region("--a-region", options.a_region), read_region("--b-region", options.b_region)
        if options.circular and self._regions[0]:
            raise OptionError("--circular cannot go with --a-region: a part of a circle is no circle.")
        if options.circular and options.linear:
            raise OptionError("give --circular or --linear, but not both.")
        self._wildcards = self._read_wildcards()
        self._matrix = self._read_pairs()
        self._letter_costs = self._read_letter_costs()
        self._matrix_gaps = self._read_matrix_gaps()
        gap = self._read_gap("match")  # so that a bad one is an error before any input is read
        self._positional = read_positional(options, self._ends, gap, self._preset.intron)

        self.alphabet = (self._matrix and self._matrix.alphabet) or self._preset.alphabet
        if options.alphabet is not None:
            self.alphabet = choose("--alphabet", options.alphabet, ALPHABETS).replace("rna", "dna")
        translation.read_translation(options, "a")  # so that a bad value is an error before any input is read
        if side := translation.typed_side(options):
            self._check_translated()
            self.alphabet = TRANSLATED[side]
        elif self.alphabet == "protein" and not (options.alphabet or self._preset.alphabet):
            self.alphabet = None  # a matrix for proteins serves a translated side too
        elif self.alphabet:
            self._check_strand(self.alphabet)
        own_scores = options.matrix is None and options.match is None and options.mismatch is None
        if own_scores and not side and self._preset.alphabet not in (None, self.alphabet):
            kind, other = ("nucleotides", "blastn") if self.alphabet == "dna" else ("proteins", "blastp")
            remedy = "--mea" if self._preset.mea else f"--preset {other}"
            warn(f"the scores of this preset are not for {kind}. For those, use {remedy}.")

    def for_purpose(self, purpose: Purpose | None) -> "SchemeBuilder":
        """Return the same options with the defaults of another format. Nothing is read or warned of again."""
        other = copy.copy(self)
        other.options = replace(self.options, purpose=purpose)
        other._ends = self._ends if self._matrix_gaps else other.options.ends()
        return other

    @property
    def _strand(self) -> str:
        options = self.options
        default = "both" if options.purpose and not options.is_text else "plus"
        return str(options.strand or self._preset.strand or default).strip().lower()

    @property
    def _chooses_mode(self) -> bool:
        """Whether the output format chooses the mode, since neither an option nor a preset does."""
        return bool(self.options.purpose) and not (self.options.types_mode or self._preset.mode)

    def may_go_local(self, scheme: Scheme) -> bool:
        """Return whether the scheme's mode is a format's default, which gives way where an end of B is foreign."""
        return self._chooses_mode and scheme.ends != Ends() and not (self.distance or scheme.translation)

    def on_circles(self, scheme: Scheme, circles: frozenset[str] | None = None) -> Scheme:
        """Return the scheme for references of which these are circles, or all if there are no `circles`."""
        if circles:
            return scheme.varied(circles=circles)
        # A circle has no end for B to hang over. The format does not choose the mode of a translated side.
        fits = self._chooses_mode and scheme.ends != Ends() and not scheme.translation
        return scheme.varied(circular=True, ends=MODES["fit"] if fits else scheme.ends)

    def check_records(self, a: Iterable[Record], b: Iterable[Record]) -> None:
        """Raise if a preset alone has settled the alphabet, and these records are of the other kind."""
        if not (self.alphabet and self.alphabet == self._preset.alphabet and self.options.alphabet is None):
            return
        if self._preset.whole:
            if protein := first_of_other_kind([*first_records(a), *first_records(b)], "dna"):
                raise AlignError(f"--preset {self.options.preset} is for DNA, but {quoted(protein.id)} is a protein.")
        elif not self._preset.mea:
            blast.refuse_other_alphabet(self.alphabet, a, b)
        elif records := next(filter(looks_like_bases, map(first_records, (a, b))), None):
            raise AlignError(
                f"--preset accurate is for two proteins, but {quoted(records[-1].id)} looks like nucleotides. "
                "For those, use --mea. If it is a protein, add --alphabet protein."
            )

    def alphabet_of(self, guess: Callable[[], str]) -> str:
        """Return the alphabet that the options settle, or else that which `guess` finds in the sequences."""
        if self.alphabet or not (self._matrix and self._matrix.alphabet):
            return self.alphabet or guess()
        with warnings.catch_warnings(), contextlib.suppress(AlignError):
            warnings.simplefilter("ignore", AlignWarning)
            if (found := guess()) in TRANSLATED.values():
                return found
        return self._matrix.alphabet

    def scheme(self, alphabet: str) -> Scheme:
        """Return the scheme for an alphabet, or for one of TRANSLATED."""
        options = self.options
        if side := next((side for side, kind in TRANSLATED.items() if kind == alphabet), None):
            return self._translated_scheme(side)
        if self._preset is PRESETS["protein2genome"]:
            raise OptionError(
                "--preset protein2genome needs DNA on one side and a protein on the other. "
                "If these are, name the DNA with --translate a or --translate b."
            )
        for name in ("stop", "frameshift"):
            if getattr(options, name) is not None:
                raise OptionError(f"--{name} is for a protein against DNA, or for --codon.")
        self._check_strand(alphabet)
        return self._scheme(alphabet)

    def _translated_scheme(self, side: str) -> Scheme:
        """Return the scheme for proteins, with the mode, the strands and the splice signals of a translated side."""
        self._check_translated()
        options, other = self.options, copy.copy(self)
        other.options = replace(options, purpose=None, translate=None if options.codon else side)
        other._ends = other.options.ends()
        gap = self._read_gap("match")
        other._positional = read_positional(other.options, other._ends, gap, self._preset.intron, translated=True)
        strand = str(options.strand or "both").strip().lower()
        if options.circular and side == "b":
            raise OptionError("--circular says that A is a circle, so A must be the DNA.")
        return other._scheme("protein").varied(translation=translation.read_translation(options, side), strand=strand)

    def _check_translated(self) -> None:
        if self.weighing:
            raise OptionError(
                f"{self.weighing.option} weighs pairs of single letters, so it is for two sequences of one kind, "
                "and not for a protein against DNA or for --codon."
            )
        if self._preset is PRESETS["cdna"]:
            raise OptionError("--preset cdna is for a transcript. For a protein, use --preset protein2genome.")
        if self._matrix_gaps or (self._matrix and self._matrix.alphabet == "dna") or self._preset.alphabet == "dna":
            raise OptionError("a protein against DNA needs scores for pairs of amino acids, such as BLOSUM62.")
        costs = GapSpelling(self._read_gap("match"), self._positional).costs
        translation.refuse_clashes(self.options, any(cost.has_places for cost in costs))

    def _scheme(self, alphabet: str) -> Scheme:
        protein = (self._preset.alphabet or alphabet) == "protein"
        default = self._preset.matrix or ("BLOSUM62" if protein else "NUC.4.4")
        matrix = self._matrix or load_matrix(default, self.options.preset)
        gap = self._read_gap(
            "distance" if self.distance else "match" if matrix.uniform else matrix.alphabet or alphabet
        )
        has_background = self._ends.local and alphabet != "text"
        if has_background and (expected := expected_score(matrix, alphabet)) is not None and expected >= 0:
            warn(
                f"the expected score of a random pair is {expected:.3g}, which is not negative. "
                "Local alignments will tend to run from end to end, related or not."
            )
        strand = self._strand if alphabet == "dna" else "plus"
        split = bool(self.options.split_gaps)
        a_costs, b_costs = self._matrix_gaps or (self._letter_costs, None)
        gap = costs.from_formula("0") if self._matrix_gaps else gap
        as_emboss = self._preset.convention == "emboss" and alphabet == "protein"  # there J, O and U score 0
        purpose, wildcards = self.options.purpose or Purpose(), self._wildcards
        if purpose.differences and not wildcards:
            wildcards = {"dna": "N", "protein": "X"}.get(alphabet, "")
        ends = Ends() if self._chooses_mode and purpose.distances and alphabet != "dna" else self._ends
        spelling = GapSpelling(gap, self._positional)
        gap, positional = spelling.simplified()
        scheme = Scheme(
            *(matrix, gap, spelling, ends, alphabet, strand, self.distance, a_costs, split, b_costs, as_emboss),
            positional=positional,
            a_region=self._regions[0],
            b_region=self._regions[1],
            iupac=bool(self.options.iupac),
            itself=self.options.itself,
            genetic_code=translation.read_code(self.options),
            masks_runs=bool(self.options.iupac) and "N" not in wildcards.upper(),
            wildcards=wildcards and "".join(LETTERS[code] for code in sorted({*encode(wildcards, alphabet)})),
        )
        return self.on_circles(scheme) if self.options.circular else scheme

    def _check_text(self) -> None:
        options, preset = self.options, self._preset
        scored = options.match is not None or options.mismatch is not None or preset.match is not None
        if options.matrix is not None:
            clash, reason = "--matrix", "text has no table of scores. Give --match and --mismatch"
        elif preset.alphabet:
            clash, reason = f"--preset {options.preset}", "its scores are for biological sequences. Try --preset edit"
        elif options.preset and not scored:
            clash, reason = f"--preset {options.preset} alone", "it scores by a matrix. Add --match and --mismatch"
        elif self._strand != "plus":
            clash, reason = f"--strand {self._strand}", "text has no reverse complement"
        elif options.letter_costs:
            clash, reason = "--letter-costs", "all letters of text cost the same"
        elif options.iupac or options.wildcard is not None:
            clash, reason = "--iupac" if options.iupac else "--wildcard", "letters of text are only equal or not"
        else:
            return
        raise OptionError(f"--alphabet text cannot go with {clash}: {reason}.")

    def _check_strand(self, alphabet: str) -> None:
        if alphabet != "dna" and self.options.iupac:
            raise OptionError("--iupac is for nucleotides. If these are, add --alphabet dna.")
        if alphabet != "dna" and self._positional and self._positional.introns:
            raise OptionError("introns are for nucleotides. If these are, add --alphabet dna.")
        if alphabet != "dna" and self._strand != "plus" and self.options.strand:
            remedy = "use --preset blastn, not blastp" if self._preset.alphabet == "protein" else "add --alphabet dna"
            raise OptionError(f"--strand {self._strand} is for nucleotides. If these are, {remedy}.")

    def _read_wildcards(self) -> str:
        given = self.options.wildcard
        letters = "" if given is None else re.sub(r"[\s,]", "", str(given))
        if given is not None and not re.fullmatch(r"[A-Za-z*?]+", letters):
            raise OptionError(f"--wildcard takes letters, such as N or X, not {quoted(str(given))}.")
        return letters

    def _read_pairs(self) -> matrices.Matrix | None:
        options, preset = self.options, self._preset
        typed = options.match is not None or options.mismatch is not None
        if options.matrix is not None:
            if typed:
                raise OptionError("give --matrix, or --match and --mismatch, but not both.")
            matrix = options.loaded_matrix
            if self.distance and matrix.name in matrices.BUNDLED:
                warn(f"{matrix.name} holds similarities, so --distance finds the least similar alignment.")
            return matrix
        if not (typed or self.distance or options.is_text or preset.match is not None):
            return None
        fallback = (0, 1) if self.distance else (1, -1) if preset.match is None else (preset.match, preset.mismatch)
        match, mismatch = self._number("match", fallback[0]), self._number("mismatch", fallback[1])
        if mismatch > 0 and not self.distance:
            warn(
                f"--mismatch {show(mismatch)} rewards mismatches. For a penalty, write --mismatch -{show(mismatch)}; "
                "to minimise costs, add --distance."
            )
        if preset is PRESETS["blastn"] and not self.distance and str(options.alphabet).strip().lower() != "protein":
            return blast.nucleotide_scores(match, mismatch)
        return matrices.uniform(match, mismatch)

    def _read_matrix_gaps(self) -> tuple[dict[str, Fraction], dict[str, Fraction]] | None:
        """Return the costs of A's and of B's gapped residues, if the matrix's `-` entries are to price the gaps."""
        if not (self._matrix and self._matrix.gapped):
            return None
        options, entries = self.options, f"the '-' entries of the matrix {printable(self._matrix.name)}"
        typed = [name for name in _GAP_OPTIONS if getattr(options, name) not in (None, "", {}, ())]
        if typed:
            warn(f"{entries} are unused, because --{typed[0].replace('_', '-')} prices the gaps.")
            return None
        if self._chooses_mode:
            self._ends = Ends()
        if self._ends != Ends():
            warn(f"{entries} are unused: they price gaps only in global mode, without free ends.")
            return None
        sign = 1 if self.distance else -1
        costs = [{letter: sign * score for letter, score in side.items()} for side in self._matrix.gapped]
        if any(cost < 0 for side in costs for cost in side.values()):
            penalty = "positive under --distance" if self.distance else "negative, as for a mismatch"
            warn(f"some of {entries} reward gaps. A penalty there is {penalty}.")
        return costs[0], costs[1]

    def _number(self, name: str, default: float | None) -> Fraction:
        value = getattr(self.options, name)
        return read_number(f"--{name}", default if value is None else value)

    def _read_gap(self, pairs: str) -> costs.GapCost:
        options, preset, model = self.options, self._preset, self.options.model
        convention = choose("--convention", options.convention or preset.convention, CONVENTIONS)
        given = {"open": options.open, "extend": options.extend, "convention": options.convention}
        for name, value in given.items():
            if (
                value is not None
                and name not in OPTIONS_USED[model]
                and (name != "convention" or convention != "blast")
            ):
                users = " or ".join(other for other, uses in OPTIONS_USED.items() if name in uses)
                used = "a gap formula" if model == "formula" else f"--gap {model}"
                raise OptionError(f"--{name} is not used by {used}. Drop it, or choose --gap {users}.")
        if model == "formula":
            return costs.read(preset.gap if options.gap is None else options.gap)

        from_preset = model == "affine" and preset.open is not None
        defaults = (preset.open, preset.extend) if from_preset else _DEFAULTS[pairs][model]
        opening, extend = abs(self._number("open", defaults[0])), abs(self._number("extend", defaults[1]))
        reading = convention if options.open is not None else preset.convention
        return costs.named(model, opening, extend, emboss=reading == "emboss")

    def _read_letter_costs(self) -> dict[str, Fraction]:
        given = self.options.letter_costs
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


def _item(text: str) -> tuple[str, str]:
    if found := re.fullmatch(r"\s*(\S+?)\s*=(.*)", text):
        return found[1], found[2]
    raise OptionError(f"--letter-costs takes a list such as A=1,C=2, and {quoted(text)} does not fit.")
