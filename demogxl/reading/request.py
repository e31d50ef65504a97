"""What reading is asked for, and what it gives back for each population."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, NamedTuple

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import is_blank
from demogxl.core.arguments.readers import Choice, One, plain_word
from demogxl.core.errors import InputError, shown
from demogxl.core.quantities import AGE, Quantity
from demogxl.reading.text.words import sexes_of

SEX, PER = "sex", "per"  # the settings that a table's own headers bear on
LAST_EX, SRB = "last_ex", "srb"  # settings that are facts: about the open group, and about the births


@dataclass(frozen=True, eq=False)
class Wanted:
    """A column of a quantity. A `matrix` takes all the columns that remain, whose headers may be ages."""

    name: str
    quantity: Quantity
    matrix: bool = False
    by_age: bool = False

    @property
    def key(self) -> Quantity:
        """What its cells are filed under while a population is read."""
        return AGE if self.quantity.kind == "age" else self.quantity

    @cached_property
    def kind(self) -> Literal["age", "label", "number", "matrix"]:
        """The form of its cells. Durations and parities are labelled like ages."""
        if self.matrix:
            return "matrix"
        return (
            "age"
            if self.quantity.kind in ("age", "class")
            else "label"
            if self.quantity.kind == "label"
            else "number"
        )


@dataclass(frozen=True)
class Setting:
    """A word among `options`, or else a number from `least` to `most`. A `required` one has no default."""

    name: str
    title: str
    default: str | float | None
    options: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)  # other spellings of the options
    least: float | None = 0
    most: float | None = None
    required: bool = False
    whole: bool = False
    header: str = ""  # that a column of it may have, beside its name

    def read(self, value: Any) -> str | float | None:
        if is_blank(value):
            return self.default
        if not self.options:
            number = One(least=self.least, most=self.most, whole=self.whole)
            return number.read(value, self.name, Call(False))
        if self.name == SEX and isinstance(value, str):
            value = sexes_of([value]).get(value, value)
        word = f"{value:g}" if type(value) in (int, float) else value  # an option may be a number
        return Choice(self.options, aliases=self.aliases).read(word, self.name, Call(False))


@dataclass(frozen=True)
class Request:
    """`name` asks for `inputs`. `needs` lists the sets of them that suffice, the preferred one first."""

    name: str
    inputs: tuple[Wanted, ...]
    needs: tuple[tuple[str, ...], ...]
    settings: tuple[Setting, ...]
    whole_needs: tuple[tuple[str, ...], ...] = ()  # of the request of which this is a part
    tidy: bool = False  # it takes every population that there is, and missing numbers too

    @cached_property
    def age(self) -> Wanted | None:
        """The input of ages proper, and not of durations or parities."""
        return next((spec for spec in self.inputs if spec.quantity.kind == "age"), None)

    @property
    def childbearing(self) -> bool:
        """Whether its ages are those of mothers."""
        return self.age is not None and self.age.quantity.of_mothers

    @property
    def partial(self) -> bool:
        """Whether it takes every input that there is, and one beside the ages will do."""
        return bool(self.whole_needs)

    def name_of(self, quantity: Quantity) -> str:
        return next(spec.name for spec in self.inputs if spec.key is quantity)

    def in_part(self) -> "Request":
        assert self.age
        singles = tuple((self.age.name, spec.name) for spec in self.inputs if spec.kind == "number")
        return replace(self, needs=singles, whole_needs=self.needs or singles)

    def best_needs(self, present: Collection[str], named: Collection[str]) -> tuple[str, ...]:
        """The set of inputs to use: the one most `named` by the user, then most complete, then preferred."""
        return min(
            self.needs,
            key=lambda need: (
                -len({*named} & {*need}),
                len(lacking := {*need} - {*present}),
                -len(need) * bool(lacking),
            ),
        )

    def spare(self, needs: Collection[str]) -> set[str]:
        """The inputs that are only alternatives to `needs`."""
        return set() if self.partial else {name for names in self.needs for name in names} - set(needs)

    @property
    def names_sexes(self) -> bool:
        """Whether each sex has inputs of its own, such as males and females."""
        return any(spec.quantity.sex and spec.quantity.kind == "people" for spec in self.inputs)

    @property
    def by_sex(self) -> bool:
        return any(setting.name == SEX for setting in self.settings)

    def given_settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The settings that are given and not blank, checked and under their proper names."""
        known = {plain_word(setting.name): setting for setting in self.settings}
        values = {}
        for name, value in given.items():
            if (setting := known.get(plain_word(name))) is None:
                names = ", ".join(setting.name for setting in self.settings)
                raise InputError(f"{self.name} has no setting {shown(name)}; it has {names or 'none'}")
            if not is_blank(value):
                values[setting.name] = setting.read(value)
        return values

    def read_settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every setting: as given and checked, or else its default."""
        values = self.given_settings(given)
        if lacking := [
            setting for setting in self.settings if setting.required and setting.name not in values
        ]:
            titles = ", ".join(f"{setting.name} ({setting.title})" for setting in lacking)
            cure = " ".join(f"--set {setting.name}=..." for setting in lacking)
            raise InputError(f"{self.name} needs {titles}; pass {cure}")
        return {setting.name: values.get(setting.name, setting.default) for setting in self.settings}

    def key(self, names: Collection[str] | None = None) -> Wanted | None:
        """Among the inputs `names`, or else the needed ones, the one that says what each row is about."""
        needed = Counter(name for need in self.needs for name in need)
        specs = [spec for spec in self.inputs if spec.name in (needed if names is None else names)]
        if labels := [spec for spec in specs if spec.kind in ("age", "label")]:
            return max(labels, key=lambda spec: needed[spec.name])
        return next((spec for spec in specs if spec.quantity.kind == "time" and len(specs) > 1), None)

    def separate_tables(self, names: Collection[str]) -> list[set[str]]:
        """The inputs `names` as one table, or as two that stand side by side and each suffice alone."""
        for first, second in combinations(map(set, self.needs), 2):
            if not first & second and first | second == set(names):
                return [first, second]
        return [set(names)]


class Stated(NamedTuple):
    """A result that a file gives in this place: by age, or under None for the whole table."""

    place: str
    values: Mapping[float | None, float]


@dataclass(frozen=True)
class Population:
    """Columns, settings, a line on where they came from, and what makes its results doubtful.

    The columns are filed under their quantities until reading is done, and then under their inputs' names.
    """

    columns: Mapping[Any, Sequence[Any]]
    settings: Mapping[str, Any]
    source: str
    cautions: tuple[str, ...] = ()
    stated: Mapping[Quantity, Stated] = field(default_factory=dict)
