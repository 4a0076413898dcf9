"""Parses a typed gap cost into a tree. A formula is never run as Python.

choice     = either ["if" either "else" choice]
either     = both {"or" both}
both       = comparison {"and" comparison}
comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
sum        = product {("+" | "-") product}
product    = signed {("*" | "/" | "//" | "%") signed | power}     3k is 3 * k
signed     = ("+" | "-") signed | power
power      = atom [("^" | "**") signed]
atom       = number | k | i | j | function "(" choice {"," choice} ")" | function atom | "(" choice ")"
"""

import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, repeat
from typing import NamedTuple, NoReturn

from aligncli import limits
from aligncli.errors import OptionError, did_you_mean, quoted
from aligncli.numbers import PLAIN_MINUS

VARIABLES = {"k": 0, "n": 0, "q": 0, "i": 1, "j": 2}  # the length, and the residues before the gap in A and in B
_KEYWORDS = ("if", "else", "and", "or")
FUNCTIONS: dict[str, Callable[..., float]] = {
    "ln": math.log,
    "log": math.log,
    "log2": math.log2,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "abs": abs,
    "floor": lambda x: float(math.floor(x)),
    "ceil": lambda x: float(math.ceil(x)),
    "min": min,
    "max": max,
}
_COMPARISONS: dict[str, Callable[..., float]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "^": math.pow,
    **_COMPARISONS,
    **FUNCTIONS,
}
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[a-z_][a-z_0-9]*|\*\*|//|[<>=!]=|\S")
_TYPESET = PLAIN_MINUS | str.maketrans({"\N{MULTIPLICATION SIGN}": "*", "\N{MIDDLE DOT}": "*"})


class Node(NamedTuple):
    """A node of a formula's tree.

    `operation` is "number", "k" (any variable), "if" (condition, then, otherwise), an operator or a function.
    """

    operation: str
    operands: tuple["Node", ...] = ()
    value: float = 0.0


_ZERO, _ONE = Node("number"), Node("number", value=1.0)


def parse(text: str, other_words: tuple[str, ...] = ()) -> tuple[Node, Node | None, Node | None]:
    """Parse a formula into three sums: its constants and terms in k, its terms in i, and its terms in j.

    Raises `OptionError`. For an unknown name, the error may suggest one of `other_words`.
    """
    if len(text) > limits.FORMULA_CHARACTERS:
        raise OptionError(f"the gap formula has {len(text):,} characters; the limit is {limits.FORMULA_CHARACTERS:,}.")
    tree = _Parser(text, other_words).formula()
    if _variables(tree) <= {0}:
        return tree, None, None
    sums: list[Node | None] = [None] * 3
    for sign, term in _terms(tree, "+"):
        variable, *others = sorted(_variables(term)) or [0]
        if others:
            raise OptionError(
                f"gap formula {quoted(text)}: a term has both {'kij'[variable]} and {'kij'[others[0]]}. "
                "Terms in k, i and j can only be added to each other, as in 11 + k + (20 if i < 30 else 0)."
            )
        sums[variable] = Node(sign, (sums[variable] or _ZERO, term))
    return sums[0] or _ZERO, sums[1], sums[2]


def _terms(node: Node, sign: str) -> Iterator[tuple[str, Node]]:
    if node.operation in ("+", "-"):
        yield from _terms(node.operands[0], sign)
        yield from _terms(node.operands[1], "+" if sign == node.operation else "-")
    else:
        yield sign, node


def canonical(node: Node) -> Node:
    """Sort the operands whose order does not matter, so that `2 + ln k` and `ln k + 2` give one tree."""
    operands = tuple(map(canonical, node.operands))
    return node._replace(operands=tuple(sorted(operands)) if node.operation in ("+", "*") else operands)


def _variables(node: Node) -> set[int]:
    return {int(node.value)} if node.operation == "k" else set().union(*map(_variables, node.operands))


def evaluate(node: Node, lengths: Sequence[int]) -> Iterable[float]:
    """Evaluate a formula at many values of its one variable. Raises ArithmeticError or ValueError where undefined."""
    if node.operation == "number":
        return repeat(node.value, len(lengths))
    if node.operation == "k":
        return map(float, lengths)
    if node.operation != "if":
        return map(_OPERATIONS[node.operation], *(evaluate(operand, lengths) for operand in node.operands))
    condition, then, otherwise = node.operands
    holds = list(map(bool, evaluate(condition, lengths)))
    branches = (
        iter(evaluate(otherwise, list(compress(lengths, map(operator.not_, holds))))),
        iter(evaluate(then, list(compress(lengths, holds)))),
    )
    return map(next, map(branches.__getitem__, holds))


