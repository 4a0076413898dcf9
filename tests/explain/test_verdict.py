"""--preset sanger: the verdict on a clone, from reads and from traces."""

import io
import json
import math
import pickle
import random
import re

import pytest
from Bio import SeqIO
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from conftest import EXAMPLES, shared, tool
from oracles import random_letters
from traces import abif, trace

import aligncli
from aligncli import Aligner


def bases(seed, length):
    return random_letters(random.Random(seed), length, "ACGT")


A = bases(1, 3000)
EXAMPLE = EXAMPLES / "plasmid.gb", *sorted((EXAMPLES / "traces").glob("*.ab1")), "--preset=sanger"


def changed(letters, *places):
    return "".join(reverse_complement(x) if i in places else x for i, x in enumerate(letters))


def read(name, letters, *, minus=False, poor=()):
    """Return a read with 30 poor, random calls at each end, and poor calls at these places."""
    qualities = [8] * 30 + [10 if k in poor else 50 for k in range(len(letters))] + [8] * 30
    record = SeqRecord(Seq(bases(name, 30) + letters + bases(name * 2, 30)), name, description="")
    record.letter_annotations["phred_quality"] = qualities
    return record.reverse_complement(id=True, description=True) if minus else record


def text(reads, form, *, a=A, circular=True, **options):
    aligncli.write(
        Aligner(preset="sanger", circular=circular).search([a], reads), out := io.StringIO(), form, **options
    )
    return out.getvalue()


def verdict(*reads, **options):
    return json.loads(text(list(reads), "json", summary=True, **options))


def both_ways(letters):
    return read("f", letters), read("r", letters[40:-40], minus=True)


def changes(found):
    return [(each["position"], len(each["alt"]) - len(each["ref"])) for each in found["differences"]]


def test_only_good_bases_are_covered_and_a_poor_one_is_no_difference():
    found = verdict(read("f", changed(A, 400)[100:800], poor=[300]), read("r", A[700:1300], minus=True))
    assert (found["verdict"], found["covered"]) == ("matches", [[101, 400], [402, 1300]])
    assert "The other 1,801 are" in text([read("f", A[100:1299])], "pretty")


@pytest.mark.parametrize("circular", [True, False])
def test_a_read_across_the_origin(circular):
    clone = changed(A, 20, 2990)
    found = verdict(*both_ways(clone[-400:] + clone[:300]), circular=circular)
    assert (found["verdict"], found["covered"]) == ("differs", [[1, 300], [2601, 3000]])
    assert [(each["position"], each["for"]) for each in found["differences"]] == [(21, ["f", "r"]), (2991, ["f", "r"])]


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize("size", [1, 12, 150, 1800])
def test_a_deletion_is_one_difference(size, circular):
    found = verdict(*both_ways(A[200:600] + A[600 + size : 750 + size]), circular=circular)
    (difference,) = found["differences"]
    assert (found["verdict"], difference["for"], changes(found)[0][1]) == ("differs", ["f", "r"], -size)
    start = difference["position"]
    assert A[:start] + A[start + size :] == A[:600] + A[600 + size :]


@pytest.mark.parametrize("new", [bases(2, 1), bases(2, 40), bases(2, 500), A[450:600]], ids=len)
def test_an_insertion_or_a_duplication_is_one_difference(new):
    found = verdict(*both_ways(A[300:600] + new + A[600:700]))
    (difference,) = found["differences"]
    assert (found["verdict"], difference["for"]) == ("differs", ["f", "r"])
    start = difference["position"]
    assert A[: start - 1] + difference["alt"] + A[start:] == A[:600] + new + A[600:]


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize("overlap", [20, 300])
def test_a_read_that_goes_round_more_than_once(overlap, circular):
    around = (A[:900] * 3)[400 : 1300 + overlap]
    found = verdict(read("f", around), a=A[:900], circular=circular)
    assert (found["verdict"], found["covered"]) == ("matches", [[1, 900]])


