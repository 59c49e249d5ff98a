import codecs
import errno
import gzip
import os
import random

import pytest

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.files import read_file, read_text, write_file
from lumpwise_dsl.formats.common.decoder import decode
from lumpwise_dsl.formats.detection import recognise

TEXTS = {
    "lump": "# café ‘µ’\nspecies A = 1\nA -> B @ 2\n",
    "ode": '// café\nbegin model m\nbegin init\nA = 1 ("‘µ’")\nB\nend init\n'
    "begin reactions\nA -> B, 2\nend reactions\nend model\n",
    "net": "# café\nbegin species\n1 A() 1\n2 B() 0\nend species\nbegin reactions\n1 1 2 2 #‘µ’\nend reactions\n",
}
SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with a mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 from Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "edited in two editors": lambda text: text.encode().replace("é".encode(), b"\xe9"),
    "from DOS": lambda text: text.encode() + b"\x1a",
    "gzipped": lambda text: gzip.compress(text.encode()),
    "gzipped twice": lambda text: gzip.compress(gzip.compress(text.encode("utf-16"))),
}


def read(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    return read_file(tmp_path / name)


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("suffix", TEXTS)
def test_the_same_model_however_it_is_saved_and_named(suffix, how, tmp_path):
    expected = read(tmp_path, f"a.{suffix}", TEXTS[suffix].encode()).require_model()
    for name in (f"b.{suffix.upper()}", f"b.{suffix}.txt", "b", "b.xml"):
        assert read(tmp_path, name, SAVED[how](TEXTS[suffix])).require_model() == expected


@pytest.mark.parametrize(
    ("declared", "saved", "word"),
    [("ISO-8859-1", "latin-1", "é"), ("ISO-8859-7", "iso8859_7", "α"), ("UTF-16", "utf-16", "α"),
     ("Shift_JIS", "shift_jis", "酵素"), ("ISO-8859-1", "utf-8", "α"), ("UTF-8", "cp1252", "é")],
)  # fmt: skip
def test_xml_in_its_declared_encoding_or_with_a_stale_declaration(declared, saved, word):
    text = '<?xml version="1.0" encoding="{}"?>\n<sbml name="' + word + '"/>'
    assert decode(text.format(declared).encode(saved)) == text.format("UTF-8")


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("x' = -x", "lump"),
        ("model m\nA -> B @ 1", "lump"),
        ("dx/dt = -x\nobserve x", "lump"),
        ("J0: A -> B; k*A\nk = 1", "antimony"),
        ("// Created by libAntimony\nmodel *m()\n  species A;\nend", "antimony"),
        ("model m\n  x' = -x\nend\n", "antimony"),
        ("\n<!-- <html> -->\n<sbml level='3'/>", "sbml"),
        ("<?xml version='1.0'?><s:sbml xmlns:s='x'/>", "sbml"),
        ("begin model m\nbegin ODE\nd(x) = 1", "erode"),
        ("begin parameters\n1 k 1\nend parameters\nbegin species", "bionetgen"),
    ],
)
def test_recognises_by_content(text, key):
    assert recognise(text, "model.txt") == key


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.lump", b"", "empty"),
        ("a.xml", b"\xef\xbb\xbf \r\n", "empty"),
        ("a.xml", b"<!DOCTYPE html>\n<html><body>Sign in</body></html>", "web page"),
        ("a.ode", b"<?xml version='1.0'?>\n<!-- saved --><HTML/>", "web page"),
        ("a.xml", b"<?xml version='1.0'?><COPASI/>", "root element is `COPASI`"),
        ("a.xml", b"404: Not Found", "not SBML"),
        ("a.xml", b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        ("a.xml", b"<?xml version='1.0' encoding='nonesuch'?>\xe9", "unknown encoding `nonesuch`"),
        ("a.xml", b"<?xml version='1.0' encoding='zlib'?>\xe9", "unknown encoding `zlib`"),
        ("a.lump", random.Random(0).randbytes(2000), "binary"),
        ("a.lump", bytes(2000), "binary"),
        ("a.lump", "A -> B @ 1".encode("utf-16")[:-1], "not valid UTF-16"),
        ("a.omex", b"PK\x03\x04\x14\x00", "COMBINE"),
        ("a.xml.gz", gzip.compress(b"<sbml/>" * 99)[:-9], "cut short"),
        ("a.csv", b"time,x\n0,1\n", "not recognised"),
        ("a.py", b"import sys", "can be written, but not read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_says_what_a_file_is_that_is_no_model(name, data, words, tmp_path):
    with pytest.raises(ModelError, match=words):
        read(tmp_path, name, data).require_model(name)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_gunzip_too(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert read(tmp_path, "a.lump", pack(b"x' = 1".ljust(1000))).model is not None
    (diagnostic,) = read(tmp_path, "a.lump", pack(b"x' = 1".ljust(1001))).diagnostics
    assert "limit of 1,000 bytes" in diagnostic.message


def test_a_folder_can_be_neither_read_nor_written(tmp_path):
    with pytest.raises(OSError, match=tmp_path.name):
        read_file(tmp_path)
    with pytest.raises(OSError, match=tmp_path.name):
        write_file(tmp_path, "text")


def test_writes_utf8_and_gzips_by_name(tmp_path):
    write_file(tmp_path / "a.xml", "α\n")
    write_file(tmp_path / "a.xml.gz", "α\n")
    assert (
        (tmp_path / "a.xml").read_bytes()
        == gzip.decompress((tmp_path / "a.xml.gz").read_bytes())
        == b"\xce\xb1\n"
    )


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.lump").write_text("old")
    return tmp_path / "old.lump"


def test_keeps_permissions_and_links(old):
    link = old.with_name("link.lump")
    link.symlink_to(old.name)
    old.chmod(0o640)
    write_file(link, "new")
    assert link.is_symlink()
    assert (old.read_text(), old.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_read_only_file_stays(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        write_file(old, "new")
    assert old.read_text() == "old"


def test_a_missing_folder_is_reported_with_the_name_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError) as raised:
        write_file(tmp_path / "no" / "a.lump", "new")
    assert raised.value.filename == str(tmp_path / "no" / "a.lump")


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(failure, old, monkeypatch):
    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_file(old, "new")
    assert [(path.name, path.read_text()) for path in old.parent.iterdir()] == [("old.lump", "old")]


@pytest.mark.parametrize(
    ("format_key", "text"),
    [
        ("lump", "A -> B rate 2*A/3 - B"),
        ("erode", "begin model m\nbegin reactions\nA -> B, arbitrary 2*A/3 - B\nend reactions\nend model"),
        ("antimony", "A -> B; 2*A/3 - B"),
    ],
)
def test_every_format_takes_the_same_pasted_symbols(format_key, text):
    pasted = text.replace("->", "⟶").translate(str.maketrans("*/-", "∙÷−")).replace("3 ", "3\u2060\u2003")
    assert read_text(pasted, format_key).require_model() == read_text(text, format_key).require_model()


def test_a_new_file_has_no_name_until_it_is_whole(tmp_path, monkeypatch):
    path = tmp_path / "a.lump"
    seen = []
    monkeypatch.setattr(os, "fsync", lambda _: seen.append(path.exists()))
    write_file(path, "new", overwrite=False)
    assert (seen, path.read_text()) == ([False], "new")


@pytest.mark.parametrize("hard_links", [True, False])
def test_without_overwrite_a_taken_name_is_left_alone(tmp_path, monkeypatch, hard_links):
    def unsupported(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not hard_links:
        monkeypatch.setattr(os, "link", unsupported)
    path, dangling = tmp_path / "a.lump", tmp_path / "b.lump"
    write_file(path, "first", overwrite=False)
    dangling.symlink_to("nowhere")
    for taken in (path, dangling):
        with pytest.raises(FileExistsError, match=taken.name):
            write_file(taken, "second", overwrite=False)
    assert path.read_text() == "first"
    assert sorted(tmp_path.iterdir()) == [path, dangling]
