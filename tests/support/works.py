"""A plan with one of everything that an answer can tell, small enough to check by hand.

Four jars wait a week for lids, at 5 each, as PO-7 comes a week late. The press is set up in W2 to run in W3.
"""


def works(name="Screw lid"):
    own = {
        "max_lot": 10,
        "max_per_period": [0, None, None],
        "operations": [{"resource": "press", "setup_hours": 1}],
    }
    sources = [{"id": "own", "make": own}, {"id": "acme", "name": "Acme Ltd", "buy": {"lead_time": 1}}]
    items = [
        {"id": "jar", "backlog_cost": 5, "make": {"components": {"lid": 1}}},
        {"id": "lid", "name": name, "safety_stock": [0, 0, 3], "sources": sources},
    ]
    kept = [_order("jar", "W1", 6), _order("jar", "W2", 4)]
    return {
        "periods": ["W1", "W2", "W3"],
        "plant": {"resources": [{"id": "press", "regular_hours": 8, "carry_over": True}], "items": items},
        "demand": {"jar": [10, 0, 30]},
        "opening_stock": {"lid": 6},
        "receipts": [{"item": "lid", "period": "W2", "quantity": 4, "id": "PO-7"}],
        "previous_orders": [
            *kept,
            _order("jar", "W3", 20),
            _order("lid", "W1", 100, source="own"),
            _order("lid", "W1", 5, source="acme"),
        ],
        "orders": [
            *kept,
            _order("jar", "W3", 30),
            _order("lid", "W2", 0.01, source="own"),
            _order("lid", "W3", 28, source="own", carried_over=True),
            _order("lid", "W2", 5, source="acme"),
        ],
    }


def _order(item, period, quantity, **fields):
    return {"item": item, "period": period, "quantity": quantity, **fields}
