"""A table on its way through the pipeline, and the specification of its part."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import islice
from typing import Any, NamedTuple

from lotplan.domain.finding import Finding
from lotplan.reading.errors import Choice, Fault, RequestError, pointer, shown
from lotplan.reading.questions import ask, choice, merged
from lotplan.reading.tables import words
from lotplan.reading.tables.notes import Notes, listing, rows_named
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.systems import System
from lotplan.reading.tables.table import Cell, Line, Sheet, column_letters, place, text_of
from lotplan.reading.tables.words import statuses, unread, vocabulary
from lotplan.reading.tables.words.part_names import part_named
from lotplan.reading.values.numbers import NumberReader, UnreadableError, looks_like_number

DATA, TOTAL, REMARK = "data", "total", "remark"
IGNORED, HARMLESS, PASSED = "ignored", "harmless", "passed"  # what may become of a column without a role
HEADER_WITHIN = 100  # rows that are not empty
MOST_CHOICES = 12

Kind = Callable[["Table", str], Callable[[Cell], Any]]
"""Makes the reader of a role's cells. That gives None for an empty one, or raises UnreadableError."""

Wording = str | Callable[[], str]
"""A function, where finding the words is costly."""

_SAMPLE_LINES = 300
_WIDEST = 300  # columns looked at to recognise a header
_EACH_UP_TO = 5  # faults of one kind in a column; more become one message with a count


def plain_heading(text: str) -> str:
    """Without the end of a path that only says how a record is named, as in Tryton's Product/Record Name."""
    return text.removesuffix("/Record Name").removesuffix("/rec_name").removesuffix(".rec_name")


class Column(NamedTuple):
    """What a column without a role holds in the rows that count."""

    at: int
    heading: str
    filled: Counter[str]  # the texts that say something, with the number of rows of each
    empty: int  # the number of other rows
    holds: str  # "flag", "number", "date" or "text"


class Doubt(NamedTuple):
    """Why an unread column may matter, worded to follow its name, and the ways to read it."""

    reason: str
    choices: Sequence[Choice] = ()
    code: str = "unread_column"


