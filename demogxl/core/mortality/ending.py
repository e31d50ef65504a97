"""Where a life table ends. Its last group is taken as open, which must not happen to data that just stop."""

from collections.abc import Callable

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require

# Death rates.
OUTLIVING = 0.1  # the share that may outlive a last group that is labelled closed
STEEPEST_RISE = 0.12  # of the log rate, a year of age; a steeper one is noise
# A true open group's rate is above JUMP + CARRIED · the rate that continues the rise. This line parts the
# open from the closed groups of the UN's and the HMD's tables, cut at any age, and refuses no open one.
JUMP, CARRIED = 0.015, 0.95
OLD_AGE, LONGEST_LIFE = 75, 120  # an open group that begins under the first cannot average the second

MOST_EX = 125
# Chances of dying. The extrapolation past them is within about a year of the truth if they reach SAFE_AGE,
# or if they reach AGEING and it supplies at most GUESSED_YEARS, or if it concerns only the FEW.
SAFE_AGE, AGEING, GUESSED_YEARS, FEW = 80, 40, 6, 0.02


def _continued_rate(ages: AgeGroups, mx: Array) -> Array:
    """The last group's rate if it only went on rising like the two before it."""
    if len(ages) < 3:
        return np.asarray(np.inf)
    first, second, last = ages.mid[-3:]
    rise = np.log(mx[..., -2:-1] / mx[..., -3:-2]) / (second - first)
    return mx[..., -3:-2] * np.exp(np.clip(np.nan_to_num(rise), 0, STEEPEST_RISE) * (last - first))


def lowest_open_rate(ages: AgeGroups) -> float:
    """The death rate under which the last group would live longer than people do."""
    return 1 / (LONGEST_LIFE - ages.lower[-1]) if ages.lower[-1] < OLD_AGE else 0


def require_open_end(ages: AgeGroups, mx: Array, argument: str) -> None:
    """Refuse death rates, per person, whose last group does not hold everyone older."""
    age, last = ages.lower[-1], mx[..., -1:]
    if ages.closed_label:
        outlived = np.exp(-mx @ ages.n)[..., None] > OUTLIVING
        stops = outlived & (last < JUMP + CARRIED * _continued_rate(ages, mx))
        cure = f"label it {age:g}+ if it holds everyone older, or else extend the rates with DG_EXTEND_MX"
        problem = f"the data stop at {ages.upper[-1]:g}, which over 1 in 10 would outlive"
        require(~stops, argument, last, f"{problem}; {cure}", [age])
    if (lowest := lowest_open_rate(ages)) and last.min() < lowest:
        problem = f"at that death rate the last group would on average live past {LONGEST_LIFE}"
        cure = f"give the rate of everyone aged {age:g}+, or extend the rates with DG_EXTEND_MX"
        require(last >= lowest, argument, last, f"{problem}; {cure}", [age])


def require_human(ages: AgeGroups, open_ex: Array, ex: Callable[[], Array], argument: str) -> None:
    """Refuse a table of infants alone, and lives longer than any. `ex` is called only if they could be."""
    if len(ages) == 1 and ages.lower[0] == 0 and not ages.open_label:
        raise out_of_range(
            "ages", "there is only age 0; add the older ages, or label it 0+ if it holds everyone"
        )
    if np.max(open_ex) + ages.lower[-1] - ages.lower[0] > MOST_EX:
        cure = "nobody has that life expectancy; check the unit, and the deaths of the open group"
        require((years := ex()) <= MOST_EX, argument, np.round(years, 1), cure, ages.lower)


def require_old_enough(age: float, alive: Array, ex: Array, argument: str, cure: str) -> None:
    """Refuse to extrapolate from `age` a life expectancy `ex` for the share `alive` there."""
    sound = (age >= SAFE_AGE) | (alive <= FEW) | ((age >= AGEING) & (alive * ex <= GUESSED_YEARS))
    problem = f"that share is still alive at {age:g}, where the data stop, too young to extrapolate from"
    require(sound, argument, np.round(alive, 3), f"{problem}; {cure}")


def _stopping_early(ages: AgeGroups, years: Array) -> Array:
    """Whether nLx / l0 leaves out the oldest: its last row is an ordinary group, with many still alive.

    A label like 45+ says that it does not. So does a wide last group in old age, since Tx may well be less
    than the person-years of the ten or twenty years before it.
    """
    age, end, width = ages.lower[-1], ages.upper[-1], ages.n[-1]
    if ages.open_label or len(ages) < 2 or age < 30:
        return np.zeros(years.shape[:-1], bool)
    if end <= 65:
        many = 0.0
    elif ages.closed_label or width <= 1:
        many = OUTLIVING
    else:
        many = 0.5 if (width <= 5 and age < 80) or (width <= 10 and end < 80) else np.inf
    before, alive = years[..., -2] / ages.n[-2], years[..., -1] / width
    return np.asarray((alive <= before * 1.005) & (alive > many))


def stops_early(ages: AgeGroups, years: Array) -> bool:
    """Whether nLx / l0 leaves out the oldest in any population."""
    return bool(_stopping_early(ages, years).any())


def require_all_ages(ages: AgeGroups, years: Array, argument: str = "nlx") -> None:
    """Refuse nLx / l0 that leaves out the oldest."""
    if (short := _stopping_early(ages, years)).any():
        cure = f"give all ages, or if it does hold everyone older, label it {ages.lower[-1]:g}+"
        raise out_of_range(argument, f"the last group seems to end at {ages.upper[-1]:g}; {cure}").of(short)
