"""--format mutations, on made-up genes whose changes can be read by eye, and on real genomes."""

import io
import pickle
import random
import re

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from conftest import shared

import aligncli

HEADER = "b_id\ta_id\tstart\tend\tref\talt\tgene\teffect\tprotein_change"
#        M   K   Q   Q   Q   W   D   L   Y   Y   H   G   C   N   E   R   F   P   T   S   *
GENE = "ATG AAA CAG CAG CAA TGG GAT CTG TAT TAC CAT GGC TGC AAC GAA CGT TTC CCG ACC TCT TAA"


def bases(count, seed):
    return "".join(random.Random(seed).choices("ACGT", k=count))


LEFT, RIGHT, INTRON = bases(98, 1) + "CA", "GC" + bases(98, 2), "GTAAGT" + bases(50, 3) + "TTTCAG"


def flipped(letters):
    return str(Seq(letters).reverse_complement())


def genbank(letters, *features, topology="linear", name="ref"):
    """Each feature is a location, and then its qualifiers."""
    table = "".join(f"     CDS             {each.replace(' /', chr(10) + ' ' * 21 + '/')}\n" for each in features)
    first = f"LOCUS       {name}    {len(letters)} bp    DNA     {topology}   SYN 01-JAN-2020"
    return f"{first}\nFEATURES             Location/Qualifiers\n{table}ORIGIN\n        1 {letters}\n//\n"


@pytest.fixture
def table(tmp_path, output):
    """Return the rows, as lists of cells, for the text of A and the letters of each sample."""

    def run(a, samples, *options):
        samples = samples if isinstance(samples, dict) else {"b": samples}
        (tmp_path / "a").write_text(a)
        (tmp_path / "b").write_text("".join(f">{name}\n{letters}\n" for name, letters in samples.items()))
        header, *lines = output(tmp_path / "a", tmp_path / "b", "-f", "mutations", *options).splitlines()
        assert header == HEADER
        return [line.split("\t") for line in lines]

    return run


def said(rows):
    """The distinct effects and protein changes, in order."""
    return ", ".join(dict.fromkeys(f"{row[7]} {row[8]}".removesuffix(" .") for row in rows))


@pytest.fixture(params=["plus", "minus"])
def changed(request, table):
    """Say what replacing `old` by `new` does to a gene on either strand. Its introns stand in square brackets."""

    def run(old, new, *options, gene=GENE, qualifiers=""):
        whole = f"{LEFT}<{gene}>{RIGHT}".replace("[]", f"[{INTRON}]")
        assert whole.count(old) == 1
        a, b = (re.sub("[^A-Z]", "", each) for each in (whole, whole.replace(old, new)))
        marked = whole.replace(" ", "")
        edges = [len(re.sub("[^A-Z]", "", marked[: mark.start()])) for mark in re.finditer("[^A-Z]", marked)]
        if minus := request.param == "minus":
            a, edges = flipped(a), [len(a) - edge for edge in reversed(edges)]
        location = ",".join(f"{start + 1}..{end}" for start, end in zip(edges[::2], edges[1::2], strict=True))
        location = f"join({location})" if "," in location else location
        location = f"complement({location})" if minus else location
        rows = table(genbank(a, f'{location} /gene="g" {qualifiers}'.strip()), b, *options)
        return said(rows[::-1] if minus else rows)

    return run


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("GAT CTG", "TAT CTG", "missense D7Y"),
        ("GAT CTG", "GAT CTA", "synonymous L8="),
        ("TGG GAT", "TGA GAT", "stop_gained W6*"),
        ("GAT CTG", "TAG CTG", "stop_gained D7*"),  # each of the two alone is a missense
        ("GAT CTG", "GAA TTG", "missense D7E, synonymous L8="),
        ("TAA>", "CAA>", "stop_lost *21Qext*?"),
        ("TAA>", "TGA>", "synonymous *21="),
        ("<ATG", "<ACG", "start_lost M1?"),
        ("<ATG", "<CTG", "start_lost M1?"),
        ("CA<ATG", "CG<ATG", "non_coding"),
        ("AAA CAG CAG", "AAA CAG", "inframe_deletion Q5del"),  # the bases slide to codon 4, and the residues further
        ("TAT TAC", "TAC", "inframe_deletion Y10del"),
        ("CAT GGC TGC", "TGC", "inframe_deletion H11_G12del"),
        ("GAA CGT TTC", "GTC", "inframe_deletion E15_F17delinsV"),
        ("AAA CAG CAG", "AAA CAG CAG CAG", "inframe_insertion Q5dup"),
        ("TGC AAC", "TGC GAG CCG GAG AAC", "inframe_insertion C13_N14insEPE"),
        ("AAC GAA", "AGG GAC GAA", "inframe_insertion N14delinsRD"),
        ("TGC AAC", "TGC GGG TAG AAC", "stop_gained N14delinsG*"),
        ("TGG GAT", "TG GAT", "frameshift D7fs"),  # the W is still there
        ("CAT GGC", "CT GGC", "frameshift H11fs"),
        ("TAC CAT", "TAAC CAT", "frameshift Y10*"),
        ("CAT GGC TGC AAC GAA CGT", "CT GGC TGC AAC GAA CAGT", "missense H11_R16delinsLAATNS"),
        ("CAT GGC TGC AAC GAA CGT", "CT GGC TGC AAC GAA T", "inframe_deletion H11_R16delinsLAATN"),
        ("GAT CTG TAT TAC CAT GGC TGC AAC", "G CTG TAT TAC CAT GGC TGC AGGAC", "missense D7_N14delinsAVLPWLQD"),
        ("TGG GAT", "TGG TNT", "unknown, missing"),
        ("TGC AAC", "TGC GNG AAC", "unknown"),
        ("CA<ATG", "C<ATG", "non_coding"),  # either A may be the one that is gone
        ("TAA>G", "TAAA>G", "non_coding"),
        ("TCT TAA>GC", "TCT TA>GC", "synonymous *21="),
        ("TCT TAA>GC", "TCT T>GC", "stop_lost *21Cext*?"),
        ("CCG ACC TCT TAA>GC", "CCG >", "stop_lost T19_*21delext*?"),
        ("CA<ATG AAA", "<", "start_lost M1?"),
    ],
)
def test_changes_to_one_gene(changed, old, new, expected):
    assert changed(old, new, "--open", 8, "--extend", 1) == expected


