"""The differences between two forecasts, and what each extra result costs."""

from dataclasses import dataclass

from fpplanner.analysis.results import Results
from fpplanner.common.text import listing

COMPARED = (
    "actives",
    "clients",
    "new_patients",
    "visits",
    "refused",
    "cyp",
    "lifetime_cyp",
    "unintended_pregnancies_averted",
    "lifetime_pregnancies_averted",
    "unintended_births_averted",
    "pregnancies_prevented",
    "births_prevented",
    "births",
    "cost",
    "cost_per_client",
    "cost_per_cyp",
    "cost_per_pregnancy_averted",
    "cost_per_birth_prevented",
)
_NOTHING = 1e-6
_FERTILITY_SHIFT = 0.002


@dataclass(frozen=True)
class Comparison:
    """Whole-run values. A measure that a plan lacks is absent."""

    before: dict[str, float | None]
    after: dict[str, float | None]
    same_currency: bool
    cautions: list[str]

    def difference(self, name: str) -> float | None:
        before, after = self.before.get(name), self.after.get(name)
        if before is None or after is None or (name.startswith("cost") and not self.same_currency):
            return None
        return after - before

    def share(self, name: str) -> float | None:
        difference, before = self.difference(name), self.before.get(name)
        return None if difference is None or not before or abs(before) < _NOTHING else difference / abs(before)

    def change(self, name: str) -> float:
        """The difference in whole women or visits: 0 where it is under one half."""
        difference = self.difference(name) or 0.0
        return difference if abs(difference) >= 0.5 else 0.0

    @property
    def less_care(self) -> bool:
        """Whether fewer women get care: fewer are patients at the end, or on the way more are refused or fewer seen."""
        if self.change("actives") < 0:
            return True
        fewer_on_the_way = self.change("cyp") < 0 or self.change("visits") < 0
        return self.change("refused") > 0 and (fewer_on_the_way or self.change("actives") == self.change("cyp") == 0)

    def _cost_of_extra(self, name: str) -> float | None:
        """None where nothing is traded: more for less, or less for more."""
        cost, gain = self.difference("cost"), self.difference(name)
        if cost is None or gain is None or abs(gain) < _NOTHING or cost * gain < 0:
            return None
        return cost / gain

    @property
    def extra(self) -> dict[str, float | None]:
        return {
            "cost_per_extra_cyp": self._cost_of_extra("lifetime_cyp"),
            "cost_per_extra_pregnancy_averted": self._cost_of_extra("lifetime_pregnancies_averted"),
            "cost_per_extra_birth_prevented": self._cost_of_extra("births_prevented"),
        }


def compare(before: Results, after: Results) -> Comparison:
    totals = [{name: each.whole_run(name) for name in COMPARED if each.has(name)} for each in (before, after)]
    currencies = {each.session.value("costs.currency") for each in (before, after) if each.has("cost")}
    cautions = []
    if before.months != after.months:
        cautions.append("These forecasts cover different months, so their totals are not like for like.")
    if _fertility_moved(before, after):
        cautions.append(
            "The new figures are taken to have held in the past too, which changes births prevented. If they are "
            "changes from now on, give the month in which they start."
        )
    if len(currencies) > 1:
        cautions.append("Their costs are in different currencies, and are not compared.")
    change = Comparison(totals[0], totals[1], len(currencies) < 2, cautions)
    gone = [agency for agency in before.session.agencies if agency not in after.session.agencies]
    # One that would have opened in these months leaves no women behind.
    gone = [agency for agency in gone if before.session.value("opens", agency) not in before.session.months]
    if gone and len(gone) < len(before.session.agencies):
        change.after["refused"] = None
        cautions.append(
            f"The women who would have come to {listing(gone)} are not counted as refused, because the plan no longer "
            "has it. To count them, keep it in the plan and give the month in which it closes."
        )
    elif change.change("refused") < 0 and change.change("visits") <= 0 and change.change("actives") <= 0:
        cautions.append("Fewer women are refused only because fewer come. No more women get care.")
    elif change.change("cyp") < 0 < change.change("actives") and _room_passes_on(before, after):
        cautions.append(
            "Patients at the end rise only because the clinics are full. The return visits that are lost leave room "
            "for new patients, whose methods take fewer visits."
        )
    elif change.change("clients") < -0.5 and min(change.change("actives"), change.change("cyp")) > 0.5:
        cautions.append("Clients count only the women with a visit in the year, so they can fall while users rise.")
    return change


def _room_passes_on(before: Results, after: Results) -> bool:
    def gained(name: str) -> float:
        return (after.whole_run(name) or 0) - (before.whole_run(name) or 0)

    is_full = before.has("capacity") and any(before.first_full_month(each) for each in before.session.agencies)
    return is_full and gained("revisits") < 0 < gained("new_patients")


def _fertility_moved(before: Results, after: Results) -> bool:
    """Whether two forecasts of the same target group, from its birth rate, differ in its fertility."""
    one, other = before.session, after.session
    if one.patients_have_own_risk or one.is_given("population.fertility"):  # then births prevented do not move with it
        return False
    same_women = one.data.get("population") == other.data.get("population") and one.options == other.options
    moved = abs(after.run.fertility[0] - before.run.fertility[0]) > _FERTILITY_SHIFT * before.run.fertility[0]
    return bool(same_women and moved)