class Spec:
    """What the pipeline has to know of a part. The methods are defaults, but for `rank`."""

    part: str
    roles: Mapping[str, Kind]  # in the order in which they are given columns
    keys: Sequence[str]  # the roles that tell one row from another
    numeric: Collection[str] = ()  # the roles whose cells settle the decimal mark
    repeatable: Collection[str] = ()  # the roles that several columns may play
    topic = "plant"  # its list of planning words in words/unread.toml
    adds_up = False  # its rows are quantities to be summed, and no records of the plant
    has_lanes = False

    def rank(self, heading: str, role: str) -> int | None:
        """How well a heading names a role, 0 being best; None if it does not."""
        raise NotImplementedError

    def knows(self, cell: Cell) -> object:
        """Whether a cell holds one of the plant's codes."""
        return False

    def merit(self, line: Line, options: ReadingOptions) -> int:
        """How many different cells of a row would be headings."""
        texts = {text for cell in line.cells[:_WIDEST] if (text := text_of(cell)) and not text[0].isdigit()}
        return sum(
            any(words.same_heading(text, own) for own in options.headings)
            or any(text == role or self.rank(text, role) is not None for role in self.roles)
            for text in texts
        )

    def find_header(self, lines: Sequence[Line], options: ReadingOptions) -> int | None:
        """The index of the header; None if the data begins at once."""
        merits = [self.merit(line, options) for line in lines[:HEADER_WITHIN]]
        return merits.index(max(merits))

    def names_sheet(self, name: str) -> bool:
        return part_named(name) == self.part

    def fits(self, table: "Table") -> bool:
        """Whether a sheet, by its header, could hold this part."""
        return self.merit(Line(0, tuple(table.headings)), table.options) > 1

    def is_own(self, headings: Sequence[str]) -> bool:
        """Whether lotplan wrote the table, so that nothing in it is in doubt."""
        return False

    def unpivot(self, table: "Table") -> None:
        """Set `table.across`, if headings stand for periods or items."""

    def candidates(self, table: "Table", role: str) -> Mapping[int, int]:
        """The free columns that could play a role, with their ranks."""
        ranks = ((n, self.rank(table.headings[n], role)) for n in table.free())
        return {n: rank for n, rank in ranks if rank is not None}

    def may_play(self, table: "Table", role: str, column: int) -> bool:
        """Whether a column is worth offering for a role that none was found for."""
        return bool(table.count(column, text_of))

    def after_mapping(self, table: "Table") -> None:
        """Require the roles without which nothing can be read, and give those that depend on others."""

    def fill(self, table: "Table", lines: list[Line]) -> list[Line]:
        """Give rows the cells that they share with the rows above."""
        return lines

    def row_kind(self, table: "Table") -> Callable[[Line], str]:
        """Makes the test that tells DATA from a TOTAL or a REMARK."""

        def kind(line: Line) -> str:
            cells = line.cells
            first = text_of(cells[0])
            if first and len(cells) > 1 and text_of(cells[1]) and not vocabulary.may_be_total(first):
                return DATA  # nearly every row, spared the closer look
            first, *rest = [text for cell in cells if cell != "" and (text := text_of(cell))] or [""]
            if self.knows(first):
                return DATA
            if vocabulary.is_total(first, before=False) and all(map(looks_like_number, rest)):
                return TOTAL
            is_alone = not rest and len(cells) > 1 and text_of(cells[0])
            return REMARK if not first or (is_alone and (" " in first or not words.squeeze(first))) else DATA

        return kind

    def without_totals(self, table: "Table", lines: list[Line]) -> list[Line]:
        """Move to `table.totals` the rows that only their arithmetic shows to be such."""
        return lines

    def judge(self, table: "Table", column: int, texts: Collection[str]) -> statuses.Judge | None:
        """How a free column says which rows count, if it does."""
        return statuses.judge_of(table.headings[column], texts, self.part)

    def amount(self, table: "Table", lines: Sequence[Line]) -> float | None:
        """The quantity of some rows, for the warning that they are left out."""
        return None

    def digits(self, text: str) -> str:
        """A number's cell without what may stand around it, such as a unit."""
        return text.removeprefix("'")

    def is_harmless(self, table: "Table", column: Column) -> bool:
        return unread.is_harmless(column.heading, column.holds, self.topic)

    def doubt(self, table: "Table", column: Column) -> Doubt | None:
        """The part's own signs that an unread column matters. They come before those of all tables."""
        return None

    def roles_for(self, table: "Table", column: Column) -> Sequence[str]:
        """The roles to offer for an unread column that is asked about, the likeliest first."""
        return ()