def test_a_stop_in_the_shifted_frame_keeps_a_later_indel_from_restoring_it(changed):
    gene = GENE.replace("CTG TAT", "CTG ACT")  # one base on, this reads TGA
    old, new = "GAT CTG ACT TAC CAT GGC TGC AAC", "GT CTG ACT TAC CAT GGC TGC AGAC"
    assert changed(old, new, gene=gene) == "frameshift D7fs, frameshift N14fs"


def test_an_indel_does_not_slide_into_another_change(changed):
    gene = GENE.replace("CAG CAG CAA", "CAG CAG CAA CAA CAA CAA CAA")
    assert changed("CAG CAG CAA CAA CAA CAA CAA", "CAG CAA CAA CAA CAA CCA", gene=gene) == (
        "inframe_deletion Q8del, missense Q9P"
    )


SPLICED = GENE.replace("GGC", "G[]GC")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("G[GT", "G[AT", "splice_donor"),
        ("G[GTA", "G[GTC", "intron"),
        ("CAG]", "CCG]", "splice_acceptor"),
        ("CAG]", "AAG]", "intron"),
        (f"G[{INTRON}]GC", f"T[{INTRON}]GA", "stop_gained G12*"),
        ("CAT G[GTAAG", "CAT [AG", "splice_donor"),
        ("G[GTAAGT", "G[GT", "intron"),  # it could also be said to take the donor, but another takes its place
        ("G[GT", "GG[GT", "frameshift C13fs"),
        ("CAG]GC", "CAG]CCAGC", "inframe_insertion G12delinsAS"),
    ],
)
def test_changes_to_a_spliced_gene(changed, old, new, expected):
    assert changed(old, new, gene=SPLICED) == expected


def test_genetic_codes(changed):
    assert changed("TGG GAT", "TGA GAT", qualifiers="/transl_table=2") == "synonymous W6="
    assert changed("TGG GAT", "TGA GAT", "--genetic-code", 2) == "synonymous W6="
    assert changed("TGG GAT", "TGA GAT", "--genetic-code", 1, qualifiers="/transl_table=2") == "stop_gained W6*"


def test_other_start_codons(changed):
    bacterial = {"gene": GENE.replace("ATG", "GTG", 1), "qualifiers": "/transl_table=11"}
    assert changed("<GTG", "<TTG", **bacterial) == "synonymous M1="
    assert changed("<GTG", "<GTA", **bacterial) == changed("<GTG", "<CTG", **bacterial) == "start_lost M1?"
    assert changed("<GTG", "<GTA", gene=bacterial["gene"]) == "synonymous V1="


