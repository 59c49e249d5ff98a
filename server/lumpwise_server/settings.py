"""The user's settings: the `lumpwise` section of the editor's configuration."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from lumpwise.lumping.reduction import Method
from lumpwise_dsl.model import Model, ParameterMode
from lumpwise_dsl.sources import ErodeDialect, ReadOptions

ReduceOn = Literal["save", "type", "manual"]


@dataclass(frozen=True)
class Settings:
    """`parameters` is `file` when the model's own option decides. A limit of 0 is no limit."""

    reduce_on: ReduceOn = "save"
    method: Method = "auto"
    parameters: Literal["file"] | ParameterMode = "file"
    epsilon: float = 1e-9
    erode_dialect: ErodeDialect = "erode"
    time_limit: float = 60
    memory_limit: float = 4000
    suggestion_time: float = 3
    approximation_time: float = 30
    show_merged: bool = True
    show_unneeded: bool = True
    show_argument_names: bool = True
    show_macro_variables: bool = True
    show_dimensions: bool = True
    show_code_lens: bool = True

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(erode_dialect=self.erode_dialect)

    def parameter_mode_of(self, model: Model) -> ParameterMode:
        return model.parameter_mode if self.parameters == "file" else self.parameters

    def reduces_like(self, other: "Settings") -> bool:
        """Whether a result found under `other` also stands under these."""
        return (self.method, self.parameters, self.epsilon) == (other.method, other.parameters, other.epsilon)


def parse_settings(section: object) -> tuple[Settings, list[str]]:
    """The settings, with the default in place of each value that is wrong, and a message about each."""
    values: dict[str, Any] = {}
    complaints = []
    for key, value in _flattened(section):
        if key not in KEYS or value is None:
            continue
        field, rule = KEYS[key]
        if rule.allows(value):
            values[field] = value
        else:
            given, default = json.dumps(value), json.dumps(getattr(Settings, field))
            complaints.append(f"`lumpwise.{key}` must be {rule.words}, not {given}. Using {default}.")
    return Settings(**values), complaints


def _flattened(section: object, prefix: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(section, dict):
        for key, value in section.items():
            yield prefix + key, value
            yield from _flattened(value, f"{prefix}{key}.")


class _Rule(NamedTuple):
    words: str
    allows: Callable[[Any], bool]


def _one_of(*choices: str) -> _Rule:
    return _Rule("one of " + ", ".join(choices), lambda value: value in choices)


def _number(words: str, allows: Callable[[float], bool]) -> _Rule:
    return _Rule(words, lambda value: type(value) in (int, float) and allows(value))


_SECONDS = _number("a number of seconds, or 0", lambda value: 0 <= value < 1e9)
_SWITCH = _Rule("true or false", lambda value: isinstance(value, bool))

# Each setting's name in the editor, with its field and what it may hold.
KEYS = {
    "reduceOn": ("reduce_on", _one_of(*get_args(ReduceOn))),
    "method": ("method", _one_of(*get_args(Method))),
    "parameters": ("parameters", _one_of("file", *get_args(ParameterMode))),
    "epsilon": ("epsilon", _number("a number between 0 and 1", lambda value: 0 < value < 1)),
    "erodeDialect": ("erode_dialect", _one_of(*get_args(ErodeDialect))),
    "timeLimit": ("time_limit", _SECONDS),
    "memoryLimit": ("memory_limit", _number("a number of megabytes, or 0", lambda value: 0 <= value < 1e9)),
    "suggestionTime": ("suggestion_time", _SECONDS),
    "approximationTime": ("approximation_time", _SECONDS),
    "hints.merged": ("show_merged", _SWITCH),
    "hints.unneeded": ("show_unneeded", _SWITCH),
    "hints.argumentNames": ("show_argument_names", _SWITCH),
    "hints.macroVariables": ("show_macro_variables", _SWITCH),
    "hints.dimensions": ("show_dimensions", _SWITCH),
    "hints.codeLens": ("show_code_lens", _SWITCH),
}
