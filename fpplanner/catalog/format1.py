"""The defaults of format 1, where they differ from today's. A plan of that format keeps them."""

import math
import re
import unicodedata
from functools import cache
from typing import Any

_CONCEIVE_WITH_NO_METHOD = 0.85  # in a year
CHECKUP_MONTHS = 12

DEFAULTS: dict[str, Any] = {
    "population.birth_rate": None,
    "population.comeback": 0,
    "methods.substitute": 0.5,
    "methods.years_of_use": "none",
    "private_protection.dropouts": 0,
}


def _monthly(yearly: float) -> float:
    return 1 - math.pow(1 - yearly, 1 / 12)


def _protection(failure: float) -> float:
    """The share of conceptions prevented, from the share of users who conceive in a year."""
    return 1 - _monthly(failure) / _monthly(_CONCEIVE_WITH_NO_METHOD)


def _method(typical: float, perfect: float, continuation: list[float], **values: Any) -> dict[str, Any]:
    values["effectiveness"] = round(_protection(perfect), 4)
    values["proper_use"] = round(_protection(typical) / _protection(perfect), 3)
    return {"continuation": continuation} | {f"methods.{name}": value for name, value in values.items()}


# Return rates from Urban's Table I: Planned Parenthood's for the pill, Grady's for the others.
_PILL, _INJECTION, _IUD = [0.67, 0.78, 0.81, 0.89], [0.78, 0.89, 0.89, 0.94], [0.71, 0.78, 0.8, 0.86]
_DEVICE = {"interval": CHECKUP_MONTHS, "unit": "devices", "units_at_start": 1, "units_per_year": 0}

_METHODS = {
    "pill pills oral_pill": _method(
        0.07, 0.003, _PILL, interval=3, unit="cycles", units_per_year=13, usaid_cyp=round(1 / 15, 6)
    ),
    "injectable injectables injection injections dmpa": _method(
        0.04, 0.002, _INJECTION, interval=3, unit="doses", units_per_year=4, usaid_cyp=0.25
    ),
    "implant implants": _method(0.001, 0.001, _IUD, **_DEVICE, usaid_cyp=2.5),
    "iud iuds iucd copper_iud loop": _method(0.008, 0.006, _IUD, **_DEVICE, usaid_cyp=4.6),
    "hormonal_iud lng_ius": _method(0.004, 0.003, _IUD, **_DEVICE, usaid_cyp=4.8),
    "condom condoms male_condom": _method(
        0.13, 0.02, _PILL, interval=3, unit="condoms", units_per_year=120, usaid_cyp=round(1 / 120, 6)
    ),
    "sterilization sterilisation female_sterilization tubal_ligation": _method(
        0.005, 0.005, [0], permanent=True, unit="procedures", units_at_start=1, units_per_year=0, usaid_cyp=10
    ),
}


@cache
def method_defaults(name: str) -> dict[str, Any]:
    """By the key of the input; none for a name that format 1 did not know."""
    word = re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", name).strip().lower())
    return next((values for names, values in _METHODS.items() if word in names.split()), {})
