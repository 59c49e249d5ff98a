"""The model formats. Each has a package of its key's name beside this file, which is imported on first use.

It has `read(text, options) -> Reading`, `write(model) -> str`, or both. `write` raises ModelError when
the format cannot express the model.
"""

from importlib import import_module
from pathlib import PurePath
from types import ModuleType
from typing import NamedTuple

from lumpwise_dsl.model import Model
from lumpwise_dsl.sources import Reading, ReadOptions


class Format(NamedTuple):
    """The first of `suffixes` is the one to offer for a new file."""

    key: str
    title: str
    suffixes: tuple[str, ...]
    readable: bool = True
    writable: bool = True

    def module(self) -> ModuleType:
        return import_module(f"{__package__}.{self.key}")

    def read(self, text: str, options: ReadOptions) -> Reading:
        reading: Reading = self.module().read(text, options)
        return reading

    def write(self, model: Model) -> str:
        text: str = self.module().write(model)
        return text


FORMATS = {
    entry.key: entry
    for entry in (
        Format("lump", "Lumpwise", (".lump",)),
        Format("sbml", "SBML", (".xml", ".sbml")),
        Format("antimony", "Antimony", (".ant", ".antimony")),
        Format("erode", "ERODE", (".ode", "._ode")),
        Format("bionetgen", "BioNetGen", (".net",), writable=False),
        Format("bngl", "BioNetGen rules", (".bngl",), writable=False),
        Format("latex", "LaTeX", (".tex",), readable=False),
        Format("python", "Python (SciPy)", (".py",), readable=False),
        Format("matlab", "MATLAB", (".m",), readable=False),
    )
}


def format_for(path: str | PurePath) -> Format | None:
    """The format that the path's suffix stands for."""
    suffix = suffix_of(path)
    return next((entry for entry in FORMATS.values() if suffix in entry.suffixes), None)


def suffix_of(path: str | PurePath) -> str:
    """The suffix in lower case, looking through a last `.gz`."""
    return PurePath(PurePath(path).name.lower().removesuffix(".gz")).suffix
