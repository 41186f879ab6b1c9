"""A plan straight from a monthly export: its places, its methods, and their history as reported figures."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from fpplanner.analysis.history.matching import Selection, added, selected
from fpplanner.calculators.swings import HISTORY_MONTHS
from fpplanner.catalog.choices import MOST_FILE_BYTES, MOST_NAME_LENGTH, MOST_NAMED
from fpplanner.catalog.library import LIBRARY, library_method
from fpplanner.catalog.reported import MONTHLY
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key, month_name
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.text import counted, listing, printable
from fpplanner.data.actuals import Actuals
from fpplanner.session.reported_checks import MOST_USERS
from fpplanner.session.session import Data, Session
from fpplanner.session.structure import name_problem

ALL_METHODS = "all methods"
_ONE_PLACE = "clinic"
_BYTES_A_FIGURE = 20
_FEWEST_MONTHS = 3
_STALE = 6  # months with no figure, after which a count is taken to have stopped

Series = dict[int, float]


@dataclass(frozen=True)
class ExportChoices:
    agencies: Sequence[str] = ()  # only these places
    each_agency: bool = False  # keep places apart; those that are named always are
    last: int | None = None
    target_group: float | None = None


def places_of(actuals: Actuals) -> list[str]:
    return list(dict.fromkeys(agency for _, agency, _ in actuals.series if agency is not None))


def plan_from_export(
    plan: Session, actuals: Actuals, choices: ExportChoices, advance: Callable[[int], None] = lambda places: None
) -> tuple[Session, list[str]]:
    """`plan` gives the title, country and options. Returns the new plan, unchecked, and what to tell the user."""
    notes: list[str] = []
    whole, actuals = actuals, selected(actuals, Selection(choices.agencies))
    places = places_of(actuals)
    apart = choices.each_agency or bool(choices.agencies) or len(places) == 1
    if apart and len(places) > MOST_NAMED["agencies"]:
        raise PlanError(f"The file has {len(places):,} places, and a plan holds {MOST_NAMED['agencies']}. Add them up.")
    names = _agency_names(places) if apart else dict.fromkeys(places, f"all {counted(len(places), 'place')}")
    if len(places) > 1 and not apart:
        notes.append(f"The {counted(len(places), 'place')} in the file are added up.")
    grouped = _grouped(actuals, names, choices.last, notes)
    stop = 1 + max(month for own in grouped.values() for parts in own.values() for part in parts for month in part)
    figures = sum(map(len, grouped.values()))
    kept = min(HISTORY_MONTHS, max(_FEWEST_MONTHS, int(0.8 * MOST_FILE_BYTES / _BYTES_A_FIGURE / figures) - 2))
    if kept < HISTORY_MONTHS:
        notes.append(f"With so many places, the plan keeps only their last {kept} months. A plan of fewer keeps more.")
    agencies: Data = {}
    for agency, own in grouped.items():
        if report := _report(own, range(stop - kept, stop)):
            agencies[agency] = {"reported": report} | {
                option: {} for option in plan.options if option in ("costs", "capacity")
            }
        advance(1)
    if silent := [agency for agency in grouped if agency not in agencies]:
        notes.append(f"Left out, with no patients in the last {_STALE} months: {listing(silent)}.")
    if not agencies:
        raise PlanError(f"The file has no patients in the {_STALE} months up to {month_name(stop - 1)}.")
    used = {method for each in agencies.values() for table in each["reported"].values() for method in table}
    methods: Data = {key: {} for key in LIBRARY if key in used} | {key: {} for key in sorted(used - LIBRARY.keys())}
    if "implant" in methods:
        notes.append("Implants are taken to last three years. If yours are mostly for five, set methods.implant.life.")
    if ALL_METHODS in methods:
        methods[ALL_METHODS] = {"kind": "injectable"}
        notes.append(
            "The file does not tell methods apart. Each visit is taken to protect for three months, like an injection."
        )
    plan = plan.with_data(plan.data | {"start": month_key(stop), "methods": methods, "agencies": agencies})
    return _with_target_group(plan, choices, whole, places, notes), notes


def _agency_names(places: Sequence[str]) -> dict[str, str]:
    """The file's names, made fit to be a plan's."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for place in places:
        name = " ".join(printable(place).split())[: MOST_NAME_LENGTH - 5].strip()
        if name in taken or name_problem("agencies", name):
            name = f"{''.join(filter(str.isprintable, name))} {len(names) + 1}".strip()
        names[place] = name
        taken.add(name)
    return names