def test_codon_start(changed):
    shifted = {"gene": f"CC {GENE}", "qualifiers": "/codon_start=3"}
    assert changed("GAT CTG", "TAT CTG", **shifted) == "missense D7Y"
    assert changed("CC ATG", "CC ACG", **shifted) == "missense M1T"
    assert changed("<CC", "<CG", **shifted) == "unknown"


PLAIN = LEFT + GENE.replace(" ", "") + RIGHT
D7Y = PLAIN.replace("GATCTGTAT", "TATCTGTAT")


def edited(letters, *changes):
    """Each change is a position, from 1, and its new base."""
    for position, base in changes:
        assert letters[position - 1] != base
        letters = letters[: position - 1] + base + letters[position:]
    return letters


def test_partial_features(table):
    a = genbank(PLAIN, '<101..>158 /gene="g"')
    assert said(table(a, edited(PLAIN, (102, "C"), (158, "G")))) == "missense M1T, unknown"


def test_a_selenocysteine_is_no_stop(table):
    letters = edited(PLAIN, (118, "A"))
    a = genbank(letters, '101..163 /gene="g" /transl_except=(pos:116..118,aa:Sec)')
    assert said(table(a, edited(letters, (118, "C")))) == "missense U6C"


def test_a_row_for_each_gene_and_its_name(table):
    features = ['101..163 /product="first one" /locus_tag="L1"', '102..161 /product="=second"', "complement(101..160)"]
    rows = table(genbank(PLAIN, *features, features[0], '101..163 /gene="broken" /pseudo'), {"-b": D7Y})
    assert rows == [
        ["'-b", "ref", "119", "119", "G", "T", "L1", "missense", "D7Y"],
        ["'-b", "ref", "119", "119", "G", "T", "'=second", "synonymous", "G6="],
        ["'-b", "ref", "119", "119", "G", "T", ".", "synonymous", "I14="],
    ]


def test_ribosomal_slippage(table):
    """The T that ends codon 7 is read again, as the start of codon 8."""
    letters = PLAIN.replace("GATCTGTAT", "GATTGTAT")
    a = genbank(letters, 'join(101..121,121..162) /gene="g" /ribosomal_slippage')
    assert said(table(a, edited(letters, (121, "A")))) == "missense D7_L8delinsEM"
    assert said(table(a, edited(letters, (122, "C"), (130, "G")))) == "missense L8S, missense H11D"


@pytest.mark.parametrize("minus", [False, True])
@pytest.mark.parametrize("spelling", ["join({}..{},1..{})", "{0}..{2}"])
def test_a_gene_across_the_origin(table, minus, spelling):
    """The origin lies within codon 7, whose first and last bases change."""
    letters, sample = PLAIN[120:] + PLAIN[:120], PLAIN.replace("GATCTGTAT", "TAGCTGTAT").replace("CATGGC", "GGC")
    location = spelling.format(244, 263, 43)
    if minus:
        letters, location = flipped(letters), f"complement({spelling.format(221, 263, 20)})"
    rows = table(genbank(letters, f'{location} /gene="g"', topology="circular"), sample)
    assert sorted(row[8] for row in rows) == ["D7*", "D7*", "H11del"]


def test_what_a_sample_does_not_show(table):
    a = genbank(PLAIN, '101..130 /gene="g"', '131..163 /gene="h"')
    samples = {"part": PLAIN[20:110] + "N" * 30 + PLAIN[140:], "whole": PLAIN, "other": bases(200, 9)}
    assert [[row[0], *row[2:]] for row in table(a, samples)] == [
        ["part", "1", "20", ".", ".", ".", "missing", "."],
        ["part", "111", "140", ".", ".", "g", "missing", "."],
        ["part", "111", "140", ".", ".", "h", "missing", "."],
        ["whole", "1", "263", ".", ".", ".", "identical", "."],
        ["other", "1", "263", ".", ".", "g", "missing", "."],
        ["other", "1", "263", ".", ".", "h", "missing", "."],
    ]


def test_a_transcript_does_not_show_its_introns(table):
    a = genbank(PLAIN[:134] + INTRON + PLAIN[134:], 'join(101..134,197..225) /gene="g"')
    rows = table(a, D7Y, "--preset", "cdna")
    assert [(*row[2:4], *row[7:]) for row in rows] == [
        ("119", "119", "missense", "D7Y"),
        ("135", "196", "missing", "."),
    ]


