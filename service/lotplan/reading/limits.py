"""The most that one request may hold."""

# Past one of these a request gets 413.
MAX_BODY_BYTES = 32 * 2**20
MAX_LISTED_ITEMS = 200_000
MAX_ITEMS = 30_000  # that something needs; the limits below count only these, too
MAX_PERIODS = 400
MAX_ITEM_PERIODS = 1_600_000  # also of resource-, storage- and family-periods
MAX_SOURCES = 120_000  # an item's plain `buy` or `make` is one, and so is each price break
MAX_SOURCE_PERIODS = 3_200_000
MAX_IDLE_PERIODS = 3_200_000  # item-periods of what nothing needs, but is in stock or under way
MAX_SCENARIOS = 20
MAX_SCENARIO_PERIODS = 3_200_000  # item-periods of the base and all its scenarios; each takes up to 1.6 kB
MAX_NESTING = 32
MAX_CONTAINERS = 2_000_000  # JSON objects and arrays
MAX_VALUES = 5_000_000
MAX_LINES = 1_200_000  # components and operations, over all sources
MAX_LINE_PERIODS = 64_000_000
MAX_TABLE_ROWS = 1_200_000  # of one of a plant's tables

# Past one of these it gets 422, naming the number or the item.
MAX_NUMBER = 1e12
MIN_POSITIVE = 1e-9  # of a number that others are divided by
MAX_NEED = 1e15  # of one item over the horizon, with the bill of materials exploded
MAX_COST = 1e20  # of that need, bought or made and held for one period; solvers take more as infinite
MAX_PRIORITIES = 5
MAX_TEXT = 200  # characters of an id or a label

MAX_FAULTS = 1_000  # listed in one refusal


def is_large(items: int, periods: int) -> bool:
    """Whether items that nothing needs are left out. A smaller plant keeps them, which costs it little."""
    return items > 5_000 or items * periods > 250_000
