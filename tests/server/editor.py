"""An editor for tests: a pytest-lsp client that talks to a real server over stdio, and waits on events."""

import asyncio
import sys
from collections import defaultdict
from contextlib import asynccontextmanager, suppress

import psutil
from lsprotocol import types
from pygls.exceptions import JsonRpcMethodNotFound
from pygls.protocol import default_converter
from pytest_lsp import LanguageClient, client_capabilities
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

# Only a test that has already failed waits this long.
PATIENCE = 60
# Only the tests of approximation pay for its search.
QUIET = {"approximationTime": 0}


def vscode_capabilities():
    capabilities = client_capabilities("visual-studio-code")
    capabilities.workspace.inlay_hint = types.InlayHintWorkspaceClientCapabilities(refresh_support=True)
    return capabilities


@asynccontextmanager
async def running_editor(capabilities=None, settings=None, root=None, **process_options):
    """By default with VS Code's capabilities. Fails if the server has logged an error of its own."""
    editor = Editor()
    await editor.start_io(sys.executable, "-P", "-m", "lumpwise_server", **process_options)
    try:
        params = types.InitializeParams(
            capabilities or vscode_capabilities(),
            root_uri=root and root.as_uri(),
            initialization_options=QUIET | (settings or {}),
        )
        editor.initialization = await asyncio.wait_for(editor.initialize_session(params), PATIENCE)
        yield editor
        if editor._server.returncode is None:
            await asyncio.wait_for(editor.shutdown_session(), PATIENCE)
            assert editor._server.returncode == 0
        await asyncio.wait_for(editor._stderr_forwarder, PATIENCE)
        assert "Traceback" not in editor.log, editor.log
    finally:
        with suppress(ProcessLookupError):
            editor._server.kill()
        await editor.stop()
        sys.stderr.write(editor.log)