def test_several_references(table):
    other = bases(200, 9)
    a = genbank(PLAIN, '101..163 /gene="g"') + genbank(other, name="second")
    samples = {"x": D7Y, "y": edited(other, (100, "A" if other[99] != "A" else "C"))}
    assert [(row[0], row[1], row[7]) for row in table(a, samples)] == [
        *[("x", "ref", "missense"), ("x", "second", "missing"), ("y", "ref", "missing"), ("y", "second", "unknown")]
    ]
    assert [row[7] for row in table(a, samples, "--pairs", "zip")] == ["missense", "unknown"]


def test_poor_bases_are_missing(tmp_path, output):
    (tmp_path / "a.gb").write_text(genbank(PLAIN, '101..163 /gene="g"'))
    (tmp_path / "b.fq").write_text(f"@b\n{D7Y}\n+\n{'I' * 119}#{'I' * 143}\n")
    run = tmp_path / "a.gb", tmp_path / "b.fq", "-f", "mutations", "--no-header"
    assert [line.split("\t")[7] for line in output(*run).splitlines()] == ["unknown", "missing"]
    assert output(*run, "--min-quality", 0).split()[7:] == ["missense", "D7Y"]


def test_two_proteins(table):
    a = "MFVFLVLLPLVSSQCVNLTTRTQLPPAYTNSFTRGVYYPDKVFRSSVLHSTQDLFLPFFSNVTWFHAIHVSGTNGTKRFDNPVLPFNDGVYFASTEKSNIIRGW"
    b = a[4:].replace("VNL", "VYL").replace("VYYP", "VYP").replace("DLFL", "DLXL").replace("KRFD", "KREPEFD")
    assert [row[2:] for row in table(f">a\n{a}\n", b)] == [
        ["1", "4", ".", ".", ".", "missing", "."],
        ["17", "17", "N", "Y", ".", "missense", "N17Y"],
        ["36", "37", "VY", "V", ".", "inframe_deletion", "Y38del"],
        ["55", "55", ".", ".", ".", "missing", "."],
        ["78", "78", "R", "REPE", ".", "inframe_insertion", "R78_F79insEPE"],
    ]


def test_refusals_and_warnings(tmp_path, command, error):
    a, b = tmp_path / "a", tmp_path / "b"
    b.write_text(f">b\n{D7Y}\n")
    a.write_text(f">a\n{PLAIN}\n")
    run = command(a, b, "-f", "mutations")
    assert "A has no CDS features" in run.err
    assert run.out.split()[-3:] == [".", "unknown", "."]
    assert "--annotation goes with --format pretty, mutations, html" in error(
        a, b, "-f", "vcf", "--annotation", a, status=2
    )
    a.write_text(f">a\n{PLAIN}\n" * 2)
    assert "record 2 of A repeats 'a'" in error(a, b, "-f", "mutations")
    a.write_text(genbank(PLAIN, '101..163 /gene="g" /transl_table=99'))
    assert "the CDS 'g': there is no genetic code '99'" in error(a, b, "-f", "mutations")
    a.write_text(">a\nMKQQQWDLYYHGCNERFPTS\n")
    assert "cannot show a protein against DNA" in error(a, b, "-f", "mutations", status=2)


def test_python_gives_the_commands_table(tmp_path, output):
    a, b, genes = tmp_path / "a.gb", tmp_path / "b.fa", tmp_path / "a.gff3"
    a.write_text(genbank(PLAIN, '101..163 /gene="g"').replace("ref    263", "ref" + " " * 22 + "263"))
    b.write_text(f">b\n{D7Y}\n")
    genes.write_text("ref\t.\tCDS\t101\t163\t.\t+\t0\tgene=g\n")
    expected, aligner = output(a, b, "-f", "mutations"), aligncli.Aligner()
    record, sample = SeqIO.read(a, "genbank"), SeqIO.read(b, "fasta")
    bare = aligner.align(SeqRecord(record.seq, "ref"), sample)
    assert expected.endswith("\tg\tmissense\tD7Y\n")

    def written(results, **options):
        aligncli.write(results, text := io.StringIO(), "mutations", **options)
        return text.getvalue()

    assert written(aligner.search(a, b)) == written(list(aligner.search(a, b))) == expected
    assert written(aligner.search([record], [sample])) == expected
    assert (
        written(aligner.align_many([(record, sample)]))
        == written(aligner.align_many(zip([record], [sample], strict=True)))
        == expected
    )
    assert pickle.loads(pickle.dumps(aligner.align(record, sample))).format("mutations") == expected
    assert bare.format("mutations", annotation=genes) == written([bare], annotation=genes) == expected
    stop = edited(PLAIN, (118, "A"))
    assert aligncli.align(record, stop, genetic_code=2).format("mutations").endswith("\tW6=\n")


