"""The datasets of a JSON-stat file, of version 1 or 2, as pages."""

import json
import re
from collections.abc import Mapping
from typing import Any

from demogxl.core.errors import InputError
from demogxl.reading.pages.cubes import Cube, Dimension
from demogxl.reading.pages.page import Page
from demogxl.reading.pages.text import decoded

_MULTIPLIERS = {"3": "thousands", "6": "millions", "0": "", "1": ""}


def is_json(content: bytes) -> bool:
    return bool(re.match(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)*\{\s*"', content[:1000]))


def json_stat_pages(content: bytes, encoding: str | None = None) -> list[Page]:
    """Several datasets are like sheets. One that is only linked to is not fetched."""
    text, note = decoded(content, encoding)
    try:
        datasets = _datasets(json.loads(text.lstrip("\ufeff")))
        pages = [_page(dataset, name * (len(datasets) > 1), note) for name, dataset in datasets]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise InputError("it is JSON that is damaged or cut short; download it again") from None
    if not pages:
        raise InputError("it is JSON, but holds no JSON-stat dataset; download it as JSON-stat, CSV or xlsx")
    return pages


def _datasets(top: Any) -> list[tuple[str, Any]]:
    """Itself, those of a collection, or those of a bundle."""
    if not isinstance(top, dict):
        return []
    items = top.get("link", {}).get("item", []) if top.get("class") == "collection" else []
    found = [("", top), *top.items(), *((str(item.get("label", i)), item) for i, item in enumerate(items, 1))]
    return [(name, d) for name, d in found if isinstance(d, dict) and {"dimension", "value"} <= d.keys()]


def _page(dataset: Mapping[str, Any], name: str, note: str) -> Page:
    described = dataset["dimension"]
    shape = dataset if "id" in dataset and "size" in dataset else described  # version 1 has it there
    ids, categories = list(shape["id"]), [described[key]["category"] for key in shape["id"]]
    labels = list(map(_labels, categories))
    if list(map(len, labels)) != list(map(int, shape["size"])):
        raise ValueError
    metrics = (shape.get("role") or {}).get("metric") or []
    measures = next((i for i, key in enumerate(ids) if key in metrics or categories[i].get("unit")), None)
    units = {}
    if measures is not None:
        given = categories[measures].get("unit") or {}
        units = {label: _unit(given[code]) for code, label in labels[measures].items() if code in given}
    dimensions = [
        Dimension(str(described[key].get("label") or key), list(own.values()))
        for key, own in zip(ids, labels, strict=True)
    ]
    # Eurostat states the unit as a dimension's only label.
    stated = [
        d.labels[0] for key, d in zip(ids, dimensions, strict=True) if key == "unit" and len(d.labels) == 1
    ]
    cube = Cube(dimensions, [str(dataset.get("label") or "")], "", measures, "".join(stated), units)
    values = dataset["value"]
    if isinstance(values, dict):  # by position, without those that are missing
        sparse, values = values, [None] * cube.size
        for position, value in sparse.items():
            values[range(len(values)).index(int(position))] = value
    return cube.page([_value(value) for value in values], name, note)


def _labels(category: Mapping[str, Any]) -> dict[str, str]:
    """By code, in the order of the values."""
    labels = category.get("label") or {}
    index = category.get("index") or labels
    if isinstance(index, dict) and index is not labels:
        positions = {int(position): code for code, position in index.items()}
        index = [positions[position] for position in range(len(index))]
    return {code: str(labels.get(code) or code) for code in index}


def _unit(unit: Mapping[str, Any]) -> str:
    multiplier = str(unit.get("multiplier") or "")
    parts = (
        _MULTIPLIERS.get(multiplier, multiplier),
        unit.get("label") or unit.get("base"),
        unit.get("symbol"),
    )
    return " ".join(str(part) for part in parts if part)


def _value(value: Any) -> Any:
    return ".." if value is None else float(value) if type(value) in (int, float) else str(value)
