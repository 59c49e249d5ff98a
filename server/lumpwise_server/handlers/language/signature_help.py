"""Signature help: which argument of which function is being typed."""

from lsprotocol import types

from lumpwise_dsl.expr.printer import format_name
from lumpwise_server.lsp.markup import markup
from lumpwise_server.queries.calls import argument_at
from lumpwise_server.queries.function_help import ARGUMENT_HELP, FunctionHelp, function_help
from lumpwise_server.session.state import Session

OPTIONS = types.SignatureHelpOptions(trigger_characters=["(", ","], retrigger_characters=["=", ")"])
_INFORMATION = "text_document.signature_help.signature_information"


def signature_help(session: Session, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    document, analysis = found
    offset = document.positions.offset(params.position)
    statement, start = analysis.source.statement_at(offset)
    argument = argument_at(statement, offset - start)
    about = function_help(analysis, argument.function) if argument else None
    if argument is None or about is None:
        return None

    # By offsets where possible: as text, the `K` of `hill(S, Vmax, K, n)` could be found inside another name.
    by_offsets = session.client.supports(f"{_INFORMATION}.parameter_information.label_offset_support")
    column = document.positions.units(format_name(about.name)) + 1
    parameters = []
    for name in about.arguments:
        end = column + document.positions.units(name)
        documentation = ARGUMENT_HELP[name] if about.is_shorthand else None
        parameters.append(types.ParameterInformation((column, end) if by_offsets else name, documentation))
        column = end + len(", ")

    formats = session.client.supports(f"{_INFORMATION}.documentation_format")
    description = markup(about.blocks if about.formula else [about.summary], formats)
    signature = types.SignatureInformation(
        about.signature, description if formats else description.value, parameters
    )
    label = [format_name(token.value) for token in argument.tokens(statement)[:1] if token.type == "LABEL"]
    return types.SignatureHelp([signature], 0, _active(about, argument.position, "".join(label)))


def _active(about: FunctionHelp, position: int, label: str) -> int:
    if label in about.arguments:
        return about.arguments.index(label)
    if about.name == "piecewise":
        return position % 2
    return min(position, about.arguments.index("...")) if "..." in about.arguments else position
