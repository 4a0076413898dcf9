"""A protein against DNA in a search: circles, several hits, regions, filters, chance and E-values."""

import importlib
import io
import math
import random
import shutil

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement, translate
from conftest import EXAMPLES, ROOT, letters_of, shared
from oracles import mutate, random_letters

from aligncli import Aligner, AlignError, AlignWarning, align, write
from aligncli.engines.workspace import Workspace
from aligncli.runtime.resources import Limits, Resources
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.options import Scoring
from aligncli.sequences.alphabet import TRANSLATED
from aligncli.stats import calibration
from aligncli.strategies import sections
from aligncli.strategies.translated_view import TranslatedView

FAU_GENE, MYOGLOBIN = letters_of(EXAMPLES / "fau_gene.fa"), letters_of(EXAMPLES / "myg_human.fa")
FAU_CDS = letters_of(EXAMPLES / "fau_mrna.fa")[56:455]
FAU = translate(FAU_CDS)
PRESETS = [None, "protein2genome"]


def bases(count, seed):
    return "".join(random.Random(seed).choices("ACGT", k=count))


def by_side(side, dna, protein):
    return (dna, protein) if side == "a" else (protein, dna)


def in_dna(found):
    return found.strand, *((found.a_start, found.a_end) if found.translated == "a" else (found.b_start, found.b_end))


def told(results):
    return [(each.score, each.strand, each.a_start, each.a_end, each.b_start, each.cigar) for each in results]


@pytest.fixture
def genes(monkeypatch):
    shared("sequences/spliced_genes.fa")
    monkeypatch.syspath_prepend(ROOT)
    return importlib.import_module("benchmarks.genes")


# Two copies of the coding sequence: a whole one at 101-499, and its last 80 codons on the minus strand at 600-839.
TWO_COPIES = bases(100, 1) + FAU_CDS + bases(100, 2) + reverse_complement(FAU_CDS[-240:]) + "N" * 50


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("side", "ab")
def test_significant_hits_lie_on_both_strands(side, preset):
    sides = by_side(side, [TWO_COPIES], [FAU])
    found = list(Aligner(preset=preset).search(*sides, hits="all", evalue=1e-4))
    assert [in_dna(each) for each in found] == [("+", 101, 499), ("-", 600, 839)]
    assert found[0].evalue < found[1].evalue < 1e-30


@pytest.mark.parametrize("side", "ab")
def test_regions_count_each_sides_own_letters(side):
    a_region, b_region = by_side(side, "500-880", "61-100")
    found = align(*by_side(side, TWO_COPIES, FAU), a_region=a_region, b_region=b_region)
    assert (in_dna(found), found.cigar) == (("-", 699, 818), "120=")


def test_fitted_hits_do_not_overlap_in_a():
    twice = Aligner(mode="fit", strand="plus").search([FAU_CDS + "CC" + FAU_CDS], [FAU], hits=2)
    assert [in_dna(each) for each in twice] == [("+", 1, 399), ("+", 402, 800)]
    for a, options in (FAU * 2, {}), (FAU_CDS * 2, {"codon": True}):
        found = Aligner(mode="fit", **options).search([a], [reverse_complement(FAU_CDS)], hits="all", min_score=100)
        half = len(a) // 2
        assert [(each.strand, each.a_start, each.a_end) for each in found] == [("-", 1, half), ("-", half + 1, len(a))]


@pytest.mark.slow_after(seed=3)
@pytest.mark.parametrize("seed", range(40))
def test_hits_found_section_by_section_are_those_of_the_whole(seed, monkeypatch):
    rng = random.Random(seed)
    coding = FAU_CDS[3 * seed : 3 * seed + 18]
    dna = "".join(rng.choice((coding, mutate(rng, coding, 0.15), random_letters(rng, 30, "ACGT"))) for _ in range(40))
    side, gap = rng.choice("ab"), rng.choice(("2 + 4k", "min(6k, 4 + 3k)"))
    aligner = Aligner(translate=side, gap=gap, frameshift=5, circular=side == "a" and seed % 2 == 0)
    sides, bans = by_side(side, [dna], [translate(coding)]), []
    with monkeypatch.context() as without_reach:
        without_reach.setattr(TranslatedView, "reach", lambda _: None)
        whole = told(aligner.search(*sides, hits=25))
    monkeypatch.setattr(sections, "OVERLAPS_PER_SECTION", 1)
    ban = sections.Sections.ban
    monkeypatch.setattr(sections.Sections, "ban", lambda self, latest: bans.append(ban(self, latest)))
    assert told(aligner.search(*sides, hits=25)) == whole
    assert bans


