"""Errors and warnings: the record, its place in a text, and the exception that carries it."""

from collections.abc import Iterable

from lumpwise_dsl.diagnostics.record import Diagnostic, Edit, Fix, Severity, Span, Subject
from lumpwise_dsl.diagnostics.terminal import render_diagnostics

__all__ = ["Diagnostic", "Edit", "Fix", "ModelError", "Severity", "Span", "Subject", "model_error"]


class ModelError(Exception):
    """An error in a model, or a model that a format cannot express. Prints as the terminal shows it."""

    def __init__(self, diagnostics: Iterable[Diagnostic], text: str = "", path: str = "") -> None:
        self.diagnostics, self.text, self.path = tuple(diagnostics), text, path
        super().__init__(self.diagnostics, text, path)

    def __str__(self) -> str:
        return render_diagnostics(self.diagnostics, self.text, self.path)


def model_error(code: str, message: str, hint: str = "", subject: Subject | None = None) -> ModelError:
    """An error with no place in a text, ready to raise."""
    return ModelError([Diagnostic(code, message, hint=hint, subject=subject)])
