"""--preset assembly: the blocks of two genomes, their report, and their variants."""

import io
import json
import pickle
import random
from itertools import pairwise

import pytest
from conftest import letters_of, shared, tool
from oracles import random_letters

import aligncli
from aligncli import Aligner, AlignError
from aligncli.explain.hints import hints
from aligncli.result.alignment import inner_of

pytestmark = pytest.mark.core
COMPLEMENT = str.maketrans("ACGT", "TGCA")


def turned(bases):
    return bases.translate(COMPLEMENT)[::-1]


def bases(seed, length):
    return random_letters(random.Random(seed), length, "ACGT")


def substituted(letters, places):
    changed = list(letters)
    for i in places:
        changed[i] = letters[i].translate(COMPLEMENT)
    return "".join(changed)


def edited(letters, rng, rate):
    def edit(x):
        return rng.choice([*"ACGT", "", x + random_letters(rng, rng.randint(1, 30), "ACGT")])

    return "".join(edit(x) if rng.random() < rate else x for x in letters)


A = bases(1, 30_000)
PLACES = range(137, len(A), 500)
CHANGED = substituted(A, PLACES)
INVERTED = CHANGED[:10_000] + turned(CHANGED[10_000:16_000]) + CHANGED[16_000:]


def blocks(a, b, **options):
    return list(Aligner(preset="assembly", **options).search(a, b))


def text(results, form, **options):
    aligncli.write(results, out := io.StringIO(), form, **options)
    return out.getvalue()


def summary(results):
    return json.loads(text(results, "json", summary=True))


def records(vcf):
    rows = (line.split("\t") for line in vcf.splitlines() if not line.startswith("#"))
    return [(int(row[1]), row[3], row[4]) for row in rows]


def planted(places=PLACES):
    return [(i + 1, A[i], A[i].translate(COMPLEMENT)) for i in places]


def scrambled(seed):
    """Return two genomes with repeats, in contigs. B has edits, and its parts are copied, lost, turned and moved."""
    rng, repeat = random.Random(seed), bases(-seed, 400)
    parts = [rng.choice([random_letters(rng, rng.randint(50, 1500), "ACGT")] * 3 + [repeat]) for _ in range(14)]
    a = "".join(edited(part, rng, 0.01) for part in parts) + "CA" * 60 + "N" * 30 + bases(seed, 300)

    def cut(letters, count):
        return [letters[i:j] for i, j in pairwise([0, *sorted(rng.sample(range(len(letters)), count)), None])]

    pieces = rng.choices(cut(edited(a, rng, rng.choice([0, 0.01, 0.06])), 6), k=8)
    b = "".join(rng.choice([piece, turned(piece)]) for piece in pieces)
    return ({f"{side}{k}": each for k, each in enumerate(cut(own, 3)) if each} for side, own in (("a", a), ("b", b)))


@pytest.mark.slow_after(seed=4)
@pytest.mark.parametrize("seed", range(40))
def test_blocks_share_no_letter_and_each_is_optimal(seed):
    a, b = scrambled(seed)
    options = [{}, {"gap": "log"}, {"gap": "4 + 3*sqrt(k)", "match": 2, "mismatch": -3}, {"distance": True}][seed % 4]
    found, used = blocks(a, b, **options), set()
    assert found
    whole = Aligner(engine="candidates" if "gap" in options else "gotoh", alphabet="dna", **options)
    for each in found:
        top, bottom = a[each.a_id][each.a_start - 1 : each.a_end], b[each.b_id][each.b_start - 1 : each.b_end]
        bottom = turned(bottom) if each.strand == "-" else bottom
        assert (each.a_aligned.replace("-", ""), each.b_aligned.replace("-", "")) == (top, bottom)
        assert each.score == pytest.approx(sum(each.column_scores))
        assert each.score == pytest.approx(whole.score(top, bottom))
        letters = {(each.a_id, i) for i in range(each.a_start, each.a_end + 1)}
        letters |= {(each.b_id, j) for j in range(each.b_start, each.b_end + 1)}
        assert not used & letters
        used |= letters


