"""Leaves out the rows that do not count: by the options, by their site, or by a status or a flag."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from lotplan.reading.errors import Choice, shown
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.questions import ask, choice
from lotplan.reading.tables import words
from lotplan.reading.tables.notes import listing, rows_named, values_named
from lotplan.reading.tables.options import ALL
from lotplan.reading.tables.pipeline.table import MOST_CHOICES, Table
from lotplan.reading.tables.table import Line, cells_of, text_of
from lotplan.reading.tables.words.statuses import DELIVERED, KEPT, LEFT_OUT, Judge, by_status


def filter_rows(table: Table) -> None:
    """Sets `kept`, `left_out` and `delivered`."""
    lines = _chosen(table, _visible(table, table.lines))
    judges = _judges(table, lines)
    lines = _of_site(table, table.spec.without_totals(table, lines))
    table.kept = _judged(table, lines, judges)
    for total in sorted(table.totals):
        table.warn_row("totals_skipped", "lotplan left out {}, as totals.", total.number)


def leave_out(
    table: Table, lines: list[Line], column: int, counts: Callable[[str], bool], code: str = "rows_left_out"
) -> list[Line]:
    """The rows whose text in a column `counts`. A warning tells of the others."""
    kept = {cell for cell in cells_of(lines, column) if counts(text_of(cell))}
    _tell(table, code, [line for line in lines if line.cells[column] not in kept], column)
    return [line for line in lines if line.cells[column] in kept]


def ask_for_site(sites: Sequence[str], where: str) -> None:
    """`where` says what names them. It is the same question in every table, so its words name no file."""
    setting = ("options", "reading", "site")
    ask(
        "several_sites",
        "/options/reading/site",
        f"There are rows of several sites {where}: {listing(map(shown, sorted(sites)))}. One site's stock "
        "does not serve another's demand. To plan them as a network, give the plant lanes.",
        *(choice(f"Plan {site} alone", *setting, site) for site in sites[:MOST_CHOICES]),
        choice("Add them up, as one site", *setting, ALL),
    )


def _tell(table: Table, code: str, lines: Sequence[Line], column: int) -> None:
    if lines:
        total = table.spec.amount(table, lines)
        quantity = "" if total is None else f" with a quantity of {total:.10g},"
        table.notes.warn(
            code,
            f"{'the options' if code == 'rows_filtered' else 'lotplan'} left out "
            f"{rows_named([line.number for line in lines])},{quantity} where column {table.name(column)} "
            f"holds {values_named(cells_of(lines, column))}.",
            total,
        )


def _visible(table: Table, lines: list[Line]) -> list[Line]:
    hidden = set(table.sheet.hidden).intersection(line.number for line in lines) if table.sheet.hidden else ()
    if hidden and table.options.hidden_rows is None:
        table.ask(
            "hidden_rows",
            f"the sheet hides or filters out {rows_named(sorted(hidden))}.",
            table.choice("Hidden rows count", "hidden_rows", "count"),
            table.choice("Read only what is visible", "hidden_rows", "skip"),
        )
    if table.options.hidden_rows != "skip":
        return lines
    for number in hidden:
        table.warn_row("rows_filtered", "the options left out {}, hidden in the sheet.", number)
    return [line for line in lines if line.number not in hidden]


def _chosen(table: Table, lines: list[Line]) -> list[Line]:
    """The rows that `where` asks for. Its columns have no further say."""
    for label, values in table.options.where.items():
        if (column := table.find(label)) is None:
            if table.options.has_several_files:
                continue
            own = f"For one file alone, use options.reading.{table.part}.where"
            raise table.missing(f"options.reading.where names {shown(label)}, but no column has it. {own}")
        before, lines = lines, leave_out(table, lines, column, _is_among(values), "rows_filtered")
        if before and not lines and "" not in values and not table.options.has_several_files:
            raise table.notes.refusal(
                "no_matching_rows",
                f"no row has a value of options.reading.where in column {table.name(column)}; it holds "
                f"{values_named(cells_of(before, column))}.",
            )
        if table.uses.get(column, "status") == "status":
            table.uses[column] = "where"
    return lines


def _composed(text: str) -> str:
    """The form in which a cell is compared with a setting: an accent may be stored in two ways."""
    return unicodedata.normalize("NFC", text[:MAX_TEXT])


def _is_among(values: Sequence[str]) -> Callable[[str], bool]:
    wanted = set(map(_composed, values))
    return lambda text: _composed(text) in wanted or ("" in values and words.is_nothing(text))


def _of_site(table: Table, lines: list[Line]) -> list[Line]:
    """Without lanes, one site is planned. A row that names none belongs to every site."""
    column, wanted = table.roles.get("site"), table.options.site
    if column is None or table.spec.has_lanes or wanted == ALL or table.spec.is_own(table.headings):
        return lines
    if column in table.find_all(table.options.where):
        return lines
    counts = Counter(text_of(line.cells[column]) for line in lines)
    table.sites = [site for site, _ in counts.most_common() if not words.is_nothing(site)]
    if wanted is None and len(table.sites) > 1:
        ask_for_site(table.sites, f"under {shown(table.headings[column])}")
        wanted = table.sites[0]
    return (
        lines if wanted is None else leave_out(table, lines, column, _is_among([wanted, ""]), "rows_filtered")
    )


def _judges(table: Table, lines: Sequence[Line]) -> dict[int, Judge]:
    """The columns that say which rows count, with what the options say of their values."""
    stated: dict[int | None, dict[str, str]] = {}
    for verdict, by_label in ((KEPT, table.options.keep), (LEFT_OUT, table.options.drop)):
        for label, values in by_label.items():
            stated.setdefault(table.find(label), {}).update(dict.fromkeys(map(_composed, values), verdict))
    judges, named, free = {}, table.columns_of("status"), table.free()
    by_system = {
        table.find(label): values for label, values in table.system.says(table.part, "where").items()
    }
    for column in range(len(table.headings)):
        judge = None
        if column in by_system and column in free:
            judge = _only(by_system[column])
        elif column in named or (column in free and not table.spec.is_own(table.headings)):
            texts = set(map(text_of, cells_of(lines, column)))
            judge = (
                by_status(texts, table.part) if column in named else table.spec.judge(table, column, texts)
            )
        if judge or column in stated:
            judges[column] = _overruled(judge, stated.get(column, {}))
            table.uses.setdefault(column, "status")
    return judges


def _only(values: Sequence[str]) -> Judge:
    counts = _is_among(values)
    return lambda text: KEPT if counts(text) else LEFT_OUT


def _overruled(judge: Judge | None, stated: Mapping[str, str]) -> Judge:
    return lambda text: stated.get(_composed(text)) or (judge(text) if judge else KEPT)


def _judged(table: Table, lines: list[Line], judges: Mapping[int, Judge]) -> list[Line]:
    """A row is left out if any column says so. An unknown value is asked about only if it would decide."""
    verdicts = {n: {cell: judge(text_of(cell)) for cell in cells_of(lines, n)} for n, judge in judges.items()}
    for effect, gone in ((LEFT_OUT, table.left_out), (DELIVERED, table.delivered)):
        for column, verdict in verdicts.items():
            if effect in verdict.values():
                gone += [line for line in lines if verdict[line.cells[column]] == effect]
                lines = [line for line in lines if verdict[line.cells[column]] != effect]
    untold = sorted(table.left_out + table.delivered)
    for column, verdict in verdicts.items():
        leaving = {cell for cell, own in verdict.items() if own in (LEFT_OUT, DELIVERED)}
        _tell(table, "rows_left_out", [line for line in untold if line.cells[column] in leaving], column)
        untold = [line for line in untold if line.cells[column] not in leaving]
        if None in verdict.values():
            unknown = Counter(own for line in lines if verdict[own := line.cells[column]] is None)
            ignoring = [table.ignore_choice(column)] * (len(unknown) > 2)
            for cell, count in unknown.most_common(MOST_CHOICES):
                ask_if_counted(table, column, _composed(text_of(cell)), f"{count:,}", *ignoring)
    return lines


def ask_if_counted(table: Table, column: int, value: str, count: str, *further: Choice) -> None:
    """Each value is settled by itself, so that a new one is asked about on the night that it appears."""
    label = table.label(column)
    table.ask(
        "unknown_status",
        f"column {table.name(column)} holds {shown(value)} in {count} of its rows. Do they count?",
        table.choice(f"Rows with {value} count", "keep", label, [value]),
        table.choice(f"Leave out rows with {value}", "drop", label, [value]),
        *further,
    )
