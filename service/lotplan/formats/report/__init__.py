"""Plans as people read them in a browser: the assets of the page, and reports made from the same code."""

from lotplan.formats.report.document import ASSETS, write_comparison, write_report

__all__ = ["ASSETS", "write_comparison", "write_report"]
