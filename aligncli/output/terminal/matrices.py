"""The output of `align matrix`: substitution matrices as a list, a heat map or a file."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from aligncli.errors import printable
from aligncli.numbers import show
from aligncli.output.page import Page
from aligncli.output.terminal.grid import grid_lines
from aligncli.output.terminal.summary import Fact, fact_lines
from aligncli.scheme.matrices.matrix import ALIASES, Matrix, load
from aligncli.scheme.matrices.statistics import statistics

# Shades from near 0 to the extreme score. Each sets text and background, so the terminal's theme does not matter.
_WARM = ("color(16) on color(224)", "color(16) on color(217)", "color(16) on color(210)", "color(231) on color(160)")
_COLD = ("color(16) on color(195)", "color(16) on color(153)", "color(16) on color(111)", "color(231) on color(26)")
_ZERO = "color(16) on color(255)"
_BACKGROUNDS = {"dna": "equally common bases", "protein": "amino acids as common as in Robinson and Robinson (1991)"}


def write_list(matrices: Iterable[Matrix], page: Page) -> None:
    rows = []
    for matrix in matrices:
        expected, _, entropy = statistics(matrix, matrix.alphabet or "protein")
        aliases = ", ".join(alias for alias in ALIASES if load(alias) is matrix)
        cells = [str(matrix.alphabet), str(len(matrix.scores)), f"{expected:.2f}", f"{entropy:.2f}", aliases]
        rows.append([(matrix.name, "strong"), *((cell, "") for cell in cells)])
    page.show(grid_lines(["name", "alphabet", "letters", "expected", "entropy", "also"], rows, left=(0, 1, 5)))


def write_heat_map(matrix: Matrix, page: Page) -> None:
    page.show(fact_lines(_facts(matrix), page.width))
    scores = {x: {y: float(score) for y, score in row.items()} for x, row in matrix.scores.items()}
    everything = [score for row in scores.values() for score in row.values()]
    highest, lowest, size = max(everything), min(everything), 1 + max(len(show(score)) for score in everything)

    def shade(score: float) -> str:
        shades, extreme = (_WARM, highest) if score > 0 else (_COLD, lowest)
        return shades[math.ceil(len(shades) * score / extreme) - 1] if score else _ZERO

    letters, across = list(scores), max((page.width - 2) // size, 1)
    for columns in (letters[first : first + across] for first in range(0, len(letters), across)):
        page.show([[], [("  " + "".join(y.rjust(size) for y in columns), "strong")]])
        page.show(
            [(f"{x} ", "strong"), *((show(row[y]).rjust(size), shade(row[y])) for y in columns)]
            for x, row in scores.items()
        )


def write_file(scores: Mapping[str, Sequence[float]], comments: Iterable[str], page: Page) -> None:
    """Write a matrix in NCBI's layout, under the comments."""
    size = 1 + max(len(show(score)) for row in scores.values() for score in row)
    page.write("".join(f"# {printable(comment).encode('ascii', 'replace').decode()}\n" for comment in comments))
    page.write(" " + "".join(letter.rjust(size) for letter in scores) + "\n")
    for letter, row in scores.items():
        page.write(letter + "".join(show(score).rjust(size) for score in row) + "\n")


def _facts(matrix: Matrix) -> Iterator[Fact]:
    alphabet, scores = matrix.alphabet or "protein", matrix.scores
    symmetric = all(scores[y][x] == score for x, row in scores.items() for y, score in row.items())
    shape = "symmetric" if symmetric else "asymmetric: the row is the letter of A"
    yield "Matrix", f"{printable(matrix.name)}, {alphabet}, {len(scores)} letters, {shape}"
    if matrix.gapped:
        for label, side in zip(("A over -", "B under -"), matrix.gapped, strict=True):
            yield label, ", ".join(f"{letter} {show(score)}" for letter, score in side.items())
    expected, bits_per_unit, entropy = statistics(matrix, alphabet)
    if expected is None:
        yield "Expected", "not defined: the matrix lacks some of the usual letters"
        return
    yield "Expected", f"score {expected:.4f} for a random pair of {_BACKGROUNDS[alphabet]}"
    if entropy is None:
        yield "Entropy", "not defined: it needs a negative expected score and some positive score"
    else:
        yield "Entropy", f"{entropy:.4f} bits a pair, relative to those; a unit of score is {bits_per_unit:.4f} bits"
