"""Inputs and settings that several templates have."""


from demogxl.core import quantities as q
from demogxl.core.kinds import SEX_ALIASES, SEXES
from demogxl.templates.formats import COUNT, RATE
from demogxl.templates.spec import Input, Setting

TEXTBOOK = "U.P. Rajarshi Tandon Open University, Demography (MScSTAT-401N)"


AGE = Input(q.AGE, "Age group")
MOTHERS_AGE = Input(q.MOTHERS_AGE, "Age group")
DEATHS = Input(q.DEATHS, "Deaths", COUNT)
POPULATION = Input(q.POPULATION, "Population", COUNT)
WOMEN = Input(q.WOMEN, "Women", COUNT)
FEMALES = Input(q.FEMALES, "Females", COUNT)
MALES = Input(q.MALES, "Males", COUNT)
BIRTHS = Input(q.BIRTHS, "Births in a year", COUNT)
MX = Input(q.MX, "Death rate", RATE)
ASFR = Input(q.ASFR, "Fertility rate", RATE, gaps=True)
MATERNITY = Input(q.MATERNITY, "Or: daughters per woman", RATE, gaps=True)
NLX = Input(q.FEMALE_NLX, "Women's person-years", rename="nLx")
MALE_NLX = Input(q.MALE_NLX, "Men's person-years")
LX = Input(q.LX, "Survivors")

SEX = Setting("sex", "Sex", "both", SEXES, SEX_ALIASES)
SRB = Setting("srb", "Boys born per girl", 1.05, most=130, header="Boys born per girl")
RADIX = Setting("radix", "Survivors at the first age", 100_000, number_format=COUNT)
PER = Setting("per", "Rates given are per (1, 1000, ...)", 1, least=1)
