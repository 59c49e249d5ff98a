"""Rename, which never changes what the model means."""

import re

from lsprotocol import types

from lumpwise_dsl.diagnostics import Edit
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.semantics.symbols import describe_kind
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_dsl.lump.syntax.tokens import QUOTED_PATTERN, spell_name, unquote
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.handlers.language.cursor import name_at
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.queries.occurrences import (
    ARGUMENT_ROLES,
    declaration_of,
    is_label,
    occurrences,
    spaced_edit,
)
from lumpwise_server.session.state import Session


def prepare_rename(
    session: Session, params: types.PrepareRenameParams
) -> types.PrepareRenamePlaceholder | None:
    if not (found := name_at(session, params)):
        return None
    document, analysis, mention = found
    _require_own(analysis, mention)
    return types.PrepareRenamePlaceholder(document.positions.range(mention.span), mention.name)


def rename(session: Session, params: types.RenameParams) -> types.WorkspaceEdit | None:
    if not (found := name_at(session, params)):
        return None
    document, analysis, mention = found
    return session.client.workspace_edit(document, _edits(analysis, mention, params.new_name))


def _edits(analysis: Analysis, mention: Mention, typed: str) -> list[Edit]:
    """The new name gets backticks where it needs them, and may be typed with them."""
    _require_own(analysis, mention)
    typed = typed.strip()
    new = unquote(typed) if re.fullmatch(QUOTED_PATTERN, typed) else typed
    if not new:
        raise Refusal("A name cannot be empty.")
    places = list(occurrences(analysis, mention))
    # A label may be any name, unless an alias goes with it, which would then be about that name's owner.
    if new != mention.name and not (is_label(analysis, mention) and len(places) == 1):
        _require_free(analysis, mention, new, places)
    return [spaced_edit(analysis.source.text, place.span, spell_name(new)) for place in places]


def _require_own(analysis: Analysis, mention: Mention) -> None:
    if declaration_of(analysis, mention) is not None:
        return
    provided = (
        BUILTINS.keys() | SHORTHANDS.keys() if mention.role == "call" else analysis.symbols.scope.constants
    )
    if mention.name in provided or mention.role in ARGUMENT_ROLES:
        raise Refusal(f"`{mention.name}` is built in, and cannot be renamed.")


def _require_free(analysis: Analysis, mention: Mention, new: str, places: list[Mention]) -> None:
    kinds = analysis.symbols.kinds
    if mention.role in ARGUMENT_ROLES:
        head = next(place for place in places if place.role == "argument")
        neighbours = analysis.source.statement_at(head.span.start)[0].mentions
        if any(other.name == new and other.role in ("argument", "reference") for other in neighbours):
            raise Refusal(f"The function `{mention.function}` already uses the name `{new}`.")
        return
    if new in kinds:
        raise Refusal(f"There is already {describe_kind(kinds[new])} called `{new}`.")
    is_function = kinds.get(mention.name) == "function"
    if is_function and (
        new in BUILTINS or (new in SHORTHANDS and any(new in m.called for m in analysis.contributions))
    ):
        raise Refusal(f"`{new}` is a built-in function.")
    if new in analysis.symbols.scope.constants and any(
        new in contribution.used for contribution in analysis.contributions
    ):
        raise Refusal(f"The model uses the built-in constant `{new}`.")
    for place in places:
        statement = analysis.source.statement_at(place.span.start)[0]
        if statement.kind == "function" and place.role == "reference":
            for other in statement.mentions:
                if other.role == "argument" and other.name == new:
                    raise Refusal(f"In the function `{other.function}`, `{new}` would mean its argument.")
