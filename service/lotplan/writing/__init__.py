"""An evaluated plan as JSON, CSV, a workbook or a report."""
