"""The most that one request may hold."""

# Past one of these a request gets 413.
MAX_BODY_BYTES = 32 * 2**20
MAX_ITEMS = 5_000
MAX_PERIODS = 400
MAX_ITEM_PERIODS = 250_000  # also of resource-periods and of storage-periods
MAX_NESTING = 32
MAX_ROWS = 500_000  # of one list: every item-period may have a firm order and an addition to it
MAX_LINES = 100_000  # components and operations, over all items
MAX_LINE_PERIODS = 5_000_000

# Past one of these it gets 422, naming the number or the item.
MAX_NUMBER = 1e12
MAX_NEED = 1e18  # of one item over the horizon, with the bill of materials exploded
MAX_TEXT = 200  # characters of an id or a label

MAX_FAULTS = 1_000  # listed in one refusal
