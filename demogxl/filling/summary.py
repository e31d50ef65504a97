"""A row for each population, and the one file that --combined writes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from demogxl.core.arguments.grid import Array
from demogxl.files.atomic import replacing
from demogxl.files.errors import unusable
from demogxl.filling.combined import Tables, combined
from demogxl.filling.sheets import MOST_ROWS, PlainSheet, write_csv, write_xlsx
from demogxl.reading.options import pasted
from demogxl.reading.populations.groups import Labels, label_value
from demogxl.reading.populations.source import Source, about
from demogxl.templates.results import MAIN
from demogxl.templates.spec import CAUTION, Data, Template

OK = "OK"
_MOST_CAUTIONS = 20  # that are told one by one
_MOST_KINDS, _FEW = 20, 50  # other populations are not worth trying beforehand
SUMMARY, SETTINGS = "Summary", "Settings"  # the sheets


@dataclass(frozen=True)
class Summary:
    """A row for each group: its labels, headlines, OK or its fault, any caution, and any workbook's name."""

    headers: list[str]
    rows: list[list[Any]]
    faults: list[str]
    cautions: list[str]

    @classmethod
    def of(
        cls, template: Template, source: Source, outcomes: Mapping[Labels, Sequence[Any]], *more: str
    ) -> "Summary":
        """Each outcome is the headlines, the status, the caution and what `more` names."""
        own = [*(headline.name for headline in template.headlines), "status", CAUTION, *more]
        labels = {label: label_value(label) for label in {label for group in outcomes for label in group}}
        status = len(template.headlines)

        def said(column: int, unsaid: str | None) -> list[str]:
            found = ((group, o[column]) for group, o in outcomes.items() if o[column] != unsaid)
            return [f"{about(source.by, group)}: {text}".lstrip(": ") for group, text in found]

        rows = [[*map(labels.__getitem__, group), *outcome] for group, outcome in outcomes.items()]
        cautions = Counter(o[status + 1] for o in outcomes.values() if o[status] == OK)
        shared = len(cautions) == 1 and None not in cautions  # that of the file is said once
        return cls(
            distinct(source.by, own) + own,
            rows,
            said(status, OK),
            list(cautions) if shared else said(status + 1, None),
        )

    def few_cautions(self) -> list[str]:
        more = len(self.cautions) - _MOST_CAUTIONS
        return self.cautions[:_MOST_CAUTIONS] + [f"{more:,} more groups have a caution; see that column."] * (
            more > 0
        )

    def sheets(self, template: Template, source: Source) -> tuple[PlainSheet, PlainSheet]:
        """The table, and how the data were read."""
        formats = [""] * len(source.by) + [headline.number_format for headline in template.headlines]
        formats += [""] * (len(self.headers) - len(formats))
        widths = [
            max((len(c) for c in column if type(c) is str), default=0)
            for column in zip(*self.rows, strict=True)
        ]
        lines = [f"{headline.name}: {headline.title}" for headline in template.headlines]
        lines += [*source.account.lines(), *source.account.notes]
        return (
            PlainSheet(SUMMARY, self.headers, formats, widths, self.rows, len(self.rows)),
            PlainSheet("Notes", [template.title], [""], [100], [[line] for line in lines], len(lines), False),
        )


def distinct(by: Sequence[str], others: Sequence[str]) -> list[str]:
    """The group columns' headers. One may be called status."""
    return [f"{header} (group)" if header in others else header for header in by]


def summarised(
    template: Template, source: Source, with_tables: bool, progress: Callable[[int], Any] = int
) -> tuple[Summary, list[PlainSheet]]:
    """The summary of all the populations and, if wanted, each table of results with a row for each one's."""
    groups = {labels: found for labels, found in source.groups.items() if isinstance(found, Data)}
    results = combined(template, list(groups.values()), with_tables, progress)
    nothing = [None] * len(template.headlines)
    outcomes: dict[Labels, Sequence[Any]] = {
        labels: [*nothing, found, None] for labels, found in source.groups.items()
    }
    for i, (labels, *values) in enumerate(zip(groups, *results.headlines, strict=True)):
        caution = " ".join((*groups[labels].cautions, *results.cautions.get(i, ()))) * (
            i not in results.faults
        )
        outcomes[labels] = [*values, results.faults.get(i, OK), caution or None]
    names = dict.fromkeys([MAIN, *(name for _, tables in results.tables for name in tables)])
    sheets = [_long_sheet(name, source.by, list(groups), results.tables) for name in names if with_tables]
    return Summary.of(template, source, outcomes), sheets


