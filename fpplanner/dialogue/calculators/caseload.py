"""The caseload dialogue: two questions, the estimate, and then whatever else the user wants of it."""

from dataclasses import replace
from typing import Any

from fpplanner.calculators.caseload import Program, project
from fpplanner.calculators.dropout import Dropout, pooled, rescaled
from fpplanner.calculators.workload import Service, Workload
from fpplanner.catalog.input import WOMEN
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.calculators import caseload_questions as questions
from fpplanner.dialogue.calculators.caseload_answers import USUAL_PERIODS
from fpplanner.dialogue.calculators.offers import KEYS, Offers, Show, given, offer_more, show_on_screen
from fpplanner.dialogue.calculators.service_questions import ask_service
from fpplanner.dialogue.files import ask_file_to_write
from fpplanner.report.caseload import caseload_chart, caseload_report, cohorts_report, factors_report, joined, percent
from fpplanner.report.document import Report, message
from fpplanner.report.workload import workload_report


def guide_caseload(asker: Asker, show: Show = show_on_screen) -> Report:
    """Returns all that was worked out, as it stands at the end."""
    asker.say(f"Two numbers give a ten-year caseload. More is on offer afterward. {KEYS}")
    answers = asker.walk(lambda _: questions.two_numbers())
    guide = _Guide(asker, show, Program((answers["acceptors"],), Dropout.of([answers["dropout"]]), USUAL_PERIODS))
    guide.change()
    offer_more(asker, guide.offers(), guide.whole)
    return guide.whole()


class _Guide:
    def __init__(self, asker: Asker, show: Show, program: Program) -> None:
        self.asker, self.show, self.caseload = asker, show, project(program)
        self.service = Service()
        self.extras: dict[str, Report] = {}  # parts that do not depend on the caseload

    @property
    def program(self) -> Program:
        return self.caseload.program

    def offers(self) -> Offers:
        return {
            "existing": ("Start from the clients I have now", self.existing),
            "target": ("Find the enrollment that reaches a target", self.target),
            "numbers": ("Change the numbers, the period or how far ahead", self.numbers),
            "vary": ("Let acceptors or dropout vary", self.vary),
            "resources": ("Work out visits, sessions, staff and supplies", self.resources),
            "cohorts": ("Work out my dropout rate from counts of women", self.cohorts),
            "chart": ("Chart the caseload", lambda: self.show(message(caseload_chart(self.caseload)))),
            "tables": ("Show Reynolds' Tables A and B", self.tables),
            "plan": ("Turn this into a starter plan for the full model", self.plan),
        }

    def whole(self) -> Report:
        parts = [caseload_report(self.caseload)]
        if self.service.visits:
            parts.append(workload_report(Workload(self.service, self.caseload)))
        return replace(joined([*parts, *self.extras.values()]), appendix=lambda: [caseload_chart(self.caseload)])

    def change(self, **changes: Any) -> None:
        self.caseload = project(replace(self.program, **changes))
        self.show(caseload_report(self.caseload))

    def existing(self) -> None:
        help = "Count the current cards, or use the last report. They drop out as the others do."
        text = "How many active clients do you have now?"
        self.change(existing=self.asker.ask(number_question(text, help, WOMEN, self.program.existing)))

    def target(self) -> None:
        self.change(**self.asker.walk(lambda _: questions.target(self.program)))

    def numbers(self) -> None:
        before = self.program.period
        answers = self.asker.walk(lambda answers: questions.all_numbers(self.program, answers))
        self.change(
            period=answers["period"],
            periods=answers["periods"],
            start=given(answers).get("start"),
            acceptors=answers["acceptors"],
            dropout=answers["dropout"],
            target=None,
        )
        if self.service.visits and self.program.period.months != before.months:
            self.service = Service()
            self.asker.say(f"\nYour visits were counted by the {before.name}. Work them out again if you need them.")

    def vary(self) -> None:
        answers = self.asker.walk(lambda answers: questions.varying(self.program, answers))
        acceptors, dropout = answers["acceptors"], questions.varied_dropout(self.program, answers)
        cohorts = len(dropout.rates[0]) if dropout.by_calendar else len(dropout.rates)
        target = self.program.target if acceptors == self.program.acceptors else None
        periods = max(self.program.periods, len(acceptors), cohorts)
        self.change(acceptors=acceptors, dropout=dropout, periods=periods, target=target)

    def resources(self) -> None:
        self.service = ask_service(self.asker, self.program.period, self.service)
        self.show(replace(workload_report(Workload(self.service, self.caseload)), title=""))

    def cohorts(self) -> None:
        answers = self.asker.walk(questions.cohort_counts)
        cohorts = questions.counted_cohorts(answers)
        self.extras["cohorts"] = report = cohorts_report(cohorts)
        self.show(replace(report, title=""))
        rate = rescaled(pooled(cohorts).rate, answers["after"], self.program.period)
        if self.asker.confirm(f"That comes to {percent(rate)} a {self.program.period.name}. Use it?", default=True):
            self.change(dropout=Dropout.of([rate]))

    def tables(self) -> None:
        answers = self.asker.walk(lambda _: questions.factor_tables())
        self.extras["tables"] = report = factors_report(answers["rates"], answers["periods"])
        self.show(replace(report, title=""))

    def plan(self) -> None:
        from fpplanner.analysis.starter import months_a_period, starter_plan, usual_target_group
        from fpplanner.report.starter import starter_report
        from fpplanner.session.saving import save_session

        months_a_period(self.caseload)  # refuses weeks before any question is asked
        usual = usual_target_group(self.caseload)
        answers = given(self.asker.walk(lambda _: questions.population(usual)))
        starter = starter_plan(self.caseload, self.service, answers.get("size"), answers.get("birth_rate"))
        path = ask_file_to_write(self.asker, "starter plan", [".toml"])
        starter = replace(starter, session=save_session(starter.session, path, force=True))
        self.show(replace(starter_report(starter, self.caseload, self.service), title=""))
        self.asker.say(f'\nSaved as {path}. To go on with it:\n  fpplanner open "{path}"')