def test_a_change_of_the_last_base_of_a_plasmid_in_fasta():
    assert changes(verdict(read("f", changed(A, 2999)[-400:] + A[:400]), circular=False)) == [(3000, 0)]


def test_a_lost_base_near_the_start_of_an_insert_counts():
    found = verdict(read("f", bases(5, 80) + A[:11] + A[12:600] + bases(6, 80)), a=A[:600], circular=False)
    assert (found["verdict"], [growth for _, growth in changes(found)]) == ("differs", [-1])


def test_a_poor_inserted_base_is_neither_for_nor_against():
    longer = A[200:600] + A[599] + A[600:1000]
    poor = read("poor", longer, poor=range(390, 402))
    assert len(verdict(poor)["covered"]) == 2
    poor = read("poor", A[200:600] + changed(A, 599, 600)[599] + A[600:1000], poor=[400])
    assert len(verdict(poor)["covered"]) == 2
    clean = read("clean", A[200:600] + changed(A, 599, 600)[599] + A[600:1000])
    assert verdict(poor, clean)["verdict"] == "differs"


def test_good_bases_in_an_insertion_that_holds_a_run_of_n_are_a_doubt():
    assert verdict(read("f", A[200:600] + bases(2, 45) + "N" * 10 + bases(3, 45) + A[600:1000]))["verdict"] == "unsure"


@pytest.mark.parametrize("seed", range(8))
def test_a_few_foreign_bases_at_the_end_of_a_read_make_no_indel(seed):
    found = verdict(read("f", A[500:1000] + bases(seed + 10, 7)))
    assert all(not growth for _, growth in changes(found)) and len(changes(found)) <= 1


def test_poor_calls_do_not_hide_a_long_indel():
    assert changes(verdict(read("f", A[200:600] + A[700:1000], poor=[399, 400])))[0][1] == -100
    assert changes(verdict(read("f", A[200:600] + bases(2, 80) + A[600:1000], poor=range(430, 445))))[0][1] == 80


@pytest.mark.parametrize("minus", [False, True])
@pytest.mark.parametrize(
    ("size", "poor", "is_called"),
    [(2, [400], False), (3, [400], True), (9, [399], True), (4, [392, 400], False), (5, [392, 400], True)],
)
def test_a_deletion_counts_unless_the_poor_calls_near_it_can_explain_it(size, poor, is_called, minus):
    a = A[:599] + "G" + "A" * size + "C" + A[601:]
    lacking = read("f", a[200:600] + a[600 + size : 1000], poor=poor, minus=minus)
    found = verdict(lacking, a=a)
    assert (found["verdict"], changes(found)) == (("differs", [(600, -size)]) if is_called else ("matches", []))
    assert any(start <= 601 <= end for start, end in found["covered"]) == is_called
    aligncli.write(Aligner().search([a], [lacking]), plain := io.StringIO(), "vcf")
    assert (f"\t600\t.\tG{'A' * size}\tG\t" in plain.getvalue()) == is_called


def test_a_covered_domain_does_not_pass_for_its_gene():
    a = SeqRecord(Seq(A), "plasmid", annotations={"molecule_type": "DNA"})
    for kind, start, end in ("gene", 300, 1500), ("CDS", 300, 1500), *[("misc_feature", k, k + 50) for k in (400, 500)]:
        a.features.append(SeqFeature(SimpleLocation(start, end), type=kind, qualifiers={"gene": ["rop"]}))
    reads = [read("f", A[200:900])]
    assert "Features  rop 50%, rop misc_feature 100%\n" in text(reads, "pretty", a=a)
    assert ">rop misc_feature 100%<" in text(reads, "html", a=a)
    assert [each["covered_percent"] for each in verdict(*reads, a=a)["features"]] == [50, 100, 100]