@pytest.mark.slow_after(seed=2)
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("mode", ["local", "fit", "global", "semiglobal"])
def test_a_circle_scores_as_its_best_rotation(mode, seed):
    rng = random.Random(seed)
    coding = FAU_CDS[3 * seed : 3 * seed + 18]
    dna, cut = mutate(rng, coding, 0.15) + random_letters(rng, rng.choice((0, 4, 30)), "ACGT"), rng.randrange(18)
    dna = dna[cut:] + dna[:cut]
    dna, protein = rng.choice((dna, reverse_complement(dna))), translate(coding) * rng.choice((1, 2))
    options = {"translate": "a", "mode": mode, "gap": "2 + 4k", "frameshift": 6}
    options |= {"intron": "1 + ln(k)", "min_intron": 6, "donor": "N=0", "acceptor": "N=0"} if seed % 2 else {}
    best = max(Aligner(**options).score_many([(dna[k:] + dna[:k], protein) for k in range(len(dna))]))
    found = align(dna, protein, circular=True, **options)
    assert found.score == pytest.approx(best) == sum(found.column_scores)


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("options", [[], ["--preset", "protein2genome"], ["--hits", "all", "--evalue", 1e-5]])
@pytest.mark.slow_after(options=1)
def test_a_gene_across_the_origin_of_a_plasmid(strand, options, tmp_path, objects):
    plasmid = SeqIO.read(shared("sequences/NC_005816.gb"), "genbank")
    gene = next(x for x in plasmid.features if x.type == "CDS" and x.location.strand == int(f"{strand}1"))
    protein, origin = gene.qualifiers["translation"][0], int(gene.location.start) + 400
    plasmid.seq, plasmid.features = plasmid.seq[origin:] + plasmid.seq[:origin], []
    SeqIO.write(plasmid, turned := tmp_path / "turned.gb", "genbank")
    (found,) = objects(turned, "--query", protein, *options)
    start = len(plasmid) - 400 + (1 if strand == "+" else 4)  # without the stop codon
    assert (found["strand"], found["a_start"], found["a_end"]) == (strand, start, start + 3 * len(protein) - 1)
    assert objects(turned, "--query", protein, "--linear")[0]["score"] < 0.8 * found["score"]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("side", "ab")
def test_ranking_and_filters(side, threads):
    dna = {"none": bases(300, 4), "half": reverse_complement(FAU_CDS[:201]), "whole": FAU_CDS}
    aligner, sides = Aligner(threads=threads), by_side(side, dna, {"fau": FAU})

    def kept(**options):
        return [each.a_id if side == "a" else each.b_id for each in aligner.search(*sides, **options)]

    group = {"top_per": "b" if side == "a" else "a"}
    assert kept(top=2, **group) == kept(evalue=1e-3, **group) == ["whole", "half"]
    assert kept(top=1, top_per="run", score_only=True) == ["whole"]
    assert kept(min_score=100) == kept(min_identity=100, min_score=60) == ["half", "whole"]
    assert kept(min_coverage=90) == (["whole"] if side == "a" else ["half", "whole"])


def test_an_e_value_is_the_same_with_the_dna_on_either_side_and_grows_with_it():
    dna = [FAU_CDS[:60] + bases(200, 5), *(bases(260, seed) for seed in range(10))]
    (tblastn,), (blastx,) = (Aligner().search(*by_side(side, dna, [FAU]), evalue=1e-3) for side in "ab")
    assert tblastn.evalue == blastx.evalue  # so many records of B, against one protein, are the database
    assert tblastn.evalue == pytest.approx(11 * next(Aligner().search(dna[:1], [FAU], evalue=1)).evalue, rel=0.02)


def test_many_proteins_against_one_record_of_dna_are_the_database():
    proteins = [FAU, *[MYOGLOBIN] * 10]
    (default,), (as_database,), (each_alone,) = (
        Aligner().search([FAU_CDS], proteins, evalue=1e-5, top_per=group) for group in (None, "a", "b")
    )
    assert default.evalue == as_database.evalue > 10 * each_alone.evalue


@pytest.mark.parametrize("side", "ab")
def test_shuffles(side):
    related, unrelated = (
        next(Aligner().search(*by_side(side, [FAU_CDS], [protein]), shuffles=19)) for protein in (FAU, MYOGLOBIN)
    )
    assert related.p == 0.05 < unrelated.p


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("unit", ["CAG", "CA", "GGCCCCCCA"])
def test_a_shared_repeat_is_not_significant_and_hides_no_true_match(unit, preset):
    repeat = (unit * 150)[:297]
    dna, aligner = bases(200, 6) + repeat + bases(200, 7), Aligner(preset=preset)
    found = next(aligner.search([dna], [MYOGLOBIN + translate(repeat)], evalue=math.inf))
    assert found.score > 400 and found.evalue > 1e-3
    found = next(aligner.search([FAU_CDS[:120] + dna], [translate(repeat) + FAU], evalue=math.inf))
    assert found.score > 400 and found.evalue < 1e-10


