"""How the forecast recovers from a real shortage, for several values of population.comeback.

The results are in docs/reference/validation.md.
Kenya's revisits for combined pills, in thousands a month, are from its Ministry of Health's reports (form MOH 711).
"""

import fpplanner
from fpplanner.session.session import Session

USUAL = 48  # June to October 2022
SHORTAGE = {"2022-12": 27, "2023-01": 11, "2023-02": 11, "2023-03": 11, "2023-04": 17, "2023-05": 31}
RECOVERY = {"2023-11": 35, "2024-01": 40, "2024-05": 44}


def forecast(comeback, in_stock, actives=0.0, months=24):
    data = {
        "format": 2,
        "start": "2022-06",
        "months": months,
        "population": {"size": 1e7, "fertility": 0, "comeback": comeback},
        "methods": {"pill": {"in_stock": {"2022-06": 1, **in_stock}}},
        "agencies": {"all": {"initial_actives": actives, "general": {"requests": 7000}}},
    }
    return fpplanner.run(Session(data))


def recovery(comeback):
    """The share in stock is set, month by month, to give the shortage's revisits. From June 2023 it is 100%."""
    settled = forecast(comeback, {}, months=240)
    actives, scale = settled.monthly("actives")[-1], USUAL / settled.monthly("revisits")[-1]

    def revisits(in_stock, month):
        results = forecast(comeback, in_stock, actives)
        return scale * results.monthly("revisits")[results.months.index(month)]

    in_stock = {}
    for month, seen in SHORTAGE.items():
        low, high = 0.0, 1.0
        for _ in range(12):
            in_stock[month] = middle = (low + high) / 2
            low, high = (middle, high) if revisits(in_stock, month) < seen else (low, middle)
    return [revisits(in_stock | {"2023-06": 1}, month) for month in RECOVERY]


if __name__ == "__main__":
    print(f"{'comeback':<10}", *RECOVERY, sep="  ")
    print(f"{'reported':<10}", *(f"{each:>7}" for each in RECOVERY.values()), sep="  ")
    for share in (0, 0.5, 0.7, 0.85, 0.9):
        print(f"{share:<10}", *(f"{each:>7.0f}" for each in recovery(share)), sep="  ")
