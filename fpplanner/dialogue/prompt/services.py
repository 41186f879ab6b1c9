"""Decisions that bring in women, or keep them: workers, self-injection, new mothers, mobile days and radio."""

from fpplanner.analysis.changes.methods import of_family, with_self_injection
from fpplanner.analysis.changes.patients import RADIO_MONTHS, Outlet, new_patients_for, with_new_patients, with_outlet
from fpplanner.analysis.changes.present import Months, at, first_agencies, has_a_budget
from fpplanner.analysis.changes.resources import with_fixed_costs
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.common.text import counted
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.forms import Form, read_count, read_share
from fpplanner.dialogue.prompt.registry import command
from fpplanner.report.document import Report
from fpplanner.session.edits import values_at

_NO_EFFECT_KNOWN = "assumed: studies give no single figure"
_ANYWAY = "What share of the {} clients would have come to a clinic anyway?"
_WORKERS_COST = 0.5  # of a clinic's visit
_SELF_INJECTING = 0.16 * 0.4  # those who move to DMPA-SC, and the most of them who inject it themselves
_DMPA_SC_PRICE = 1 / 0.72  # of DMPA-IM's, at donors' prices of 2015


def _when_it_ends(months: Months, anyway: float) -> list[str]:
    said = f"When it ends, {anyway:.0%} of its clients go on at a clinic. The rest count as refused when they are due."
    return [] if months["until"] is None else [said]


def _frees_room(form: Form, anyway: float) -> list[str]:
    plan = form.conversation.outline
    has_a_limit = has_a_budget(plan.session) or any(plan.first_full_month(each) for each in plan.session.agencies)
    is_short = anyway and has_a_limit and (plan.whole_run("refused") or 0) >= 1
    return ["Women are being refused, so each who leaves a clinic for them makes room for another."] if is_short else []


def _some(count: float) -> float:
    if count <= 0:
        raise PlanError("Give a number above zero.")
    return count


@command("workers", "Add community workers who give methods", "workers 40 giving injectable", is_form=True)
def workers(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_count, "giving each anyway cost setup at from through")
    count = _some(form.count("", "How many community workers?", 10))
    methods = form.typed.get("giving") or of_family(form.session, "injectable", "pill", "condom")
    if not methods:
        raise PlanError('Say which methods they give, as in "workers 40 giving pill".')
    each = _some(form.count("each", "How many new clients does a worker start in a month?", 3, _NO_EFFECT_KNOWN))
    anyway = form.share("anyway", _ANYWAY.format("workers'"), 0.4)
    now, months = form.present()
    # A worker is paid the same whatever she gives, and whatever has been tried since.
    same, usual_methods = form.as_planned(now), of_family(conversation.now.plan, "injectable", "pill", "condom")
    visits, new = (sum(same.of(name, method=m) for m in usual_methods) for name in ("visits", "new_patients"))
    usual = _WORKERS_COST * same.visit_cost * form.pay_since(same) * each * max(visits / (new or 1), 1)
    pay = form.money("cost", "What does a worker cost in a month, with supervision?", usual, by_month=True)
    outlet = Outlet(
        "community workers", now.new_by_method(count * each, methods), anyway, count * pay, 0, form.typed.get("at")
    )
    walk_ins = {method: now.of("new_from_requests", outlet.near, method) for method in outlet.new}
    drawn = sum(min(anyway * women, walk_ins[method]) for method, women in outlet.new.items())
    said = (
        f"They start {count * each:,.0f} women a month on {form.named(methods)}, of whom "
        f"{count * each - drawn:,.0f} are new to the program. Their clients return as a clinic's do."
    )
    if drawn < anyway * count * each - 0.5:
        said += f" Only {drawn:,.0f} can have come anyway, as no more walk in for that now."
    if pay:
        said += (
            f" The workers cost {form.shown(12 * count * pay)} a year. The cost below is net of clinic visits saved."
        )
    changed = with_outlet(now, outlet, months, f"{count:,.0f} workers")
    changed = form.with_set_up(changed, now, changed.agencies[-1], "the workers", 2 * count * pay, "two months' cost")
    return form.done(
        "workers",
        f"{count:,.0f} community workers",
        changed,
        said,
        *_frees_room(form, anyway),
        *_when_it_ends(months, anyway),
    )


def _how_often(days: float) -> str:
    """As she would say it: 8.67 days a month are two a week."""
    for weeks, period in ((1, "a week"), (2, "every two weeks")):
        count = days * weeks * 12 / 52
        if days % 1 and round(count) and abs(count - round(count)) < 0.005 * count:
            return f"{counted(round(count), 'mobile outreach day')} {period}"
    return f"{days:g} mobile outreach day{'s' * (days != 1)} a month"


