"""Editing features for `.lump` documents. They answer from the present analysis, with or without errors."""

from lumpwise_server.editing import (
    completion,
    folding,
    formatting,
    hover,
    inlay_hints,
    navigation,
    outline,
    rename,
    semantic_tokens,
    signature_help,
)
from lumpwise_server.server import Server


def register(server: Server) -> None:
    reading = (hover, navigation, outline, folding, semantic_tokens, inlay_hints)
    for feature in (*reading, completion, signature_help, rename, formatting):
        feature.register(server)
