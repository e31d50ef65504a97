"""The cautions of `core/cautions.py` that several templates give, as native formulas."""

from demogxl.core import cautions
from demogxl.core.cautions import Doubt
from demogxl.templates.spec import Doubtful

_ALL_AGES = "AND([lower:1]<20,[oldest]+[last_n]>=45)"
LIFE_TABLE = (
    Doubtful(f"AND([x:1]=0,[e:1]>{cautions.MOST_E0})", Doubt.E0),
    Doubtful(f"SUMIF([x:],[oldest],[e:])>MAX({cautions.OPEN_UNTIL}-[oldest],{cautions.OPEN_YEARS})", Doubt.OPEN_GROUP),
    Doubtful(f"AND(COUNT(population),SUM(population)<{cautions.LEAST_PERSON_YEARS})", Doubt.FEW_PEOPLE),
)
FEW_DEATHS = Doubtful(f"AND(COUNT(deaths),SUM(deaths)<{cautions.LEAST_DEATHS})", Doubt.FEW_DEATHS)


def of_tfr(tfr: str, when: str = "TRUE", all_ages: str = _ALL_AGES) -> Doubtful:
    return Doubtful(f"AND({when},OR({tfr}>{cautions.MOST_TFR},AND({all_ages},{tfr}<{cautions.LEAST_TFR})))", Doubt.TFR)