def test_the_map_tells_reads_apart_whose_long_names_differ_only_at_the_end():
    reads = [read(f"226032_clone-18_pCAGseq{way}", A[200:900]) for way in "FR"]
    for form in ("pretty", "html"):
        assert re.findall(r"226032_…pCAGseq(.)", text(reads, form)) == ["F", "R"]


def test_a_read_of_one_copy_does_not_speak_against_a_duplication():
    found = verdict(read("junction", A[1300:1500] + A[700:900]), read("inside", A[600:1200]))
    assert (found["verdict"], changes(found)[0][1], found["differences"][0]["against"]) == ("differs", 800, [])


def test_a_read_that_ends_in_a_repeat_does_not_speak_against_an_indel_in_it():
    a = A[:500] + "GT" + "A" * 14 + "CG" + A[500:]
    shorter = read("f", a[200:505] + a[506:900])
    assert verdict(shorter, read("r", a[200:512]), a=a)["verdict"] == "differs"
    assert verdict(shorter, read("r", a[200:530]), a=a)["verdict"] == "unsure"


def test_a_foreign_stretch_is_one_difference_in_reads_of_both_strands():
    found = verdict(*both_ways(A[200:600] + bases(3, 120) + A[700:1100]))
    assert (found["verdict"], [growth for _, growth in changes(found)]) == ("differs", [20])


def test_an_insert_the_wrong_way_round_has_breakends():
    clone = A[:1000] + reverse_complement(A[1000:2000]) + A[2000:]
    reads = [*both_ways(clone[700:1300]), read("far", clone[1700:2300])]
    found = verdict(*reads)
    assert found["verdict"] == "differs"
    assert [each["for"] for each in found["differences"]] == [["f", "r"], ["far"]]
    assert re.fullmatch(r".\]a1:(199\d|200\d)\]", found["differences"][0]["alt"])
    assert re.fullmatch(r"\[a1:(199\d|200\d)\[.", found["differences"][1]["alt"])
    assert text(reads, "pretty").count(", inverted") == 2
    assert text(reads, "vcf").count("a1:") == text(reads, "mutations").count("a1:") == 2


def test_reads_that_disagree_are_unsure_unless_another_difference_is_settled():
    reads = read("f", changed(A, 500)[200:900]), read("r", A[300:1000], minus=True)
    found = verdict(*reads)
    assert (found["verdict"], found["differences"][0]["against"]) == ("unsure", ["r"])
    assert text(list(reads), "vcf").endswith(f"\tclone\na1\t501\t.\t{A[500]}\t.\t.\t.\t.\tGT\t.\n")
    assert verdict(*reads, read("g", changed(A, 1500)[1200:1800]))["verdict"] == "differs"


def test_failed_and_foreign_reads():
    good, failed = read("good", A[200:900]), read("failed", A[200:500], poor=range(300))
    found = verdict(good, failed, SeqRecord(Seq("NNNNN"), "short"))
    assert (found["verdict"], list(found["unused"])) == ("matches", ["failed", "short"])
    assert verdict(failed)["verdict"] == "unsure"
    assert verdict(failed, min_quality=0)["covered"]
    found = verdict(good, read("foreign", bases(4, 600)))
    assert (found["verdict"], found["unused"]) == ("unsure", {"foreign": "good bases that match nothing in A"})


def test_a_read_that_runs_into_foreign_dna_is_unsure_but_not_beyond_the_end_of_a_linear_a():
    found = verdict(read("f", A[200:600] + bases(5, 300)))
    assert (found["verdict"], found["differences"]) == ("unsure", [])
    assert re.search(r"beside position 60\d, match nothing", found["doubts"][0])
    assert verdict(read("f", bases(5, 80) + A[:600] + bases(6, 80)), a=A[:600], circular=False)["verdict"] == "matches"


def test_an_ambiguity_code_is_a_mixed_peak_unless_a_has_it_too():
    code = {"A": "R", "G": "R", "C": "Y", "T": "Y"}[A[500]]
    mixed = A[:500] + code + A[501:]
    found = verdict(read("r", mixed[200:900], minus=True))
    assert (found["verdict"], found["differences"][0]["position"], found["differences"][0]["mixed"]) == (
        "unsure",
        501,
        ["r"],
    )
    assert verdict(read("r", mixed[200:900]), a=mixed)["verdict"] == "matches"


