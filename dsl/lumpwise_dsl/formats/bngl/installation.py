"""Where BioNetGen and Perl are."""

import os
import shutil
import sys
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from lumpwise_dsl.diagnostics import ModelError, model_error

_SYSTEM = {"darwin": "mac", "win32": "win"}.get(sys.platform, "linux")
_PERL_HINTS = {
    "linux": "install your system's `perl` package, as with `apt install perl`",
    "mac": "install it, as with `brew install perl`",
    "win": "install Strawberry Perl, as with `winget install StrawberryPerl.StrawberryPerl`, and start again",
}


def bionetgen_folder() -> Path:
    """The folder of BNG2.pl: that of `BNGPATH`, or else that in the `bionetgen` package, which is never imported."""
    named = os.environ.get("BNGPATH", "")
    folders = [Path(named.removesuffix("BNG2.pl")).absolute()] if named else []
    with suppress(metadata.PackageNotFoundError):
        folders.append(Path(str(metadata.distribution("bionetgen").locate_file(f"bionetgen/bng-{_SYSTEM}"))))
    for folder in folders:
        if os.path.isfile(folder / "BNG2.pl"):
            return folder
    cause = f"there is no BNG2.pl in `{named}`, which BNGPATH names" if named else "it is not installed"
    hint = f"run `{sys.executable} -m pip install --no-deps bionetgen`, or set BNGPATH to the folder of your BNG2.pl"
    raise model_error("missing-bionetgen", f"reading `.bngl` needs BioNetGen, and {cause}", hint)


def perl_program() -> str:
    if (found := shutil.which("perl")) is None:
        raise missing_perl("there is no `perl` on the PATH")
    return found


def missing_perl(cause: str) -> ModelError:
    return model_error("missing-perl", f"BioNetGen needs Perl, and {cause}", _PERL_HINTS[_SYSTEM])
