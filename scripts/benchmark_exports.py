"""`new --data --each-agency` on made-up exports of 47 and 500 places, against plain runs of the district example."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from fpplanner.common.months import month_key

COLUMNS = {
    "Injectable new clients": 1500,
    "Injectable revisits": 5000,
    "Pill new clients": 900,
    "Pill revisits": 1300,
    "Condom new clients": 600,
    "Condom revisits": 600,
    "Implant insertions": 2000,
    "IUD insertions": 300,
}


def write_export(path, places):
    random = np.random.default_rng(1)
    lines = [",".join(["Period", "Facility", *COLUMNS])]
    for place in range(places):
        size = random.uniform(0.2, 2)
        for month in range(2022 * 12, 2026 * 12):
            counts = random.poisson(size * np.array(list(COLUMNS.values())) * random.lognormal(0, 0.15))
            lines.append(",".join([month_key(month), f"Place {place}", *map(str, counts)]))
    path.write_text("\n".join(lines))


def measured(*arguments, turns=3):
    """The best time of a whole process, and its peak memory in MB."""
    times = []
    for _ in range(turns):
        begun = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, "-m", "fpplanner", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"{arguments[0]} failed")
        times.append(time.perf_counter() - begun)
    return min(times), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        plain = measured("run", "example:district", turns=5)[0]
        print(f"run example:district: {plain:.2f} s")
        for places in (47, 500):
            write_export(export := Path(folder, "export.csv"), places)
            seconds, megabytes = measured(
                "new", f"{folder}/plan.toml", "--data", export, "--each-agency", "--yes", "--force"
            )
            print(f"{places} places: {seconds:.1f} s, {seconds / plain:.1f} plain runs, {megabytes:.0f} MB")
