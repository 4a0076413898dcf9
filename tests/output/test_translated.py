"""Every view and format of a protein against DNA, and of --codon."""

import io
import pickle
import random
import re
import warnings
from xml.etree import ElementTree

import pytest
from Bio import Align, AlignIO, SeqIO
from Bio.Seq import Seq, reverse_complement
from conftest import tool

import aligncli
from aligncli.explain.hints import hints
from aligncli.result.alignment import inner_of

# MWKCWWQHWC, with an intron inside K, an extra base after the second W, and a stop codon for Q.
GENE, PROTEIN = "CCATGTGGAAGTAAGTCCCCCCCCCCTTTCAGATGTTGGCTGGTAACACTGGTGTGG", "MWKCWWQHWC"
SCORES = {"match": 12, "mismatch": -4, "frameshift": 7}
SPLICED = ["--preset=protein2genome", *(f"--{name}={value}" for name, value in SCORES.items())]
CODING = "ATGTGGAAATGTCTGTGGCACTGGTAA"
CODONS = {"M": "ATG", "W": "TGG", "K": "AAA", "C": "TGT", "H": "CAC", "F": "TTC", "Y": "TAC", "E": "GAA", "P": "CCG"}
INTRON = "GTAAGTCCCCCCCCTTTCAG"


def body(text):
    return text[text.index("\n\n") + 2 :]


