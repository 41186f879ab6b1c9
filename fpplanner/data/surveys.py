"""Survey tables: continuation curves, DHS's 12-month discontinuation, and fertility by age."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Literal

from fpplanner.common.errors import PlanError, Problem, did_you_mean
from fpplanner.common.text import listing
from fpplanner.data.names import METHOD, known_method, renamed
from fpplanner.data.people import list_of_people, may_name_people
from fpplanner.data.reading.layout import Layout, candidates
from fpplanner.data.reading.options import NONE
from fpplanner.data.reading.words import squeezed, words
from fpplanner.data.register.columns import ROLES as RECORD_ROLES
from fpplanner.data.tables import Role, TableOptions, Unclear, UserTable, left_out, read_table

Kind = Literal["records", "discontinuation", "curves", "fertility", "statistics"]
_METHOD = replace(METHOD, names=(*METHOD.names, "CharacteristicLabel"), pattern="")
_COUNTRY = Role("country", "country", ("CountryName", "pays", "pais", "location"))
_DISCONTINUATION = (
    replace(_METHOD, required=True),
    _COUNTRY,
    Role("survey", "survey", ("SurveyId", "survey year")),
    Role(
        "discontinued",
        "share who stop within 12 months",
        ("FP_DISR_W_ANY", "discontinuation", "discontinuation rate", "any reason", "12 month discontinuation"),
        True,
    ),
    Role("switched", "share of all who switch", ("FP_DISR_W_SWH", "switched to another method", "switching")),
    Role("women", "number of women", ("FP_DISR_W_NUM", "episodes", "number of episodes", "n")),
)
_CURVES = (
    _METHOD,
    Role("months", "months of use", ("month", "duration", "months of use", "mois", "meses")),
    Role("years", "years of use", ("year", "years of use")),
    Role("continuing", "share still using", ("continuation", "continuation rate", "still using", "survival", "rate")),
    Role("discontinued", "share who have stopped", ("discontinuation", "cumulative discontinuation")),
)
_FERTILITY = (
    Role("year", "year", ("annee", "ano", "time")),
    _COUNTRY,
    Role("age", "age band", ("age group", "age band", "ages", "agegrp", "groupe d age", "edad", "grupo de edad")),
    Role("rate", "births per 1,000 women", ("asfr", "fertility", "fertility rate", "births per 1000", "value")),
)
_YEARS, _MONTHS = r"y|yrs?|years?|ans?|anos?", r"m|mos?|months?|mois|mes(es)?"


@dataclass(frozen=True)
class Curve:
    method: str
    label: str  # as the file has it
    points: Mapping[float, float]  # months of use: the share still using
    women: float | None = None
    switched: float = 0  # the share of all starters who stopped to take up another method
    chosen: bool = False  # the user named it for this method


@dataclass(frozen=True)
class Survey:
    source: str
    curves: list[Curve]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Fertility:
    source: str
    rates: dict[tuple[int, int], float]  # by lowest and highest age: births per 1,000 women a year
    notes: list[str] = field(default_factory=list)


def _duration(header: str) -> float | None:
    """Months, from Yr2 or "18 months"."""
    for unit, months in ((_YEARS, 12), (_MONTHS, 1)):
        if match := re.fullmatch(rf"(?:{unit})(?P<a>\d{{1,3}})|(?P<b>\d{{1,3}})(?:{unit})", squeezed(header)):
            return int(match["a"] or match["b"]) * months
    return None


def _ages(text: str) -> tuple[int, int] | None:
    match = re.fullmatch(r"(?:asfr |ages? )?([1-5]\d) (?:to |a )?([1-5]\d)(?: years| ans| anos)?", words(text))
    return (int(match[1]), int(match[2])) if match and match[1] <= match[2] else None


def _top(path: Path, roles: Sequence[Role], options: TableOptions) -> Layout:
    found = candidates(path, roles, options)
    named = [each for each in found if options.sheet and squeezed(each.source.sheet) == squeezed(options.sheet)]
    return max(named or found, key=lambda each: each.score)


def has_clients(path: Path, options: TableOptions) -> bool:
    """Whether a table has a column that tells one client from another."""
    return "client" in _top(path, RECORD_ROLES, options).columns


def kind_of(path: Path, options: TableOptions) -> Kind:
    """What a table is, from its headers. When in doubt, it is visit records."""
    records = _top(path, RECORD_ROLES, options)
    if {"client", "date"} <= records.columns.keys():
        return "records"
    curves, fertility = _top(path, _CURVES, options), _top(path, _FERTILITY, options)
    timed = curves.columns.keys() & {"months", "years"}
    if (timed and curves.columns.keys() & {"continuing", "discontinued"}) or any(map(_duration, curves.header)):
        return "curves"
    if {"method", "discontinued"} <= _top(path, _DISCONTINUATION, options).columns.keys():
        return "discontinuation"
    if {"age", "rate"} <= fertility.columns.keys() or sum(map(bool, map(_ages, fertility.header))) > 2:
        return "fertility"
    from fpplanner.data.exports.columns import ROLES as STATISTICS_ROLES  # slow to load, and seldom needed here

    monthly = "month" in _top(path, STATISTICS_ROLES, options).columns
    return "statistics" if monthly and not records.columns.keys() & {"client", "date"} else "records"


def _shares(table: UserTable, columns: Sequence[str | int]) -> list[list[float | None]]:
    """Shares from 0 to 1. The columns are percentages if any bare number in them is above 1."""
    decimal = table.options.decimal or table.decimal(columns)
    cells = [list(zip(table.texts(each), table.numbers(each, decimal=decimal), strict=True)) for each in columns]
    percent = any(value and value > 1 and "%" not in text for column in cells for text, value in column)
    shares = [[value and value / (100 if percent and "%" not in text else 1) for text, value in each] for each in cells]
    for column, values in zip(columns, shares, strict=True):
        for row, share in enumerate(values):
            if share is not None and not 0 <= share <= 1:
                raise table.cell_error(row, column, 'the cell under "{header}" cannot be a share of the women.')
    return shares


def _pick_survey(table: UserTable) -> tuple[list[int], str]:
    """The rows of one survey or country. A country stands for its latest survey."""
    spellings: dict[str, str] = {}
    countries, surveys = (
        [spellings.setdefault(squeezed(name), name) for name in table.texts(role)] for role in ("country", "survey")
    )
    pairs = sorted(set(zip(countries, surveys, strict=True)), key=lambda pair: (pair[0], re.sub(r"\D", "", pair[1])))
    wanted = squeezed(table.options.survey)
    found = [pair for pair in pairs if wanted and wanted in (*map(squeezed, pair), squeezed("".join(pair)))]
    if not found and (wanted or len(pairs) > 1) and any(map(any, pairs)):
        names = list(dict.fromkeys(country or survey for country, survey in pairs))
        if wanted:
            raise PlanError(
                Problem(f"it has no such survey or country. {did_you_mean(wanted, names)}", file=table.file)
            )
        cause = f"it holds {len(pairs)} surveys. Add --survey NAME, such as {listing(names[:2], word='or')}."
        raise Unclear(
            Problem(cause, file=table.file),
            f"Which country or survey in {table.file}?",
            {name: name for name in names},
            lambda options, answer: replace(options, survey=answer),
        )
    pair = (found or pairs)[-1]
    rows = [row for row, each in enumerate(zip(countries, surveys, strict=True)) if each == pair]
    return rows, ", ".join(filter(None, [Path(table.file).name, *pair]))


def _method(names: Sequence[str], options: TableOptions) -> tuple[str | None, bool]:
    """The method that a row's names give, and whether the user said so."""
    given = next(filter(None, (renamed(name, options.method_names) for name in [*names, ", ".join(names)])), None)
    return (None if given == NONE else given or known_method(" ".join(names))), bool(given)


