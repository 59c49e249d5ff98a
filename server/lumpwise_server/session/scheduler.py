"""When a document is read and reduced. Each has at most one reduction under way."""

import asyncio
from dataclasses import replace
from functools import partial

from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_server.jobs.check import check_text
from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.jobs.results import Check, Outcome, Result
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session.approximation import approximate, stop_approximating, stop_if_outdated
from lumpwise_server.session.documents import Document, Job
from lumpwise_server.session.findings import missing_observable
from lumpwise_server.session.original import watch_original
from lumpwise_server.session.publisher import publish, publish_soon
from lumpwise_server.session.refusals import refusal
from lumpwise_server.session.search import search, stop_search
from lumpwise_server.session.state import Session
from lumpwise_server.workers.pool import Interrupted

# Long enough to take in the keystrokes that queued up during the last analysis.
_BURST_SECONDS = 0.003
# While a worker reads a document, its older marks may stay this long, so that they do not flicker.
_READING_SECONDS = 0.2
# How long a request waits for the proof of a result that is already found.
_PROOF_PATIENCE_SECONDS = 3
_CANCELLED = Diagnostic("cancelled", "Cancelled", hint="Save to try again", severity="information")


async def reduce(session: Session, document: Document, *, unlimited: bool = False) -> Job | None:
    """See that the present text is reduced, and then searched for suggestions and an approximation.

    Gives the job that reduces it, unless none is needed or possible.
    """
    check = await checked(session, document)
    running = document.job
    if running and running.content == check.content and (running.unlimited or not unlimited):
        return running
    abandon(document)
    known = document.current_outcome
    if check.content is not None and check.has_observables and not (known and known.is_final):
        if known:
            document.outcome = replace(known, interruption=None)
        snapshot = Outcome(document.version, check.content, document.result)
        task = session.spawn(_reduce(session, document, document.text, snapshot, unlimited))
        document.job = Job(check.content, unlimited, task)
        task.add_done_callback(partial(_finish, session, document, document.job, snapshot))
    search(session, document)
    approximate(session, document)
    publish(session, document)
    return document.job


async def reduce_and_wait(session: Session, document: Document, *, unlimited: bool = False) -> None:
    if job := await reduce(session, document, unlimited=unlimited):
        await asyncio.wait([job.task])


async def current_result(session: Session, document: Document) -> Result:
    """The reduction of the present text, computed now if need be. Raises a Refusal that says why there is none."""
    check = await checked(session, document)
    job = document.job if document.result else await reduce(session, document)
    if job is not None and job.content == check.content:
        await job.found.wait()
        if document.result is not None and document.result.awaits_proof:
            await asyncio.wait([job.task], timeout=_PROOF_PATIENCE_SECONDS)
    if document.result is not None:
        return document.result
    if check.content is None:
        raise refusal(check.diagnostics, document.text, document.name)
    if not check.has_observables:
        raise refusal([missing_observable(document.format_key, check)])
    outcome = document.current_outcome
    if outcome and (problems := [outcome.interruption] if outcome.interruption else outcome.errors):
        raise refusal(problems)
    raise changed_meanwhile(document)


def changed_meanwhile(document: Document) -> Refusal:
    return Refusal(f"{document.name} has changed in the meantime. Try again.")


async def checked(session: Session, document: Document) -> Check:
    """The check of the present text, once there is one. A closed document's waiters are cancelled."""
    while session.is_open(document):
        if document.check is not None:
            return document.check
        if document.reader is None or document.reader.done():
            document.reader = session.spawn(_read(session, document))
        await asyncio.shield(document.reader)
    raise asyncio.CancelledError


def recheck(session: Session, document: Document) -> None:
    """Publish the errors of the present text, once they are known."""
    if document.approximating is not None:
        session.spawn(_stop_outdated_approximation(session, document))
    if document.is_read_in_worker:
        publish_soon(session, document, _READING_SECONDS)
        session.spawn(checked(session, document))
    else:
        publish_soon(session, document, _BURST_SECONDS)
    watch_original(session, document)


def reduce_unless_manual(session: Session, document: Document) -> None:
    if session.settings.reduce_on != "manual":
        session.spawn(reduce(session, document))


def forget(session: Session, uri: str) -> None:
    document = session.documents.pop(uri, None)
    if document is not None:
        abandon(document)
        stop_search(document)
        stop_approximating(document)
        for timer in document.timers.values():
            timer.cancel()
        for task in filter(None, (document.reader, document.watcher)):
            task.cancel()


def abandon(document: Document) -> None:
    """Kill the job, and ignore whatever it may still say."""
    job, document.job = document.job, None
    if job is not None:
        job.task.cancel()


async def _stop_outdated_approximation(session: Session, document: Document) -> None:
    await asyncio.sleep(_BURST_SECONDS)
    await checked(session, document)
    stop_if_outdated(document)


async def _read(session: Session, document: Document) -> None:
    """A read that is overtaken by an edit runs on, since killing a worker on each keystroke would cost more."""
    text, options = document.text, session.settings.read_options
    try:
        check = await session.workers.call(session.limits, check_text, text, document.format_key, options)
    except Interrupted as interruption:
        check = Check((interruption.diagnostic,), interrupted=True)
    if (text, options) == (document.text, session.settings.read_options):
        document.check = check
        publish(session, document)


async def _reduce(
    session: Session, document: Document, text: str, outcome: Outcome, unlimited: bool
) -> Outcome:
    limits = session.limits._replace(seconds=0) if unlimited else session.limits
    job = document.job
    assert job is not None
    with session.client.progress(f"Reducing {document.name}") as report:

        def take(result: Result) -> None:
            nonlocal outcome
            outcome = replace(outcome, result=result)
            if document.job is job:
                document.outcome = outcome
                job.found.set()
                if result.awaits_proof:
                    report(f"proving {result.species_count} → {result.dimension}")
                publish(session, document)

        try:
            await session.workers.stream(
                limits, take, reduce_text, text, document.format_key, session.settings
            )
        except ModelError as error:
            # This withdraws a probable result whose proof has failed. The spans are those of an older text.
            errors = tuple(replace(each, span=None, fixes=()) for each in error.diagnostics)
            return replace(outcome, result=None, errors=errors)
        except Interrupted as interruption:
            return replace(outcome, interruption=interruption.diagnostic)
    return outcome


def _finish(
    session: Session, document: Document, job: Job, begun: Outcome, task: "asyncio.Task[Outcome]"
) -> None:
    job.found.set()
    if document.job is not job:
        return
    document.job = None
    if task.cancelled():
        reached = document.outcome if document.outcome and document.outcome.content == job.content else begun
        document.outcome = replace(reached, interruption=_CANCELLED)
    else:
        document.outcome = task.result()
        if document.result is not None:
            search(session, document)
            approximate(session, document)
    publish(session, document)