@pytest.fixture
def of_traces(tmp_path, objects):
    def run(a, *traces):
        (tmp_path / "a.fa").write_text(f">a\n{a}\n")
        for number, tags in enumerate(traces):
            (tmp_path / f"{number}.ab1").write_bytes(abif(tags))
        files = (tmp_path / f"{number}.ab1" for number in range(len(traces)))
        return objects(tmp_path / "a.fa", *files, "--preset=sanger", "--summary")[0]

    return run


@pytest.mark.parametrize("minus", [False, True])
@pytest.mark.parametrize(("share", "word"), [(0.1, "matches"), (0.3, "unsure"), (0.5, "unsure")])
@pytest.mark.parametrize("quality", [55, 9])
def test_a_mixed_colony(share, word, quality, minus, of_traces):
    one, other = (reverse_complement(x[200:400]) if minus else x[200:400] for x in (A, changed(A, 300)))
    qualities = [quality if x != y else 55 for x, y in zip(one, other, strict=True)]
    found = of_traces(A, trace("t", one, second=other, share=share, qualities=qualities))
    assert found["verdict"] == word
    expected = [(301, reverse_complement(A[300]), ["t"])] * (word == "unsure")
    assert [(each["position"], each["alt"], each["mixed"]) for each in found["differences"]] == expected
    if word == "unsure":  # and so it is if the other base is the one that is called
        assert of_traces(A, trace("t", other, second=one, share=share))["verdict"] == "unsure"


@pytest.mark.parametrize("quality", [55, 9])
def test_a_colony_that_is_mixed_for_an_indel(quality, of_traces):
    one, other, rng = A[200:500], A[200:350] + A[351:501], random.Random(1)
    tags = trace("t", one, second=other, qualities=[55] * 148 + [quality] * 152)
    tags["PBAS2"] = "".join(map(rng.choice, zip(one, other, strict=True))).encode()
    found = of_traces(A, tags)
    assert found["verdict"] == "unsure"
    assert re.search(r"double from position 3[45]\d", found["doubts"][0])


def test_a_blob_of_dye_is_no_mixed_peak_and_reads_may_share_a_name(of_traces):
    tags = trace("t", A[200:400])
    tags["DATA12"] = [
        signal + round(500 * math.exp(-(((k - 600) / 40) ** 2))) for k, signal in enumerate(tags["DATA12"])
    ]
    assert of_traces(A, tags)["verdict"] == "matches"
    assert of_traces(changed(A, 300), tags, tags)["differences"][0]["for"] == ["t#1", "t#2"]


@pytest.mark.parametrize(
    "damage", [{"PLOC2": [5, 9, 14]}, {"FWO_1": b"????"}, {"DATA9": [1, 2, 3]}, {"PLOC2": [-8] * 200}]
)
def test_a_trace_with_unusable_peaks_still_has_its_calls(damage, of_traces):
    assert of_traces(changed(A, 300), trace("t", A[200:400]) | damage)["verdict"] == "differs"


@pytest.fixture
def real():
    entry = SeqIO.read(shared("other-formats/3100.ab1"), "abi")
    return entry, str(entry.seq)


@pytest.mark.parametrize("part", [slice(40, 690), slice(100, 600), slice(None)], ids=str)
def test_a_real_trace_matches_its_own_bases_and_shows_planted_changes(part, real, objects, fasta):
    own, path = real[1][part], shared("other-formats/3100.ab1")
    assert objects(fasta("a", [own]), path, "--preset=sanger", "--summary")[0]["verdict"] == "matches"
    design = reverse_complement(changed(own, 150)[:250] + "GATTACA" + own[250:400] + own[402:])
    (found,) = objects(fasta("a", [design]), path, "--preset=sanger", "--summary")
    assert (found["verdict"], [growth for _, growth in changes(found)]) == ("differs", [2, -7, 0])