@command("mobile", "Add mobile outreach days", "mobile 4 each 25", is_form=True)
def mobile(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_count, "giving each anyway cost at from through")
    days = _some(form.count("", "How many outreach days a month?", 4))
    usual = 4 if form.session.country and form.session.country.is_high_income else 15
    each = _some(form.count("each", "How many new clients does an outreach day bring?", usual, _NO_EFFECT_KNOWN))
    anyway = form.share("anyway", _ANYWAY.format("outreach"), 0.4)
    now, months = form.present()
    same = form.as_planned(now)
    visits = each * max(same.of("visits") / (same.of("new_patients") or 1), 1)
    text = "What does an outreach day cost, with staff and transport?"
    cost = form.money("cost", text, visits * same.visit_cost * form.pay_since(same))
    new = now.new_by_method(days * each, form.typed.get("giving", form.session.methods))
    said = f"They start {days * each:,.0f} women a month, who choose and return as a clinic's patients do."
    outlet = Outlet("mobile outreach", new, anyway, days * cost, 0, form.typed.get("at"))
    return form.done(
        "mobile",
        _how_often(days),
        with_outlet(now, outlet, months, f"{days:g} days a month"),
        said,
        *_frees_room(form, anyway),
        *_when_it_ends(months, anyway),
    )


@command("self-injection", "Offer self-injection", "self-injection 20% from 2027-07", is_form=True)
def self_injection(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_share, "effect price setup at from through")
    injectables = [m for m in of_family(form.session, "injectable") if m != form.session.method_named("self injection")]
    if not injectables:
        raise PlanError('The plan has no injectable to move from. Try "offer self_injection".')
    share = form.share(
        "", "What share of injectable users take up self-injection?", _SELF_INJECTING, "Track20's assumption"
    )
    ratio = form.change(
        "effect",
        "What percent more women go on for a year if they inject themselves?",
        "+27%",
        "Kennedy 2019: +16% to +39%",
    )
    now, months = form.present()
    injectable = max(injectables, key=lambda method: now.of("actives", method=method))
    usual = _DMPA_SC_PRICE * values_at(form.session, at("methods.unit_cost", injectable))[0]
    price = form.money(
        "price", "What does a dose for self-injection cost?", usual, "in the proportion of donors' prices"
    )
    said = "Each visit gives a dose and two to take home, so she comes less often."
    if months["until"] is not None:
        said += " After the last month nobody more takes it up, and those who have go on."
    changed = with_self_injection(form.session, injectable, share, ratio, price, form.typed.get("at"), months)
    teaching = share * now.of("actives", form.typed.get("at"), injectable) * now.visit_cost / 2
    changed = form.with_set_up(
        changed,
        now,
        form.typed.get("at"),
        "self-injection",
        teaching,
        "half a visit to teach each present user who takes it up",
    )
    return form.done("self-injection", "self-injection", changed, said)


@command("postpartum", "Add a post-partum package", "postpartum 300 from 2027-07", is_form=True)
def postpartum(conversation: Conversation, text: str) -> Report:
    is_a_share = text.partition(" ")[0].endswith("%")
    form = Form(conversation, text, read_share if is_a_share else read_count, "using effect cost at from through")
    if not is_a_share and 0 < form.typed.get("", 0) < 1:
        raise PlanError(f"That is less than one mother a month. For a share of births, write {form.typed['']:.0%}.")
    agency, (now, months) = form.agency(first_agencies(form.session)), form.present()
    births = now.of("births") * now.shares().get(agency or "", 1)
    if is_a_share:
        form.typed[""] = tidy(form.typed[""] * births, 3)
    mothers = form.count(
        "", "How many new mothers a month will the package reach?", births / 2, "assumed: half of the births"
    )
    using = form.share("using", "What share of new mothers now use a method a year later?", 0.3)
    source = "a trial in Burkina Faso: +30% to +147%. One in DR Congo was not conclusive"
    ratio = form.change(
        "effect", "By how much does the package raise their use? +50% would make 30% into 45%.", "+79%", source
    )
    cost = form.money("cost", "What does the package cost for each mother?", now.visit_cost / 2)
    women = mothers * (min(1, using * ratio) - using)
    new = now.new_by_method(women, form.session.methods)
    changed = with_new_patients(form.session, now, new, months, "with a post-partum package", agency)
    said = (
        f"It reaches {mothers:,.0f} mothers a month, and brings {women:,.0f} more new patients, who choose and return "
        "as others do."
    )
    changed = with_fixed_costs(changed, now, mothers * cost, agency, months, "costs.package")
    return form.done("postpartum", "a post-partum package", changed, said)


@command("radio", "Add a radio campaign", "radio 50,000 gain 3%", is_form=True)
def radio(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_count, "gain from through")
    now, months = form.present()
    size, source = now.of("target_group"), "Glennerster 2021: 5.9% in one trial, in rural Burkina Faso"
    # Less money than a whole campaign takes buys less of its effect.
    whole = 0.059 * size * now.visit_cost / 12
    usual = 0.059 * min(1, form.typed.get("", whole) / whole) if whole else 0.059
    source += ". Less money buys less of that" if usual < 0.059 else ""
    gain = form.share(
        "gain", "What share of the target group does radio add as users in 2.5 years?", tidy(usual, 2), source
    )
    cost = form.money("", "What does radio cost in a month?", whole * gain / 0.059, by_month=True)
    women = new_patients_for(now, gain * size)
    changed = with_new_patients(form.session, now, now.new_by_method(women, form.session.methods), months, "with radio")
    said = f"That takes {women:,.0f} more new patients a month. Where use is already common, expect fewer."
    if (length := (months["until"] or form.session.months.stop) - months["since"]) < RADIO_MONTHS:
        said += f" Its whole gain needs {RADIO_MONTHS} months on the air, and here it has {length}."
    changed = with_fixed_costs(changed, now, cost, None, months, "costs.promotion")
    return form.done("radio", "a radio campaign", changed, said)
