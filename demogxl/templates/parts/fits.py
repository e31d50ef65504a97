"""What the templates that fit a model share. The add-in finds the parameters, and the rest is native."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from demogxl.cells.array_calls import row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.templates.formats import COUNT, ESTIMATE, TENTHS, THOUSANDTHS
from demogxl.templates.results import Results
from demogxl.templates.spec import (
    Chart,
    Check,
    Column,
    Formula,
    Headline,
    Input,
    Line,
    Output,
    Setting,
    Step,
    Table,
    Value,
)

METHOD = Setting("method", "Method", "mle", ("mle", "moments"))
COUPLES = Input(q.COUPLES, "Couples", COUNT)
CHI_SQUARE = (
    "For chi-square, classes are pooled from the end until each expects 5. A p-value under 0.05 says that "
    "the model does not fit."
)
PARAMETERS = "Parameters"
_ESTIMATES = {"value": "value", "se": "value_se", "lower": "value_lower", "upper": "value_upper"}  # and their keys
PARAMETER_OUTPUTS = (
    Output("name", "name", q.LABEL, table=PARAMETERS),
    *(Output(header, key, table=PARAMETERS) for header, key in _ESTIMATES.items()),
)
OUTPUTS = (Output("expected", "E"), *PARAMETER_OUTPUTS)


def parameters(call: str, names: Sequence[str], number_format: str = ESTIMATE) -> tuple[Step, ...]:
    """The table of the fit `call`, with a row for each formula of `names`. [value:1] is the first estimate."""
    titles = {
        "value": "Estimate (add-in)",
        "se": "Standard error",
        "lower": "Lower 95% limit",
        "upper": "Upper 95% limit",
    }
    columns = (
        Column(_ESTIMATES[header], f'IFERROR(DG_GET({call},[name],"{header}"),"")',
            f"{title}|{header}", number_format)
        for header, title in titles.items()
    )
    return (
        Table((Column("name", list(map(Formula, names)), "Parameter"), *columns), len(names)),
        Check('[value:1]=""',
            "The fit needs the demogxl add-in; install it, or save this file and run demogxl recalc."),
    )


def expected(observed: str, estimated: str = "2") -> tuple[Step, ...]:
    """After the column S, the chance of this class or a later one: the expected counts and Pearson's test."""
    term = "([all_O]-[all_E?])^2/[all_E]"
    return (
        Column("E", f"SUM({observed})*([S?]-N([S+1]))", "Expected", TENTHS, total=True),
        Column("difference", f"[{observed}]-[E?]", "Observed less expected|O − E", TENTHS),
        Column("apart", "IF(MIN([E?],N([all_E+1]))>4.999999995,1,0)", "Apart from the next|1 = yes"),
        Column("all_O", f"[{observed}]+IF([apart?],0,N([all_O+1]))", "Pooled observed|O", COUNT),
        Column("all_E", "[E]+IF([apart?],0,N([all_E+1]))", "Pooled expected|E", TENTHS),
        Column("chi2", f'IF([apart-1]=1,{term},"")', "Part of chi-square|(O−E)²/E", THOUSANDTHS, True, term),
        Value("df", f"COUNT([chi2:])-1-{estimated}"),
    )


def goodness(call: str) -> tuple[Headline, ...]:
    rows = (
        ("chi_square", "Chi-square", "SUM([chi2:])", "chi2", "0.00"),
        ("degrees_of_freedom", "Degrees of freedom", "[df]", "df", "0"),
        ("p_value", "p-value", "CHIDIST(SUM([chi2:]),[df])", "p_value", THOUSANDTHS),
    )
    few = "AND(COUNT([E:]),[df]<1)"
    return tuple(Headline(*row[:3], f'DG_GET({call},"{row[3]}")', row[4], unless=few) for row in rows)


def chart(x_title: str, y_title: str, observed: str, fitted: str = "E") -> Chart:
    """Observed points about the fitted line."""
    lines = (Line(fitted, name="Expected"), Line(observed, "points", name="Observed"))
    return Chart("Observed and expected", "x", x_title, lines, y_title, COUNT)


def estimates(fit: dict[str, Array], names: Sequence[str]) -> dict[str, Any]:
    """The table of `parameters`, from a fit's own."""
    found = {header: np.stack([row(fit, name, header) for name in names], -1) for header in _ESTIMATES}
    return {"name": list(names), **found}


def results(fitting: Callable[..., Any], fit: dict[str, Array], names: Sequence[str], **headlines: Any) -> Results:
    """The expected counts, the parameters and Pearson's test. `fit` is what the call `fitting` gave."""
    test = {"chi_square": "chi2", "degrees_of_freedom": "df", "p_value": "p_value"}
    return Results({"expected": fitting(output="expected")["expected"]}, {PARAMETERS: estimates(fit, names)},
        **{name: row(fit, label) for name, label in test.items()}, **headlines)
