"""Net migration as what is left of the change between two censuses, cell by cell."""

from typing import Annotated, Any, Literal

from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Each
from demogxl.core.errors import Fault, require, wrong_kind
from demogxl.core.kinds import Cells, Counts, Per, Positives
from demogxl.core.registry import cell_function

# A census survival ratio passes 1 where the later census counted the cohort more fully.
SURVIVAL_BOUNDS: dict[str, Any] = {"least": 0, "most": 5, "cure": "give a ratio, not a percentage"}

SurvivalRatio = Annotated[Array, Each(**SURVIVAL_BOUNDS)]


def residuals(start: Array, end: Array, survival: Array) -> dict[str, Array]:
    """A cohort's net migrants by each method."""
    forward = end - survival * start
    reverse = forward / survival
    return {"forward": forward, "reverse": reverse, "average": (forward + reverse) / 2}


def require_vital_events(
    first_age: float, births: float | None, deaths: float | None, national: float | None
) -> None:
    """Refuse deaths without births, and births beside a table that leaves out the children."""
    if deaths is not None and births is None:
        problem = "the balance of births and deaths needs both; give births too"
        raise wrong_kind("births", problem, Fault.INCONSISTENT)
    sound = first_age == 0 or (births is None and national is None)
    require(sound, "age", first_age, "with births, the ages must start at 0", fault=Fault.INCONSISTENT)


@cell_function("Migration")
def net_migration_birthplace(
    in0: Counts,
    out0: Counts,
    in1: Counts,
    out1: Counts,
    survival_in: SurvivalRatio,
    survival_out: SurvivalRatio,
) -> Cells:
    """Net migrants between two censuses, from the lifetime migrants that each counted.

        (in1 − out1) − (survival_in·in0 − survival_out·out0)

    Its two parts, among those born outside the area and inside it, are each DG_NET_MIGRATION_SURVIVAL.

    Parameters
    ----------
    in0 : People born elsewhere who lived in the area at the first census.
    out0 : People born in the area who lived elsewhere at the first census.
    in1 : The same as in0, at the second census.
    out1 : The same as out0, at the second census.
    survival_in : The share of in0 who live to the second census.
    survival_out : The share of out0 who live to the second census.

    Examples
    --------
    =DG_NET_MIGRATION_BIRTHPLACE(1000, 500, 1500, 600, 0.9, 0.8)  ->  400

    References
    ----------
    The textbook, §1.9.1.3.
    """
    return (in1 - out1) - (survival_in * in0 - survival_out * out0)


@cell_function("Migration")
def net_migration_growth(
    area0: Positives, area1: Counts, nation0: Positives, nation1: Positives, per: Per = 1000
) -> Cells:
    """The rate of net migration between two censuses, as an area's growth beyond the nation's.

        per · (area1 / area0 − nation1 / nation0)

    The rate is for the whole period, over the area's first count. It takes natural increase and migration
    from abroad to be the same everywhere.

    Parameters
    ----------
    area0 : The area's population at the first census.
    area1 : The area's population at the second census.
    nation0 : The national population at the first census.
    nation1 : The national population at the second census.

    Examples
    --------
    =DG_NET_MIGRATION_GROWTH(1000, 1250, 50000, 60000)  ->  50

    References
    ----------
    The textbook, §2.3.1.
    """
    return per * (area1 / area0 - nation1 / nation0)


@cell_function("Migration")
def net_migration_vital(start: Counts, end: Counts, births: Counts, deaths: Counts) -> Cells:
    """Net migrants as the residual of the balancing equation.

        (end − start) − (births − deaths)

    Parameters
    ----------
    start : The population at the first date.
    end : The population at the second date.
    births : All births between the two dates.
    deaths : All deaths between the two dates.

    Examples
    --------
    =DG_NET_MIGRATION_VITAL(1554370, 1610487, 144879, 99854)  ->  11092

    References
    ----------
    The textbook, §2.3.2.1 and §2.4.5.1.
    """
    return (end - start) - (births - deaths)


@cell_function("Migration")
def net_migration_survival(
    start: Counts,
    end: Counts,
    survival: SurvivalRatio,
    method: Literal["forward", "reverse", "average"] = "forward",
) -> Cells:
    """A cohort's net migrants between two censuses, from its survival ratio S.

        forward  end − S·start
        reverse  end / S − start
        average  the mean of the two

    Forward counts the migrants alive at the second census. Reverse counts them as if all had moved at the
    first, and the average comes close to the number of moves when these are spread over the period.

    Parameters
    ----------
    start : The cohort at the first census.
    end : The same cohort at the second census, when it is older.
    survival : The share of the cohort that lives from one census to the other.
    method : When the migrants are counted.

    Examples
    --------
    =DG_NET_MIGRATION_SURVIVAL(10000, 10300, 0.95)  ->  800

    References
    ----------
    The textbook, §2.3.2.2-4.
    """
    if method != "forward":
        require(survival > 0, "survival", survival, "a cohort that dies out cannot be revived; use forward")
    return residuals(start, end, survival)[method]