class Editor(LanguageClient):
    """`published` and `statuses` keep all that came for each URI. `answer` replies to the server's questions."""

    def __init__(self):
        super().__init__(converter_factory=_converter)
        self.published, self.statuses = defaultdict(list), defaultdict(list)
        self.versions, self.questions, self.refreshes = {}, [], []
        self.searches, self.edits = defaultdict(list), []
        self.approximations = defaultdict(list)
        self.answer = None
        self.log = ""
        self._news = asyncio.Event()
        register_lsp_features(
            self,
            DEFAULT_CLIENT_FEATURES
            | {
                types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: self.published[params.uri].append(
                    params
                ),
                "lumpwise/status": lambda params: self.statuses[params.uri].append(params),
                "lumpwise/search": lambda params: self.searches[params.uri].append(params.state),
                "lumpwise/approximation": lambda params: self.approximations[params.uri].append(params),
                types.WORKSPACE_APPLY_EDIT: lambda params: self._accept(params.edit),
                types.WINDOW_SHOW_MESSAGE_REQUEST: lambda params: self._reply(params),
                types.CLIENT_REGISTER_CAPABILITY: lambda params: None,
                types.WORKSPACE_CODE_LENS_REFRESH: lambda params: self.refreshes.append("lenses"),
                types.WORKSPACE_INLAY_HINT_REFRESH: lambda params: self.refreshes.append("hints"),
            },
        )
        handle = self.protocol.handle_message

        def handle_and_wake(message):
            handle(message)
            self._news.set()

        self.protocol.handle_message = handle_and_wake

    async def start_io(self, *command, **options):
        await super(LanguageClient, self).start_io(*command, **options)
        self._stderr_forwarder = asyncio.create_task(self._keep_log())

    def open(self, uri, text, language="lump"):
        self.versions[uri] = 1
        self.published[uri], self.statuses[uri], self.searches[uri] = [], [], []
        self.approximations[uri] = []
        self.text_document_did_open(
            types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, language, 1, text))
        )
        return uri

    def change(self, uri, text, start=None, end=None):
        """Replace everything, or what lies between two (line, column) pairs."""
        self.versions[uri] += 1
        change = types.TextDocumentContentChangeWholeDocument(text)
        if start is not None:
            change = types.TextDocumentContentChangePartial(between(start, end or start), text)
        identifier = types.VersionedTextDocumentIdentifier(self.versions[uri], uri)
        self.text_document_did_change(types.DidChangeTextDocumentParams(identifier, [change]))

    def save(self, uri):
        self.text_document_did_save(types.DidSaveTextDocumentParams(types.TextDocumentIdentifier(uri)))

    def close(self, uri):
        del self.versions[uri]
        self.text_document_did_close(types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri)))

    def configure(self, **settings):
        self.workspace_did_change_configuration(
            types.DidChangeConfigurationParams({"lumpwise": QUIET | settings})
        )

    async def until(self, condition):
        """The condition's first true value. It is tried after each message from the server."""
        async with asyncio.timeout(PATIENCE):
            while not (value := condition()):
                self._news.clear()
                await self._news.wait()
        return value

    async def state(self, uri, *states):
        """The status of the newest text, once it is in one of these states. Its diagnostics have come by then."""

        def reached():
            last = self.statuses[uri][-1] if self.statuses[uri] else None
            return last if last and last.version == self.versions[uri] and last.state in states else None

        return await self.until(reached)

    def marks(self, uri, code=None):
        """The latest diagnostics."""
        return [each for each in self.published[uri][-1].diagnostics if code in (None, each.code)]

    async def request(self, method, params):
        return await asyncio.wait_for(self.protocol.send_request_async(method, params), PATIENCE)

    async def command(self, name, **argument):
        return await self.run(types.Command("", command=f"lumpwise.server.{name}", arguments=[argument]))

    async def run(self, command, background=False):
        """By default it waits for the end, which the command of an action or a lens would not."""
        arguments = [{**each, "background": False} for each in command.arguments]
        params = types.ExecuteCommandParams(command.command, command.arguments if background else arguments)
        return await self.request(types.WORKSPACE_EXECUTE_COMMAND, params)

    async def actions(self, uri, range_, only=None):
        """The code actions by title."""
        params = types.CodeActionParams(
            types.TextDocumentIdentifier(uri), range_, types.CodeActionContext([], only)
        )
        return {each.title: each for each in await self.request(types.TEXT_DOCUMENT_CODE_ACTION, params)}

    async def suggestions(self, uri):
        """The full list, once the search has ended. Its diagnostics have come by then."""
        return await self.request("lumpwise/suggestions", {"uri": uri})

    async def lenses(self, uri):
        params = types.CodeLensParams(types.TextDocumentIdentifier(uri))
        return [lens.command for lens in await self.request(types.TEXT_DOCUMENT_CODE_LENS, params)]

    async def progress_begun(self):
        """The token of the work that is shown as under way."""

        def under_way():
            reports = self.progress_reports.items()
            return next((token for token, seen in reports if seen and seen[-1].kind != "end"), None)

        return await self.until(under_way)

    @property
    def process(self):
        return psutil.Process(self._server.pid)

    def workers(self, program="lumpwise_server.jobs"):
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                if child.cmdline()[-1:] == [program]:
                    found.append(child)
        return found

    @asynccontextmanager
    async def frozen_workers(self, uri):
        """Makes the next job last until it is stopped, however fast the engine is.

        `uri` is a document that has just been reduced. Once its jobs have ended, a worker is sure to be ready.
        """
        await self.command("reduce", uri=uri)
        await self.suggestions(uri)
        workers = self.workers()
        for worker in workers:
            with suppress(psutil.Error):
                worker.suspend()
        try:
            yield workers
        finally:
            for worker in workers:
                with suppress(psutil.Error):
                    worker.resume()

    def _accept(self, edit):
        self.edits.append(edit)
        return types.ApplyWorkspaceEditResult(applied=True)

    def _reply(self, params):
        self.questions.append(params.message)
        answer = self.answer() if callable(self.answer) else self.answer
        if answer is NotImplemented:
            raise JsonRpcMethodNotFound
        return answer and types.MessageActionItem(answer)

    async def _keep_log(self):
        while piece := await self._server.stderr.read(1 << 16):
            self.log += piece.decode(errors="replace")


def _converter():
    """lsprotocol takes a code action that has a command for a bare command."""
    converter = default_converter()

    def action_or_command(value, _):
        return converter.structure(
            value, types.Command if isinstance(value.get("command"), str) else types.CodeAction
        )

    converter.register_structure_hook(types.Command | types.CodeAction, action_or_command)
    return converter


def between(start, end):
    return types.Range(types.Position(*start), types.Position(*end))


async def ended(processes, count=None):
    """Wait until `count` of the processes, or all, have ended. Nobody may be there to reap an orphan."""

    def is_gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    async with asyncio.timeout(PATIENCE):
        while sum(map(is_gone, processes)) < (count or len(processes)):
            await asyncio.sleep(0.01)