@pytest.mark.parametrize("gap", ["affine", "log"])
def test_an_inversion_is_a_block_and_no_variant(gap):
    found = blocks([A], [INVERTED], gap=gap)
    assert [each.strand for each in found] == ["+", "-", "+"]
    assert [each.a_start for each in found] == pytest.approx([1, 10_001, 16_001], abs=8)
    assert records(text(found, "vcf")) == planted()
    expected = {"substitutions": len(PLACES), "indels": 0, "inversions": 1, "blocks": 3, "identity": 99.8}
    assert summary(found).items() >= expected.items()


def test_contigs_on_either_strand_keep_the_substitutions_at_their_very_ends():
    cuts = [0, 3000, 7000, 7100, 20_000, len(A)]
    places = [0, 2999, 3001, 6990, 7000, 19_997, len(A) - 1]
    changed = substituted(A, places)
    contigs = [turned(changed[i:j]) if k % 2 else changed[i:j] for k, (i, j) in enumerate(pairwise(cuts))]
    found = blocks([A], [*contigs[::-1], bases(2, 900)])
    assert records(text(found, "vcf")) == planted(places)
    expected = {"a_aligned_percent": 100, "b_aligned_percent": 97.09, "inversions": 0, "blocks": 5}
    assert summary(found).items() >= expected.items()


@pytest.mark.parametrize("gap", ["affine", "log"])
@pytest.mark.parametrize("size", [300, 5000])
def test_unrelated_stretches_that_face_each_other_yield_no_variants(size, gap):
    found = blocks([A], [CHANGED[:9000] + bases(3, size + 50) + CHANGED[9000 + size :]], gap=gap)
    assert records(text(found, "vcf")) == planted(i for i in PLACES if not 9000 <= i < 9000 + size)
    (only,) = summary(found)["only_in_a"]
    assert (only["start"], only["end"]) == pytest.approx((9001, 9000 + size), abs=8)


@pytest.mark.parametrize(("apart", "count"), [(15_000, 1), (400, 2)])
def test_long_indels_are_variants_inside_a_block_and_between_two(apart, count):
    """Under an affine cost, the optimum across a deletion and an insertion that lie close would have neither."""
    b = A[:6000] + A[7000 : 7000 + apart] + bases(4, 800) + A[7000 + apart :]
    found = blocks([A], [b])
    assert len(found) >= count
    assert (len(found) == 1) == (count == 1)
    assert [len(alt) - len(ref) for _, ref, alt in records(text(found, "vcf"))] == [-1000, 800]
    assert summary(found)["indels"] == 2


def test_a_deletion_with_a_scar_is_one_variant():
    ((position, ref, alt),) = records(text(blocks([A], [A[:9000] + bases(4, 25) + A[11_000:]]), "vcf"))
    assert A[: position - 1] + alt + A[position - 1 + len(ref) :] == A[:9000] + bases(4, 25) + A[11_000:]


def test_a_moved_element_is_three_breakpoints_and_without_the_preset_two_indels(fasta, output):
    b = A[:2000] + A[3300:20_000] + turned(A[2000:3300]) + A[20_000:]
    assert summary(blocks([A], [b])).items() >= {"inversions": 0, "breakpoints": 3}.items()
    found = records(output(fasta("a", [A]), fasta("b", [b]), "-f", "vcf"))
    assert [len(alt) - len(ref) for _, ref, alt in found] == [-1300, 1300]


def test_two_genomes_are_not_taken_for_one(fasta, error, objects):
    a, one, other = fasta("a", [A]), fasta("one", [INVERTED]), fasta("other", [CHANGED])
    assert "one genome at a time" in error(a, one, other, "--preset=assembly")
    halves = fasta("left", [A[:9000]]), fasta("right", [A[9000:]])
    assert objects(a, *halves, "--preset=assembly", "--summary")[0]["a_aligned_percent"] == 100
    aligner = Aligner(preset="assembly")
    both = [*aligner.search(a, one), *aligner.search(a, other)]
    assert text(both, "paf").count("\n") == 4
    with pytest.raises(AlignError, match="more than one genome"):
        text(both, "vcf")


@pytest.mark.parametrize(("length", "size"), [(20_000, 100), (900, 300)])
def test_without_the_preset_a_short_inversion_has_no_false_variants(length, size, fasta, output):
    b = A[:300] + turned(A[300 : 300 + size]) + A[300 + size : length]
    assert records(output(fasta("a", [A[:length]]), fasta("b", [b]), "-f", "vcf")) == []


