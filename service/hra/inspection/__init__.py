"""Looks at files without computing: whose they are, how they read, and what could be asked."""

from codecs import BOM_UTF8

from hra.catalogue import METHODS
from hra.core.errors import UnreadableInputError, invalid
from hra.core.wording import quote, suggestion
from hra.inspection import cells, changeable, overridden, questions, telling
from hra.inspection.result import Inspection
from hra.inspection.trial import Trial
from hra.pipeline import Upload

__all__ = ["Inspection", "inspect"]


def inspect(upload: Upload, method: str | None = None) -> Inspection:
    """Read the files as the method does, or else as the one that fits them best."""
    _require_content(upload)
    if method is not None:
        known = {each.name: each for each in METHODS}
        if method not in known:
            advice = suggestion(method, known)
            raise invalid("unknown_choice", f"There is no method {quote(method)}. {advice}")
        return _described(Trial.of(known[method], upload), [], upload, is_guess=False)
    if upload.options or upload.layout or upload.changes:
        message = 'Options, a layout and changes belong to one method. Name it in "method".'
        raise invalid("conflicting_fields", message)
    best, *rivals = telling.fitting(upload)
    return _described(best, rivals, upload, is_guess=bool(rivals) or telling.lacks_signs(best))


def _require_content(upload: Upload) -> None:
    files = upload.documents
    if files and not any(file.data.removeprefix(BOM_UTF8).strip(b" \t\r\n,;") for file in files):
        raise UnreadableInputError(
            f.notice(None, "unreadable", "This file is empty.") for f in files
        )


def _described(trial: Trial, rivals: list[Trial], upload: Upload, *, is_guess: bool) -> Inspection:
    tables, tables_left_out = cells.tables_of(trial)
    forms, has_more_values = changeable.forms_of(trial)
    return Inspection(
        method=trial.method.name,
        also_fit=[rival.method.name for rival in rivals],
        is_guess=is_guess,
        errors=trial.errors,
        warnings=trial.warnings,
        overridden=overridden.notices_of(trial, upload),
        tables=tables,
        tables_left_out=tables_left_out,
        questions=trial.questions,
        settings=questions.settings_of(trial.method.input, trial.fields or upload.options),
        changeable=forms,
        has_more_values=has_more_values,
    )