class Table:
    def __init__(self, spec: Spec, sheet: Sheet, options: ReadingOptions, notes: Notes) -> None:
        self.spec, self.sheet, self.options, self.notes, self.part = spec, sheet, options, notes, spec.part
        self.headings: list[str] = []
        self.header_line = 0
        self.system = System()
        self.titles: list[Line] = []  # above the header
        self.body: list[Line] = []  # below it
        self.roles: dict[str, int] = {}  # the column of each, or the first of several
        self.uses: dict[int, str] = {}  # by column: a role, IGNORED, or what else has taken it
        self.across: dict[int, str] = {}  # the columns to unpivot, with the period or item of each
        self.has_items_across = False
        self.lines: list[Line] = []  # the rows of data, each as wide as the header
        self.totals: list[Line] = []
        self.kept: list[Line] = []  # the rows that count
        self.left_out: list[Line] = []  # by a status or a flag
        self.delivered: list[Line] = []  # the same, where that says that the goods have gone
        self.sites: list[str] = []  # that its rows name, the most frequent first
        self._faults: dict[tuple[str, int | None], dict[int, tuple[Wording, Cell | None]]] = defaultdict(dict)
        self._warned: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)

    # Columns

    def find(self, label: str) -> int | None:
        """The column that a setting names: by its heading, or as "column D"."""
        columns, label = range(len(self.headings)), plain_heading(label)
        found = [n for n in columns if label in (self.headings[n], f"column {column_letters(n)}")]
        return next(iter(found or (n for n in columns if words.same_heading(self.headings[n], label))), None)

    def find_all(self, labels: Iterable[str]) -> list[int]:
        return [column for column in map(self.find, labels) if column is not None]

    def label(self, column: int) -> str:
        """What a setting calls the column."""
        heading = self.headings[column]
        is_clear = (
            0 < len(heading) <= words.LONGEST and heading.isprintable() and self.find(heading) == column
        )
        return heading if is_clear else f"column {column_letters(column)}"

    def name(self, column: int) -> str:
        """What a message calls it."""
        heading = self.headings[column]
        return column_letters(column) + (f" ({shown(heading)})" if heading else "")

    def free(self) -> list[int]:
        return [n for n in range(len(self.headings)) if n not in self.uses and n not in self.across]

    def assign(self, role: str, column: int) -> None:
        self.roles.setdefault(role, column)
        self.uses[column] = role

    def columns_of(self, role: str) -> list[int]:
        return [column for column, use in self.uses.items() if use == role]

    def is_named(self, role: str) -> bool:
        """Whether the options, and no heading, gave the role its column."""
        return role in self.roles and self.roles[role] in map(self.find, self.options.named.get(role, ()))

    @cached_property
    def sample(self) -> Sequence[Line]:
        return self.body[:: len(self.body) // _SAMPLE_LINES + 1]

    def count(self, column: int, test: Callable[[Cell], object]) -> int:
        """How many of a sample of the column's cells pass a test."""
        return sum(bool(test(line.at(column))) for line in self.sample)

    @cached_property
    def numbers(self) -> NumberReader:
        """The table's numbers settle the decimal mark for each other. A column of whole ones has no say."""
        texts: list[str] = []
        for n in (*self.across, *(n for n, use in self.uses.items() if use in self.spec.numeric)):
            cells = {line.cells[n] for line in self.lines}
            own = {self.spec.digits(cell.strip()) for cell in cells if isinstance(cell, str)} - {""}
            texts += () if n not in self.across and all(map(str.isdigit, own)) else sorted(own)
        # Google Sheets and LibreOffice put commas between columns even where the decimal mark is one too.
        is_english = not any(map(vocabulary.is_continental, self.headings))
        usual = {";": ",", ",": "." if is_english else None}.get(self.sheet.delimiter or "")
        return NumberReader(texts, self.options.decimal_mark, usual)

    @cached_property
    def figure(self) -> Callable[[Cell], float]:
        """Gives a cell's number, or 0 if it has none."""

        def read(cell: Cell) -> float:
            try:
                return self.numbers.read(
                    self.spec.digits(cell.strip(" %")) if isinstance(cell, str) else cell
                )
            except UnreadableError:
                return 0

        return cache(read)

    # Questions

    def ask(self, code: str, message: str, *choices: Choice) -> None:
        ask(code, pointer(self.part), f"{self.notes.source}: {message}", *choices)

    def choice(self, label: str, *steps_and_value: Any) -> Choice:
        """The choice of a setting under options.reading.<part>."""
        return choice(label, "options", "reading", self.part, *steps_and_value)

    def role_choice(self, role: str, column: int, ignoring: Iterable[int] = ()) -> Choice:
        label, meaning = self.label(column), vocabulary.meaning_of_role(role)
        is_one_of_several = self.options.has_several_files or role in self.spec.repeatable
        own = self.choice(f"{label} is {meaning}", "columns", role, [label] if is_one_of_several else label)
        replaced = [] if role in self.spec.repeatable else self.columns_of(role)
        others = [self.label(n) for n in dict.fromkeys((*ignoring, *replaced)) if n != column]
        return combined(own, self.choice("", "ignore", others)) if others else own

    def ignore_choice(self, column: int) -> Choice:
        return self.choice(f"{self.label(column)} does not matter", "ignore", [self.label(column)])

    def where_choice(self, column: int, values: Sequence[str]) -> Choice:
        said = " or ".join(value or "empty" for value in values)
        label = f"Read only the rows whose {self.label(column)} is {said}"
        return self.choice(label, "where", self.label(column), list(values))

    def require(self, *roles: str, cause: str = "") -> None:
        """Ask which column plays the first of these roles, and stop reading, unless one of them has one."""
        if not self.roles.keys().isdisjoint(roles):
            return
        role = roles[0]
        cause = cause or f"no column was recognised as {vocabulary.meaning_of_role(role)}"
        others = (n for n in range(len(self.headings)) if self.uses.get(n) not in self.spec.keys)
        offered = islice((n for n in others if self.spec.may_play(self, role, n)), MOST_CHOICES)
        raise self.missing(cause, [self.role_choice(role, n) for n in offered])

    def missing(self, cause: str, choices: Sequence[Choice] = ()) -> RequestError:
        found = listing((shown(heading) for heading in self.headings if heading), most=MOST_CHOICES)
        message = f"{self.notes.source}: {cause}. Row {self.header_line} has: {found}."
        return RequestError(422, [Fault("missing_column", pointer(self.part), message, tuple(choices))])

    # Faults and warnings

    def fault(
        self, code: str, wording: Wording, line: int, column: int | None = None, cell: Cell | None = None
    ) -> None:
        """Note a bad row and go on. With its `cell`, the caller is offered to correct that."""
        self._faults[code, column].setdefault(line, (wording, cell))

    def unreadable(self, error: UnreadableError, line: int, column: int, cell: Cell) -> None:
        """Note a bad cell. Where one setting settles all such cells, it is asked for once."""
        if not error.settings:
            self.fault(error.code, str(error), line, column, cell)
        elif (error.code, None) not in self._faults:
            self._faults[error.code, None] = {}
            where = place(self.notes.source, line, column)
            ask(error.code, pointer(self.part), f"{where}: {error}", *error.choices(self.part))

    def warn_row(self, code: str, wording: str, line: int) -> None:
        """One warning for all rows with this wording. They are named in place of its {}."""
        self._warned[code, wording][line] = None

    def corrections(self, line: int, column: int, cell: Cell) -> tuple[Choice, ...]:
        own = {"row": line, "column": self.label(column), "was": text_of(cell)[: words.LONGEST]}
        return (
            self.choice("Correct it", "corrections", [own | {"value": None}]),
            self.choice(f"Leave row {line} out", "corrections", [own | {"skip": True}]),
        )

    def faults(self) -> Iterator[Fault]:
        for (code, column), rows in self._faults.items():
            lines, more = sorted(rows), ""
            if len(lines) > _EACH_UP_TO:
                values = list(dict.fromkeys(cell for _, cell in rows.values() if cell))
                more = f" {len(lines):,} rows have such a fault: {listing(lines, len(lines))}."
                more += f" They hold {listing(map(shown, values), len(values))}." * (len(values) > 1)
            for line in lines[:1] if more else lines:
                wording, cell = rows[line]
                message = f"{wording if isinstance(wording, str) else wording()}{more}"
                is_cell = cell is not None and column is not None and line > self.header_line and not more
                choices = self.corrections(line, column or 0, cell or "") if is_cell else ()
                where = place(self.notes.source, line, column)
                yield Fault(code, pointer(self.part), f"{where}: {message}", choices)

    def warnings(self) -> Iterator[Finding]:
        yield from self.notes.warnings
        source = self.notes.source
        if "numbers" in vars(self) and self.numbers.assumption:
            yield Finding(code="number_format", message=f"{source}: {self.numbers.assumption}")
        for (code, wording), lines in self._warned.items():
            yield Finding(
                code=code, message=f"{source}: {wording.replace('{}', rows_named(sorted(lines)), 1)}"
            )


def combined(first: Choice, *others: Choice) -> Choice:
    """The first choice, with the settings of the others too."""
    setting = first.setting
    for other in others:
        setting = merged(setting, other.setting)
    return Choice(first.label, setting)
