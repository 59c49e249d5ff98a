"""The text of an export. A worker makes it, and it is used only if the model is still the same."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from lumpwise.output.export import TARGETS, Target, target_for
from lumpwise_server.jobs import conversion
from lumpwise_server.jobs.results import Outcome, Result
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session import destination
from lumpwise_server.session.destination import Wish
from lumpwise_server.session.documents import Document
from lumpwise_server.session.points import best_point, measured_point
from lumpwise_server.session.scheduler import changed_meanwhile, current_result
from lumpwise_server.session.state import Session


async def chosen_result(session: Session, document: Document, point_id: str, exact: bool) -> Result:
    """The approximation with this id, if one is given. Else the one that the file asks for, or the exact result."""
    if point_id:
        return (await measured_point(session, document, point_id)).result
    result = await current_result(session, document)
    if exact or result.tolerance is None or not session.settings.approximation_time:
        return result
    best = await best_point(session, document)
    return best.result if best else await current_result(session, document)


def kind_of(result: Result) -> str:
    """What a file's name calls it."""
    return "approximate" if result.verdict.status == "approximate" else "reduced"


async def rendered(
    session: Session, document: Document, target: Target, result: Result | None
) -> tuple[str, Callable[[], None]]:
    """The text, and a function that refuses once the text no longer belongs to the document.

    With no `result`, it is of the model as written.
    """
    call = partial(session.workers.call, session.limits)
    if result is None:
        confirm = text_guard(document)
        with session.client.progress(f"Writing {target.title}"):
            text = await call(
                conversion.render_original, document.snapshot, target.key, session.settings.read_options
            )
    else:
        confirm = partial(_confirm_model, document, document.current_outcome)
        with session.client.progress(f"Writing {target.title}"):
            text = await call(
                conversion.render_reduction,
                result,
                document.snapshot,
                target.key,
                session.settings.read_options,
            )
    confirm()
    return text, confirm


def chosen_format(key: str, path: Path | None = None) -> Target:
    if not key and path is not None:
        try:
            return target_for(path)
        except ValueError as error:
            raise Refusal(str(error)) from None
    for target in TARGETS:
        if target.key == (key or "lump"):
            return target
    raise Refusal(f"There is no format `{key}`. The formats are {', '.join(each.key for each in TARGETS)}.")


def text_guard(document: Document, open_in: Session | None = None) -> Callable[[], None]:
    """A function that refuses once the text is no longer the present one, or has been closed in `open_in`."""
    text = document.text

    def confirm() -> None:
        if document.text != text or (open_in and not open_in.is_open(document)):
            raise changed_meanwhile(document)

    return confirm


async def save_smaller_model(
    session: Session, document: Document, text: str, kind: str, wish: Wish, confirm: Callable[[], None]
) -> Path | None:
    """Write what a suggestion of this `kind` has made, and show it. None if the user declined."""
    path = await destination.save(session, text, document.uri, f".{kind}.lump", wish, confirm)
    if path is not None and wish.path is None and not await session.client.show(path):
        session.client.tell(f"The smaller model is in {path}")
    return path


def _confirm_model(document: Document, used: Outcome | None) -> None:
    """A proof that has come since changes nothing that was written."""
    now = document.current_outcome
    if not (used and used.result and now and now.result and now.content == used.content):
        raise changed_meanwhile(document)
    if (now.result.definitions, now.result.equations) != (used.result.definitions, used.result.equations):
        raise changed_meanwhile(document)
