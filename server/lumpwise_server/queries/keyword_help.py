"""What the words of events and options mean, for hover and completion."""

from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.model import Event
from lumpwise_server.lsp.markup import Block, Code

OPTION_HELP = {
    "parameters": "Whether the reduction holds for all parameter values (symbolic), for the declared ones (values), "
    "or takes the parameters as variables (states).",
    "tolerance": "Asks for an approximation with at most this error, such as 5%. The error is measured, not proved.",
    "until": "The end of the time span of the approximation and the plot.",
    "vary": "How far parameters and initial values may stray when the error of an approximation is measured.",
    "protect": "Species that no step of an approximation may touch.",
    "fewer_parameters": "With true, asks for the reduced model with the fewest parameters.",
}
EVENT_HELP = {
    "after": "The event takes effect this long after it fires.",
    "priority": "Of events that are due together, the one with the highest priority goes first.",
    "values from trigger": "The right-hand sides are evaluated when the event fires, not when it takes effect.",
    "not persistent": "The event is called off if its condition turns false before it takes effect.",
    "not at start": "The event does not fire at time 0 for a condition that is already true.",
}


def event_help(event: Event) -> list[Block]:
    """The event in words, with the choices that it leaves unsaid."""
    start = "and at the start if it is true then" if event.at_start else "but not at the start"
    sentences = [f"It fires whenever {format_expression(event.trigger)} turns true, {start}."]
    if event.delay is not None:
        sentences.append(f"It takes effect after a delay of {format_expression(event.delay)}.")
    sentences += [EVENT_HELP["not persistent"]] * (not event.persistent)
    if event.priority is not None:
        sentences.append(EVENT_HELP["priority"])
    if event.values_from_trigger:
        sentences.append(EVENT_HELP["values from trigger"])
    elif len(event.assignments) > 1:
        sentences.append("All right-hand sides are evaluated before any is assigned.")
    lines = [f"{format_name(target)} = {format_expression(value)}" for target, value in event.assignments]
    return [" ".join(sentences), Code("\n".join(lines)) if lines else "", event.note]
