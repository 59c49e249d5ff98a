"""The names of the commands, for the lenses and actions that offer them."""

REDUCE, PROVE, CANCEL, SHOW, FORMATS, RENDER, EXPORT, IMPORT = (
    f"lumpwise.server.{name}"
    for name in ("reduce", "prove", "cancel", "show", "formats", "render", "export", "import")
)
APPLY, ELIMINATE = "lumpwise.server.apply", "lumpwise.server.eliminate"
EXPORT_AGAIN = "lumpwise.server.exportAgain"
TOLERATE = "lumpwise.server.tolerate"
