"""Every input, declared once, in the order in which the dialogue asks and the file lists them."""

from fpplanner.catalog import (
    agencies,
    care,
    funders,
    methods,
    outreach,
    population,
    reported,
    resources,
    staffing,
    stock,
)
from fpplanner.catalog.input import Input

INPUTS: tuple[Input, ...] = (
    *population.POPULATION,
    *methods.METHODS,
    *methods.SUPPLIES,
    *reported.REPORTED,
    *agencies.AGENCY,
    *agencies.GENERAL,
    *agencies.POSTPARTUM,
    *outreach.OUTREACH,
    *outreach.FOLLOW_UP,
    *care.REFERRAL,
    *care.SWITCHING,
    *population.MIGRATION,
    *care.PRIVATE,
    *outreach.ADVERTISING,
    *care.ABORTION,
    *resources.CAPACITY,
    *resources.COSTS,
    *care.SERVICES,
    *population.DEMOGRAPHICS,
    *staffing.STAFFING,
    *stock.STOCK,
    *funders.FUNDERS,
)

BY_KEY = {entry.key: entry for entry in INPUTS}