def test_a_run_of_n_between_two_contigs_of_a_scaffold_is_no_variant():
    found = blocks([A], [CHANGED[:9000] + "N" * 500 + CHANGED[9020:]])
    assert [each for each in records(text(found, "vcf")) if each[2] != "."] == planted()


def test_each_copy_of_a_repeat_goes_with_its_neighbours_and_a_lone_one_is_unsure():
    repeat = bases(5, 2000)
    a = A[:5000] + repeat + A[5000:15_000] + substituted(repeat, [700, 1300]) + A[15_000:]
    (whole,) = blocks([a], [a])
    assert whole.cigar == f"{len(a)}="
    lone, unique = text(blocks([a], [repeat[:600], A[:900]]), "paf").splitlines()
    assert (lone.split("\t")[11], unique.split("\t")[11]) == ("0", "60")


def test_a_repeat_at_a_breakpoint_is_divided_where_it_fits_best():
    """The deletion runs from the middle of one copy to the middle of the other."""
    repeat = bases(6, 3000)
    other = substituted(repeat, range(50, 3000, 100))
    a = A[:9000] + repeat + A[9000:12_000] + other + A[12_000:]
    found = blocks([a], [A[:9000] + repeat[:1500] + other[1500:] + A[12_000:]])
    assert [len(alt) - len(ref) for _, ref, alt in records(text(found, "vcf"))] == [-6000]


def test_options_that_have_a_meaning_for_blocks():
    assert [each.strand for each in blocks([A], [INVERTED], strand="plus")] == ["+", "+"]
    (part,) = blocks([A], [INVERTED], a_region="11001-12000")
    assert (part.a_start, part.a_end, part.b_start, part.b_end, part.strand) == (11_001, 12_000, 14_001, 15_000, "-")
    (part,) = blocks([A], [INVERTED], b_region="11001-12000")
    assert (part.a_start, part.a_end) == (14_001, 15_000)
    aligner = Aligner(preset="assembly")
    assert [each.strand for each in aligner.search([A], [INVERTED], min_score=40_000)] == ["+", "+"]
    assert all(each.confidence > 0.99 for each in blocks([A[:3000]], [CHANGED[:3000]], confidence=True))


@pytest.mark.threaded
def test_threads_change_nothing():
    a = bases(7, 300_000)
    contigs = [substituted(a[i : i + 30_000], range(50, 30_000, 90)) for i in range(0, len(a), 30_000)]
    assert text(blocks([a], contigs, threads=3), "paf") == text(blocks([a], contigs, threads=1), "paf")


def test_saved_blocks_still_make_the_report():
    found = blocks([A], [INVERTED])
    assert text(pickle.loads(pickle.dumps(found)), "pretty") == text(found, "pretty")


@pytest.fixture
def files(tmp_path):
    (tmp_path / "ref.fa").write_text(f">chromosome\n{A}\n")
    (tmp_path / "strain.v2.fasta").write_text(
        f">one\n{INVERTED[:20_000]}\n>odd\n{bases(8, 500)}\n>two\n{INVERTED[20_000:]}\n"
    )
    return tmp_path / "ref.fa", tmp_path / "strain.v2.fasta"


def test_the_command_reports_and_names_the_sample_after_its_file(files, output):
    report = " ".join(output(*files, "--preset=assembly").split())
    assert "strain.v2: 30,500 bases in 3 contigs, of which 98.3" in report
    assert "Blocks 4, with 1 inversion and 2 breakpoints" in report
    assert "500 bases odd 1-500" in report
    assert "\tFORMAT\tstrain.v2\n" in output(*files, "--preset=assembly", "-f", "vcf")
    assert {line.split()[0] for line in output(*files, "--preset=assembly", "-f", "mutations").splitlines()[1:]} == {
        "strain.v2"
    }
    assert output(*files, "--preset=assembly", "--no-summary").count("Score ") == 4


def test_samtools_accepts_the_blocks(files, output, tmp_path):
    output(*files, "--preset=assembly", "-o", sam := tmp_path / "blocks.sam")
    checked = tool("samtools", "calmd", sam, files[0])
    rows = [line.split("\t") for line in checked.out.splitlines() if not line.startswith("@")]
    assert not checked.err
    assert [(row[0], int(row[1])) for row in rows] == [("one", 0), ("one", 2064), ("one", 2048), ("odd", 4), ("two", 0)]
    assert [len(row[9]) for row in rows] == pytest.approx([20_000, 6000, 4000, 500, 10_000], abs=16)