class _Parser:
    def __init__(self, text: str, other_words: tuple[str, ...]) -> None:
        self._text, self._other_words = text, other_words
        normal = text.translate(_TYPESET).lower()
        self._tokens = [(found.group(), found.start()) for found in _TOKEN.finditer(normal)] + [("", len(text))]
        self._next = self._depth = self._operations = 0

    def formula(self) -> Node:
        node = self._choice()
        if self._token:
            hints = {",": " Write decimals with a point.", "=": " Write only the right-hand side, or == to compare."}
            self._fail(f"unexpected {quoted(self._token)}", hints.get(self._token, ""))
        return node

    @property
    def _token(self) -> str:
        return self._tokens[self._next][0]

    def _take(self, *choices: str) -> str:
        token = self._token
        if token not in choices:
            return ""
        self._next += 1
        return token

    def _expect(self, token: str) -> None:
        if not self._take(token):
            self._fail(f"expected '{token}'")

    def _fail(self, problem: str, hint: str = "") -> NoReturn:
        place = f"at character {self._tokens[self._next][1] + 1}" if self._token else "at the end"
        raise OptionError(f"gap formula {quoted(self._text)}: {problem} {place}.{hint}")

    def _nested(self, rule: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > limits.FORMULA_NESTING:
            self._fail(f"nested past the limit of {limits.FORMULA_NESTING} levels")
        node = rule()
        self._depth -= 1
        return node

    def _apply(self, operation: str, *operands: Node) -> Node:
        self._operations += 1
        if self._operations > limits.FORMULA_OPERATIONS:
            self._fail(f"past the limit of {limits.FORMULA_OPERATIONS} operations")
        return Node(operation, operands)

    def _choice(self) -> Node:
        node = self._either()
        if not self._take("if"):
            return node
        condition = self._either()
        self._expect("else")
        return self._apply("if", condition, node, self._nested(self._choice))

    def _either(self) -> Node:
        node = self._both()
        while self._take("or"):
            node = self._apply("if", node, _ONE, Node("!=", (self._both(), _ZERO)))
        return node

    def _both(self) -> Node:
        node = self._comparison()
        while self._take("and"):
            node = self._apply("if", node, Node("!=", (self._comparison(), _ZERO)), _ZERO)
        return node

    def _comparison(self) -> Node:
        left, operations = self._sum(), 0
        chain = None
        while sign := self._take(*_COMPARISONS):
            self._operations += operations  # what stands between two comparisons is computed twice
            before, right = self._operations, self._sum()
            operations = self._operations - before
            link = self._apply(sign, left, right)
            chain, left = link if chain is None else self._apply("if", chain, link, _ZERO), right
        return left if chain is None else chain

    def _sum(self) -> Node:
        node = self._product()
        while sign := self._take("+", "-"):
            node = self._apply(sign, node, self._product())
        return node

    def _product(self) -> Node:
        node = self._signed()
        while True:
            if sign := self._take("*", "/", "//", "%"):
                node = self._apply(sign, node, self._signed())
            elif self._token == "(" or (self._token.isidentifier() and self._token not in _KEYWORDS):
                node = self._apply("*", node, self._power())
            else:
                return node

    def _signed(self) -> Node:
        if sign := self._take("+", "-"):
            return self._apply(sign, Node("number"), self._nested(self._signed))
        return self._power()

    def _power(self) -> Node:
        node = self._atom()
        return self._apply("^", node, self._nested(self._signed)) if self._take("^", "**") else node

    def _atom(self) -> Node:
        token = self._token
        if self._take(*VARIABLES):
            return Node("k", value=VARIABLES[token])
        if self._take("("):
            node = self._nested(self._choice)
            self._expect(")")
            return node
        if self._take(*FUNCTIONS):
            return self._call(token)
        if re.match(r"\.?[0-9]", token):
            self._next += 1
            return Node("number", value=float(token))
        if token in ("inf", "infinity"):
            self._fail("an infinite cost", " To forbid a gap, give it a cost that no score repays, such as 1000000.")
        if token.isidentifier() and token not in _KEYWORDS:
            known = (*FUNCTIONS, *self._other_words)
            self._fail(
                f"unknown name {quoted(token)}",
                did_you_mean(token, known)
                or " The gap's length is k, and i and j are the numbers of letters before it.",
            )
        self._fail("expected a number, k or a function" + (f", not {quoted(token)}," if token else ""))

    def _call(self, name: str) -> Node:
        if self._take("("):
            arguments = [self._nested(self._choice)]
            while self._take(","):
                arguments.append(self._nested(self._choice))
            self._expect(")")
        else:
            arguments = [self._nested(self._atom)]
            if self._token in ("^", "**", "(", *VARIABLES):
                self._fail(f"the argument of {name} needs brackets")
        if (len(arguments) > 1) != (name in ("min", "max")):
            self._fail(f"{name} takes {'one argument' if len(arguments) > 1 else 'two or more arguments'}")
        return self._apply(name, *arguments)
