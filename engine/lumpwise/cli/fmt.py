"""`lumpwise fmt`."""

import codecs
from pathlib import Path
from typing import Any

import click

from lumpwise.cli.common import FILE, MODEL_ERROR, WRONG_CALL, Failure, read_options, show, write_output
from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.diagnostics.terminal import harmless, render_diagnostics
from lumpwise_dsl.formats.common.decoder import decode
from lumpwise_dsl.formats.detection import recognise
from lumpwise_dsl.lump.formatter import format_text
from lumpwise_dsl.lump.semantics.analysis import analyze

_ENCODINGS = (
    (b"", "utf-8"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"", "cp1252"),
)


@click.command("fmt")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("--check", is_flag=True, help="Change nothing, and exit with 1 if a file would change.")
@read_options
def command(files: tuple[Path, ...], check: bool, **_: Any) -> None:
    """Tidy the spacing of .lump files in place. Comments stay."""
    worst = 0
    for path in files:
        try:
            tidied = _tidied(path)
            if tidied is not None and check:
                show(f"{path}: would be reformatted")
                worst = max(worst, MODEL_ERROR)
            elif tidied is not None:
                write_output(path, tidied)
                show(f"{path}: reformatted")
        except Failure as failure:
            failure.show()
            worst = max(worst, failure.exit_code)
    click.get_current_context().exit(worst)


def _tidied(path: Path) -> bytes | None:
    """The new content, or None if the file is tidy. Unknown names and the like do not stand in the way."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
        text = decode(data)
        if recognise(text, path) != "lump":
            raise _refusal(path, "is not a .lump file; `lumpwise convert` makes one")
    except OSError as error:
        raise Failure(harmless(f"error: cannot read {path}: {error.strerror or error}"), WRONG_CALL) from None
    except ModelError as error:
        raise Failure(render_diagnostics(error.diagnostics, "", str(path)), MODEL_ERROR) from None
    analysis = analyze(text)
    unreadable = any(
        contribution.diagnostics and not contribution.items for contribution in analysis.contributions
    )
    if unreadable or not analysis.contributions:
        errors = [diagnostic for diagnostic in analysis.reading.diagnostics if diagnostic.severity == "error"]
        raise Failure(render_diagnostics(errors, text, str(path)), MODEL_ERROR)
    tidied = format_text(analysis)
    if tidied == text:
        return None
    # A comment in some other code page survives only if its bytes do.
    for mark, encoding in _ENCODINGS:
        if mark + text.encode(encoding, errors="replace") == data:
            return mark + tidied.encode(encoding)
    raise _refusal(path, "cannot be written back as it was saved; save it as plain UTF-8 first")


def _refusal(path: Path, reason: str) -> Failure:
    return Failure(harmless(f"error: {path} {reason}"), WRONG_CALL)