def _grouped(
    actuals: Actuals, names: dict[str, str], last: int | None, notes: list[str]
) -> dict[str, dict[tuple[str, str], list[Series]]]:
    """By the plan's agency, and then by measure and method: the series that add up to it."""
    usable = {
        key: counts
        for key, whole in actuals.series.items()
        if key[0] in MONTHLY and (counts := {m: n for m, n in whole.items() if last is None or m <= last})
    }
    if not usable:
        until = "" if last is None else f" up to {month_name(last)}"
        raise PlanError(f"The file has no new patients, revisits, visits or insertions{until}.")
    by_place, by_method = (any(key[position] is not None for key in usable) for position in (1, 2))
    grouped: dict[str, dict[tuple[str, str], list[Series]]] = defaultdict(lambda: defaultdict(list))
    strangers: dict[str, None] = {}
    for (measure, place, method), counts in usable.items():
        if (by_place and place is None) or (by_method and method is None):
            continue  # a total beside its parts
        known = library_method(method) if method else None
        if method and not known:
            strangers[method.replace("_", " ")] = None
        elif counted_as := _counted_as(measure, known.key if known else ALL_METHODS):
            grouped[names[place] if place else _ONE_PLACE][counted_as].append(counts)
    if strangers:
        notes.append(f"Left out, as the library has no lasting protection for them: {listing(strangers)}.")
    if not grouped:
        raise PlanError(
            f"None of the file's methods is in the library: {listing(strangers)}. Name one with --method-name."
        )
    return grouped


def _counted_as(measure: str, method: str) -> tuple[str, str] | None:
    known = library_method(method)
    if known and known.values.get("methods.permanent"):
        return None if measure in ("revisits", "removals") else ("new_patients", method)
    if measure in ("insertions", "removals") and not (known and known.is_device):
        return (measure, "implant") if method == ALL_METHODS else None
    return measure, method


def _report(series: dict[tuple[str, str], list[Series]], months: range) -> Data:
    report: Data = {}
    for (measure, method), parts in sorted(series.items(), key=lambda each: MONTHLY.index(each[0][0])):
        sums = added(parts, range(months.start - _STALE, months.stop))[_STALE:].tolist()
        counts = {month: count for month, count in zip(months, sums, strict=True) if count == count}
        if counts and max(counts) >= months.stop - _STALE:
            report.setdefault(measure, {})[method] = {
                month_key(month): tidy(round(n, 1)) for month, n in counts.items()
            }
    active = {
        method for table in report.values() for method, counts in table.items() if any(list(counts.values())[-12:])
    }
    tables = {measure: {m: counts for m, counts in table.items() if m in active} for measure, table in report.items()}
    return {measure: table for measure, table in tables.items() if table}


def _with_target_group(
    plan: Session, choices: ExportChoices, whole: Actuals, places: Sequence[str], notes: list[str]
) -> Session:
    """Hers; or the file's for these places; or their part of its figure for all, going by their visits."""
    if choices.target_group is not None:
        return plan.put(("population", "size"), tidy(choices.target_group))
    known, source = whole.target_group, "from the export"
    if places and all(place in known for place in places):
        size = sum(known[place] for place in places)
    elif None in known:
        share = _visits(whole, places) / (_visits(whole, places_of(whole)) or 1) if places else 1.0
        size, source = known[None] * share, source if share == 1 else "its part of the export's figure for all places"
    else:
        notes.append("The file has no count of women aged 15 to 49, so a target group is assumed.")
        return plan
    users = sum(each.users for each in plan.worked_out.values())
    if users > MOST_USERS * size:
        notes.append(
            f"The file's {plain_number(round(size))} women are too few for its {plain_number(tidy(users, 2))} users, "
            "who may come from elsewhere too. A larger target group is assumed."
        )
        return plan
    return replace(plan.put(("population", "size"), round(size)), notes={**plan.notes, ("population", "size"): source})


def _visits(actuals: Actuals, places: Sequence[str]) -> float:
    wanted = set(places)
    return sum(sum(counts.values()) for key, counts in actuals.series.items() if key[0] in MONTHLY and key[1] in wanted)
