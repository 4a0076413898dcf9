"""Records the results and aligners that a release pickles, with all that they gave then, for test_saving.py.

Run it with the Python of an environment that holds the release and Biopython, and never with later code:

    python -m venv release && release/bin/pip install biopython "git+file://$PWD@f86c7a4"
    release/bin/python tests/release/record_pickles.py f86c7a4

Release 4f68de2 records only the aligners that it could make and pickle. Its results come from record.py.
"""

import inspect
import json
import math
import pickle
import random
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

from Bio.Align import substitution_matrices

import aligncli

HERE = Path(__file__).resolve().parent
FORMATS = (
    "pretty",
    "tsv",
    "json",
    "fasta",
    "bed",
    "blast6",
    "emboss",
    "clustal",
    "svg",
)  # the others have changed since

_random = random.Random(1)
GENE = "".join(_random.choices("ACGT", k=300))
INTRON = "GTAAGT" + "".join(_random.choices("ACGT", k=40)) + "TTTTTCAG"
READ = GENE[100:130] + "T" + GENE[131:150] + GENE[153:190]
SHORT, PROTEINS = ("TTGATTACAGGCATCGG", "GATTCAGGGCATC"), ("HEAGAWGHEE", "PAWHEAE")
SPLICED = GENE[:60] + INTRON + GENE[60:120], GENE[:120]
PAIRS = {x + y: 3 if x == y else -1.5 for x in "ACGT" for y in "ACGT"}
WITH_GAPS = PAIRS | {x + "-": -2 for x in "ACGT"} | {"-" + x: -3 for x in "ACGT"}

# Each is a pair and the options of an Aligner. Only functions of the standard library can be found again by name.
SCHEMES = {
    "default": (SHORT, {}),
    "log": (SHORT, {"gap": "log", "open": 1 / 3, "threads": 1, "max_memory": "512M"}),
    "formula": (SHORT, {"gap": "2 + sqrt(k) + (0 if k % 3 == 0 else 1)", "distance": True}),
    "emboss": (PROTEINS, {"preset": "needle", "engine": "reference"}),
    "blastp": (PROTEINS, {"preset": "blastp", "matrix": "PAM70"}),
    "free-ends": (SHORT, {"free_ends": ["a-start", "b-end"], "match": 2, "mismatch": -3}),
    "minus": ((SHORT[0], "GATGCCCTGAATC"), {"mode": "fit", "strand": "both"}),
    "letter-costs": (SHORT, {"letter_costs": {"A": 1, "T": 2.5}, "open": 1}),
    "split-gaps": (SHORT, {"gap": "1 + k^2", "split_gaps": True}),
    "function": (SHORT, {"gap": math.sqrt}),
    "matrix-file": (PROTEINS, {"matrix": "family.mat"}),
    "matrix-biopython": (PROTEINS, {"matrix": substitution_matrices.load("PAM250")}),
    "matrix-dict": (SHORT, {"matrix": PAIRS}),
    "matrix-gaps": (SHORT, {"matrix": WITH_GAPS}),
    "extend": (SHORT, {"mode": "extend", "open": 1}),
    "sides": (SHORT, {"deletion": "2 + k", "insertion": "3 + ln(k)", "end_gap": {"a-start": "k"}}),
    "redundant": (SHORT, {"deletion": "4k + 12", "end_gap": "12+4k"}),
    "side-functions": (SHORT, {"deletion": math.sqrt, "end_gap": math.log1p}),
    "places": (SHORT, {"gap": "3 + k + (9 if i < 8 else 0) + j / 10"}),
    "places-in-regions": (SHORT, {"gap": "3 + k + i / 4", "a_region": "2-16", "b_region": (2, 12)}),
    "regions": ((GENE, READ), {"mode": "fit", "a_region": "51-250", "b_region": "5-80"}),
    "circle": ((GENE, GENE[260:] + GENE[:20] + GENE[23:50]), {"mode": "fit", "circular": True}),
    "introns": (SPLICED, {"preset": "cdna"}),
    "intron-function": (SPLICED, {"intron": math.log, "donor": "GT=0,N=9", "min_intron": 30}),
    "iupac": (("ACGTRYACGTNACGT", "ACGTACACGTTACGT"), {"iupac": True}),
    "wildcard": (("ACGTNNACGTAACGT", "ACGTACACGTTACGT"), {"wildcard": "N"}),
    "text": (("na\u00efve caf\u00e9", "naive cafe!"), {"alphabet": "text", "preset": "edit"}),
    "items": ((["to", "be", 1, (2, 3)], ["to", 1, "or", (2, 3)]), {"alphabet": "text"}),
}
LOCAL = {"mode": "local"}
# Each is a pair, the options of an Aligner, and those of its search.
SEARCHES = {
    "tables": (("GATTA", "GTA"), {}, {"table": True}),
    "tables-by-side": (("GATTA", "GTA"), {"deletion": "1 + k + i"}, {"table": True}),
    "tables-function": (("GATTA", "GTA"), {"gap": lambda k: 1 + k**0.5}, {"table": True}),
    "tables-items": ((["a", "b", "c"], ["a", "c"]), {"alphabet": "text"}, {"table": True}),
    "all": (("VINTNER", "WRITERS"), {"preset": "edit"}, {"all": True, "count": True}),
    "score-only": (SHORT, {}, {"score_only": True}),
    "shuffles": ((GENE, READ), LOCAL, {"shuffles": 20}),
    "evalue": ((GENE, READ), {"preset": "blastn"}, {"evalue": 10}),
    "hits": ((GENE + GENE[90:200], READ), LOCAL, {"hits": 2}),
}


