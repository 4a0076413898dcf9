"""One pair at a time under affine costs."""

import sys
import tempfile
from collections.abc import Iterator

from benchmarks import inputs
from benchmarks.contenders import ALIGN, DNA_AFFINE, biwfa, edlib, ours, parasail
from benchmarks.measure import Process, Row


def rows() -> Iterator[Row]:
    globins = [inputs.ROOT / "examples" / f"{name}_human.fa" for name in ("hba", "hbb")]
    imports = Process("`import click, rich.console`", [sys.executable, "-c", "import click, rich.console"])
    command = Process("align", [ALIGN, *globins, "--color", "always"])
    yield Row("haemoglobins in colour, whole process", command, [imports], same_answer=False)

    for name, pair in inputs.genomes().items():
        yield Row(f"{name}, score only", ours(pair, trace=False, **DNA_AFFINE), parasail(pair, trace=False))
        aligned, traced = ours(pair, name="align, +5/-4", **DNA_AFFINE), parasail(pair)
        yield Row(name, aligned, [biwfa(pair), *traced])
        yield Row(f"{name}, beside parasail alone", aligned, traced)
        yield Row(f"{name}, NUC.4.4", ours(pair), [aligned], same_answer=False)
        yield Row(f"{name}, local", ours(pair, mode="local", **DNA_AFFINE), parasail(pair, "sw"))
        yield Row(f"{name}, edit distance", ours(pair, preset="edit"), [edlib(pair)])

    twins = inputs.pair("sars2_wuhan", "sars2_isolate2")
    yield Row("two SARS-CoV-2 genomes", ours(twins, **DNA_AFFINE), [biwfa(twins)])

    titin = inputs.letters("titin_human")
    titins = titin, inputs.edited(titin, 0.2, alphabet=inputs.PROTEIN)
    yield Row("titin, 20% edited", ours(titins), parasail(titins, protein=True))

    spikes = inputs.pair("spike_sars2", "spike_sars1")
    yield Row("spike proteins", ours(spikes), parasail(spikes, protein=True))
    yield Row("spike proteins, local", ours(spikes, mode="local"), parasail(spikes, "sw", protein=True))

    strains = inputs.pair("hpylori_26695_E", "hpylori_J99_E")
    one_thread = ours(strains, name="align, one thread", **DNA_AFFINE)
    yield Row("H. pylori", one_thread, [ours(strains, trace=False, name="align, score only", **DNA_AFFINE)])
    yield Row("H. pylori, two threads", ours(strains, threads=2, **DNA_AFFINE), [one_thread])

    megabase = inputs.random_letters(10**6, seed=1)
    with tempfile.NamedTemporaryFile("w") as file:
        print(f">a\n{megabase}\n>b\n{inputs.edited(megabase, 0.05, seed=2)}", file=file, flush=True)
        yield Row("1 Mb, 5% edited, whole process", Process("align", [ALIGN, file.name, "--threads", 1]))
    viruses = [inputs.DATA / f"{name}.fa" for name in ("sars2_wuhan", "sars1_gz02")]
    yield Row("SARS, whole process", Process("align", [ALIGN, *viruses, "--threads", 1]))
