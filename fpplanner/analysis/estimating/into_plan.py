"""A plan with a register's estimates in it, ready to forecast the months that follow."""

from dataclasses import dataclass
from pathlib import Path

from fpplanner.analysis.estimating.continuation import FEWEST
from fpplanner.analysis.estimating.records import Estimates
from fpplanner.analysis.estimating.write_counts import CountWriter
from fpplanner.analysis.estimating.write_devices import write_devices
from fpplanner.analysis.estimating.write_rates import RateWriter
from fpplanner.analysis.estimating.writer import Writer
from fpplanner.analysis.forecast import forecast
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key, month_name
from fpplanner.common.text import listing
from fpplanner.data.reading.dates import month_of_day
from fpplanner.data.register.reader import ALL
from fpplanner.session.checks import checked
from fpplanner.session.defaults import is_in_library
from fpplanner.session.edits import put_raw
from fpplanner.session.reshape import with_names, with_programs, with_start
from fpplanner.session.session import Field, Session

_CLEARLY_OVER = 1.05


@dataclass(frozen=True)
class Wishes:
    add_missing: bool = False  # agencies, methods and post-partum programs that only the records have
    keep_start: bool = False
    keep_options: bool = False  # do not switch on switching or referral


def into_plan(plan: Session, estimates: Estimates, wishes: Wishes) -> Writer:
    """The estimates must be of a register under the plan's names. The result is unchecked."""
    register = estimates.register
    months = " to ".join(
        month_key(month_of_day(day)) for day in (estimates.histories.rules.since or register.start, register.end)
    )
    writer = Writer(plan, f"estimated from {listing((Path(name).name for name in register.files), 2)}, {months}")
    new_wards = _add_missing(writer, estimates) if wishes.add_missing else []
    _mention_left_out(writer, estimates)
    _move_start(writer, estimates.caseload.next_month, wishes.keep_start)
    _choose_options(writer, estimates, wishes)
    rates, counts = RateWriter(writer, estimates), CountWriter(writer, estimates)
    if "referral" in writer.plan.options and len(counts.agencies) > 1:
        rates.referral()
    rates.continuation()
    if counts.agencies and counts.methods:
        rates.starting_spread()
    rates.checkup_return()
    rates.intervals()
    if "switching" in writer.plan.options and len(counts.methods) > 1:
        rates.switching()
    write_devices(writer, estimates)
    counts.actives()
    counts.mixes()
    counts.requests()
    counts.assume_deliveries(new_wards)
    counts.postpartum()
    counts.requests(net=True)  # now that the plan can be run
    _mention_capacity(writer)
    return writer


def _mention_capacity(writer: Writer) -> None:
    if "capacity" not in writer.plan.options:
        return
    try:
        results = forecast(checked(writer.plan), detail=False)
    except PlanError:
        return  # the caller reports what is wrong with the plan
    for agency in writer.plan.agencies:
        visits, capacity = (results.rows(name, agency)[0, 0] for name in ("demand", "capacity"))
        if visits > _CLEARLY_OVER * capacity:
            writer.notes.append(
                f"These figures make about {visits:,.0f} visits a month at {agency}, but the plan gives it a capacity "
                f"of {capacity:,.0f}, so the forecast will refuse women. Check capacity.visits."
            )


def _add_missing(writer: Writer, estimates: Estimates) -> list[str]:
    """Returns the agencies that get a post-partum program."""
    before = plan = writer.plan
    for table, names in (("methods", estimates.methods), ("agencies", estimates.agencies)):
        if new := [name for name in names if name not in (*plan.named(table), ALL)]:
            added = [*plan.named(table), *new]
            plan = (
                with_names(plan, table, added) if before.agencies else plan.put((table,), {name: {} for name in added})
            )
    for agency in plan.agencies:
        if agency not in before.agencies:
            plan = plan.put(("agencies", agency, "general"), {"requests": 0, "method_mix": {plan.methods[0]: 1}})
    wards = [estimates.agencies[a] for a in estimates.with_postpartum]
    wards = [name for name in wards if name in plan.agencies and "postpartum" not in plan.programs(name)]
    for agency in wards:
        plan = with_programs(plan, agency, ("general", "postpartum"))
    if unknown := [name for name in plan.methods if name not in before.methods and not is_in_library(plan, name)]:
        writer.notes.append(
            f"Records cannot tell how well a method works. Check the effectiveness of {listing(unknown)}."
        )
    for method in unknown:
        for entry in (BY_KEY["methods.effectiveness"], BY_KEY["methods.interval"]):
            plan = put_raw(plan, Field(entry, method), entry.suggest, "assumed")
    writer.plan = plan
    return wards


def _mention_left_out(writer: Writer, estimates: Estimates) -> None:
    plan = writer.plan
    if names := [
        *(name for name in estimates.agencies if name not in (*plan.agencies, ALL)),
        *(name for name in estimates.methods if name not in (*plan.methods, ALL)),
    ]:
        writer.notes.append(f"Not in the plan, and so left out of it: {listing(names)}. --add-missing adds them.")
    if estimates.agencies != [ALL] and (absent := [name for name in plan.agencies if name not in estimates.agencies]):
        writer.notes.append(f"The records have nothing on {listing(absent)}, whose own figures stand.")
    if (estimates.histories.visits.delivered >= 0).any() and not estimates.with_postpartum:
        writer.notes.append("The plan has no post-partum program there, so new mothers count with other patients.")


def _move_start(writer: Writer, month: int, keep: bool) -> None:
    if not keep:
        if writer.plan.text and month != writer.plan.start:
            writer.notes.append(
                f"The plan now starts in {month_name(month)}, where the records end. To keep your budget year, add "
                "--keep-start."
            )
        writer.plan = with_start(writer.plan, month)
    elif month != writer.plan.start:
        writer.notes.append(
            f"The plan starts in {month_name(writer.plan.start)}. Its patients at the start are those of the end of "
            f"{month_name(month - 1)}."
        )


def _choose_options(writer: Writer, estimates: Estimates, wishes: Wishes) -> None:
    moves, plan = estimates.moves, writer.plan
    for option, times, verb, names, own in (
        ("switching", moves.switches, "changed method", estimates.methods, plan.methods),
        ("referral", moves.transfers, "moved between agencies", estimates.agencies, plan.agencies),
    ):
        if times < FEWEST or option in plan.options or len(set(names) & set(own)) < 2:
            continue
        if wishes.keep_options:
            writer.notes.append(
                f"Women {verb} {times:,} times. To count that, add the {option} option and estimate again."
            )
        else:
            writer.switch_on(option, f"women {verb} {times:,} times")
