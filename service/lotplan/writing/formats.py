"""The routes, and the forms in which each one's answer can be sent or saved."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from lotplan.writing.answer import Answer, write_json
from lotplan.writing.plant_workbook import write_plant
from lotplan.writing.tables import write_csv, write_xlsx
from lotplan.writing.tables.what_if_workbook import write_what_if

HEURISTIC, OPTIMAL, WHAT_IF = SOLVING_ROUTES = "/plan/heuristic", "/plan/optimal", "/what-if"
COST, VALIDATE = "/cost", "/validate"


class Format(NamedTuple):
    media_type: str
    write: Callable[[Answer], bytes]
    filename: str = ""  # of a download


JSON = Format("application/json", write_json)
XLSX = Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", write_xlsx, "plan.xlsx")


@cache
def formats_of(route: str, list_name: str = "orders") -> dict[str, Format]:
    """By extension. `list_name` says what a CSV file holds."""
    if route == WHAT_IF:
        return {".json": JSON, ".xlsx": Format(XLSX.media_type, write_what_if, "what-if.xlsx")}
    if route == VALIDATE:
        return {".json": JSON, ".xlsx": Format(XLSX.media_type, write_plant, "plant.xlsx")}
    filename = "plan.csv" if list_name == "orders" else f"{list_name}.csv"
    csv = Format("text/csv", partial(write_csv, name=list_name), filename)
    return {".json": JSON, ".csv": csv, ".xlsx": XLSX}