def test_unrelated_genomes_have_a_report_and_a_note(command, fasta):
    run = command(fasta("a", [A]), fasta("b", [bases(9, 5000)]), "--preset=assembly", "-f", "json", "--summary")
    assert json.loads(run.out).items() >= {"blocks": 0, "a_aligned_percent": 0, "identity": 0}.items()
    assert "no block was found" in run.err


@pytest.mark.parametrize(
    "options", ["--mode local", "--hits 2", "--top 1", "--circular", "--pairs zip", "--score-only", "--shard 1/2"]
)
def test_options_without_a_meaning_are_refused(options, fasta, error):
    pair = fasta("a", [A, A]), fasta("b", [A, A])
    assert options.split()[0] in error(*pair, "--preset=assembly", *options.split(), status=2)


def test_other_misuses_name_the_remedy(files, error, fasta):
    assert "needs two files" in error(files[1], "--preset=assembly", status=2)
    assert "is a protein" in error(files[0], fasta("p", ["MKWLEEFPQ" * 9]), "--preset=assembly")
    assert "--preset assembly" in error(*files, "-f", "json", "--summary", status=2)
    assert "--max-memory" in error(*files, "--preset=assembly", "--max-memory=100K")
    with pytest.raises(AlignError, match=r"Use Aligner\.search"):
        aligncli.align(A, A, preset="assembly")


@pytest.mark.parametrize("options", ["", "--mode global", "--gap log", "--preset blastn"])
def test_without_the_preset_a_rearranged_sample_has_no_false_variants(options, fasta, command):
    pair = fasta("a", [A]), fasta("b", [CHANGED, INVERTED, CHANGED])
    run = command(*pair, "-f", "vcf", *options.split())
    assert records(run.out) == planted()
    assert {line.split("GT\t")[1] for line in run.out.splitlines() if "GT\t" in line} == {"1\t1\t1"}
    assert run.err.count("--preset assembly") == 1
    assert "'b1'" in run.err


def test_nor_has_one_with_a_foreign_stretch_or_a_result_that_is_written_later(fasta, output):
    b = CHANGED[:9000] + bases(3, 2000) + CHANGED[11_000:]
    rows = [line.split("\t") for line in output(fasta("a", [A]), fasta("b", [b]), "-f", "mutations").splitlines()[1:]]
    assert [int(row[2]) - 1 for row in rows if row[7] != "missing"] == [i for i in PLACES if not 9000 <= i < 11_000]
    collinear = aligncli.align(A, INVERTED)  # on the plus strand alone
    with pytest.warns(aligncli.AlignWarning, match="rearranged"):
        assert records(collinear.format("vcf")) == planted(i for i in PLACES if not 10_000 <= i < 16_000)
    assert any("--preset assembly" in hint for hint in hints(inner_of(collinear)))


@pytest.mark.parametrize(
    "b", [CHANGED[:9000] + "N" * 2000 + CHANGED[11_000:], CHANGED[9000:] + CHANGED[:9000]], ids=len
)
def test_a_dropout_or_another_origin_is_no_rearrangement(b, fasta, command):
    assert "rearranged" not in command(fasta("a", [A]), fasta("b", [b]), "-f", "vcf").err


def test_without_the_preset_a_long_contig_gets_advice(fasta, command):
    a = A[:5000] + "N" * 500_000
    run = command(fasta("a", [a]), fasta("b", [a[:2000], a[2000:5000]]), "-f", "vcf")
    assert run.err.count("use --preset assembly") == 1


def test_an_empty_file_among_the_queries_is_named(fasta, command, tmp_path):
    (empty := tmp_path / "none.fq").touch()
    run = command(fasta("a", [A[:99]]), empty, fasta("b", [A[:99]]), "-f", "paf")
    assert (run.out.count("\n"), "none.fq is empty" in run.err) == (1, True)


def test_two_strains_of_helicobacter_agree_with_dnadiff():
    """It finds 94.0% identity and 13,024 substitutions."""
    a, b = (letters_of(shared(f"sequences/hpylori_{name}_E.fa")) for name in ("26695", "J99"))
    found = summary(blocks([a], [b]))
    assert found["identity"] == pytest.approx(94.0, abs=1)
    assert found["substitutions"] == pytest.approx(13_024, rel=0.1)
    assert found["inversions"] >= 2
