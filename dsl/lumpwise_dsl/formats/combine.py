"""Which file of a COMBINE archive is its model, and the files that it needs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.formats.common.archive import Archive
from lumpwise_dsl.formats.common.decoder import decode
from lumpwise_dsl.formats.common.source import listed
from lumpwise_dsl.formats.registry import format_for

_MODEL_FORMAT = re.compile(r"(?i)sbml|bngl|antimony")
_SBML_ROOT = re.compile(r"<(?:[\w.-]+:)?sbml[\s>]")
# An external model of SBML, or an import of Antimony.
_REFERENCE = re.compile(r"""(?:\bsource\s*=|\bimport)\s*(["'])(?:file:)?([^"'\n]{1,500})\1""")


def model_path(archive: Archive) -> str:
    """The master file, or the model that it simulates, or else the only model. Raises ModelError if none."""
    manifest = archive.manifest()
    masters = [path for path, (_, master) in manifest.items() if master]
    simulated = [
        path
        for master in masters
        if master in archive
        and re.search(r"(?i)sed-?ml", f"{manifest[master][0]} {PurePosixPath(master).suffix}")
        for path in archive.simulated_by(master)
    ]
    missing = [path for path in masters + simulated if path not in archive and _is_model_file(path)]
    holds = f"it holds {listed(archive)}" if archive else ""
    # Another model must not stand in for the one that is meant.
    for candidates in (masters, simulated, () if missing else archive):
        models = [
            path
            for path in dict.fromkeys(candidates)
            if path in archive and _is_model(archive, path, manifest.get(path, ("",))[0])
        ]
        if len(models) == 1:
            return models[0]
        if models:
            message = f"the archive holds several models, and its manifest singles out none: {listed(models)}"
            raise model_error("several-models", message, "unpack it, and open the one that you want")
    if missing:
        raise model_error(
            "not-a-model", f"the archive lacks `{missing[0]}`, which it names as its model", holds
        )
    raise model_error("not-a-model", "this zip archive holds no model in a format that can be read", holds)


@contextmanager
def unpacked(archive: Archive, model: str) -> Iterator[Path | None]:
    """A temporary folder with the files that `model` refers to, directly or not. None if it refers to nothing."""
    needed, refers = [model], False
    for path in needed:
        for _, reference in _REFERENCE.findall(decode(archive[path])):
            refers = True
            if (found := archive.find(reference, path)) and found not in needed and format_for(found):
                needed.append(found)
        if len(needed) > limits.IMPORTED_FILES + 1:
            raise limits.exceeded("the number of imported files", limits.IMPORTED_FILES)
    if not refers:
        yield None
        return
    with TemporaryDirectory(prefix="lumpwise-") as folder:
        for path in needed:
            try:
                Path(folder, path).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, path).write_bytes(archive[path])
            except OSError as error:
                raise model_error("external-file", f"`{path}` cannot be unpacked: {error.strerror}") from None
        yield Path(folder, model).parent


def _is_model_file(reference: str) -> bool:
    named = format_for(reference)
    return named is not None and named.readable and "://" not in reference


def _is_model(archive: Archive, path: str, declared: str) -> bool:
    named = format_for(path)
    if named is None or (named.key == "sbml" and _MODEL_FORMAT.search(declared)):
        return bool(_MODEL_FORMAT.search(declared))
    if named.key == "sbml":
        return bool(_SBML_ROOT.search(decode(archive[path])))
    # In an archive, `.ode` is mostly XPP's.
    if named.key == "erode":
        return "begin model" in decode(archive[path])
    return named.readable
