"""Starting a plan from a file of hers: a monthly export, or a visit register."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fpplanner.analysis.estimating.into_plan import Wishes
from fpplanner.analysis.estimating.walk_ins import ALL_NEW
from fpplanner.analysis.from_export import ExportChoices, places_of, plan_from_export
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError, Problem, did_you_mean
from fpplanner.common.numbers import tidy
from fpplanner.common.text import counted
from fpplanner.data.actuals import Actuals, SeriesKey
from fpplanner.data.names import match_names
from fpplanner.data.reading.dates import last_day
from fpplanner.data.register.reader import Register, Scope
from fpplanner.data.statistics import read_actuals
from fpplanner.data.surveys import has_clients, kind_of
from fpplanner.data.tables import TableOptions
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.estimate_tables import Request, estimate, read_brought
from fpplanner.dialogue.question import Question
from fpplanner.report.terminal import progress
from fpplanner.session.edits import Target, put_raw, values_at
from fpplanner.session.reshape import with_names
from fpplanner.session.session import Field, Session

Reader = Callable[[Callable[[TableOptions], Actuals | Register]], Actuals | Register]
_WOMEN_A_PATIENT = 4


def plan_from_file(
    begin: Session, path: Path, choices: ExportChoices, read: Reader, asker: Asker | None
) -> tuple[Session, list[str]]:
    """The plan, unchecked, and what to tell her. `read` settles how the table is read. It asks only with an asker."""
    request = Request(Scope(None if choices.last is None else last_day(choices.last)), wishes=Wishes(add_missing=True))

    def either(options: TableOptions) -> Actuals | Register:
        if (kind := kind_of(path, options)) not in ("records", "statistics"):
            cause = "this is a survey's table. Give a monthly export or a visit register, and use this with 'estimate'."
            raise PlanError(Problem(cause, file=str(path)))
        if kind == "records" and has_clients(path, options):
            register = read_brought([path], options, request, None)
            assert isinstance(register, Register)
            return register
        return read_actuals(path, options)

    brought = read(either)
    if isinstance(brought, Register):
        return _from_register(begin, brought, request, choices)
    places = places_of(brought)
    if not places and choices.agencies:  # the file is about one place, and she has named it
        series: dict[SeriesKey, dict[int, float]] = {
            (measure, choices.agencies[0], method): each for (measure, _, method), each in brought.series.items()
        }
        brought, choices = replace(brought, series=series), replace(choices, agencies=())
    if asker and len(places) > 1 and not (choices.agencies or choices.each_agency):
        choices = _ask_places(asker, places, choices)
    with progress("Making the plan", len(places) if choices.each_agency and not choices.agencies else None) as advance:
        plan, notes = plan_from_export(begin, brought, choices, advance)
    return plan, [*brought.notes, *notes]


def _ask_places(asker: Asker, places: list[str], choices: ExportChoices) -> ExportChoices:
    ways = {"together": "All of them, added up", "apart": "All of them, each as an agency", "one": "Just one of them"}
    way = asker.pick(f"The file has {counted(len(places), 'place')}. Which is the plan for?", ways)
    if way != "one":
        return replace(choices, each_agency=way == "apart")

    def read(text: str) -> str:
        if not (place := match_names([text], places)[text]):
            raise ValueError(f'The file has no "{text[:60]}". {did_you_mean(text, places)}')
        return place

    return replace(
        choices, agencies=[asker.ask(Question("Which one?", unit="its name", read=read, completions=places))]
    )


def _from_register(
    begin: Session, register: Register, request: Request, choices: ExportChoices
) -> tuple[Session, list[str]]:
    empty = begin.with_data(begin.data | {"methods": {}, "agencies": {}, "population": {"size": 1e9}})
    outcome = estimate(register, request, empty)
    assert outcome.written is not None
    plan, size = outcome.written.plan, Field(BY_KEY["population.size"])
    if choices.agencies:
        found = match_names(choices.agencies, plan.agencies)
        if unknown := [name for name, own in found.items() if own is None]:
            raise PlanError(f'The register has no agency "{unknown[0]}". {did_you_mean(unknown[0], plan.agencies)}')
        plan = with_names(plan, "agencies", [agency for agency in plan.agencies if agency in found.values()])
    # Outreach that she goes on to describe is in the register already.
    walk_ins = [item.key for item in plan.all_fields(BY_KEY["general.requests"]) if item.key in plan.notes]
    plan = replace(plan, notes={**plan.notes, **{key: f"{plan.notes[key]}, {ALL_NEW}" for key in walk_ins}})
    notes = [*outcome.cautions, *outcome.written.notes]
    if choices.target_group is not None:
        return put_raw(plan, size, tidy(choices.target_group)), notes
    patients = sum(sum(values_at(plan, Target(item))) for item in plan.all_fields(BY_KEY["initial_actives"]))
    assumed = tidy(max(1000, _WOMEN_A_PATIENT * patients), 2)
    return put_raw(plan, size, assumed, "assumed"), [
        *notes,
        "A register does not tell the target group, so one is assumed.",
    ]
