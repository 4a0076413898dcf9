"""The rules of docs/development.md that import-linter cannot hold."""

import ast
import re
from collections import Counter

import pytest
from conftest import ROOT

PACKAGE = ROOT / "aligncli"
SOURCES = {str(path.relative_to(PACKAGE)): path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))}
NOT_PRIVATE = {"_core", "_replace", "_asdict", "_fields", "_make", "_getframe"}  # ours, and those that Python documents


def foreign_private_names(source):
    """Those that a module imports, or reads from an object, and does not define itself."""
    nodes = list(ast.walk(ast.parse(source)))
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    stored = [node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store)]
    defined |= {node.id for node in stored if isinstance(node, ast.Name)}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    defined |= {node.attr for node in attributes if ast.unparse(node.value) == "self"}
    read = {node.attr for node in attributes} - defined
    imported = {alias.name for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names}
    return {name for name in (read | imported) - NOT_PRIVATE if re.match("_[^_]", name)}


def cigar_letters(source):
    """Strings of nothing but operations, among them a gap. Other letters also stand for amino acids or in help."""
    nodes = list(ast.walk(ast.parse(source)))
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    return {
        text for text in texts if re.fullmatch(r"[=X]*[DI][=XDINM]*|=X|X=", text) or re.search(r"\[[=XDIN]{2,}\]", text)
    }


def test_no_module_reads_anothers_private_names():
    assert {name: found for name, source in SOURCES.items() if (found := foreign_private_names(source))} == {}


def test_one_module_knows_the_letters_of_a_cigar():
    """In sequences/, io/ and scheme/, which lie below any path, such letters are those of sequences."""
    above = {name: source for name, source in SOURCES.items() if not name.startswith(("sequences/", "io/", "scheme/"))}
    assert [name for name, source in above.items() if cigar_letters(source)] == ["result/path.py"]


def test_no_two_classes_share_a_name():
    sources = [*SOURCES.values(), (PACKAGE / "_core.pyi").read_text(encoding="utf-8")]
    names = Counter(node.name for each in sources for node in ast.parse(each).body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize(
    ("check", "source"),
    [
        (foreign_private_names, "def write(alignment): return alignment._path.cigar"),
        (foreign_private_names, "from aligncli.scheme.gaps import _least"),
        (foreign_private_names, "def use(aligner): aligner._engines = {}"),
        (cigar_letters, "step = kind != 'I'"),
        (cigar_letters, "gaps = re.findall(r'(\\d+)[DI]', cigar)"),
    ],
)
def test_the_checks_find_a_breach(check, source):
    assert check(source)


def names_at_the_margin(text):
    """The constants, types and free functions that C++ declares without indenting."""
    constants = (name for line in re.findall(r"(?m)^constexpr [^;]*", text) for name in re.findall(r"(k\w+) =", line))
    types = re.findall(r"(?m)^(?:struct|class|enum class|enum|using) (\w+) [:{=f]", text)
    return {*constants, *types, *re.findall(r"(?m)^\w[^(=\n]* (\w+)\(", text)}


def test_a_private_name_of_the_core_hides_no_other():
    """The build joins several files into one, where such a name would silently stand for another file's."""
    texts = {path: path.read_text() for path in (PACKAGE / "native").rglob("*.[ch]pp")}
    texts = {path: text for path, text in texts.items() if "namespace align::ALIGN_ISA" not in text}
    public = {name for path, text in texts.items() if path.suffix == ".hpp" for name in names_at_the_margin(text)}
    private = [
        name
        for text in texts.values()
        for name in names_at_the_margin("\n".join(re.findall(r"(?s)namespace \{.*?\n\}  // namespace\n", text)))
    ]
    assert {"kStride", "EditTable", "blocks_of"} <= set(private)
    assert sorted(public & set(private)) == []
    assert sorted({name for name in private if name.islower() and private.count(name) > 1}) == []