def test_under_codon_a_is_judged_as_its_protein():
    coding, dna = "CAG" * 99 + FAU_CDS, FAU_CDS[:120] + bases(200, 6) + "CAG" * 99
    (of_codons,) = Aligner(codon=True, mode="local").search([coding], [dna], evalue=1)
    (of_protein,) = Aligner().search([translate(coding)], [dna], evalue=1)
    assert (of_codons.score, of_codons.evalue) == (of_protein.score, of_protein.evalue)


def test_a_long_intron_counts_against_the_evidence_by_the_square_of_its_length():
    def bits(size):
        gene = FAU_CDS[:90] + "GTAAGT" + "N" * (size - 12) + "TTTCAG" + FAU_CDS[90:180]
        found = next(Aligner(preset="protein2genome").search([gene], [FAU[:60]], evalue=1))
        assert found.introns == 1
        return found.bits

    assert bits(1000) - bits(16_000) == pytest.approx(2 * math.log2(16), abs=0.6)
    assert bits(62) - bits(1000) < 3


def test_a_scheme_in_which_chance_runs_from_end_to_end_has_no_e_value():
    with pytest.raises(AlignError, match="no E-value exists"):
        list(Aligner(frameshift=1).search([FAU_CDS], [FAU], evalue=1))


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("form", ["gff3", "bed", "paf"])
def test_chance_is_no_placement(form, preset):
    aligner, proteins = Aligner(preset=preset), {"fau": FAU, "myoglobin": MYOGLOBIN}
    for results in aligner.search([FAU_GENE], proteins), list(aligner.search([FAU_GENE], proteins)):
        with pytest.warns(AlignWarning, match="1 record of B aligns no better"):
            write(results, text := io.StringIO(), form)
        assert "fau" in text.getvalue() and "myoglobin" not in text.getvalue()
    write(aligner.search([FAU_GENE], proteins, min_score=1), text := io.StringIO(), form)
    assert "myoglobin" in text.getvalue()


def test_a_placing_format_keeps_local_mode_on_a_circle(output):
    lines = output(EXAMPLES / "plasmid.gb", "--query", "W" * 20 + FAU[:60], "-f", "paf").splitlines()
    assert [line.split("\t")[2:4] + line.split("\t")[11:12] for line in lines] == [["20", "80", "255"]]


@pytest.mark.slow
@pytest.mark.parametrize("preset", PRESETS)
def test_the_stored_laws_are_those_that_random_pairs_give(preset):
    scheme = SchemeBuilder(Scoring(preset=preset)).scheme(TRANSLATED["a"])
    work = Workspace(scheme, Resources.settle(Limits()))
    stored, fitted = calibration.law_of(work), calibration.estimate(work)
    assert stored != fitted
    assert stored.log_expected(50, 300, 300) == pytest.approx(fitted.log_expected(50, 300, 300), abs=0.5)


@pytest.mark.slow
@pytest.mark.parametrize("preset", PRESETS)
def test_shuffled_proteins_have_about_as_many_hits_as_their_e_values_say(preset, genes):
    proteins = genes.significance.queries(genes.significance.database())["shuffled"]
    at_one, at_a_tenth, at_a_hundredth = genes.chance_counts(genes.spike_gene(), proteins, preset=preset)
    assert 70 <= at_one <= 300 and 5 <= at_a_tenth <= 35 and at_a_hundredth <= 6


@pytest.mark.slow
@pytest.mark.parametrize("replaced", [0, 0.2, 0.4])
def test_introns_are_placed_exactly(replaced, genes):
    own = genes.shared_genes().replaced(replaced)
    found = genes.introns_by_align(own)
    assert len(found & own.introns) >= 0.9 * len(own.introns)
    assert len(found - own.introns) < 0.03 * len(found)
    if not shutil.which("exonerate"):
        pytest.skip("needs exonerate")
    # This one ends in GG, and is 17 codons without a stop. A gap costs less, so only exonerate can have it.
    comparable = own.introns - {("Z11115:35848-37497", 822, 872)}
    assert len(found & comparable) >= len(genes.introns_by_exonerate(own) & comparable)


@pytest.mark.slow
def test_single_base_indels_are_found_as_frameshifts(genes):
    places, mutants = zip(*genes.with_indels(1000), strict=True)
    intact, *found = genes.frameshifts_by_align([genes.spike_gene(), *mutants])
    assert intact == []
    assert genes.count_near(places, found) >= 0.95 * len(places)
