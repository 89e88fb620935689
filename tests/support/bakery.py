"""A plant small enough to plan by hand.

Lot for lot, three runs at 100 cost 300. One run of 60 costs 100, and 50 + 30 to hold: 180, the least.
"""

import json

PERIODS = ["2027-01", "2027-02", "2027-03"]
TWO_RUNS = [("2027-01", 30), ("2027-03", 30)]  # 200, and 20 to hold


def bakery(item="loaf", resource="oven", hours=100, **fields):
    make = {"setup_cost": 100, "operations": [{"resource": resource, "hours_per_unit": 1}]}
    plant = {
        "currency": "EUR",
        "resources": [{"id": resource, "regular_hours": hours}],
        "items": [{"id": item, "holding_cost": 1, "make": make}, {"id": "bag", "buy": {"unit_cost": 2}}],
    }
    return {"periods": PERIODS, "plant": plant, "demand": {item: [10, 20, 30]}} | fields


def own_orders(lots=TWO_RUNS):
    return [{"item": "loaf", "period": period, "quantity": quantity} for period, quantity in lots]


def saved(folder, request, name="bakery.json"):
    path = folder / name
    path.write_text(json.dumps(request))
    return path
