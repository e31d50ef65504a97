"""What a column can hold. Each quantity is declared here once, and inputs and result columns name theirs.

`names` are its usual headers in English. The files in `core/languages` translate other languages into them.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "age",  # groups or exact ages
    "class",  # labelled like ages, such as parities and durations
    "time",  # numbers that put the rows in order
    "label",
    "people",
    "events",
    "lived",  # a life table's person-years
    "survivors",  # a life table's
    "rate",
    "chance",
    "share",
    "mean",
    "number",
]
Rule = Literal["sum", "first", "weighted"] | None


class Pooling(NamedTuple):
    """How rows become one: added, as the youngest is, as a mean weighted by the exposure, or not at all."""

    ages: Rule = None
    years: Rule = None  # people added over years are person-years
    groups: Rule = None


_POOLING: dict[Kind, Pooling] = {
    "people": Pooling("sum", "sum", "sum"),
    "events": Pooling("sum", "sum", "sum"),
    "lived": Pooling("sum"),
    "survivors": Pooling("first"),
    "chance": Pooling("first"),  # into an open group only, whose chance is not used
    "rate": Pooling("weighted", "weighted", "weighted"),
}


@dataclass(frozen=True, eq=False)
class Quantity:
    """`name` is what an input of it is called, unless its template says otherwise."""

    name: str
    kind: Kind
    aliases: str = ""  # separated by commas
    least: float | None = 0
    most: float | None = None  # of a rate or a chance: per person
    symbol: str = ""  # in a life table; it names the quantity among words of any language
    exposure: "Quantity | None" = None  # the people whom events befall, or whom a rate is per
    general: "Quantity | None" = None  # what it is a special case of
    sex: str | None = None
    of_mothers: bool = False  # it exists only at the ages of childbearing
    shared: bool = False  # a standard's or the nation's, so that one column may serve many populations
    exact: bool = False  # chosen exact ages, and not groups that follow one another
    later: "Quantity | None" = None  # of two dated columns with its names, the later holds this
    known_only: bool = False  # it leaves out those who did not know the answer

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, self.aliases.split(","))))

    @property
    def pooling(self) -> Pooling:
        return _POOLING.get(self.kind, Pooling())

    @property
    def is_count(self) -> bool:
        """Of people or events, so that it has a total and is never "per" anything."""
        return self.kind in ("people", "events")

    @property
    def is_key(self) -> bool:
        """Whether it says what a row is about."""
        return self.kind in ("age", "class", "time", "label")

    @property
    def is_per(self) -> bool:
        """Whether the setting `per` gives its unit."""
        return self.kind in ("rate", "chance")

    @property
    def root(self) -> "Quantity":
        """What it is, whatever the sex or the use."""
        return self.general.root if self.general else self

    def special(self, name: str, aliases: str, **more: Any) -> "Quantity":
        return replace(self, name=name, aliases=aliases, general=self, **{"symbol": "", **more})


# fmt: off
# What rows are about.
AGE = Quantity("age", "age",
    "ages, age group, age groups, age class, age band, age interval, age range, age in years, age (years),"
    "age group (years), AgeGrp, AgeGrpStart, age start, exact age, single age, age of mother, mother's age,"
    "mother age, age of women, x, age x")
MOTHERS_AGE = AGE.special("age", AGE.aliases, of_mothers=True)
EXACT_AGE = AGE.special("age", AGE.aliases, exact=True)
YEAR = Quantity("year", "time", "years, census year, census, date, census date, time, t", least=None)
DURATION = Quantity("duration", "time", "marriage duration, duration of marriage, years married")
PARITY = Quantity("parity", "class",
    "children ever born, ceb, children, number of children, no. of children, parities")
_INTERVAL = "interval, birth interval, birth interval (in years), time, time (in years), class, x"
CLOSED_INTERVAL = Quantity("years", "class",
    f"{_INTERVAL}, closed interval, closed birth interval, average (in years), years between births")
OPEN_INTERVAL = Quantity("years", "class",
    f"{_INTERVAL}, open interval, open birth interval, years since last birth")
WAITING_TIME = Quantity("months", "class",
    "month, months since marriage, waiting time, time to conception, cycle, cycles, t, x")
MIGRANTS_FROM_HOUSEHOLD = Quantity("migrants", "class",
    "number of migrants, no. of migrants, no of migrants, out-migrants, k, x")
ORIGIN = Quantity("origin", "label",
    "from, area, areas, region, state, district, place, place of origin, place of birth, previous,"
    "previous residence, last residence, place of last residence, origin/destination, from/to")
DESTINATION = Quantity("destination", "label",
    "to, current, current residence, place of enumeration, place of destination")
BIRTHPLACE = Quantity("birthplace", "label", "born, born in")
LABEL = Quantity("label", "label")

# People.
POPULATION = Quantity("population", "people",
    "pop, mid-year population, midyear population, total population, persons, people, exposure, exposures,"
    "person-years, population at risk, PopTotal, nNx, Nx")
BOTH_SEXES = POPULATION.special("population", f"{POPULATION.aliases}, both sexes")
_FEMALES = "female population, female, number of women, no. of women, number of females, PopFemale"
WOMEN = POPULATION.special("women", f"females, {_FEMALES}, woman, woman-years, exposure, women today",
    sex="female")
FEMALES = POPULATION.special("females", f"women, {_FEMALES}, F", sex="female")
MALES = POPULATION.special("males",
    "male, men, male population, number of males, number of men, PopMale, M", sex="male")
SECOND_CENSUS = Quantity("population2", "people",
    "pop2, population 2, census 2, second census, end, end population, Pt")
FIRST_CENSUS = Quantity("population1", "people",
    "population, pop1, population 1, census 1, first census, start, start population, P0",
    later=SECOND_CENSUS)
NATIONAL_START = Quantity("national_start", "people",
    "nation start, national first census, nation first census", shared=True)
NATIONAL_END = Quantity("national_end", "people",
    "nation end, national second census, and nation second census", shared=True)
STANDARD_POPULATION = Quantity("standard_population", "people",
    "standard, standard pop, std pop, std population, standardised population, reference population, weight,"
    "weights, standard weights", shared=True)
_OBSERVED = "observed, frequency, count"
COUPLES = Quantity("couples", "people", f"number of couples, no. of couples, women, {_OBSERVED}")
WOMEN_CONCEIVING = Quantity("women", "people",
    f"conceptions, number of women, no. of women, couples, {_OBSERVED}", sex="female")
HOUSEHOLDS = Quantity("households", "people", f"number of households, no. of households, {_OBSERVED}")
MARRIAGES = Quantity("survivors", "people",
    "marriages, surviving marriages, still married, marriages that last so long")
PARENT_ALIVE = Quantity("alive", "people",
    "mother alive, father alive, parent alive, not orphaned, mother living, father living, mother surviving,"
    "father surviving")
RESPONDENTS = Quantity("respondents", "people",
    "total, total known, number of respondents, persons, those who know", known_only=True)
CHILDREN_BORN = Quantity("children_born", "people",
    "children ever born, ceb, born, total ceb, mean ceb, born alive")
CHILDREN_EVER_BORN = Quantity("children_ever_born", "people", "total ceb, total children ever born")
CHILDREN_SURVIVING = Quantity("children_surviving", "people",
    "children surviving, surviving, cs, alive, living children, still alive, still living")
OWN_CHILDREN = Quantity("children", "people")
UNMATCHED_CHILDREN = Quantity("unmatched", "people",
    "unmatched children, non-own children, no mother found, no mother found from age 0")
MOVERS = Quantity("persons", "people", "people, migrants, count, number, population, flow")
FLOWS = Quantity("flows", "people")

# Events.
DEATHS = Quantity("deaths", "events",
    "death, number of deaths, no. of deaths, total deaths, registered deaths, nDx, Dx", exposure=POPULATION)
STANDARD_DEATHS = Quantity("standard_deaths", "events", "std deaths, reference deaths",
    exposure=STANDARD_POPULATION, shared=True)
BIRTHS = Quantity("births", "events",
    "birth, number of births, no. of births, live births, total births, births last year,"
    "births in past year, births in the last 12 months, births in a year", exposure=WOMEN, of_mothers=True)
BIRTHS_FIRST_YEAR = Quantity("births_first_year", "events",
    "first year, lower triangle, births first calendar year")
BIRTHS_SECOND_YEAR = Quantity("births_second_year", "events",
    "second year, upper triangle, births next calendar year")
MOVES = Quantity("migrants", "events",
    "movers, moves, out-migrants, in-migrants, emigrants, immigrants, number of migrants",
    exposure=POPULATION)
NET_MIGRANTS = Quantity("net_migrants", "events", "net migrants, net migration", least=None)
FEMALE_MIGRANTS = NET_MIGRANTS.special("female_migrants",
    "migrants female, female net migrants, net female migrants a step", sex="female")
MALE_MIGRANTS = NET_MIGRANTS.special("male_migrants",
    "migrants male, male net migrants, net male migrants a step", sex="male")

# Rates and chances.
MX = Quantity("mx", "rate",
    "nMx, 1Mx, 5Mx, m(x), m(x;n), ASDR, ASMR, death rate, death rates, mortality rate, central death rate,"
    "specific death rate, age-specific death rate, age-specific mortality rate",
    symbol="mx", exposure=POPULATION)
FEMALE_MX = MX.special("female_mx", "mx female, mxF, female death rate, mx", sex="female", exposure=FEMALES)
MALE_MX = MX.special("male_mx", "mx male, mxM, male death rate", sex="male", exposure=MALES)
STANDARD_MX = Quantity("standard_mx", "rate",
    "standard rate, standard rates, standard death rate, standard asdr, std rate, reference rate",
    exposure=STANDARD_POPULATION, shared=True)
QX = Quantity("qx", "chance",
    "nqx, 1qx, 5qx, q(x), q(x;n), probability of dying, probability of death, death probability,"
    "chance of dying, mortality probability, risk of death", most=1, symbol="qx")
ASFR = Quantity("asfr", "rate",
    "fx, nfx, 5fx, f(x), fertility, fertility rate, fertility rates, age-specific fertility rate, birth rate",
    most=1, exposure=WOMEN, of_mothers=True)
MATERNITY = Quantity("maternity", "rate",
    "maternity rate, maternity function, 5ma, nma, female asfr, female births per woman, daughters per woman",
    most=1, exposure=WOMEN, of_mothers=True)
MARITAL_RATE = Quantity("marital_rate", "rate",
    "marital rates, marital fertility, marital fertility rate, ASMFR, AMFR, g(a)", most=1, of_mothers=True)
MIGRATION_RATE = Quantity("rates", "rate", "rate, migration rate, migration rates, out-migration rate, mx",
    exposure=POPULATION)

# Life tables.
LX = Quantity("lx", "survivors",
    "l(x), survivors, survivorship, number surviving, number of survivors, number alive", symbol="lx")
NLX = Quantity("nLx", "lived",
    "nLx, 5Lx, 5La, nLa, person-years, person-years lived, stationary population,"
    "life table's person-years, female nLx, nLx female, women nLx", symbol="Lx")
FEMALE_NLX = NLX.special("female_nLx", f"{NLX.aliases}, women's person-years", sex="female", symbol="Lx")
MALE_NLX = NLX.special("male_nLx",
    "nLx male, nLx males, male 5Lx, men nLx, male person-years, men's person-years", sex="male")
MOTHERS_NLX = Quantity("women_nLx", "lived",
    "nLx women, female nLx, women Lx, Lx women, women's survival, women survival, her Lx")
CHILD_NLX = Quantity("child_nLx", "lived",
    "nLx children, children nLx, child Lx, Lx children, child survival, children's survival,"
    "child's Lx from age 0")
SURVIVAL_RATIO = Quantity("survival", "share", "survival ratio, survival ratios, survival rate")

# Shares and means.
SHARE_MARRIED = Quantity("share_married", "share",
    "proportion married, married, currently married, proportion in union, share in union, m(a)", most=1)
SHARE_ALIVE = Quantity("share_alive", "share",
    "proportion alive, proportion surviving, share alive, S, proportion with mother alive,"
    "proportion with father alive, share with parent alive", most=1)
MEAN_PARITY = Quantity("parity", "mean",
    "mean parity, average parity, mean ceb, ceb, mean children ever born, P")
MEAN_AGE = Quantity("mean_age", "mean", "average age, mean ages")

# Results that a file may state, which check our reading of the rest.
EX = Quantity("ex", "mean",
    "e(x), e0, e0x, life expectancy, life expectancy at birth, expectation of life,"
    "remaining life expectancy, complete expectation of life, life expectancy at age x", symbol="ex")
TFR = Quantity("tfr", "mean", "total fertility, total fertility rate, total period fertility rate")

# A projection's assumptions, with a row for each step.
TFR_PATH = Quantity("tfr_path", "number", "TFR by step, TFR", most=15)
FEMALE_E0_PATH = Quantity("female_e0_path", "number", "female e0 by step, female e0")
MALE_E0_PATH = Quantity("male_e0_path", "number", "male e0 by step, male e0")
MIGRANTS_PATH = Quantity("migrants_path", "number", "net migrants by step, net migrants", least=None)

# A number that no template takes from another.
NUMBER = Quantity("value", "number", "obs value")
