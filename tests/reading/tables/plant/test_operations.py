"""One operation on several work centres takes one of them, or all."""

import pytest

from tests.support.erp import Works, answered

ALTERNATIVES = {"same_operation": "alternatives"}


def routing(*rows, headings="Op no"):
    return "\n".join((f"Item,Work centre,Run (h),{headings}", *rows))


def hours_by_source(works):
    return {
        id_: [(step["resource"], step["hours_per_unit"]) for step in own["operations"]]
        for id_, own in works.sources("pump").items()
    }


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Op no", ("10", "10")),
        ("Vorgangsnummer", ("0010", "0010")),
        ("Operation", ("Turn", "Turn")),
        ("Operation,Seq", ("Turn by hand,10", "Turn,10")),
    ],
)
def test_it_is_asked_about(headings, cells):
    table = routing(f"pump,bench,2,{cells[0]}", f"pump,lathe,1,{cells[1]}", headings=headings)
    either = answered("ambiguous_rows", "alternatives", routing=table)
    assert hours_by_source(either) == {"on bench": [("bench", 2)], "on lathe": [("lathe", 1)]}
    both = answered("ambiguous_rows", "all of them", routing=table)
    assert hours_by_source(both) == {None: [("bench", 2), ("lathe", 1)]}


def test_each_combination_is_a_source_also_with_a_phantoms_operations():
    works = Works(
        ALTERNATIVES,
        items="Item,Make or buy,Cost\npump,Make,73\nbody,Phantom,\niron,Buy,2\nseal,Buy,1",
        bom="Parent,Component,Qty\npump,body,2\nbody,iron,3",
        routing=routing(
            "pump,bench,2,10", "pump,bench,9,20", "pump,lathe,1,10", "body,bench,3,10", "body,lathe,4,10"
        ),
    )
    assert hours_by_source(works) == {
        "on bench, bench": [("bench", 2), ("bench", 9), ("bench", 6)],
        "on bench, lathe": [("bench", 2), ("bench", 9), ("lathe", 8)],
        "on lathe, bench": [("lathe", 1), ("bench", 9), ("bench", 6)],
        "on lathe, lathe": [("lathe", 1), ("bench", 9), ("lathe", 8)],
    }


def test_an_alternative_is_closed_until_it_is_valid():
    rows = ("pump,bench,2,10,", "pump,lathe,1,10,2027-01-18", "pump,bench,9,20,")
    works = Works(ALTERNATIVES, routing=routing(*rows, headings="Op no,Valid from"))
    assert hours_by_source(works) == {
        "on bench": [("bench", 2), ("bench", 9)],
        "on lathe": [("lathe", 1), ("bench", 9)],
    }
    assert works.sources("pump")["on lathe"]["max_per_period"] == [0, 0, None, None]


@pytest.mark.parametrize(
    "table",
    [
        routing("pump,bench,2,10", "pump,lathe,1,20"),
        routing("pump,bench,2,0", "pump,lathe,1,0"),
        routing("pump,bench,2,1,10", "pump,lathe,1,1,20", headings="Sequence,Operation"),
        routing("pump,bench,2,Wash", "pump,bench,1,Turn", "pump,lathe,1,Wash", headings="Operation"),
        "Product,Sequence,Work Center,Manual Duration\npump,100,bench,6\npump,100,lathe,6",
    ],
)
def test_ordinary_operations_are_all_taken(table):
    assert {step[0] for step in Works(routing=table).steps("pump")} == {"bench", "lathe"}


def test_an_operation_may_move_to_another_work_centre():
    rows = ("pump,bench,2,10,,2027-01-17", "pump,lathe,1,10,2027-01-18,")
    works = Works(routing=routing(*rows, headings="Op no,Valid from,Valid to"))
    assert list(hours_by_source(works).values()) == [[("bench", 2)], [("lathe", 1)]]
