"""The presets: sets of scoring options that have a name."""

from typing import NamedTuple

from aligncli.errors import choose


class Preset(NamedTuple):
    mode: str | None = None  # without a mode or strand of its own, a preset takes those of the format
    open: float | None = None
    extend: float | None = None
    convention: str = "blast"
    alphabet: str | None = None
    matrix: str | None = None
    match: int | None = None
    mismatch: int | None = None
    strand: str | None = None
    distance: bool = False
    intron: str | None = None
    gap: str = "affine"
    mea: bool = False
    temperature: float | None = None
    whole: str | None = None  # "genome" or "clone", if all of B together is one thing, on which there is a report


PRESETS = {
    "needle": Preset("semiglobal", 10, 0.5, "emboss"),
    "water": Preset("local", 10, 0.5, "emboss"),
    "blastp": Preset("local", 11, 1, alphabet="protein"),
    "blastn": Preset("local", 5, 2, alphabet="dna", match=2, mismatch=-3, strand="both"),
    "edit": Preset(None, 0, 1, match=0, mismatch=1, distance=True),
    "cdna": Preset("local", 3, 2, match=2, mismatch=-3, strand="both", intron="8 + 2*ln(k)"),
    "protein2genome": Preset("local", 11, 1, strand="both", intron="4 + 2*ln(k)"),
    "assembly": Preset("global", alphabet="dna", strand="both", whole="genome"),
    "sanger": Preset(alphabet="dna", strand="both", whole="clone"),
    "accurate": Preset(  # fitted to alignments that were made from structures: see docs/confidence.md
        "global", alphabet="protein", matrix="DISTANT", gap="min(16 + k, 28 + 0.2k)", mea=True, temperature=3.3
    ),
}


def preset_named(name: str | None) -> Preset:
    return Preset() if name is None else PRESETS[choose("--preset", name, PRESETS)]
