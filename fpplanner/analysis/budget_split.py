"""One yearly budget, shared out into the prices that a plan needs."""

import math
from collections.abc import Mapping
from statistics import median

from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.numbers import tidy
from fpplanner.session.defaults import library_entry
from fpplanner.session.edits import Target, put_raw, values_at
from fpplanner.session.future import with_nothing_changed
from fpplanner.session.session import Field, Session

USUAL_SPLIT = {"fixed": 0.65, "visits": 0.2, "supplies": 0.15}  # assumed

# Only their proportions are used. Donors' prices in US$ of 2015 (Global Health: Science and Practice 4, supplement 2);
# those of the last row are assumed.
_PRICES = {
    "pill": 0.27,
    "progestin_pill": 0.27,
    "injectable": 0.72,
    "dmpa_sc": 1.0,
    "self_injection": 1.0,
    "net_en": 1.15,
    "implant": 8.5,
    "implant_5_year": 8.5,
    "iud": 0.35,
    "hormonal_iud": 15,
    "condom": 0.03,
    "female_condom": 0.5,
    "patch": 1,
    "ring": 1,
    "standard_days": 1.5,
    "sterilization": 10,
    "vasectomy": 5,
    "lam": 0,
}
_OTHER_PRICE = 1.0
_JUST_UNDER = 1 - 1e-5  # so that rounding never leaves a gap in the funding


def _prices(session: Session) -> dict[str, float]:
    """In the US an implant or a copper IUD costs about what a hormonal IUD does (assumed)."""
    alike = dict.fromkeys(("iud", "implant", "implant_5_year"), _PRICES["hormonal_iud"])
    return _PRICES | alike if session.country and session.country.code == "USA" else _PRICES


def donor_dollar(session: Session) -> float:
    """What a dollar of donors' prices is in this plan's, going by its contraceptives. 0 if they have no price."""
    own = {
        known.key: values_at(session, Target(Field(BY_KEY["methods.unit_cost"], method)))[0]
        for method in session.methods
        if (known := library_entry(session, method))
    }
    usual = _prices(session)
    ratios = [price / usual[key] for key, price in own.items() if price and usual.get(key)]
    return median(ratios) if ratios else 0.0


def usual_price(session: Session, kind: str) -> float:
    """For a method of the library."""
    return _prices(session).get(kind, _OTHER_PRICE) * donor_dollar(session)


def first_year(session: Session) -> Results:
    """With nothing changed, and no limit on money."""
    return forecast(with_nothing_changed(session).put(("months",), 12).put(("costs", "budget"), None), detail=False)


def present_split(session: Session) -> dict[str, float]:
    """The shares that the plan's prices give, or the usual ones if it has none."""
    results = first_year(session)
    costs = {part: results.whole_run(f"cost_{part}") or 0.0 for part in USUAL_SPLIT}
    return {part: cost / sum(costs.values()) for part, cost in costs.items()} if any(costs.values()) else USUAL_SPLIT


def _to_the_cent(price: float) -> float:
    """Rounded down, and with three figures at least."""
    places = max(2, 2 - math.floor(math.log10(price))) if price > 0 else 2
    return float(math.floor(price * 10**places) / 10**places)


def with_budget_split(session: Session, budget: float, shares: Mapping[str, float], note: str) -> Session:
    """Prices at which the first year costs the budget. It is kept as the funding, and turns nobody away.

    Agencies share the fixed costs as they do the visits.
    """
    results = first_year(session)
    visits = {agency: results.whole_run("visits", agency) or 0.0 for agency in session.agencies}
    usual = {
        m: _prices(session).get(known.key, _OTHER_PRICE) if (known := library_entry(session, m)) else _OTHER_PRICE
        for m in session.methods
    }
    worth = sum(price * (results.whole_run("supplies", method=method) or 0) for method, price in usual.items())
    money, every_visit = {part: budget * share for part, share in shares.items()}, sum(visits.values())
    units = {m: _to_the_cent(money["supplies"] * price / worth if worth else 0.0) for m, price in usual.items()}
    visit = _to_the_cent(money["visits"] / every_visit if every_visit else 0.0)
    spent = visit * every_visit + sum(
        price * (results.whole_run("supplies", method=m) or 0) for m, price in units.items()
    )
    fixed = max(0.0, budget * _JUST_UNDER - spent) if money["fixed"] else 0.0  # it takes up the rounding
    prices = {Field(BY_KEY["methods.unit_cost"], m): price for m, price in units.items()}
    for agency, own in visits.items():
        prices[Field(BY_KEY["costs.fixed"], agency)] = _to_the_cent(
            fixed / 12 * (own / every_visit if every_visit else 1 / len(visits))
        )
        prices[Field(BY_KEY["costs.visit"], agency)] = visit
    for item, price in prices.items():
        session = put_raw(session, item, tidy(price), note)
    return session.put(("funders", "funding"), tidy(budget))
