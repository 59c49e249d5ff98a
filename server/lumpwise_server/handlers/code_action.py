"""Code actions, in the form that the client takes."""

from lsprotocol import types

from lumpwise_server.session.actions import FIX, REWRITE, SOURCE, Action, actions_at
from lumpwise_server.session.documents import Document
from lumpwise_server.session.state import Session
from lumpwise_server.session.suggestion_marks import related_to

OPTIONS = types.CodeActionOptions(code_action_kinds=[FIX, REWRITE, SOURCE])


def code_action(session: Session, params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
    document = session.documents.get(params.text_document.uri)
    if document is None:
        return []
    wanted = params.context.only or [FIX, REWRITE, SOURCE]
    actions = [
        action
        for action in actions_at(document, document.positions.span(params.range), session.settings)
        if any(not kind or f"{action.kind}.".startswith(kind + ".") for kind in wanted)
    ]
    if session.client.supports("text_document.code_action.code_action_literal_support"):
        return [_literal(session, document, action) for action in actions]
    return [_command(document, action) for action in actions if action.command]


def _literal(session: Session, document: Document, action: Action) -> types.CodeAction:
    mark = action.diagnostic
    return types.CodeAction(
        action.title,
        kind=action.kind,
        diagnostics=[session.client.diagnostic(document, mark, related_to(document, mark))] if mark else None,
        edit=session.client.workspace_edit(document, action.fix.edits) if action.fix else None,
        command=_command(document, action) if action.command else None,
    )


def _command(document: Document, action: Action) -> types.Command:
    argument = {"uri": document.uri, "background": True, **dict(action.options)}
    return types.Command(action.title, command=action.command, arguments=[argument])