@pytest.mark.parametrize("call", range(60, 690, 45))
def test_a_second_peak_in_a_real_trace_is_seen(call, real):
    entry, letters = real
    tags = entry.annotations["abif_raw"]
    peak, width = tags["PLOC2"][call], (tags["PLOC2"][call + 1] - tags["PLOC2"][call - 1]) / 5
    own, other = (f"DATA{9 + 'GATC'.index(base)}" for base in (letters[call], reverse_complement(letters[call])))
    half = [round(tags[own][peak] / 2 * math.exp(-(((k - peak) / width) ** 2) / 2)) for k in range(len(tags[own]))]
    tags[own], tags[other] = (
        tuple(x + sign * y for x, y in zip(tags[name], half, strict=True)) for name, sign in ((own, -1), (other, 1))
    )
    found = verdict(entry, a=letters, circular=False)
    assert (found["verdict"], [each["position"] for each in found["differences"]]) == ("unsure", [call + 1])


def test_the_example_fits_a_screen_and_names_the_protein_changes(output, objects):
    lines = output(*EXAMPLE).splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    (found,) = objects(*EXAMPLE, "--summary")
    assert [each["protein_change"] for each in found["differences"]] == ["G128fs", "R109W"]
    assert found["features"][0] == {"name": "FAU", "kind": "CDS", "covered_percent": 100}


def test_many_reads_and_differences_still_fit():
    clone = changed(A, *range(50, 3000, 100))
    lines = text([read(f"read{k}", clone[k * 100 : k * 100 + 600]) for k in range(24)], "pretty").splitlines()
    assert len(lines) <= 40 and max(map(len, lines)) <= 80
    assert "and 19 more" in lines[-1]


def test_other_formats_count_in_the_whole_read_and_warn_of_a_failed_one(command, tmp_path):
    run = command(*EXAMPLE, "-o", sam := tmp_path / "reads.sam")
    assert "1 read failed or matched nothing in A: 'failed'" in run.err
    rows = [line.split("\t") for line in tool("samtools", "view", "-F", 2048, sam).out.splitlines()]
    assert [(row[0], row[1], len(row[9])) for row in rows] == [
        ("failed", "4", 60),
        ("forward", "0", 550),
        ("reverse", "16", 520),
    ]
    for each in Aligner(preset="sanger").search(EXAMPLE[0], list(EXAMPLE[1:-1])):
        assert each.score == sum(each.column_scores)


def test_the_page_has_the_peaks_of_each_read_at_each_difference_and_needs_nothing_else(output):
    page = output(*EXAMPLE, "-f", "html")
    assert page.count('<polyline class="channel') == 2 * 2 * 4
    assert not re.search(r"<script|https?://|src=", page)
    hostile = text([read("<b>&", changed(A, 500)[200:900])], "html")
    assert "<b>&" not in hostile and "&lt;b&gt;&amp;" in hostile


def test_saved_results_keep_the_traces_and_the_unused_reads(output):
    saved = pickle.dumps(list(Aligner(preset="sanger").search(EXAMPLE[0], list(EXAMPLE[1:-1]))))
    assert b"aligncli." not in saved
    aligncli.write(pickle.loads(saved), out := io.StringIO(), "html")
    assert out.getvalue() == output(*EXAMPLE, "-f", "html")


def test_misuses(error, fasta):
    assert "--top" in error(*EXAMPLE, "--top=1", status=2)
    assert "holds 2. Choose one with --a-region" in error(fasta("a", [A, A]), fasta("b", [A]), "--preset=sanger")
    assert "and then its reads" in error(fasta("a", [A, A]), "--preset=sanger", status=2)
    assert "--min-quality goes with" in error(*EXAMPLE[:-1], "--min-quality=30", status=2)