def _mostly_methods(names: Sequence[str], options: TableOptions) -> bool:
    return sum(_method([name], options) != (None, False) for name in names) * 2 >= len(names)


def read_discontinuation(path: Path, options: TableOptions) -> Survey:
    table = read_table(path, _DISCONTINUATION, options)
    rows, source = _pick_survey(table)
    stopped, switched = _shares(table, ["discontinued", "switched"])
    women, labels = table.numbers("women", whole=True), table.texts("method")
    curves, skipped = [], []
    for row in rows:
        method, chosen = _method([labels[row]], options)
        if method is None or (share := stopped[row]) is None:
            skipped.append(table.lines[row])
        else:
            curves.append(Curve(method, labels[row], {12: 1 - share}, women[row], switched[row] or 0, chosen))
    if not curves:
        raise PlanError(Problem(f"there is no figure for any method in {source}.", file=table.file))
    if skipped:
        table.notes.append(left_out(skipped, "with no figure or no one method"))
    return Survey(source, curves, table.notes)


def read_curves(path: Path, options: TableOptions) -> Survey:
    """Time runs across, as Yr0, Yr1, ..., or down a column of months or years."""
    table = read_table(path, _CURVES, options)
    across = {i: months for i, name in enumerate(table.header) if (months := _duration(name)) is not None}
    points: dict[tuple[str, ...], dict[float, float]] = {}
    first_rows: dict[tuple[str, ...], int] = {}
    if across:
        texts = [i for i, name in enumerate(table.header) if name and i not in across]
        for i in texts:
            if may_name_people(table.header[i]) and not _mostly_methods(table.texts(i), options):
                raise list_of_people(table.layout, i)
        columns = zip(
            ([months] * len(table.rows) for months in across.values()), _shares(table, [*across]), strict=True
        )
        cells = [(row, *cell) for times, shares in columns for row, cell in enumerate(zip(times, shares, strict=True))]
    else:
        texts = [table.position("method")] if table.has("method") else []
        times = table.numbers("months") if table.has("months") else [y and y * 12 for y in table.numbers("years")]
        [shares] = _shares(table, ["continuing" if table.has("continuing") else "discontinued"])
        shares = [share if share is None or table.has("continuing") else 1 - share for share in shares]
        cells = [
            (row, time, share) for row, (time, share) in enumerate(zip(times, shares, strict=True)) if time is not None
        ]
    if skipped := sorted(set(range(len(table.rows))) - {row for row, _, share in cells if share is not None}):
        table.notes.append(left_out([table.lines[row] for row in skipped], "with no time or no share"))
    for row, time, share in cells:
        names = tuple(table.rows[row][i] for i in texts if re.search(r"[^\W\d]", table.rows[row][i]))
        first_rows.setdefault(names, row)
        if share is not None and (points.setdefault(names, {}).setdefault(time, share) != share or time < 0):
            raise table.error(row, "give one share for each method and time of use, from 0 on.")
    curves = []
    for names, curve in sorted(points.items(), key=lambda each: first_rows[each[0]]):
        if any(later > earlier for earlier, later in pairwise(curve[time] for time in sorted(curve))) or not max(curve):
            raise table.error(first_rows[names], "the share still using must start at 100% and never rise.")
        method, chosen = _method(names or ["all"], options)
        curves.append(Curve(method or (names or ["all"])[0], (names or ["all"])[-1], curve, chosen=chosen))
    if not curves:
        raise PlanError(Problem("there is no share of women still using a method.", file=table.file))
    return Survey(path.name, curves, table.notes)


