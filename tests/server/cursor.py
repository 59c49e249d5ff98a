"""A tiny source with `$0` for the cursor, open in a server that has no connection and no workers."""

from textwrap import dedent

from lsprotocol import types
from pytest_lsp import client_capabilities

from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.jobs.results import Outcome
from lumpwise_server.server import create_session
from lumpwise_server.session.documents import Document
from tests.dsl.marked import edited
from tests.server.marked import searched

BARE = types.ClientCapabilities()
VSCODE = client_capabilities("visual-studio-code")
URI = "untitled:model.lump"


class Cursor:
    def __init__(self, source, capabilities=VSCODE, encoding="utf-16"):
        source = dedent(source).removeprefix("\n")
        self.text, self.offset = source.replace("$0", ""), max(source.find("$0"), 0)
        self.session = create_session()
        self.session.client.connection.protocol.client_capabilities = capabilities
        self.document = self.session.documents[URI] = Document(URI, self.text, encoding=encoding)
        self.identifier = types.TextDocumentIdentifier(URI)

    def at(self, handler, params, **more):
        """The answer to a request about the cursor's position."""
        position = self.document.positions.position(self.offset)
        return handler(self.session, params(text_document=self.identifier, position=position, **more))

    def whole(self, handler, params, **more):
        return handler(self.session, params(text_document=self.identifier, **more))

    @property
    def everything(self):
        return types.Range(types.Position(0, 0), self.document.positions.position(len(self.text)))

    def marked(self, ranges):
        """The text with each range in square brackets."""
        spans = map(self.document.positions.span, ranges)
        return edited(self.text, [(span, f"[{self.text[span.start : span.end]}]") for span in spans])

    def after(self, edits):
        return edited(
            self.text, [(self.document.positions.span(edit.range), edit.new_text) for edit in edits]
        )

    def searched(self):
        self.document = self.session.documents[URI] = searched(self.text)
        return self

    def reduced(self):
        *_, result = reduce_text(self.text, "lump", self.session.settings)
        self.document.outcome = Outcome(0, self.document.check.content, result)
        return self
