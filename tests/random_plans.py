"""Seeded random plans over every option, subscript and edge value."""

import random

from fpplanner.catalog.choices import OPTIONS
from fpplanner.session.checks import checked
from fpplanner.session.session import Session


class Maker:
    def __init__(self, seed, steady=False):
        self.random = random.Random(seed)
        self.steady = steady  # no dates, no edge values, and a target group with room to spare
        self.methods = ["m1", "m2", "m3", "cut"][: self.random.randint(1, 4)]
        self.agencies = ["north", "south", "east"][: self.random.randint(1, 3)]
        self.states = "simple" if steady else self.random.choice(["simple", "never-ever", "full"])
        self.size = 50_000 if steady else self.random.choice([300, 5_000, 80_000])

    def number(self, low=0.0, high=1.0):
        if not self.steady and self.random.random() < 0.12:
            return self.random.choice([low, high])
        return round(self.random.uniform(low, high), 4)

    def value(self, low=0.0, high=1.0, by=()):
        """A number, perhaps split along some of the axes."""
        axes = [axis for axis in by if not (self.steady and axis == "month")]
        axes = [axis for axis in axes if axis != "state" or self.states != "simple"]
        if not axes or self.random.random() < 0.5:
            return self.number(low, high)
        axis = self.random.choice(axes)
        rest = [other for other in axes if other != axis]
        if axis == "visit":
            return [self.value(low, high) for _ in range(self.random.randint(1, 4))]
        states = ["never", "ever", "contacted"] + ["negative"] * (self.states == "full")
        names = {"month": ["2027-01", "2027-06"], "method": self.methods, "state": states}[axis]
        return {name: self.value(low, high, rest) for name in names}

    def share(self, low=0.0):
        return self.value(low, 1.0, ("month", "state"))

    def mix(self, names, total=1.0):
        weights = [self.random.random() + 0.05 for _ in names]
        return {name: total * weight / sum(weights) for name, weight in zip(names, weights, strict=True)}

    def method(self, name):
        table = {"effectiveness": self.number(0.5), "proper_use": self.value(0.5, 1, ["visit"])}
        if name == "cut":
            return table | {"permanent": True, "unit_cost": 200, "units_at_start": 1}
        interval = self.value(1, 8, ["visit", "month"])
        table["interval"] = {"1": 0.3, "4.5": 0.7} if self.random.random() < 0.2 else interval
        table["negative_experience"] = self.number()
        table["unit_cost"] = self.number(0, 3)
        if self.random.random() < 0.3:
            table["still_protected"] = self.number()
        if not self.steady and self.random.random() < 0.2:
            table["in_stock"] = {"2027-01": 1, "2027-04": self.number(), "2027-08": 1}
        if not self.steady and self.random.random() < 0.15:
            table[self.random.choice(["opens", "closes"])] = "2027-05"
        return table

    def agency(self, name):
        programs = self.random.choice([["general"], ["postpartum"], ["general", "postpartum"]])
        reversible = [method for method in self.methods if method != "cut"]
        scale = self.size / 100 / (8 if self.steady else 1)
        table = {
            "continuation": self.value(0.3, 0.9 if self.steady else 1, ["method", "visit", "month"]),
            "initial_actives": {method: self.number(0, self.size / 13) for method in self.methods},
            "outreach": {
                "calls": self.value(0, 10 * scale, ["month"]), "found": self.number(),
                "appointments": self.share(), "attendance": self.share(), "acceptance": self.share(),
                "later_requests": self.number(0, 0.3), "maternity_calls": self.number(0, scale),
            },
            "follow_up": {"calls": self.number(0, 5 * scale), "found": self.number()},
            "referral": {
                "first_visit": self.mix([a for a in self.agencies if a != name], self.number()),
                "later_visits": self.mix([a for a in self.agencies if a != name], self.number(0, 0.2)),
            },
            "switching": {
                old: self.mix([new for new in self.methods if new != old], self.number(0, 0.4))
                for old in reversible
            },
            "capacity": {"visits": self.number(0, 30 * scale), "sterilizations": self.number(0, scale)},
            "costs": {"fixed": self.number(0, scale), "visit": self.number(0, 9), "outreach_call": 1},
        }  # fmt: skip
        if self.random.random() < 0.3:
            table["capacity"]["response"] = [[0.5, 1], [1.5, 0]]
        if not self.steady and self.random.random() < 0.1:
            table["closes"] = "2027-09"
        if "general" in programs:
            asking = {"requests": self.value(0, 3 * scale, ["month"])}
            if self.random.random() < 0.5:
                asking = {"request_rate": self.value(0, 0.005 if self.steady else 0.6, ["state"])}
            table["general"] = asking | {
                "attendance": self.share(), "acceptance": self.share(), "method_mix": self.mix(self.methods)
            }  # fmt: skip
        if "postpartum" in programs:
            table["postpartum"] = {
                "deliveries": self.number(0, 1 / 3), "seen": self.share(), "immediate_acceptance": self.share(),
                "checkup_attendance": self.share(), "method_mix": self.mix(self.methods),
                "sterilization": {"cut": self.number(0, 0.3)} if "cut" in self.methods else 0,
            }  # fmt: skip
        return table

    def data(self, options=None):
        chosen = [option for option in OPTIONS if self.random.random() < 0.5]
        population = {"size": self.size, "former_patients": self.number(0, 0.5)}
        if self.steady or self.random.random() < 0.7:
            population["fertility"] = self.value(0, 0.02 if self.steady else 0.2, ["month"])
        else:
            population["birth_rate"] = self.number(20, 100)
        if self.random.random() < 0.5:
            population["postpartum_fertility"] = self.number()
        if self.random.random() < 0.3:
            population["fertility_ratio"] = self.number(0.5, 3)
        return {
            "format": 1, "start": "2027-01", "months": 26, "states": self.states,
            "options": chosen if options is None else [option for option in chosen if option in options],
            "population": population,
            "methods": {name: self.method(name) for name in self.methods},
            "agencies": {name: self.agency(name) for name in self.agencies},
            "migration": {"entering": self.number(0, self.size / 50), "leaving": self.number(0, 0.05)},
            "private_protection": {"never": self.number(0, 0.6), "dropouts": self.number(0, 0.6)},
            "advertising": {"spending": self.number(0, 5000), "requests": self.number(0, 0.5)},
            "abortion": {
                "sought": self.number(0, 0.6), "legal_capacity": self.number(0, self.size / 200),
                "illegal_deaths": 2000, "legal_contraception": self.number(),
            },
            "costs": {"budget": self.random.choice(["none", self.size * 10])},
            "services": {"pap": {"share": [1, 0.2], "cost": 3}},
            "demographics": {
                "ages": {"15-24": 0.4, "25-34": 0.35, "35-44": 0.25},
                "fertility": {"15-24": 120, "25-34": {"0": 90, "1": 200}, "35-44": 30},
                "acceptance": {"15-24": self.number(0, 3)}, "dropout": {"0": self.number(0, 3)},
            },
        }  # fmt: skip

    def modernize(self, data):
        """Format 2: devices, failure rates, women who try again, transfers, and limits that reach returning patients."""
        data["format"] = 2
        data["population"]["comeback"] = self.value(0, 0.95, ["month"])
        for name, method in data["methods"].items():
            if self.random.random() < 0.5:
                del method["effectiveness"]
                method["failure"] = self.number(0, 0.2)
            if name == "cut":
                method["years_of_use"] = self.number(1, 15)
            elif self.random.random() < 0.5:
                method |= {
                    "life": self.value(1, 40, ["month"]), "discontinuation": self.value(0.15, 0.6, ["month"]),
                    "replacement": self.number(), "removed_here": self.number(), "unit_cost": 9,
                }  # fmt: skip
                if self.random.random() < 0.6:
                    del method["interval"]
            if not self.steady and self.random.random() < 0.3:
                method["in_stock"] = {"2027-01": self.number(0.5), "2027-04": self.number(), "2027-08": 1}
                method["substitute"] = self.number()
        if self.steady:
            return data
        for name, agency in data["agencies"].items():
            agency["initial_years"] = self.random.choice(["none", self.number(0, 3)])
            if self.random.random() < 0.3:
                agency["out_of_reach"] = {"2026-12": 0, "2027-02": self.number(), "2027-06": self.number()}
            if self.random.random() < 0.3:
                agency["closes"] = self.random.choice(["2027-01", "2027-09"])
                agency["transfer"] = self.mix([other for other in self.agencies if other != name], self.number())
        if self.random.random() < 0.5:
            data["costs"]["budget"] = self.value(0, 3 * self.size, ["month"])
        return data


def random_data(seed, **how):
    """About half are of format 2."""
    options, maker = how.pop("options", None), Maker(seed, **how)
    data = maker.data(options)
    return maker.modernize(data) if maker.random.random() < 0.5 else data


def as_session(data):
    return checked(Session(data))
