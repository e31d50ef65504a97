"""Input that would give a wrong number gives a reason instead."""

import io

import openpyxl
import pytest

from demogxl.cells.refusals import CellError
from demogxl.templates.books import find_template, template_names
from tests.templates.editing import Book, built, edited, example

# What the functions refuse, and what lies outside the yellow cells. mistakes.py has the other native checks.
REFUSED = [
    ("life-table", {"age": range(31), "mx": [0.1] * 31}, "below the 30 yellow rows"),
    ("life-table", {"age": ["Age", 0, 5], "mx": ["Rate", 0.1, 0.2]}, "leave headers out"),
    ("life-table", {"age": [0, 5, 10], "mx": [30, 20, 150]}, "per=1000"),
    ("life-table", {"age": [0, 5], "mx": [0.1, "=1/0"]}, "Row 14: mx holds an error value"),
    ("fertility", {"births": [1, 2, "many", 4, 5, 6, 7]}, 'DG_ASFR: births, row 3: found "many"'),
    ("fertility", {"births": [1, 2, "3", 4, 5, 6, 7]}, "a number stored as text"),
    ("model-life-table", {"entry_value": 199}, "DG_MODEL_LIFE_TABLE"),
    ("growth", {"model": "logistic"}, "DG_FORECAST"),
    ("migration-flows", {"flows_headers": [["A"] * 41]}, "beyond the yellow columns"),
    ("closed-interval", {"method": "moments"}, "DG_FIT_CLOSED_INTERVAL"),
    ("fecundability", {"sterile": "maybe"}, "one of no, yes"),
    ("small-area", {"deaths": [1] * 19 + [0]}, "open"),
]


@pytest.mark.parametrize(("name", "cells", "reason"), REFUSED, ids=[f"{n}-{r[:20]}" for n, _, r in REFUSED])
def test_the_status_gives_the_reason_and_no_headline_a_number(name, cells, reason):
    book = edited(name, **cells)
    assert reason in book["status"]
    assert all(isinstance(book[headline.name], CellError) for headline in book.template.headlines)


def test_recalc_lists_each_headline_with_the_reason():
    book = edited("life-table", deaths=[5, 5])
    errors = book.workbook.stored()[1].errors
    assert len(errors) == len(book.template.headlines) + 1
    assert all(error.reason == f"DG_CHECK: {book['status']}" for error in errors)


@pytest.mark.parametrize("name", template_names())
def test_a_workbook_without_data_says_so(name):
    book = built(name)
    assert isinstance(book["status"], str) and book["status"] != "OK"
    assert len(book.workbook.stored()[1].errors) == len(book.template.headlines) + 1
    assert "DG_PAD" not in book["status"] and "Nothing has been refused" not in book["status"]


def test_a_formula_that_is_typed_over_is_noticed_by_the_add_in():
    book = openpyxl.load_workbook(io.BytesIO(example("life-table").content))
    book.active["J15"] = 4  # an nax
    book.save(file := io.BytesIO())
    assert "disagree on life_expectancy" in Book("life-table", file.getvalue())["status"]


@pytest.mark.parametrize(
    "labels",
    [
        ["<1", "1 – 4", "5 to 9", "10-14 years", "15 and over"],
        ["Under 1 year", 46026, 46151, 41913, "≥15"],  # 4 January, 9 May and October 2014
        ["0-1", "1-5", "5-10", "10-15", "Above 15"],
        ["Y_LT1", "Y1-4", "Y5-9", "Y10-14", "Y_GE15"],
    ],
)
def test_labels_as_people_write_them(labels):
    book = built("life-table", age=labels, mx=[0.1] * 5)
    assert (book["status"], book.column("Exact age")) == ("OK", [0, 1, 5, 10, 15])
    if labels[0] != "Y_LT1":  # only `fill` reads these
        assert edited("life-table", age=labels, mx=[0.1] * 5)["life_expectancy"] == pytest.approx(10)


def test_what_is_left_of_the_example_is_named_in_place_of_its_source():
    assert example("fertility").source == find_template("fertility").example.source
    book = edited("fertility", women=[100] * 7, births=[9] * 7)
    assert book.source.startswith("Still as in the example: nLx, total_population.")
    assert edited("life-table", age=[0, 5], mx=[0.1, 0.2], sex="female").source == ""


def test_a_name_that_looks_like_a_formula_stays_text():
    names = ["=1+1", "*"]
    book = built("migration-flows", origin=names, flows=[names, [9, 1], [5, 9]])
    assert (book["gaining_area"], book["losing_area"]) == ("=1+1", "*")
