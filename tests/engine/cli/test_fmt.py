import gzip

import pytest
from click.testing import CliRunner

from lumpwise.cli import lumpwise

UNTIDY, TIDY = "x'=-k*x # décroissance\n", "x' = -k*x  # décroissance\n"


def fmt(*arguments):
    return CliRunner().invoke(lumpwise, ["fmt", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_formats_in_place_and_keeps_the_encoding(tmp_path, encoding):
    path = tmp_path / "m.lump"
    path.write_bytes(UNTIDY.encode(encoding))
    assert fmt(path).exit_code == 0
    assert path.read_bytes() == TIDY.encode(encoding)
    assert (fmt("--check", path).exit_code, fmt(path).output) == (0, "")


def test_check_changes_nothing(tmp_path):
    path = tmp_path / "m.lump"
    path.write_text(UNTIDY, "utf-8")
    result = fmt("--check", path)
    assert (result.exit_code, result.stdout) == (1, f"{path}: would be reformatted\n")
    assert path.read_text("utf-8") == UNTIDY


@pytest.mark.parametrize(
    ("name", "content", "exit_code", "message"),
    [
        ("m.lump", b"x'=(1\ny'=2\n", 1, "never closed"),
        ("m.lump", bytes(range(32)) * 4, 1, "binary"),
        ("m.ode", b"begin model m\nend model\n", 2, "not a .lump file"),
        ("m.lump.gz", gzip.compress(b"x'=1"), 2, "plain UTF-8"),
    ],
    ids=["syntax", "binary", "erode", "gzip"],
)
def test_a_bad_file_stays_whole_and_does_not_stop_the_next(tmp_path, name, content, exit_code, message):
    bad, good = tmp_path / name, tmp_path / "good.lump"
    bad.write_bytes(content)
    good.write_text(UNTIDY, "utf-8")
    result = fmt(bad, good)
    assert result.exit_code == exit_code
    assert message in result.stderr
    assert (bad.read_bytes(), good.read_text("utf-8")) == (content, TIDY)


def test_a_missing_file_or_a_folder_is_a_wrong_call(tmp_path):
    assert [fmt(path).exit_code for path in (tmp_path / "none.lump", tmp_path)] == [2, 2]