def make_results():
    """Return a list of results under each name. They cover every kind of scheme and of note."""
    results = {name: [make_aligner(options).align(*pair)] for name, (pair, options) in SCHEMES.items()}
    for name, ((a, b), options, asked) in SEARCHES.items():
        results[name] = list(make_aligner(options).search([a], [b], **asked))
    results["prices"] = [aligncli.Aligner(gap="log").price("GATT-ACA", "GA--TACA")]
    results["prices-function"] = [aligncli.Aligner(gap=lambda k: 2 + k**0.5).price("GATT-ACA", "GA--TACA")]
    results["matrix-function"] = [aligncli.align(*SHORT, matrix=lambda x, y: 2 if x == y else -1)]
    results["empty"] = [aligncli.align("AAAA", "CCCC", **LOCAL)]
    return results


def make_aligner(options):
    """Return an aligner with these options. If it has a matrix file, that file no longer exists."""
    if not str(options.get("matrix")).endswith(".mat"):
        return aligncli.Aligner(**options)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, options["matrix"])
        copy.write_text((HERE / copy.name).read_text())
        return aligncli.Aligner(**options | {"matrix": copy})


def attributes(result):
    """Return each public attribute as text, so that 5.0 does not pass for 5."""
    names = {*dir(result), *aligncli.Alignment.__annotations__} - {"format", "to_dict", "to_biopython"}
    return {name: repr(getattr(result, name)) for name in sorted(names) if not name.startswith("_")}


def formats(result, names=FORMATS):
    """Return the text of each format that can show the result."""
    texts = {}
    for name in names:
        try:
            texts[name] = result.format(name)
        except aligncli.AlignError:
            continue
    return texts


def record(release):
    files, known = {}, inspect.signature(aligncli.Aligner).parameters.keys()
    for name, (pair, options) in SCHEMES.items():
        if not options.keys() <= known:
            continue
        try:
            aligner = make_aligner(options)
        except aligncli.AlignError:  # a value that this release does not know
            continue
        files[f"aligners/{name}.fresh.pickle"] = pickle.dumps(aligner)
        files[f"aligners/{name}.json"] = json.dumps(attributes(aligner.align(*pair)))
        try:
            files[f"aligners/{name}.used.pickle"] = pickle.dumps(aligner)
        except TypeError:  # in 4f68de2, it then holds objects of the core
            continue
    for name, results in (make_results() if release != "4f68de2" else {}).items():
        files[f"results/{name}.fresh.pickle"] = pickle.dumps(results, protocol=2)
        seen = [{"attributes": attributes(x), "dict": repr(x.to_dict()), "formats": formats(x)} for x in results]
        files[f"results/{name}.json"] = json.dumps(seen)
        files[f"results/{name}.used.pickle"] = pickle.dumps(results)
    with zipfile.ZipFile(HERE / f"{release}.zip", "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    warnings.simplefilter("ignore", aligncli.AlignWarning)
    record(sys.argv[1])
