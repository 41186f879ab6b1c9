"""Made-up actuals: a hidden plan's forecast, with noise or without."""

import csv

import numpy as np

import fpplanner
from fpplanner.common.months import month_key
from fpplanner.common.paths import split_path
from fpplanner.data.actuals import Actuals
from fpplanner.session.checks import checked
from fpplanner.session.edits import change, find
from tests.plans import OLD_CLINIC

FLOWS = ("new_patients", "revisits")
NOISES = {
    "none": lambda random, counts: counts,
    "rounded": lambda random, counts: np.round(counts),
    "counting": lambda random, counts: random.poisson(counts).astype(float),
    "percent": lambda random, counts: np.round(counts * random.normal(1, 0.04, len(counts))),
}


def edited(session, changes):
    for path, value in changes.items():
        session = session.put(split_path(path), value)
    return checked(session)


def actuals_of(hidden, months=24, measures=FLOWS, by=("agency", "method"), noise="none", seed=0):
    results, random = fpplanner.run(hidden), np.random.default_rng(seed)
    series = {}
    for measure in measures:
        for agency in hidden.agencies if "agency" in by and measure != "births" else [None]:
            for method in hidden.methods if "method" in by and measure != "births" else [None]:
                counts = NOISES[noise](random, results.rows(measure, agency, method)[:months, 0])
                series[measure, agency, method] = dict(zip(hidden.months, counts.tolist(), strict=False))
    return Actuals(series)


def write_actuals(path, actuals):
    """In the plainest layout: month, agency, method and a column for each measure."""
    rows = {}
    for (measure, agency, method), counts in actuals.series.items():
        for month, count in counts.items():
            place = {"month": month_key(month), "agency": agency, "method": method}
            row = rows.setdefault((month, agency, method), {name: text for name, text in place.items() if text})
            row[measure] = f"{count:g}"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows.values() for name in row)))
        writer.writeheader()
        writer.writerows(rows.values())
    return path


def worst_miss(fitted, hidden, measure="actives"):
    """The largest relative difference in any month of the hidden plan."""
    true = np.array(fpplanner.run(hidden).monthly(measure))
    found = np.array(fpplanner.run(fitted).monthly(measure))[hidden.start - fitted.start :][: len(true)]
    return np.abs(found / true - 1).max()


def from_month(session, path, new, month):
    """The plan with an input changed from its nth month on, counting from 0."""
    return checked(change(session, find(session, path), new, since=session.start + month))


def decaying(session, path, month):
    """2.5% lower in each of eight months."""
    for later in range(8):
        session = from_month(session, path, lambda old: old * 0.975, month + later)
    return session


def women_one_by_one(start, seed, months=24, new=300, returning=(0.6, 0.8)):
    """A pill clinic that opens empty, simulated by chance draws and without the engine. Visits are 3 months apart."""
    random = np.random.default_rng(seed)
    first, again = random.poisson(new, months), np.zeros(months, int)
    for month in range(3, months):
        again[month] = random.binomial(first[month - 3], returning[0]) + random.binomial(again[month - 3], returning[1])
    counts = {"new_patients": first, "revisits": again, "actives": np.convolve(first + again, [1, 1, 1])[:months]}
    return Actuals({(name, None, None): dict(enumerate(map(float, each), start)) for name, each in counts.items()})


def episodes():
    """The paper's four, planted in the Atlanta example from July 1970: the plan, the hidden plan and the input."""
    atlanta = fpplanner.load("example:atlanta")
    steady = edited(atlanta, {"agencies.planned_parenthood.general.requests": 100})
    requests, referral = "agencies.planned_parenthood.general.requests", "agencies.grady.referral.first_visit"
    mix, continuation = "agencies.fulton.general.method_mix", "agencies.planned_parenthood.continuation"
    return {
        "a jump in requests": (steady, from_month(steady, requests, 250, 6), requests),
        "more referrals": (atlanta, from_month(atlanta, referral, lambda old: old * 1.5, 6), referral),
        "a shift toward the pill": (atlanta, from_month(atlanta, f"{mix}.pill", 0.9, 6), mix),
        "decaying continuation": (atlanta, decaying(atlanta, continuation, 6), continuation),
    }


def far_off_starts():
    """Hidden plans, each with a starting plan whose requests, continuation and initial actives are far off."""
    clinic, atlanta = fpplanner.load(OLD_CLINIC), fpplanner.load("example:atlanta")
    wrong_clinic = {
        "agencies.clinic.general.requests": 300,
        "agencies.clinic.continuation": 0.5,
        "agencies.clinic.initial_actives": {"pill": 200, "injectable": 100, "iud": 120},
    }
    wrong_atlanta = {
        "agencies.dekalb.general.requests": 30,
        "agencies.fulton.continuation": 0.6,
        "agencies.planned_parenthood.initial_actives": {"pill": 1000, "iud": 200},
    }
    return {"clinic": (clinic, edited(clinic, wrong_clinic)), "atlanta": (atlanta, edited(atlanta, wrong_atlanta))}
