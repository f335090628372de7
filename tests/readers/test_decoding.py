import codecs

import pytest

from sstf.base.errors import InputError, SstfWarning
from sstf.readers.decoding import decode, narrowed, read_bytes, read_toml

TEXT = 'name = "Réforme à côté"\npaths = 5\n'


def read_text(path):
    return decode(read_bytes(path), str(path))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings_and_line_ends(saved, encoding, ending):
    path = saved(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(path) == TEXT
    assert narrowed(path.read_bytes()).startswith(b"name = ")
    assert read_toml(path) == {"name": "Réforme à côté", "paths": 5}


@pytest.mark.parametrize(
    ("text", "encoding"), [(TEXT, "cp1252"), ("# Население и рождаемость по годам\n", "cp1251")]
)
def test_a_code_page_is_read_and_named(saved, text, encoding):
    with pytest.warns(SstfWarning, match=f"read as {encoding}"):
        assert read_text(saved(text.encode(encoding))) == text


def test_a_stray_byte_does_not_garble_the_rest(saved):
    with pytest.warns(SstfWarning, match="mixed"):
        assert read_text(saved(TEXT.encode() + b"# \xe9")) == TEXT + "# é"


def test_what_is_not_text_is_refused(saved, tmp_path):
    for path, message in [
        (tmp_path / "none", "no such file"),
        (tmp_path, "is a folder"),
        (saved(bytes(range(256)), "a"), "not a text file"),
        (saved(codecs.BOM_UTF16_LE + b"a\0\n\0b", "b"), "line 2: .* cut short"),
    ]:
        with pytest.raises(InputError, match=message):
            read_text(path)


@pytest.mark.parametrize(
    ("line", "fix"),
    [
        ("model = \u201cssa\u201d", "straight quotes"),
        ("sigma = 0,05", "decimal point"),
        ("fertility = { ultimate = 1,6 }", "decimal point"),
        ("paths = 5,000", "thousands separator"),
        ("rate = 14.4%", "percent sign"),
        ("change = \u22120.3", "hyphen"),
        ("paths\u00a0= 5", "non-breaking"),
        ("sigma = .5", "zero before"),
        ("model = ssa", "double quotes"),
        (r'baseline = "C:\data"', "single quotes"),
        ("paths: 5", "equals sign"),
        ("seed = 2", "each key"),
    ],
)
def test_slips_in_toml_get_their_line_and_fix(saved, line, fix):
    with pytest.raises(InputError, match=rf"s\.toml, line 2: .*{fix}"):
        read_toml(saved(f"seed = 1\n{line}\n", "s.toml"))


def test_bottomless_and_empty_toml(saved):
    with pytest.raises(InputError, match="nested"):
        read_toml(saved("a = " + "[" * 5000))
    with pytest.warns(SstfWarning, match="empty"):
        assert read_toml(saved("\n")) == {}
