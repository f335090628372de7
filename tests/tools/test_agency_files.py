"""The manifest of agency files is whole and right, and its tool says what a folder lacks."""

import ast
import fnmatch
import re

import pytest

from tools.agency_files import MANIFEST, faults, listed, main, packages
from tools.baseline.sources import PACKAGES

ROOT = MANIFEST.parents[1]
FOLDERS = "|".join({name.partition("/")[0] for name in listed()})
FILE = re.compile(rf"({FOLDERS})/\S*(\*|\.(csv|dat|dta|html|json|txt|xlsx?))")


def spelled(node):
    """A string or a chain of `/` as a pattern, with a star for whatever is computed."""
    match node:
        case ast.Constant(value=str(text)):
            return text
        case ast.JoinedStr(values=parts):
            return "".join(map(spelled, parts))
        case ast.BinOp(op=ast.Div()):
            return f"{spelled(node.left)}/{spelled(node.right)}"
        case ast.Name(id="data" | "data_dir") | ast.Attribute(attr="data"):
            return "DATA"
    return "*"


def files_named(node):
    """Patterns for the agency files that code names: under its data folder, or by their look."""
    text = spelled(node)
    if re.match(r"DATA/[a-z]", text) or FILE.fullmatch(text.removeprefix("*/")):
        name = text.removeprefix("DATA/").removeprefix("*/")
        yield name if "/" in name or "." in name else f"{name}/*"
    else:
        for child in ast.iter_child_nodes(node):
            yield from files_named(child)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('read(sources.data / "new/one.bin")', ["new/one.bin"]),
        ('self.folder / "labor" / "two.csv"', ["labor/two.csv"]),
        ('NAMES = [f"mortality/q_{sex}.csv" for sex in "MF"]', ["mortality/q_*.csv"]),
        ('(data_dir / "trustees").glob(pattern)', ["trustees/*"]),
        ('data / total, tmp_path / "out/a.csv"', []),
    ],
)
def test_the_search_finds_each_way_of_naming_a_file(code, expected):
    assert list(files_named(ast.parse(code))) == expected


def test_every_file_that_code_names_is_listed_for_it():
    readers = {"docs": ROOT / "python/sstf/validation", "tests": ROOT / "tests"}
    scripts = [(path.stem, path) for path in (ROOT / "tools").iterdir()]
    files, named = listed(), set()
    for need, place in (*readers.items(), *scripts):
        for path in [place] if place.suffix == ".py" else place.rglob("*.py"):
            if path.name != "test_agency_files.py":
                named |= {(need, name) for name in files_named(ast.parse(path.read_bytes()))}
    assert {"baseline", "docs", "models", "tests"} <= {need for need, _ in named}
    unlisted = [
        f"{pattern} for {need}"
        for need, pattern in sorted(named)
        if not any(need in files[name].needed_by for name in fnmatch.filter(files, pattern))
    ]
    assert unlisted == [], "run `python -m tools.agency_files add`, or extend a `needed_by`"


def test_the_checksums_are_those_of_our_copies(data_dir):
    assert faults(data_dir, listed()) == {}


def test_the_packages_are_those_that_the_scripts_download():
    ours = (one for one in packages() if one["registry"] == "Python")
    assert {one["name"].replace("-", "_"): one["version"] for one in ours} == PACKAGES


@pytest.fixture
def tool(tmp_path, capsys):
    """Runs the tool on a folder of three files, of which `a/*` are listed for the baseline."""
    manifest = tmp_path / "manifest.toml"
    manifest.write_text(MANIFEST.read_text("utf-8").replace('"baseline"', '"other"'), "utf-8")
    (tmp_path / "a").mkdir()
    for name in ("a/one.csv", "a/two.csv", "three.csv"):
        (tmp_path / name).write_text("abc")

    def run(command, *words):
        about = ["--what", "Rates", "--address", "https://example.org"] * (command == "add")
        return main([command, str(tmp_path), *words, *about], manifest), capsys.readouterr().err

    assert run("add", "a/*", "--for", "baseline", "--instead", "Type it in.") == (0, "")
    return run


def test_added_files_are_listed_and_pass(tool, tmp_path):
    source = listed(tmp_path / "manifest.toml")["a/two.csv"]
    assert source.sha256["a/one.csv"].startswith("ba7816bf8f01cfea")  # FIPS 180's "abc"
    assert tool("check", "--for", "baseline") == (0, "")


def test_a_differing_file_warns_and_a_missing_one_stops(tool, tmp_path):
    (tmp_path / "a/one.csv").write_text("abd")
    status, said = tool("check", "--for", "baseline")
    assert status == 0 and "differs: a/one.csv" in said and "warning: 1 of the 2" in said
    (tmp_path / "a/two.csv").unlink()
    status, said = tool("check", "--for", "baseline")
    assert status == 2 and "missing: a/two.csv" in said and "lacks 1 of the 2" in said
    assert "https://example.org (address not confirmed) No public twin. Type it in." in said


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check --for basline", "choose baseline, docs"),
        ("add three.csv a/one.csv --for docs", "a/one.csv is listed already"),
        ("add three.csv b/* --for docs", "b/* matches no file"),
        ("add /three.csv --for docs", "give its path from there"),
    ],
)
def test_a_mistake_is_refused_and_changes_nothing(tool, tmp_path, words, message):
    before = (tmp_path / "manifest.toml").read_bytes()
    status, said = tool(*words.split())
    assert status == 2 and message in said
    assert (tmp_path / "manifest.toml").read_bytes() == before
