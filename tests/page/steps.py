"""What a planner does on the page, by what the page calls it."""

import json

from playwright.sync_api import expect

MARKUP = '<img src=x onerror="alert(1)"></script><!--<b>bold'


def upload(page, **files):
    """`plant_json=...` is chosen as the file plant.json."""
    payloads = [
        {
            "name": ".".join(name.rsplit("_", 1)),
            "mimeType": "application/octet-stream",
            "buffer": _bytes(content),
        }
        for name, content in files.items()
    ]
    page.get_by_label("Drop or choose files").set_input_files(payloads)


def _bytes(content):
    if isinstance(content, bytes):
        return content
    return (content if isinstance(content, str) else json.dumps(content)).encode()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def make_plan(page, method="Optimal"):
    page.get_by_role("radio", name=method).check()
    press(page, "Make the plan")
    expect(page.get_by_role("tab", name="Plan")).to_be_focused()


def section(page, name):
    return page.get_by_role("region", name=name, exact=True)


def rows(page, label):
    """The text of a table's cells, without its headings."""
    table = page.get_by_role("group", name=label, exact=True)
    expect(table).to_be_visible()
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )


def charted(page, label):
    """The series that Chart.js was given."""
    return page.get_by_role("img", name=label, exact=True).evaluate(
        "canvas => Object.fromEntries(Chart.getChart(canvas).data.datasets.map(d => [d.label, [...d.data]]))"
    )


def download(page, name):
    with page.expect_download() as pending:
        press(page, name)
    return pending.value.path().read_bytes()
