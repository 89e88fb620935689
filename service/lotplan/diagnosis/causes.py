"""What stands between a plan and more of an item."""

CAUSES = ("lead_time", "capacity", "max_per_period", "lot_size", "storage", "max_stock", "not_planned")