@pytest.mark.parametrize("padding", [0, 1000])
def test_the_views_name_genes_and_changes(tmp_path, output, padding):
    tail = bases(padding, 5)
    (tmp_path / "a.gb").write_text(genbank(PLAIN + tail, '101..163 /gene="g"'))
    sample = edited(D7Y, (99, "G"), (140, "N")).replace("CAGCAGCAA", "CAGCAA")
    (tmp_path / "b.fa").write_text(f">b\n{sample}{tail}\n")
    lines = output(tmp_path / "a.gb", tmp_path / "b.fa").partition("4 differences")[2].splitlines()[:5]
    assert [re.split("  +", line.strip())[-1] for line in lines] == [
        "in genes",
        "C > G",
        "g Q5del",
        "g D7Y",
        "g missing",
    ]
    assert '"g Q5del"' in output(tmp_path / "a.gb", tmp_path / "b.fa", "-f", "html")


def applied(protein, changes):
    """Return the protein that HGVS changes describe, up to its stop. It ends in `!` where the frame shifts."""
    pieces, done = [], 0
    for change in changes:
        old, first, last_old, last, rest = re.fullmatch(r"(\D)(\d+)(?:_(\D)(\d+))?(.*)", change).groups()
        start, end = int(first) - 1, int(last or first)
        assert (old, last_old or old) == (protein[start], protein[end - 1])
        if rest == "=":
            continue
        if rest == "dup" or rest.startswith("ins"):
            start, end, rest = (end, end, protein[start:end]) if rest == "dup" else (end - 1, end - 1, rest[3:])
        assert start >= done, changes
        pieces, done = [*pieces, protein[done:start], re.sub("delins|del", "", rest).replace("fs", "!")], end
        if pieces[-1].endswith(("*", "!")):
            return "".join(pieces)
    return "".join(pieces) + protein[done:]


@pytest.mark.slow_after(seed=2)
@pytest.mark.parametrize("seed", range(20))
def test_the_changes_spell_the_samples_protein(table, seed):
    """The gene has few kinds of codon, so that indels slide, and the edits lie close, so that they meet."""
    rng = random.Random(seed)
    codons = rng.choices(["CAG", "CAA", "AAA", "GCA", "GCC", "CTG", "TAC", "GAT"], k=60)
    gene, samples = "ATG" + "".join(codons) + "TAA", {}
    for k in range(100):
        letters, place = list(gene), rng.randrange(30, 100)
        for _ in range(rng.randrange(1, 5)):
            size, place = rng.choice([1, 1, 2, 3, 3, 6]), place + rng.randrange(12)
            inserted = rng.choice(["".join(rng.choices("ACGT", k=size)), gene[place : place + size]])
            change = rng.choice([(1, rng.choice("ACGT")), (size, ""), (0, inserted)])
            letters[place : place + change[0]] = change[1]
        samples[f"s{k}"] = "".join(letters)
    a, location = LEFT + gene + RIGHT, f"101..{100 + len(gene)}"
    a = genbank(flipped(a), f"complement({location})") if seed % 2 else genbank(a, location)
    rows = table(a, {name: LEFT + letters + RIGHT for name, letters in samples.items()})
    protein = str(Seq(gene).translate())
    for name, letters in samples.items():
        own = [row[8] for row in (rows[::-1] if seed % 2 else rows) if row[0] == name and row[7] != "identical"]
        described = applied(protein, dict.fromkeys(own))
        real = str(Seq(letters[: len(letters) // 3 * 3]).translate())
        assert real.startswith(described.removesuffix("!")), (name, own)


def test_the_spikes_of_known_lineages(output):
    lines = output(shared("sequences/sars2_wuhan.gb"), shared("sequences/sars2_genomes.fa.gz"), "-f", "mutations")
    rows = [line.split("\t") for line in lines.splitlines()]

    def spike(sample):
        own = (row for row in rows if (row[0], row[6]) == (sample, "S") and row[7] not in ("synonymous", "missing"))
        return " ".join(dict.fromkeys(row[8] for row in own))

    assert spike("OU149610") == "H69_V70del Y145del N501Y A570D D614G P681H T716I S982A D1118H"  # Alpha
    assert spike("OU517038") == "G75V T76I F157L R246_D253delinsN L452Q F490S D614G T859N"  # Lambda
    omicron = "A67V H69_V70del T95I G142_Y145delinsD N211_L212delinsI R214_D215insEPE G339D S371L S373P S375F K417N"
    assert spike("OV940149").startswith(omicron)
    assert "T95I G142D E156_R158delinsG N211_L212delinsI" in spike("OM990851")  # Delta, recombined with Omicron
