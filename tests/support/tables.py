"""Files for a small plant, read the way a request reads them."""

import io
import json
import zipfile

import openpyxl
import pytest

from lotplan.reading.errors import RequestError
from lotplan.reading.request import Upload, read_request

MONTHS = ["2027-01", "2027-02", "2027-03"]
WEEKS = {"start": "2026-12-28", "count": 3, "length": "week"}  # 2026-W53 to 2027-W02
DEMAND = {"bolt": [10, 20, 30], "00420": [0, 5, 0]}


def request_with(content, part="demand", *, periods=MONTHS, items=("bolt", "00420"), unit=None, **reading):
    plant = {"items": [{"id": item, "buy": {}} | ({"unit": unit} if unit else {}) for item in items]}
    body = {"periods": periods, "plant": plant, "options": {"reading": reading}}
    content = content.encode() if isinstance(content, str) else content
    return read_request(json.dumps(body).encode(), {part: Upload("file", content)})


def read(content, part="demand", **settings):
    canonical = request_with(content, part, **settings).canonical
    return (canonical["options"] if part == "warm_start" else canonical)[part]


def warnings(content, part="demand", **settings):
    """The messages of each code, joined."""
    found = {}
    for warning in request_with(content, part, **settings).warnings:
        found[warning.code] = found.get(warning.code, "") + warning.message
    return found


def faults(content, part="demand", *, status=422, **settings):
    with pytest.raises(RequestError) as caught:
        request_with(content, part, **settings)
    assert caught.value.status == status
    assert {fault.path for fault in caught.value.faults} == {f"/{part}"}
    return caught.value.faults


def workbook(rows=None, *, edit=None, **sheets):
    """An xlsx file of one table, or of a table for each named sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
