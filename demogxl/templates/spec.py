"""What a template states about itself: its inputs, its equations and its results. The kit draws it.

Formulas are written without their "=", and use only what Excel 2010 and Calc share. Each input, setting and
headline is a public defined name, and formulas may use inputs and settings by that name. Keys in brackets
reach the cells of a `Column`, an `Input` or a `Value`:

    [l]      the cell of this row, or the value; [l-1] and [l+1] are those above and below it
    [l?]     the same, and the whole formula is empty where that cell is
    [l:]     the whole column; [l:1] is its first cell, and [l>1] all after that one
    [l<=]    the column down to this row; [l>=] is from this row to its end
    [a~z]    from the column a across to the column z; [a~z:] is their block
    [#]      the number of this row, from 1
    [sex]    for a setting with options, the number of the one chosen; 0 if it is blank

A cell with no value holds "", which is greater than any number and fails in arithmetic. `kit/labels.py` lists
the keys that an input of ages brings.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from demogxl.core.cautions import Doubt
from demogxl.core.quantities import Quantity
from demogxl.reading import request as reading
from demogxl.templates.examples import example_columns
from demogxl.templates.formats import DECIMAL, GENERAL
from demogxl.templates.results import MAIN, Results

SPARE_ROWS = 10
TEMPLATE, CAUTION = "template_name", "caution"  # defined names that every workbook has


@dataclass(frozen=True)
class Input:
    """A column that the user fills. It is named after its quantity, unless it has a `rename`.

    It is empty, or as long as the input `lead`, by default the first. Only with `gaps` may it have blanks.
    One with room for several `columns` is a matrix, and takes all the remaining columns of the user's table,
    whose headers are ages if it is `by_age`. Its data are a list of rows, the first of which holds those
    headers. A template has at most one, as its last input. Its headers have the defined name `<name>_headers`.
    """

    quantity: Quantity
    title: str
    number_format: str = GENERAL
    rename: str = ""
    columns: int = 1
    lead: str = ""
    gaps: bool = False
    by_age: bool = False

    @cached_property
    def wanted(self) -> reading.Wanted:
        return reading.Wanted(self.rename or self.quantity.name, self.quantity, self.columns > 1, self.by_age)

    @property
    def name(self) -> str:
        return self.wanted.name

    @property
    def kind(self) -> str:
        return self.wanted.kind


@dataclass(frozen=True)
class Output:
    """A result column: the `Column` with this key, or a block `first~last`, and its header in `Results`.

    It belongs to the main table of the results, or to the one named. If that table has rows of its own, and not
    those of the inputs, its first output says what they are about. Another template takes it as `quantity`, for
    `per` people, in place of the inputs that it `corrects`.
    """

    name: str
    key: str
    quantity: Quantity | None = None
    per: float = 1
    table: str = MAIN
    corrects: tuple[str, ...] = ()

    @property
    def defined_name(self) -> str:
        table = "" if self.table == MAIN else self.table.lower().replace(" ", "_") + "_"
        return f"result_{table}{self.name}"


@dataclass(frozen=True)
class Setting(reading.Setting):
    """One input cell. Only one that has no default and is not required may be blank in the workbook."""

    number_format: str = GENERAL


@dataclass(frozen=True)
class Headline:
    """A result at the top of the sheet: a native `formula`, and the `call` that gives it from the inputs.

    A name in braces in the call is one of the template's `ways`. It may also name an earlier headline.
    The result is empty except `when` it applies, which depends only on the ages, the settings and the columns
    that are filled. `unless` is a condition on the numbers, under which it is empty too.
    """

    name: str
    title: str
    formula: str
    call: str
    number_format: str = DECIMAL
    when: str = ""
    unless: str = ""


class Formula(str):
    """A formula among the constants that a `Column` lists."""


class Step:
    """A part of a template's working."""


@dataclass(frozen=True)
class Column(Step):
    """One formula all down a table, but for any `first`; or else a list of its cells.

    The title may end with a bar and the book's symbol, which is by default the key. A column without a title
    is no part of the method, and stands on the sheet Working.
    """

    key: str
    formula: str | Iterable[Any]
    title: str = ""
    number_format: str = GENERAL
    total: bool = False
    first: str = ""