def columns_of(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def test_pretty_shows_a_split_codon_a_frameshift_and_a_stop(output):
    text = output("-s", GENE, PROTEIN, *SPLICED, "--width=120")
    assert body(text).splitlines() == [
        "a      3  ATG TGG {AA} gtaagt [intron of 22] tttcag {A} TGT TGG C-- TGG TAA CAC TGG TGT  55",
        "           M   W   K                                     C   W   !   W   *   H   W   C",
        "           |   |   |   >>>>>> >>>>>>>>>>>>>> >>>>>>  |   |   |  !!!  |  ***  |   |   |",
        "b      1   M   W   K   ...... .............. ......      C   W   -   W   Q   H   W   C   10",
        "score     12  12   12    0        -10.18       0        12  12  -7  12  -10 12  12  12   = 80.82",
        "                                                                └frameshift",
        "                                                                        └stop",
    ]
    assert "A is translated by genetic code 1 (Standard)" in text
    assert "1 frameshift, at A 40; 1 stop codon, at A 44" in text
    assert "Intron 1  22 bases, GT...AG, phase 2" in text
    assert "Exon 2    A 33-55, B 3-10, 87.50% identity" in text


def test_pretty_counts_down_on_the_minus_strand_of_either_side(output):
    dna = reverse_complement(GENE)
    text = output("-s", dna, PROTEIN, *SPLICED, "--width=120")
    assert "A         a, 57 bases, minus strand" in text
    assert re.search(r"(?m)^a +55  ATG TGG .* TGT +3$", text)
    swapped = body(output("-s", PROTEIN, dna, *SPLICED, "--width=120")).splitlines()
    assert [line[1:] for line in swapped[:4]] == [line[1:] for line in body(text).splitlines()[3::-1]]


def test_pretty_tells_synonymous_changes_from_others(output):
    text = output("-s", CODING, "ATGTGGAAGTGTATGTGGCACTGGTAA", "--codon")
    assert "7 equal, 1 synonymous (:), 1 non-synonymous (.)" in text
    assert "||| ||| ||: ||| .|| ||| ||| ||| |||" in text


def test_a_summary_counts_exons_frameshifts_and_stops(output):
    head, row = output("-s", GENE, PROTEIN, *SPLICED, "--summary", "--width=120").splitlines()
    assert (head.split()[-3:], row.split()[-3:]) == (["exons", "frameshifts", "stops"], ["2", "1", "1"])


@pytest.mark.parametrize("form", ["html", "svg"])
def test_pictures_mark_frameshifts_and_stops(output, form):
    text = output("-s", reverse_complement(GENE), PROTEIN, *SPLICED, "-f", form)
    assert "<title>frameshift at A 18</title>" in text
    assert "<title>stop codon at A 14</title>" in text


def test_gff3_bed_and_paf_lie_on_the_dna_whichever_side_it_is(output):
    for first, second, dna, protein in ((GENE, PROTEIN, "a", "b"), (PROTEIN, GENE, "b", "a")):
        gff3, (bed,), (paf,) = (
            columns_of(output("-s", first, second, *SPLICED, "--min-score=1", "-f", form))
            for form in ("gff3", "bed", "paf")
        )
        assert [(line[0], *line[2:5], *line[6:8], line[8].rpartition("=")[2]) for line in gff3] == [
            (dna, "mRNA", "3", "55", "+", ".", f"{protein} 1 10"),
            (dna, "CDS", "3", "10", "+", "0", f"{protein} 1 3"),
            (dna, "CDS", "33", "39", "+", "1", f"{protein} 3 5"),
            (dna, "CDS", "41", "55", "+", "0", f"{protein} 6 10"),
        ]
        assert "frameshifts=40;stops=44" in gff3[0][8]
        assert bed == [dna, "2", "55", protein, "900", "+", "2", "55", "0", "2", "8,23", "0,30"]
        assert paf[:11] == [protein, "10", "0", "10", "+", dna, "57", "2", "55", "27", "31"]
        assert paf[-3:] == ["fs:i:1", "st:i:1", "cg:Z:2M25V2M1F5M"]


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("phase", [0, 1, 2])
@pytest.mark.parametrize("extra", ["", "G", "GG"])
@pytest.mark.slow_after(extra=2, phase=2)
def test_gffread_gives_the_protein_back(output, tmp_path, strand, phase, extra):
    protein = "MWKCHFYEWC"
    coding = "".join(map(CODONS.get, protein))
    dna = f"CC{coding[: 6 + phase]}{INTRON}{coding[6 + phase : 18]}{extra}{coding[18:]}CC"
    (tmp_path / "gene.fa").write_text(f">a\n{dna if strand == '+' else reverse_complement(dna)}\n")
    (tmp_path / "protein.fa").write_text(f">b\n{protein}\n")
    output(tmp_path / "gene.fa", tmp_path / "protein.fa", *SPLICED, "--min-score=1", "-o", tmp_path / "gene.gff3")
    tool("gffread", "-g", tmp_path / "gene.fa", "-y", tmp_path / "back.fa", tmp_path / "gene.gff3")
    assert SeqIO.read(tmp_path / "back.fa", "fasta").seq == protein


@pytest.mark.parametrize("program", ["tblastn", "blastx"])
def test_blast6_is_as_from_blast(output, tmp_path, program):
    protein = "MWKCHFYEWCPHMYKF"
    dna, residues = tmp_path / "dna.fa", tmp_path / "protein.fa"
    dna.write_text(f">dna\n{reverse_complement('CC' + ''.join(map(CODONS.get, protein)) + 'CCCC')}\n")
    residues.write_text(f">protein\n{protein.replace('E', 'Q')}\n")
    subject, query = (dna, residues) if program == "tblastn" else (residues, dna)
    theirs = tool(program, "-subject", subject, "-query", query, "-outfmt", "6", "-seg", "no").out
    assert columns_of(output(subject, query, "-f", "blast6"))[0][:10] == columns_of(theirs)[0][:10]


@pytest.mark.parametrize(("form", "instead"), [("sam", "paf"), ("vcf", "json")])
def test_a_format_for_nucleotides_refuses_a_protein(error, form, instead):
    assert instead in error("-s", GENE, PROTEIN, "-f", form, status=2)
    with pytest.raises(aligncli.AlignError, match="cannot show a protein against DNA"):
        aligncli.align(GENE[:20], "MWKEF", translate="a").format(form)


def test_the_fields_of_translation_need_one(error):
    assert "--codon" in error("-s", "ACGT", "ACGT", "--fields", "genetic_code", status=2)


def test_results_of_different_kinds_are_not_written_together():
    results = [aligncli.align("ACGT", "ACGT"), aligncli.align(CODING, CODING, codon=True)]
    with pytest.raises(aligncli.AlignError, match="written apart"):
        aligncli.write(results, io.StringIO(), "fasta")


@pytest.mark.parametrize(
    ("a", "b", "rows"),
    [
        ("ATGTGGAAATGTTAA", "ATGTGGTGTTGA", ["ATGTGGAAATGTTAA", "ATGTGG---TGTTGA"]),
        ("ATGTGGTGTTAA", "ATGTGGTGT", ["ATGTGGTGTTAA", "ATGTGGTGT---"]),
        ("ATGTGGTGT", "ATGTGGTGTTAA", ["ATGTGGTGT---", "ATGTGGTGTTAA"]),
        ("ATGTGGTGTCA", "ATGTGGTGT", ["ATGTGGTGTCA-", "ATGTGGTGT---"]),
        ("ATGTGGCACTGT", "ATGTGGCATGT", ["ATGTGGCACTGT", "ATGTGGCA-TGT"]),
        ("ATGTGGTGT", "ATGTGGCTGT", ["ATGTGG---TGT", "ATGTGGC--TGT"]),
    ],
)
def test_codons_keep_three_columns(output, a, b, rows):
    for form in ("fasta", "clustal", "emboss"):
        read = AlignIO.read(io.StringIO(output("-s", a, b, "--codon", "-f", form)), form)
        assert [str(record.seq) for record in read] == rows


def test_biopython_finds_dn_and_ds(output):
    from Bio.Align.analysis import calculate_dn_ds

    a, b = "ATGTGGAAACTGGGTTGTCACGTT", "ATGTGGAAGCTGGGTCACGTT"
    read = Align.read(io.StringIO(output("-s", a, b, "--codon", "-f", "fasta")), "fasta")
    for alignment in (read, aligncli.align(a, b, codon=True).to_biopython()):
        dn, ds = calculate_dn_ds(alignment)
        assert dn == 0 < ds


def test_formats_for_nucleotides_get_the_bases_of_codons(output, tmp_path):
    b = "ATGTGGAAGTGTCGTGGCACTGGTAA"  # AAA became AAG, and CTG lost its T
    arguments = "-s", CODING, b, "--codon", "--frameshift=5", "--min-score=1"
    assert [line[1:5] for line in columns_of(output(*arguments, "-f", "vcf"))] == [
        ["9", ".", "A", "G"],
        ["13", ".", "CT", "C"],
    ]
    reverse = "-s", CODING, reverse_complement(b), *arguments[3:]
    sam = columns_of(output(*reverse, "-f", "sam"))[-1]
    assert (sam[1], sam[5], sam[9], sam[11]) == ("16", "8=1X4=1D13=", b, "NM:i:2")
    assert columns_of(output(*reverse, "-f", "paf"))[0][-1] == "cg:Z:8=1X4=1D13="
    (tmp_path / "both.fa").write_text(f">a\n{CODING}\n>b\n{b}\n")
    assert f"{1 / 26:.6f}" in output(tmp_path / "both.fa", "--codon", "--frameshift=5", "-f", "phylip")


def test_a_doubtful_frame_gets_a_warning(command):
    assert "1 stop codon before its end, at base 4" in command("-s", "ATGTAATGG", "ATGTGG", "--codon").err
    assert "no multiple of three" in command("-s", "ATGTGGTG", "ATGTGG", "--codon").err
    assert not command("-s", "ATGTGGTAA", "ATGTGG", "--codon").err


def test_hints_name_the_option_that_suits():
    def hinted(a, b, **options):
        return " ".join(hints(inner_of(aligncli.align(a, b, strand="plus", **options))))

    assert "--genetic-code 4" in hinted("TGTCACTGACACTGATGTTAC", "CHWHWCY", translate="a", stop=1)
    assert not hinted("TGTCACTGACACTGATGTTAC", "CHWHWCY", translate="a", genetic_code=4)
    gene = "TGGTGTTGGCACTGGTGT" + INTRON[:6] + "C" * 30 + INTRON[-6:] + "TGGCACTGGTAC"
    assert "--preset protein2genome" in hinted(gene, "WCWHWCWHWY", translate="a")
    assert not hinted(gene, "WCWHWCWHWY", translate="a", preset="protein2genome")
    assert "--mode local" in hinted("C" * 80 + "TGGTGT", "WC", translate="a", mode="global")
    a = "ATG" + "GCTAAAGAACTGCATTGGCCG" * 5 + "TAA"
    assert "--codon" in hinted(a, a[:30] + a[31:36] + "C" + a[36:], gap="1 + k")


def random_result(seed):
    """Align a damaged gene in a random mode, on a random side and strand, and perhaps in a region or on a circle."""
    chance = random.Random(seed)
    protein = "".join(chance.choices(list(CODONS), k=chance.randint(0, 7)))
    coding = dna = "".join(map(CODONS.get, protein))
    for added in chance.sample([INTRON[:4] + INTRON[-4:], "A", "TAA", "GGGCCC", ""], 2):
        place = chance.randint(0, len(dna))
        dna = dna[:place] + added + dna[place + chance.choice([0, 0, 1, 3]) :]
    dna = "C" * chance.randint(0, 4) + dna + chance.choice(["", "C", "TAA"])
    dna = reverse_complement(dna) if chance.random() < 0.5 else dna
    options = {**SCORES, "gap": "2 + k", "mode": chance.choice(["local", "global", "fit", "semiglobal"])}
    if chance.random() < 0.6:
        options |= {"intron": "2 + ln(k)", "min_intron": 6, "donor": "GT=0,N=9", "acceptor": "AG=0,N=9"}
    kind = chance.choice(["a", "b", "codon"])
    a, b = {"a": (dna, protein), "b": (protein, dna), "codon": (coding + chance.choice(["", "TAA", "G"]), dna)}[kind]
    options |= {"codon": True} if kind == "codon" else {"translate": kind}
    if kind == "a" and dna and options["mode"] in ("local", "fit") and chance.random() < 0.5:
        a, options["circular"] = dna[len(dna) // 2 :] + dna[: len(dna) // 2], True
    elif min(len(a), len(b)) > 4 and chance.random() < 0.3:
        options |= {"a_region": f"2-{len(a) - 1}", "b_region": f"2-{len(b)}"}
    return aligncli.align(a, b, **options), a, b, options


def check_pretty(result, a, b, options):
    """Each numbered row holds the letters between its two positions."""
    text = result.format(width=50)
    for name, first, row, last in re.findall(r"(?m)^([ab]) +(\d+) (.*) (\d+)$", text):
        letters, shown = {"a": a, "b": b}[name], re.sub(r"[^A-Za-z]", "", row).upper()
        if shown and "[" not in row:
            minus = result.strand == "-" and name == result.translated
            start = len(letters) - int(first) if minus else int(first) - 1
            assert ((reverse_complement(letters) if minus else letters) * 3)[start:].startswith(shown)
            assert (int(last) - int(first) - (len(shown) - 1) * (-1 if minus else 1)) % len(letters) == 0
    scores = [float(x) for row in re.findall(r"(?m)^score ([^=\n]*)", text) for x in row.split()]
    assert sum(scores) == pytest.approx(result.score, abs=0.006)


def check_rows(result, a, b, options):
    rows = [str(record.seq) for record in SeqIO.parse(io.StringIO(result.format("fasta")), "fasta")]
    counts_down = options.get("codon") and result.strand == "-"  # which AlignIO cannot read in the emboss format
    for form in ("clustal", *["emboss"] * (not counts_down)) if rows[0] else ():
        assert [str(record.seq) for record in AlignIO.read(io.StringIO(result.format(form)), form)] == rows
    assert len(rows[0]) == len(rows[1])
    if options.get("codon"):
        assert len(rows[0]) % 3 == 0
        if options["mode"] != "local" and not result.introns:
            whole = (a[1:-1], b[1:]) if "a_region" in options else (a, b)
            whole = whole[0], reverse_complement(whole[1]) if result.strand == "-" else whole[1]
            assert tuple(row.replace("-", "") for row in rows) == whole


def check_features(result, a, b, options):
    """The CDS lines, joined, are the codons that were read, and BED's blocks are the exons."""
    dna, translation = (a, result.a_aligned) if result.translated == "a" else (b, result.b_aligned)
    if not (lines := columns_of(result.format("gff3"))[bool(options.get("circular")) + 1 :]):
        return
    coding = ""
    for line in lines:
        assert int(line[7]) == -len(coding) % 3
        part = (dna * 2)[int(line[3]) - 1 : int(line[4])]
        coding += reverse_complement(part) if line[6] == "-" else part
    if not options.get("codon"):
        assert Seq(coding).translate() == re.sub("[-!~]", "", translation)
        for line in columns_of(result.format("paf")):
            sizes = [(int(size), kind) for size, kind in re.findall(r"(\d+)(\D)", line[-1])]
            assert sum(size * {"M": 3, "D": 3, "I": 0}.get(kind, 1) for size, kind in sizes) == int(line[8]) - int(
                line[7]
            )
            assert sum(size if kind in "MI" else kind in "GUV" for size, kind in sizes) == int(line[3]) - int(line[2])
            assert 0 <= int(line[7]) < int(line[8]) <= len(dna)
    blocks = {
        int(line[1]) + int(start) + k
        for line in columns_of(result.format("bed"))
        for size, start in zip(line[10].split(","), line[11].split(","), strict=True)
        for k in range(int(size))
    }
    assert blocks >= {k % len(dna) for line in lines for k in range(int(line[3]) - 1, int(line[4]))}


def check_python(result, a, b, options):
    assert pickle.loads(pickle.dumps(result)).format() == result.format()
    assert result._repr_html_().startswith("<pre")
    assert "</html>" in result.format("html")
    ElementTree.fromstring(result.format("svg"))
    converted = result.to_biopython()
    for ranges in zip(*converted.aligned, strict=True) if options.get("codon") and converted.coordinates.size else ():
        assert abs(ranges[0][1] - ranges[0][0]) % 3 == 0
    if options.get("codon") and (sam := columns_of(result.format("sam"))[-1])[5] != "*":
        assert sum(int(size) for size in re.findall(r"(\d+)[=XIS]", sam[5])) == len(b)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow_after(seed=2)
def test_the_writers_agree_with_the_sequences(seed):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", aligncli.AlignWarning)
        for case in range(15 * seed, 15 * seed + 15):
            found = random_result(case)
            for check in (check_pretty, check_rows, check_features, check_python):
                try:
                    check(*found)
                except Exception as problem:
                    raise AssertionError(f"{check.__name__} fails on {found}") from problem
