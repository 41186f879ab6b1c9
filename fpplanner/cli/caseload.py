from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from fpplanner.calculators.caseload import MOST_PERIODS, Caseload, Program, project
from fpplanner.calculators.dropout import DROPOUT_BY, Cohort, Dropout, from_cumulative, pooled, rescaled
from fpplanner.calculators.periods import Period, read_period
from fpplanner.calculators.staffing import Ratios
from fpplanner.calculators.workload import Service, Workload
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.input import SHARE, WOMEN
from fpplanner.cli.calculator_flags import Flags, about, run_guided
from fpplanner.cli.shared import Output, force_option, output_or_plan_options
from fpplanner.cli.terminal import say
from fpplanner.dialogue.calculators import caseload_answers as answers
from fpplanner.dialogue.calculators.caseload import guide_caseload
from fpplanner.dialogue.calculators.typed_lists import read_list, read_one, read_whole
from fpplanner.dialogue.files import typed_path, with_ending
from fpplanner.report.caseload import caseload_chart, caseload_report, cohorts_report, factors_report, joined
from fpplanner.report.document import Report, message
from fpplanner.report.workload import workload_report
from fpplanner.storage.replacing import refuse_overwrite

_repeated = partial(click.option, multiple=True)


@click.command()
@click.option("--acceptors", metavar="N", help='New clients in a period, or a list by period: "200; 150; 230".')
@click.option("--target", metavar="N", help="Active clients wanted at the end, in place of --acceptors.")
@_repeated("--dropout", metavar="X", help="Share who leave in a period: 0.2, 20% or a list. Repeat it for each cohort.")
@click.option("--periods", metavar="T", help="How many periods ahead. By default 10, or the length of a list.")
@click.option("--period", metavar="LENGTH", help='Such as month or "5 years". By default a year.')
@click.option("--start", metavar="WHEN", help="The first year or month, to name the rows.")
@click.option("--existing", metavar="N", help="Active clients at the start.")
@click.option(
    "--dropout-by",
    type=click.Choice(list(DROPOUT_BY)),
    help="What a list of rates goes by: time in the program, period of enrollment, or the period itself.",
)
@click.option("--cumulative", is_flag=True, help="A list of rates holds the shares of a cohort that have left so far.")
@click.option("--dropout-over", metavar="LENGTH", help="The time that the rates were measured over, if not a period.")
@_repeated(
    "--cohort", metavar="COUNTS", help="ENROLLED:DROPPED, or with transfers ENROLLED:DROPPED:OUT:IN. Repeat to pool."
)
@_repeated("--visits", metavar="N", help="Visits a client makes in a period: 3.4, medical=2.5 or pill.medical=3.")
@_repeated("--mix", metavar="METHOD=X", help="Share of clients on a method.")
@_repeated("--supplies", metavar="METHOD=N", help="Units that a client needs in a year.")
@_repeated(
    "--visits-per-session", metavar="N", help="Visits that fill a clinic session: 25 (the default) or supply=60."
)
@click.option("--weeks-open", metavar="N", help="Weeks a year. By default 50.")
@click.option("--sessions-per-center", metavar="N", help="Sessions that a center can hold in a week. By default 5.")
@click.option("--centers", metavar="N", help="Centers in operation; gives the sessions at each.")
@click.option("--visits-per-physician", metavar="N", help="In a session. By default 12.")
@_repeated("--physician-at", metavar="TYPE", help="A type of visit that needs a physician. By default all but supply.")
@click.option("--staff-sessions", metavar="N", help="Sessions that one person works in a week; gives people.")
@click.option("--nurses-per-session", metavar="N", help="Nurses and aides on duty in a session.")
@click.option("--chart", is_flag=True, help="Chart the caseload.")
@click.option("--tables", is_flag=True, help="Show Tables A and B, for the rates of --dropout or for 5% to 50%.")
@click.option("--save-as", hidden=True)
@click.option("--target-group", metavar="N", help="Women in the starter plan's target group.")
@click.option("--birth-rate", metavar="N", help="Births a year per 1,000 of them.")
@force_option
@output_or_plan_options("Write a starter plan for the full model")
def command(output: Output, **options: Any) -> None:
    """Estimate a caseload from acceptors and dropout (Reynolds' method). With no flags, it asks.

    \b
    fpplanner caseload --acceptors 20000 --dropout 20% --periods 10
    fpplanner caseload --target 100000 --dropout 25% --periods 5 --visits 3.4
    """
    flags = Flags(options | ({"save_as": str(output.plan)} if output.plan else {}))
    if not flags.given:
        run_guided(guide_caseload, output)
        return
    _check_usage(flags)
    cohorts = flags.each("cohort", answers.read_cohort)
    rows = _rates(flags, cohorts)
    periods = flags.read("periods", partial(read_whole, unit=answers.PERIODS))
    parts = [cohorts_report(cohorts)] if cohorts else []
    if "tables" in flags:
        rates = list(dict.fromkeys(rate for row in rows for rate in row)) or answers.TABLE_RATES
        parts.append(factors_report(rates, periods or answers.TABLE_PERIODS))
    if "acceptors" not in flags and "target" not in flags:
        output.emit(joined(parts))
        return
    caseload = project(_program(flags, rows, periods))
    report = joined([*_caseload_parts(flags, caseload), *parts])
    output.emit(report if "chart" in flags else replace(report, appendix=lambda: [caseload_chart(caseload)]))


