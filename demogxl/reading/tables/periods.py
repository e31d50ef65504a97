"""Events and their people must be of the same years and the same sex, in one file or in two."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from demogxl.core.errors import Fault, InputError, shown
from demogxl.reading.options import Account, Options
from demogxl.reading.request import SEX, Wanted
from demogxl.reading.tables.headers import Matcher
from demogxl.reading.tables.table import Header, Table
from demogxl.reading.text.heading import Heading, Period, heading

_CLAUSES = re.compile(r"[,;:.]\s|\s(?:and|&|et|und|y|e)\s")


class Said(NamedTuple):
    """What is said of a column. A period that stands outside its header is less `sure`."""

    place: str
    head: Heading
    sure: bool = True

    def dated(self, text: str | None) -> "Said":
        """With the period of a text near it, unless it has its own."""
        own, period = self.head.period, heading(text or "").period
        if own.dates or own.years > 1 or not (period.dates or period.years > 1):
            return self
        period = period._replace(yearly=own.yearly or period.yearly, lived=own.lived)
        return Said(f"{self.place} of {shown(text)}", self.head._replace(period=period), False)

    def among(self, facts: Mapping[str, str]) -> "Said":
        """With the year and the sex that all the rows of its file share."""
        sex = self.head.sex or heading(facts.get(SEX, "")).sex
        return self._replace(head=self.head._replace(sex=sex)).dated(facts.get("year"))


def said_of(spec: Wanted, header: Header, table: Table, matcher: Matcher) -> Said:
    """Its header, and any years in a clause of the title that names it."""
    said = Said(str(header), header.heading)
    for line in table.titles:
        clauses = {clause: matcher.measures(clause) for clause in _CLAUSES.split(line)}
        named = [clause for clause, measures in clauses.items() if measures]
        if all(heading(clause).period != Period() for clause in named):  # else it may be of them all
            said = said.dated(next((clause for clause in named if spec in clauses[clause]), None))
    return said


def check_pairs(said: Mapping[Wanted, Said], options: Options, account: Account) -> None:
    for spec in said:
        whom = next((other for other in said if other.quantity is spec.quantity.exposure), None)
        if whom and spec.quantity.kind == "events" and not (spec.quantity.sex or whom.quantity.sex):
            _check_sexes(said[spec], said[whom], account)
        if not {spec.name, whom and whom.name} & set(options.scale):
            _check_period(spec, whom, said, account)


def _check_sexes(events: Said, people: Said, account: Account) -> None:
    if events.head.sex and people.head.sex and events.head.sex != people.head.sex:
        account.caution(f"{events.place} and {people.place} may be of different sexes; use columns of one.")


def _check_period(spec: Wanted, whom: Wanted | None, said: Mapping[Wanted, Said], account: Account) -> None:
    """Events must be of as many years as their people, and a rate must be that of one year."""
    (place, head, sure), name = said[spec], spec.name
    own, theirs = head.period, said[whom].head.period if whom else Period()
    years, their_years = (1 if period.yearly else period.years for period in (own, theirs))
    as_is = f"--scale {name}=1 if it is right as it is"
    if spec.quantity.kind == "rate" and years > 1 and not own.dates:
        cure = f"if it is the sum of {years} years' rates, pass --scale {name}={1 / years:.6g}, or {as_is}"
        account.caution(f"{place} spans {years} years, but was taken for a year's rate; {cure}.")
    if spec.quantity.kind != "events" or not spec.quantity.exposure or years == their_years:
        return
    if theirs.lived and not (theirs.dates or theirs.yearly or theirs.years > 1):
        return
    if whom and years == 1:
        if (own.dates or own.yearly) if theirs.lived else not (own.yearly and theirs.dates):
            cure = f"if it is the sum of those years, pass --scale {whom.name}={1 / their_years:.6g}"
            problem = f"{said[whom].place} spans {their_years} years, but was taken as it stands"
            account.caution(f"{problem}; {cure}, or {as_is}.")
        return
    if whom and theirs.lived:
        problem = f"{place} spans {years} years, but {said[whom].place} {their_years}"
        cure = f"if so, pass --scale {name}={their_years / years:.6g}"
        account.caution(f"{problem}; {cure}, or {as_is}.")
        return
    cure = f"pass --scale {name}={1 / years:.6g} for an average year's, if they are {years} whole years"
    cure += f", --scale {whom.name}={years} for person-years" if whom else ""
    if (
        whom
        and sure
        and (own.recalled or theirs.dates or theirs.years > 1 or "average" in said[whom].head.words)
    ):
        problem = (
            f"{place} holds the {name} of {years} years, but {said[whom].place} is not their person-years"
        )
        raise InputError(problem, cure=f"{cure}, or {as_is}", fault=Fault.INCONSISTENT)
    problem = f"{place} spans {years} years, but was taken as it stands"
    account.caution(f"{problem}; if the people are those of one year, {cure}, or {as_is}.")
