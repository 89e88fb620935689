"""The answer of /validate."""

from lotplan.diagnosis.mistakes import likely_mistakes
from lotplan.reading.request import Request
from lotplan.writing.answer.findings import Answer, finding_rows
from lotplan.writing.answer.plant import with_request


def validation_answer(request: Request, *, with_terms: bool = False) -> Answer:
    """A workbook needs it `with_terms`, to keep the caller's rates, days and dated rows."""
    columns = [
        {"part": account.part, "file": account.source} | column
        for account in request.accounts
        for column in account.columns
    ]
    optional = {
        "terms": request.terms if with_terms or request.options.terms else None,
        "demand_parts": request.demand_parts,
        "files": request.files,
        "columns": columns,
    }
    warnings = finding_rows([*request.warnings, *likely_mistakes(request.problem)])
    fields = {"problem": request.canonical, "warnings": warnings}
    return with_request(request, fields | {name: own for name, own in optional.items() if own})