def _check_usage(flags: Flags) -> None:
    flags.one_of("acceptors", "target")
    flags.one_of("dropout", "cohort")
    flags.one_of("cumulative", "dropout_over")
    flags.needs("acceptors target dropout_over", "dropout", "cohort")
    flags.needs("dropout_by cumulative", "dropout")
    if "tables" not in flags:
        flags.needs("dropout periods period dropout_over", "acceptors", "target")
    flags.needs("start existing visits supplies chart save_as", "acceptors", "target")
    flags.needs("mix", "visits", "supplies", "save_as")
    flags.needs(" ".join(["visits_per_session", "physician_at", *answers.RATIO_UNITS]), "visits")
    flags.needs("nurses_per_session", "staff_sessions")
    flags.needs("target_group birth_rate force", "save_as")
    if "cumulative" in flags and flags.given.get("dropout_by", "stay") != "stay":
        raise click.UsageError("--cumulative rates go by time in the program. Leave out --dropout-by.")


def _period(flags: Flags) -> Period:
    return flags.read("period", read_period) or Period()


def _rates(flags: Flags, cohorts: list[Cohort]) -> list[tuple[float, ...]]:
    """Dropout in a period: a list for each time that it was given."""
    rows = [(pooled(cohorts).rate,)] if cohorts else flags.each("dropout", partial(read_list, unit=SHARE))
    if "cumulative" in flags:
        with about("dropout"):
            return [from_cumulative(row) for row in rows]
    period = _period(flags)
    measured_over = flags.read("dropout_over", read_period) or period
    return [tuple(rescaled(rate, measured_over, period) for rate in row) for row in rows]


def _program(flags: Flags, rows: list[tuple[float, ...]], periods: int | None) -> Program:
    with about("dropout"):
        dropout: Dropout = answers.dropout_from(
            rows, "stay" if "cumulative" in flags else flags.given.get("dropout_by")
        )
    acceptors = flags.read("acceptors", partial(read_list, unit=WOMEN)) or (0.0,)
    longest = min(MOST_PERIODS, max(len(acceptors), len(rows), *map(len, rows)))
    women = partial(read_one, unit=WOMEN)
    return Program(
        acceptors,
        dropout,
        periods or (longest if longest > 1 else answers.USUAL_PERIODS),
        flags.read("existing", women) or 0.0,
        flags.read("target", women),
        _period(flags),
        flags.read("start", answers.read_start),
    )


def _service(flags: Flags) -> Service:
    mix = flags.read("mix", answers.read_mix) or {}
    ratios = {name: flags.read(name, partial(read_one, unit=unit)) for name, unit in answers.RATIO_UNITS.items()}
    return Service(
        answers.by_method(flags.read("visits", answers.read_visits) or {}, list(mix)),
        mix,
        flags.read("supplies", answers.read_supplies) or {},
        flags.read("visits_per_session", answers.read_session_sizes) or {},
        tuple(flags.each("physician_at", str.lower)) or None,
        Ratios(**{name: value for name, value in ratios.items() if value is not None}),
    )


def _caseload_parts(flags: Flags, caseload: Caseload) -> list[Report]:
    service, parts = _service(flags), [caseload_report(caseload)]
    if "chart" in flags:
        parts.append(message(caseload_chart(caseload)))
    if service.visits or service.supplies:
        parts.append(workload_report(Workload(service, caseload)))
    if path := flags.read("save_as", lambda text: with_ending(typed_path(text), [".toml"])):
        parts.append(_save_plan(flags, caseload, service, path))
    return parts


def _save_plan(flags: Flags, caseload: Caseload, service: Service, path: Path) -> Report:
    from fpplanner.analysis.starter import starter_plan
    from fpplanner.report.starter import starter_report
    from fpplanner.session.saving import save_session

    refuse_overwrite(path, "force" in flags)
    size = flags.read("target_group", partial(read_one, unit=WOMEN))
    birth_rate = flags.read("birth_rate", partial(read_one, unit=BY_KEY["population.birth_rate"].unit))
    starter = starter_plan(caseload, service, size, birth_rate)
    starter = replace(starter, session=save_session(starter.session, path, "force" in flags))
    say(f'Saved as {path}. To go on with it: fpplanner open "{path}"')
    return starter_report(starter, caseload, service)
