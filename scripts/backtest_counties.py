"""Forecasts and ranges from real exports, against what then happened. docs/reference/validation.md has the results.

    python scripts/backtest_counties.py kenya_khis_moh711_12_counties.csv

Each county gets a plan as from `new --data --agency NAME --to MONTH`, and then `uncertainty`.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from fpplanner.analysis.deciding.spreads import plan_spreads
from fpplanner.analysis.deciding.uncertainty import uncertainty
from fpplanner.analysis.from_export import ExportChoices, places_of, plan_from_export
from fpplanner.common.months import parse_month
from fpplanner.data.statistics import read_actuals
from fpplanner.session.checks import checked
from fpplanner.session.session import Session

STARTS = ("2022-07", "2023-01", "2023-07", "2023-10", "2024-01")
SERIES = {
    "injectable visits": ("visits", "injectable", ("new_patients", "revisits")),
    "injectable revisits": ("revisits", "injectable", ("revisits",)),
    "implant insertions": ("insertions", "implant", ("insertions",)),
}
DRAWS = 400


def smoothing_band(counts):
    """Simple exponential smoothing with its best weight, and its usual 90% band for twelve months."""

    def run(weight):
        level, misses = counts[0], []
        for count in counts[1:]:
            misses.append(count - level)
            level += weight * misses[-1]
        return np.mean(np.square(misses)), weight, level

    variance, weight, level = min(map(run, np.linspace(0.05, 1, 20)))
    half = 1.645 * np.sqrt(variance * (1 + np.arange(12) * weight**2))
    return np.maximum(level - half, 0), level + half


def scores(actuals, county, start):
    """For each series: the errors of the plan and of the rule, and each band's coverage and width."""
    begin = Session({"format": 2, "country": "KEN", "months": 12})
    plan = checked(plan_from_export(begin, actuals, ExportChoices([county], last=start - 1))[0])
    found = uncertainty(plan, plan_spreads(plan), DRAWS)
    for name, (measure, method, parts) in SERIES.items():
        counts = np.array(
            [sum(actuals.series[part, county, method][m] for part in parts) for m in range(start - 18, start + 12)]
        )
        past, actual = counts[:-12], counts[-12:]
        low, _, high = found.by_method[measure, method].monthly
        forecasts = (found.plan.rows(measure, method=method)[:, 0], past[-3:].mean())
        row = [np.abs(actual - each).sum() / actual.sum() for each in forecasts]
        for lower, upper in ((low, high), smoothing_band(past)):
            row += [np.mean((lower <= actual) & (actual <= upper)), (upper - lower).sum() / actual.sum()]
        yield name, row


def main(path):
    actuals, rows = read_actuals(path), defaultdict(list)
    for start in STARTS:
        for county in places_of(actuals):
            for name, row in scores(actuals, county, parse_month(start)):
                rows[name, start].append(row)
                rows[name, "all"].append(row)
    print("Errors and widths are medians over the counties. Coverage is of all their months.")
    print(f"{'':<30}{'error':>7}{'rule':>7}{'covers':>8}{'width':>7}{'smoothing':>11}{'width':>7}")
    for (name, start), own in sorted(rows.items()):
        middle, mean = np.median(own, axis=0), np.mean(own, axis=0)
        print(
            f"{name:<21}{start:<9}{middle[0]:>7.1%}{middle[1]:>7.1%}{mean[2]:>8.0%}{middle[3]:>7.2f}{mean[4]:>11.0%}{middle[5]:>7.2f}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