def read_fertility(path: Path, options: TableOptions, year: int | None = None) -> Fertility:
    """Ages run across or down. Of several years, the latest is used unless one is named."""
    table = read_table(path, _FERTILITY, options)
    rows, source = _pick_survey(table)
    if table.has("year"):
        years = [
            int(match[0]) if (match := re.search(r"\d{4}", re.sub("[,. ]", "", cell))) else 0
            for cell in table.texts("year")
        ]
        own = [years[row] for row in rows]
        if year and year not in own:
            raise PlanError(
                Problem(f"it has no row for {year}. It runs from {min(own)} to {max(own)}.", file=table.file)
            )
        rows, source = [row for row in rows if years[row] == (year or max(own))], f"{source}, {year or max(own)}"
    across = {i: ages for i, name in enumerate(table.header) if (ages := _ages(name))}
    decimal = table.decimal([*across] or ["rate"])
    columns = {i: table.numbers(i, decimal=decimal) for i in across or [table.position("rate")]}
    labels = table.texts("age")
    rates: dict[tuple[int, int], float] = {}
    for row in rows:
        for i, values in columns.items():
            ages, rate = across.get(i) or _ages(labels[row]), values[row]
            if ages is None or rate is None:
                raise table.error(row, "each age band, such as 15-19, needs a rate.")
            if not 0 <= rate <= 1000 or rates.setdefault(ages, rate) != rate:
                raise table.error(row, "give one rate for each age band, from 0 to 1,000 births per 1,000 women.")
    scale, unit = (1000, "a woman") if max(rates.values()) <= 1 else (1, "per 1,000 women")
    rates = {ages: rate * scale for ages, rate in sorted(rates.items())}
    return Fertility(source, rates, [*table.notes, f"The figures are taken as births {unit} a year."])
