"""What reading is asked for, and what it gives back for each population."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any, Literal

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import is_blank
from demogxl.core.arguments.readers import Choice, One, plain_word
from demogxl.core.errors import InputError, shown
from demogxl.core.quantities import Quantity
from demogxl.reading.text.words import sex_in, sexes_of


@dataclass(frozen=True, eq=False)
class Wanted:
    """A column of a quantity. A `matrix` takes all the columns that remain, whose headers may be ages."""

    name: str
    quantity: Quantity
    matrix: bool = False
    by_age: bool = False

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

    title = ""
    aliases = property(lambda self: self.quantity.names)
    counts = property(lambda self: self.quantity.is_count)
    is_rate = property(lambda self: self.quantity.kind == "rate")
    ordered = property(lambda self: self.by_age or self.quantity.kind in ("age", "class", "time"))
    unique = True
    consecutive = property(lambda self: self.kind == "age" and not self.quantity.exact)
    is_age_like = property(lambda self: self.kind == "age")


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

    def read(self, value: Any) -> str | float | None:
        if is_blank(value):
            return self.default
        if not self.options:
            number = One(least=self.least, most=self.most, whole=self.whole)
            return number.read(value, self.name, Call(False))
        if self.name == "sex" and isinstance(value, str):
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
    partial: bool = False  # it takes every input that there is, and one beside the ages will do
    tidy: bool = False  # it takes every population that there is, and missing numbers too

    @property
    def childbearing(self) -> bool:
        """Whether its ages are those of mothers."""
        return any(spec.kind == "age" and spec.quantity.of_mothers for spec in self.inputs)

    def in_part(self) -> "Request":
        singles = tuple(("age", spec.name) for spec in self.inputs if spec.kind == "number")
        return replace(self, needs=singles, partial=True)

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
        return any(sex_in(spec.name, letters=False) in ("male", "female") for spec in self.inputs)

    @property
    def by_sex(self) -> bool:
        return any(setting.name == "sex" for setting in self.settings)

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


@dataclass(frozen=True)
class Population:
    """Columns by name, settings, a line on where they came from, and what makes its results doubtful."""

    columns: Mapping[str, Sequence[Any]]
    settings: Mapping[str, Any]
    source: str
    cautions: tuple[str, ...] = ()
