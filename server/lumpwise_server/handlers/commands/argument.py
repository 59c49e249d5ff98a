"""The one object that each command takes."""

from dataclasses import dataclass
from typing import Any, get_type_hints

from pygls.exceptions import JsonRpcInvalidParams

from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.lsp.uris import path_of
from lumpwise_server.session.commands import FORMATS
from lumpwise_server.session.destination import Wish


@dataclass(frozen=True)
class Argument:
    uri: str = ""
    format: str = ""
    original: bool = False
    target: str = ""
    overwrite: bool = False
    ignoreEvents: bool = False
    suggestion: str = ""
    approximation: str = ""
    exact: bool = False
    background: bool = False

    @property
    def wish(self) -> Wish:
        path = path_of(self.target)
        if self.target and path is None:
            raise Refusal(f"Cannot write to {self.target}, which is not a `file:` URI.")
        return Wish(path, self.overwrite)


def parse_argument(command: str, arguments: tuple[object, ...]) -> Argument:
    """Fields that are unknown or null are left out."""
    given = arguments[0] if arguments and isinstance(arguments[0], dict) else {}
    kinds = get_type_hints(Argument)
    values: dict[str, Any] = {key: given[key] for key in kinds if given.get(key) is not None}
    for key, value in values.items():
        if not isinstance(value, kinds[key]):
            raise JsonRpcInvalidParams(f"`{key}` must be a {'boolean' if kinds[key] is bool else 'string'}.")
    if command != FORMATS and not values.get("uri"):
        raise JsonRpcInvalidParams(f"{command} takes one object with a `uri`.")
    if values.get("approximation") and (values.get("exact") or values.get("original")):
        raise JsonRpcInvalidParams("`approximation` goes with neither `exact` nor `original`.")
    return Argument(**values)
