import pytest_asyncio

from tests.server.editor import running_editor


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def shared_editor():
    async with running_editor() as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_editor):
    """One server for many tests, since starting it costs more than most tests. Each finds it as new.

    A module that uses it sets `pytestmark = pytest.mark.asyncio(loop_scope="session")`.
    """
    yield shared_editor
    for uri in list(shared_editor.versions):
        shared_editor.close(uri)
    shared_editor.configure()
    await shared_editor.command("formats")
    shared_editor.answer = None
    for seen in ("messages", "questions", "refreshes", "shown_documents", "edits"):
        getattr(shared_editor, seen).clear()
