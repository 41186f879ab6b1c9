"""Commands that keep, switch and compare scenarios."""

from dataclasses import replace

from fpplanner.analysis.forecast import forecast
from fpplanner.common.errors import PlanError, did_you_mean, raise_errors
from fpplanner.dialogue.prompt.conversation import Conversation, Position
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.words import take_name
from fpplanner.report.comparison import comparison_report, effect_table
from fpplanner.report.document import Report, message
from fpplanner.session.reading import all_problems
from fpplanner.session.scenarios import BASE, apply_scenario, with_scenario

_NEW = "(new)"


def _names(conversation: Conversation) -> list[str]:
    return list(dict.fromkeys([BASE, *conversation.now.plan.named("scenarios")]))


def ask_where_to_keep(conversation: Conversation) -> str:
    scenario = conversation.now.scenario
    choices = {_NEW: "As a new scenario, leaving the plan itself as it is"}
    choices |= {scenario: f"In the scenario {scenario}"} if scenario != BASE else {}
    name = conversation.asker.pick("How should your changes be kept?", choices | {BASE: "In the plan itself"})
    if name != _NEW:
        return name
    question = Question(
        "What should the scenario be called?",
        "A few words, such as: more outreach.",
        default=f"scenario {len(_names(conversation))}",
    )
    return str(conversation.asker.ask(question))


@command("keep", "Keep the changes as a scenario", "keep more outreach", "keep base", completes="scenarios")
def keep(conversation: Conversation, text: str) -> Report:
    now = conversation.now
    if not now.has_changes and not text:
        raise PlanError("There are no changes to keep.")
    name = text.strip('"') or ask_where_to_keep(conversation)
    if name == BASE:
        plan = now.working.put(("scenarios",), now.plan.data.get("scenarios"))
        advice = "These changes would break a scenario. Keep them as a new one, or forget that one first."
        raise_errors(all_problems(replace(plan, text="", name="")), advice)
    else:
        if (
            name in _names(conversation)
            and name != now.scenario
            and not conversation.asker.confirm(f"Replace the scenario {name}?", default=False)
        ):
            return message("Nothing was kept.")
        plan = with_scenario(now.plan, name, now.working)
    conversation.move(Position(plan, name, apply_scenario(plan, name), f"keep {name}"))
    kept = "The plan itself now has these changes." if name == BASE else f"Kept as the scenario {name}."
    if not now.has_changes and name != now.scenario:
        kept += " You had no changes in hand, so it is only a copy."
    if now.scenario not in (BASE, name):
        kept += f" It includes the scenario {now.scenario}."
    return Report(
        "",
        message(kept).blocks,
        hint="Type save to write it to the file."
        + (f' "use {BASE}" goes back to the plan itself.' if name != BASE else ""),
    )


def _chosen(conversation: Conversation, text: str, names: list[str]) -> str:
    if not names:
        raise PlanError('There are no scenarios yet. Change something, then type "keep NAME".')
    name = text.strip('"') or conversation.asker.pick("Which scenario?", {each: each for each in names})
    if name not in names:
        raise PlanError(f'There is no scenario "{name}". {did_you_mean(name, names)}')
    return name


@command("use", "Switch to a scenario, or back to the plan", "use more outreach", "use base", completes="scenarios")
def use(conversation: Conversation, text: str) -> Report:
    name, now, before = _chosen(conversation, text, _names(conversation)), conversation.now, conversation.results
    if now.has_changes and conversation.asker.confirm("Keep your changes first?", default=True):
        keep(conversation, "")
    conversation.move(Position(conversation.now.plan, name, apply_scenario(conversation.now.plan, name), f"use {name}"))
    here = "the plan itself" if name == BASE else f"the scenario {name}"
    return message(f'Now on {here}. "Before" is what you had in hand.', effect_table(before, conversation.results))


@command("compare", "Compare scenarios side by side", "compare", "compare base more outreach", completes="scenarios")
def compare(conversation: Conversation, text: str) -> Report:
    found, rest = [], text
    while (taken := take_name(rest, _names(conversation)))[0] is not None:
        found.append(taken[0])
        rest = taken[1]
    if left := " ".join(
        word for word in rest.replace(",", " ").replace('"', " ").split() if word not in ("and", "with", "to")
    ):
        raise PlanError(f'There is no scenario "{left}". {did_you_mean(left, _names(conversation))}')
    found.sort(key=lambda name: text.lower().find(name.lower()))
    names = found if len(found) > 1 else list(dict.fromkeys([BASE, *(found or _names(conversation))]))
    named = [(name, forecast(apply_scenario(conversation.now.plan, name))) for name in names]
    if conversation.now.has_changes and len(found) < 2:
        named.append(("with changes", conversation.results))
    if len(named) < 2:
        raise PlanError("There is nothing to compare yet. Change something first, with set.")
    return comparison_report("", named)


@command("forget", "Delete a scenario", "forget more outreach", completes="scenarios")
def forget(conversation: Conversation, text: str) -> Report:
    name, now = _chosen(conversation, text, list(conversation.now.plan.named("scenarios"))), conversation.now
    plan = now.plan.put(("scenarios", name) if len(now.plan.named("scenarios")) > 1 else ("scenarios",), None)
    if name == now.scenario:
        now = Position(plan, BASE, now.working if now.has_changes else plan)
    conversation.move(replace(now, plan=plan, action=f"forget {name}"))
    return message(f"Deleted the scenario {name}. Undo brings it back.")
