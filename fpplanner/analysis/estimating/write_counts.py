"""A register's head counts, as a plan's inputs: patients at the start, method mix, requests and the ward's shares."""

from fpplanner.analysis.estimating.caseload import AT_CHECKUP, GENERAL, ON_WARD, Intake
from fpplanner.analysis.estimating.continuation import FEWEST
from fpplanner.analysis.estimating.days import DAYS_A_MONTH
from fpplanner.analysis.estimating.records import Estimates
from fpplanner.analysis.estimating.walk_ins import ALL_NEW, first_month, too_many
from fpplanner.analysis.estimating.writer import Writer, rounded
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import counted, listing
from fpplanner.data.register.reader import ALL
from fpplanner.data.register.scan import Array

_ACCEPTED = 0.7  # of the women who delivered in Urban's Atlanta


class CountWriter:
    def __init__(self, writer: Writer, estimates: Estimates) -> None:
        self.writer, self.estimates, plan = writer, estimates, writer.plan
        self.agencies = {name: a for a, name in enumerate(estimates.agencies) if name in plan.agencies}
        self.methods = {name: m for m, name in enumerate(estimates.methods) if name in plan.methods}
        self.counted = list(self.methods.values()) or [0]  # records with no method count everyone
        self.intakes = {name: intake for name, a in self.agencies.items() if (intake := estimates.caseload.intake(a))}
        self.with_ward = [name for name in self.intakes if self.agencies[name] in estimates.with_postpartum]
        if not self.agencies:
            writer.notes.append(
                f'Head counts are unchanged, as the records name no agency. See --agency-name "{ALL}=NAME".'
            )
        elif not self.methods:
            writer.notes.append(
                f'Actives and intervals are unchanged, as the records name no method. See --method-name "{ALL}=NAME".'
            )
        if unknown := [name for name in self.agencies if name not in self.intakes]:
            writer.notes.append(
                f"New patients cannot be counted at {listing(unknown)}: no whole month shows who is new."
            )

    def actives(self) -> None:
        """Where the records cannot show all the actives, a higher figure in the plan stands."""
        caseload, plan = self.estimates.caseload, self.writer.plan
        actives, known = caseload.at_end(caseload.actives), caseload.at_end(caseload.actives_known)
        for agency, a in self.agencies.items() if self.methods else ():
            counts = {
                name: rounded(self.writer.value("initial_actives", agency, {"method": name})) for name in plan.methods
            }
            for name, m in self.methods.items():
                whole = known[a, m] and name not in plan.permanent_methods
                if name in plan.devices and (whole or round(actives[a, m]) > counts[name]):
                    self._devices_age(agency, a, name)
                counts[name] = max(round(actives[a, m]), 0 if whole else counts[name])
            self.writer.put("initial_actives", agency, counts)

    def _devices_age(self, agency: str, a: int, method: str) -> None:
        """The devices that short records count are young, and must not expire as if they were of all ages."""
        histories = self.estimates.histories
        months = (histories.ends[a] - histories.starts[a]) / DAYS_A_MONTH
        if months < self.writer.value("methods.life", method):
            years = max(0.1, rounded(months / 12, 1))
            self.writer.put("initial_years", agency, years, {"method": method}, "as long as the records")

    def mixes(self) -> None:
        everywhere = sum(intake.women.sum(0) * intake.months for intake in self.intakes.values())
        for agency, intake in self.intakes.items() if self.methods else ():
            programs = self.writer.plan.programs(agency)
            women = {programs[0]: intake.women[GENERAL]}
            if agency in self.with_ward:
                reversible = ~self.estimates.histories.permanent
                women["postpartum"] = intake.women[AT_CHECKUP] + intake.women[ON_WARD] * reversible
            for program, counts in women.items():
                thin = counts[self.counted].sum() * intake.months < FEWEST
                if mix := self._mix(counts + thin * everywhere):
                    self.writer.put(f"{program}.method_mix", agency, mix, remark="all agencies pooled" if thin else "")
        if self.methods and (absent := [name for name in self.writer.plan.methods if name not in self.methods]):
            self.writer.notes.append(
                f"No one in the records took {listing(absent)}, so no new patient does in the plan."
            )

    def _mix(self, counts: Array) -> dict[str, float]:
        if not (total := counts[self.counted].sum()):
            return {}
        mix = {name: rounded(counts[m] / total) for name, m in self.methods.items()}
        largest = max(mix, key=mix.__getitem__)
        return mix | {largest: rounded(mix[largest] + 1 - sum(mix.values()))}

    def requests(self, net: bool = False) -> None:
        """Those who came, scaled up for the plan's no-shows. With `net`, less those whom its other sources bring."""
        plan = self.writer.plan
        others = {"outreach", "follow_up", "advertising", "abortion"} & set(plan.options)
        mixed = [
            name for name in self.intakes if others or (len(plan.programs(name)) > 1 and name not in self.with_ward)
        ]
        results = first_month(self.writer.plan) if net and mixed else None
        if net and mixed and not results:
            self.writer.notes.append(
                "Walk-ins include all new patients for now. Those from other sources come off at the end."
            )
        for agency, intake in self.intakes.items():
            if "general" not in plan.programs(agency):
                if net and agency not in self.with_ward:
                    self.writer.notes.append(
                        f"New patients at {agency} are unchanged: it has only a post-partum program, and the records "
                        "show no deliveries."
                    )
                continue
            women = intake.women[GENERAL, self.counted].sum()
            if results and agency in mixed:
                sources = ["new_from_requests"]
                if agency in self.with_ward:
                    sources.append("new_from_postpartum")
                own = sum(results.whole_run(name, agency) or 0 for name in sources)
                brought = (results.whole_run("new_patients", agency) or 0) - own
                if brought > women + 0.5:
                    self.writer.notes.append(too_many(agency, women, brought))
                women = max(0, women - brought)
            elif not women and net:
                self.writer.notes.append(f"The records show no walk-ins at {agency} of late, so the plan has none.")
            kept = 1.0
            for key in ("attendance", "acceptance", "request_index"):
                kept *= self.writer.value(f"general.{key}", agency) or 1
            remark = f"average of {counted(intake.months, 'month')}"
            if agency in mixed:
                remark += ", less other sources" if results else f", {ALL_NEW}"
            self.writer.put("general.requests", agency, rounded(women / kept, 1), remark=remark)
            self.writer.put_error("general.requests", agency, intake.error / kept)

    def assume_deliveries(self, agencies: list[str]) -> None:
        """For new post-partum programs. Only the product of the shares matters, and the records settle that."""
        for agency in agencies:
            self.writer.put("postpartum.deliveries", agency, 0)
        results = first_month(self.writer.plan) if agencies else None
        room = 1 - sum(self.writer.value("postpartum.deliveries", name) for name in self.writer.plan.agencies)
        births = (results.whole_run("births") or 0) if results else 0
        needed = {
            name: self.intakes[name].women[AT_CHECKUP:].sum() / _ACCEPTED for name in agencies if name in self.intakes
        }
        for agency, women in needed.items():
            share = women / max(births, sum(needed.values()) / max(room, 1e-9), 1e-9)
            self.writer.put(
                "postpartum.deliveries", agency, rounded(max(0, share - 0.0005)), remark="assumed: 70% accept"
            )

    def postpartum(self) -> None:
        """The register has the women who accepted; the plan has the deliveries to divide them by."""
        results = first_month(self.writer.plan) if self.with_ward else None
        for agency in self.with_ward:
            if results is None:
                self.writer.notes.append(f"For {agency}'s post-partum shares, estimate again when the plan is whole.")
            elif deliveries := (results.whole_run("births") or 0) * self.writer.value("postpartum.deliveries", agency):
                self._ward_shares(agency, self.intakes[agency], deliveries)

    def _ward_shares(self, agency: str, intake: Intake, deliveries: float) -> None:
        writer, permanent = self.writer, self.writer.plan.permanent_methods
        remark = f"out of the plan's {plain_number(deliveries, 3)} deliveries a month"
        if (accepted := intake.women[AT_CHECKUP:, self.counted].sum()) > deliveries:
            writer.notes.append(
                f"{agency} has {accepted:,.0f} post-partum acceptors a month, but the plan gives it only "
                f"{deliveries:,.0f} deliveries. Check the target group, the birth rate and its share of deliveries."
            )
        sterilized = {name: intake.women[ON_WARD, m] for name, m in self.methods.items() if name in permanent}
        if sterilized:
            shares = {name: rounded(women / max(deliveries, accepted)) for name, women in sterilized.items()}
            writer.put("postpartum.sterilization", agency, shares, remark=remark)
        on_ward = intake.women[ON_WARD, self.counted].sum() - sum(sterilized.values())
        left = deliveries - sum(sterilized.values())
        for women, out_of, found, given in (
            (on_ward, left, "immediate_acceptance", "seen"),
            (intake.women[AT_CHECKUP, self.counted].sum(), left - on_ward, "checkup_attendance", "checkup_acceptance"),
        ):
            share, other = min(1, women / max(out_of, 1e-9)), writer.value(f"postpartum.{given}", agency)
            if share > other:
                writer.put(f"postpartum.{given}", agency, rounded(share), remark="the least that fits")
            writer.put(f"postpartum.{found}", agency, rounded(share / max(other, share, 1e-9)), remark=remark)
