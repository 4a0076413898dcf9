"""Records what release 4f68de2 offers, prints and saves: the other files of this folder, for test_release.py.

They were made once, by running this script with the Python of an environment that holds that release:

    python -m venv release && release/bin/pip install "git+file://$PWD@4f68de2"
    release/bin/python tests/release/record.py

Never run it with later code. To pin more, add a row here and run the release again.
"""

import inspect
import json
import pickle
import shlex
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

from Bio import SeqIO
from Bio.Align import substitution_matrices

import aligncli

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent.parent / "examples"

GLOBINS = "hba_human.fa hbb_human.fa"
COMMANDS = [
    GLOBINS,
    f"{GLOBINS} --preset needle",
    f"{GLOBINS} --preset blastp",
    "hbb_human.fa myg_human.fa --matrix ../tests/release/family.mat --mode local",
    "hbb_human.fa myg_human.fa --preset water --matrix PAM250",
    "fau_gene.fa fau_mrna.fa --mode fit --gap log --score-only",
    "-s TTGATTACAGGCATCGG GATGCCCTGAATC --preset blastn",
    "-s TTGATTACAGGCATCGG GATGCCCTGAATC --mode fit --strand minus --open 3",
    "-s TTGACCGTAGGCATCAGG GCATCAGGATTACAGC --mode semiglobal --alphabet rna",
    "-s TTGACCGTAGGCATCAGG GCATCAGGATTACAGC --free-ends a-start,b-end --match 2 --mismatch -3",
    "-s AAAA CCCC --mode local",
    "-s VINTNER WRITERS --preset edit --all --limit 5 --count",
    "-s GAT GT --open 2 --extend 0.5 --convention emboss --table",
    "-s GAATTC GATTA --gap linear --extend 1 --letter-costs A=1,T=2",
    "-s GAATTCCGTTA GGATCGA --distance --gap '1 + k^2' --split-gaps",
    "lectures/convex.fa --distance --gap '2 + ln(k)' --max-score 20",
    "lectures/gap_costs.fa --gap constant --threads 2 --max-memory 512M",
    "lectures/gotoh.fa --gap convex --engine reference",
    "lectures/gotoh.fa lectures/gap_costs.fa --alphabet dna",
    "lectures/gotoh.fa lectures/gap_costs.fa --alphabet dna --pairs zip",
    "lectures/gotoh.fa lectures/gap_costs.fa --alphabet dna --top 1 --top-per a --min-score -100",
    "lectures/gotoh.fa lectures/gap_costs.fa --alphabet dna --shard 2/2",
    "score lectures/vt160_aligned.fa --matrix VT160 --gap affine --gap log",
    "compare lectures/gap_costs.fa --gap linear --gap affine",
]

SHORT = ("TTGATTACAGGCATCGG", "GATTCAGGGCATC")
RESULTS = {
    "affine": (SHORT, {"gap": "affine", "open": 3, "extend": 1}),
    "log": (SHORT, {"gap": "log", "open": 4}),
    "formula": (SHORT, {"gap": "2 + sqrt(k) + (0 if k % 3 == 0 else 1)", "distance": True}),
    "pieces": (SHORT, {"gap": "min(4 + 2*k, 7 + k)", "match": 2, "mismatch": -4}),
    "minus": ((SHORT[0], "GATGCCCTGAATC"), {"mode": "fit", "strand": "minus", "open": 3}),
    "local": (("HEAGAWGHEE", "PAWHEAE"), {"mode": "local", "matrix": "BLOSUM50", "gap": "linear", "extend": 8}),
    "empty": (("AAAA", "CCCC"), {"mode": "local"}),
    "letter-costs": (SHORT, {"letter_costs": {"A": 1, "T": 2.5}, "open": 1}),
    "split-gaps": (("GAATTCCGTTA", "GGATCGA"), {"gap": "1 + k^2", "split_gaps": True, "distance": True}),
    "biopython": (("HEAGAWGHEE", "PAWHEAE"), {"matrix": substitution_matrices.load("PAM250")}),
    "records": ([SeqIO.read(EXAMPLES / name, "fasta") for name in GLOBINS.split()], {"preset": "needle"}),
}


def printed(*arguments):
    command = [sys.executable, "-m", "aligncli", *arguments]
    return subprocess.run(command, cwd=EXAMPLES, check=True, capture_output=True, text=True).stdout


def public(kind):
    return sorted(name for name in {*dir(kind), *getattr(kind, "__annotations__", ())} if not name.startswith("_"))


def signatures():
    calls = {"align": aligncli.align, "Aligner": aligncli.Aligner}
    calls |= {f"Aligner.{name}": getattr(aligncli.Aligner, name) for name in public(aligncli.Aligner)}
    calls["Alignment.to_biopython"] = aligncli.Alignment.to_biopython
    return {
        name: [
            str(parameter.replace(annotation=parameter.empty))
            + " (keyword)" * (parameter.kind == parameter.KEYWORD_ONLY)
            for parameter in inspect.signature(call).parameters.values()
        ]
        for name, call in calls.items()
    }


def options():
    """For each command; one that takes a value ends in `=`."""
    import click

    from aligncli.cli import align, compare, gap, matrix, score

    commands = {"": align, "score": score.score, "compare": compare.compare, "gap": gap.gap}
    commands |= {f"matrix {name}": command for name, command in matrix.matrix.commands.items()}
    return {
        name: " ".join(
            spelling + "=" * (not option.is_flag and not option.count)
            for option in command.params
            if isinstance(option, click.Option)
            for spelling in (*option.opts, *option.secondary_opts)
        )
        for name, command in commands.items()
    }


def save_lines(name, objects):
    (HERE / name).write_text("".join(json.dumps(each, separators=(",", ":")) + "\n" for each in objects))


def save_commands():
    def record(line):
        arguments = shlex.split(line)
        as_json = [json.loads(each) for each in printed(*arguments, "--format", "json").splitlines()]
        explains = "--table" in arguments
        return {"command": line, "tsv": None if explains else printed(*arguments, "--format", "tsv"), "json": as_json}

    save_lines("commands.jsonl", map(record, COMMANDS))


def save_results():
    """Each is pickled twice: as it was made, and with its cached attributes filled."""
    rows = []
    with zipfile.ZipFile(HERE / "pickles.zip", "w") as archive:
        for name, (pair, given) in RESULTS.items():
            result = aligncli.align(*pair, **given)
            fresh = pickle.dumps(result)
            values = {field: getattr(result, field) for field in public(aligncli.Alignment) if field != "to_biopython"}
            converted = result.to_biopython()
            sequences = [[each.id, str(each.seq)] for each in converted.sequences]
            corners = converted.coordinates.tolist()
            rows.append({"name": name, "attributes": values, "sequences": sequences, "coordinates": corners})
            for state, data in (("fresh", fresh), ("used", pickle.dumps(result))):
                archive.writestr(zipfile.ZipInfo(f"{name}.{state}.pickle"), data, zipfile.ZIP_DEFLATED)
    save_lines("results.jsonl", rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", aligncli.AlignWarning)
    printed(*GLOBINS.split(), "--format", "fasta", "-o", HERE / "family.fa")
    printed("matrix", "build", HERE / "family.fa", "--decimals", "1", "-o", HERE / "family.mat")
    interface = {"names": aligncli.__all__, "signatures": signatures(), "options": options()}
    (HERE / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")
    save_commands()
    save_results()