@dataclass(frozen=True)
class Value(Step):
    """One step of the method, listed beside the tables; without a title, on the sheet Working."""

    key: str
    formula: str
    title: str = ""
    number_format: str = GENERAL


@dataclass(frozen=True)
class Check(Step):
    """A fault. While `condition` holds, the status gives the `message` and the headlines show no number.

    A condition on the cells of a row is a product of comparisons, such as `([m]>1)*([x]<80)`. It is tried in
    the rows of input where those cells are numbers, or anything if marked `?`. The status names the row, and
    the message may quote its cells.
    """

    condition: str
    message: str


@dataclass(frozen=True)
class Doubtful(Step):
    """While `condition` holds, and the status is OK, the caution says so. It is written like that of a `Check`."""

    condition: str
    doubt: Doubt


@dataclass(frozen=True)
class Table(Step):
    """Columns with as many `rows`, or else as the input has, on the first sheet or on the one named `sheet`.

    A row is empty where the first column is, and all are while the input has a fault. Neither holds for a
    table that is not `guarded`.
    """

    steps: Sequence[Step]
    rows: int | None = None
    sheet: str = ""
    guarded: bool = True
    before_inputs: bool = False


@dataclass(frozen=True)
class Line:
    """A series of a chart: the column `y` against the chart's x, or against its own."""

    y: str
    style: Literal["line", "points", "both"] = "line"
    x: str = ""
    name: str = ""  # by default the column's title


@dataclass(frozen=True)
class Chart:
    """Lines through the columns of results `y`, against the column `x`."""

    title: str
    x: str
    x_title: str
    y: tuple[str | Line, ...]
    y_title: str
    y_format: str = GENERAL
    log: bool = False


@dataclass(frozen=True)
class Bars:
    """Upright bars for the columns of results `y`, over the names in the column `x`, for every row."""

    title: str
    x: str
    x_title: str
    y: Mapping[str, str]  # the name of each
    y_title: str
    y_format: str = GENERAL


@dataclass(frozen=True)
class Pyramid:
    """An age pyramid, from columns of results: each group's first age, its width, and its people."""

    title: str
    age: str
    width: str
    females: str
    males: str


Data = reading.Population  # what goes into a template


@dataclass(frozen=True)
class Template:
    """A workbook. `needs` lists the sets of inputs that suffice, the preferred one first.

    The columns among `steps` stand beside the inputs, row for row. Faults are reported in their order there.
    `ways` are the parts of calls that depend on what is given: for each name, pairs of a condition and the
    text to use, of which the last needs no condition. `results` is the same method in Python, as
    `templates/results.py` describes, and `outputs` are the workbook's columns that hold its tables.
    """

    name: str
    title: str
    summary: str
    inputs: tuple[Input, ...]
    needs: tuple[tuple[str, ...], ...]
    settings: tuple[Setting, ...]
    steps: Sequence[Step]
    headlines: Sequence[Headline]
    charts: Sequence[Chart | Bars | Pyramid]
    notes: str
    source: str  # of the example, whose columns are in workbooks/examples
    results: Callable[..., Results] | None = None
    outputs: Sequence[Output] = ()
    example_settings: Mapping[str, Any] = field(default_factory=dict)
    ways: Mapping[str, Sequence[tuple[str, str]]] = field(default_factory=dict)
    optional: bool = False  # whether the workbook works with no input at all
    rows: int = 30  # room for the user's rows; more is made when the data need it
    rates: "Template | None" = None  # for a survey's records: the workbook that `fill` writes in its place

    @cached_property
    def example(self) -> Data:
        kinds: dict[str, str] = {spec.name: spec.kind for spec in self.inputs}
        return Data(example_columns(self.name, kinds), self.example_settings, self.source)

    @cached_property
    def request(self) -> reading.Request:
        """What it asks of reading."""
        return reading.Request(self.name, tuple(spec.wanted for spec in self.inputs), self.needs, self.settings)

    def room(self, longest: int) -> int:
        """The rows of yellow cells in a workbook whose longest input has so many."""
        return self.rows if longest <= self.rows else longest + SPARE_ROWS

    def has_own_rows(self, table: str) -> bool:
        """Whether a table of results starts with what its rows are about, and does not stand beside the inputs."""
        first = next((output.quantity for output in self.outputs if output.table == table), None)
        return first is not None and first.is_key