def write_combined(
    template: Template, source: Source, output: Path | None, force: bool, progress: Callable[[int], Any] = int
) -> Summary:
    """The summary of all the populations. A workbook gets their tables and settings too."""
    groups = {labels: found for labels, found in source.groups.items() if isinstance(found, Data)}
    workbook = output is not None and output.suffix.lower() == ".xlsx"
    if output and workbook:
        _check_rows(output, max(len(source.groups), _least_rows(template, list(groups.values()))))
    summary, tables = summarised(template, source, workbook, progress)
    if output and workbook:
        front, notes = summary.sheets(template, source)
        _check_rows(output, max(table.height for table in tables))
        settings = [_settings_sheet(template, source.by, groups)] if template.settings else []
        with replacing(output, force) as file:
            write_xlsx(file, [front, tables[0], notes, *tables[1:], *settings])
    elif output:
        with replacing(output, force) as file:
            write_csv(file, summary.headers, summary.rows)
    return summary


def _least_rows(template: Template, populations: list[Data]) -> int:
    """The rows of the longest sheet, counted from one population of each size and settings."""
    kinds = [(len(next(iter(p.columns.values()))), *p.settings.values()) for p in populations]
    one, rows = dict(zip(kinds, populations, strict=True)), 0
    for kind, count in Counter(kinds).most_common(_MOST_KINDS):
        if count > _FEW:
            found = (
                table
                for _, tables in combined(template, [one[kind]], True).tables
                for table in tables.values()
            )
            rows += count * max((next(iter(table.values())).shape[1] for table in found), default=kind[0])
    return rows


def _check_rows(output: Path, rows: int) -> None:
    if rows >= MOST_ROWS:
        problem = f"the tables need {rows + 1:,} rows, and a sheet in Excel has {MOST_ROWS:,}"
        raise unusable(
            output, f"{problem}; write the summary alone with -o {pasted(str(output.with_suffix('.csv')))}"
        )


def _by_group(
    name: str,
    by: Sequence[str],
    groups: Iterable[Labels],
    headers: list[str],
    rows: Iterable[Any],
    height: int,
) -> PlainSheet:
    """A sheet whose first columns are the groups' labels."""
    names = [*distinct(by, headers), *headers] or ["status"]
    widths = [max(map(len, labels)) for labels in zip(*groups, strict=True)]
    return PlainSheet(
        name, names, [""] * len(names), [*widths, *[10] * (len(names) - len(widths))], rows, height
    )


def _settings_sheet(template: Template, by: Sequence[str], groups: Mapping[Labels, Data]) -> PlainSheet:
    names = [setting.name for setting in template.settings]
    rows = ([*map(label_value, labels), *map(data.settings.get, names)] for labels, data in groups.items())
    return _by_group(SETTINGS, by, groups, names, rows, len(groups))


def _long_sheet(
    name: str, by: Sequence[str], groups: list[Labels], blocks: list[tuple[list[int], Tables]]
) -> PlainSheet:
    """Every population's table of this name, in the order of the summary."""
    tables = [(members, tables[name]) for members, tables in blocks if name in tables]
    headers = list(dict.fromkeys(header for _, table in tables for header in table))
    homes = {member: (table, i) for members, table in tables for i, member in enumerate(members)}

    def height(table: dict[str, Array]) -> int:
        return next(iter(table.values())).shape[1]

    def rows() -> Iterator[Sequence[Any]]:
        for member, (table, i) in sorted(homes.items(), key=lambda home: home[0]):
            labels, empty = tuple(map(label_value, groups[member])), [None] * height(table)
            columns = (table[header][i].tolist() if header in table else empty for header in headers)
            yield from (labels + row for row in zip(*columns, strict=True))

    return _by_group(name, by, groups, headers, rows(), sum(height(table) for table, _ in homes.values()))
