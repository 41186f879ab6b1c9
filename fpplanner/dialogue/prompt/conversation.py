"""The state of a planning conversation, with its undo history and its draft."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from fpplanner.analysis.changes.present import has_a_budget
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.analysis.whatif import warnings_in_words
from fpplanner.common.errors import raise_errors
from fpplanner.common.text import listing
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.unattended import Unattended
from fpplanner.report.comparison import effect_blocks, if_funded
from fpplanner.report.document import Block, Paragraph, Report, message
from fpplanner.report.headline import limits_met
from fpplanner.session.checks import checked, plan_problems
from fpplanner.session.merging import pack
from fpplanner.session.reading import all_problems
from fpplanner.session.remarks import PURPOSE, listed
from fpplanner.session.scenarios import BASE, apply_scenario
from fpplanner.session.session import Data, Session
from fpplanner.storage.drafts import Draft


@dataclass(frozen=True)
class Asked:
    """What a follow-up such as "make it 60" revises."""

    commands: list[str]
    words: str  # hers, where they were a sentence


@dataclass(frozen=True)
class Position:
    plan: Session  # with its scenarios; this is what is saved
    scenario: str
    working: Session  # that scenario, with the changes not yet kept
    action: str = ""  # what led here, for undo and redo
    asked: Asked | None = None  # where one line at the prompt did
    notes: tuple[str, ...] = ()  # what was said of that change
    is_good: bool = False  # it was meant to add care
    replaced: tuple["Position", ...] = ()  # the steps that it took the place of, which undo brings back

    @property
    def has_changes(self) -> bool:
        return _without_scenarios(self.working) != _without_scenarios(apply_scenario(self.plan, self.scenario))

    def in_words(self, before: "Position") -> str:
        """The step that led here, as the brief has it, or else as it was typed."""
        known = listed(before.working, PURPOSE)
        return listing(each for each in listed(self.working, PURPOSE) if each not in known) or self.action


def _without_scenarios(session: Session) -> Data:
    return {key: value for key, value in session.data.items() if key != "scenarios"}


@dataclass
class Conversation:
    asker: Asker
    file: Session  # as last read or saved
    now: Position
    draft: Draft
    undone: list[Position] = field(default_factory=list)
    history: list[Position] = field(default_factory=list)
    # Analyses for `export` to include, each with the data that it was made from.
    findings: dict[str, tuple[Data, Report]] = field(default_factory=dict)
    answers: dict[tuple[str, str], Any] = field(default_factory=dict)  # of this line, by the question and its default
    was_asked_how_full: bool = False
    finished: bool = False
    may_save: bool = True  # the plan's file, and its draft
    _results: Results | None = None
    _outline: Results | None = None

    @classmethod
    def on(cls, asker: Asker, session: Session) -> "Conversation":
        return cls(asker, session, Position(session, BASE, session), draft_for(session))

    @property
    def session(self) -> Session:
        return self.now.working

    @property
    def results(self) -> Results:
        if self._results is None or self._results.session is not self.session:
            self._results = forecast(self.session)
        return self._results

    @property
    def outline(self) -> Results:
        """The main measures alone, which is all that the effect of a change needs."""
        known = (each for each in (self._results, self._outline) if each and each.session is self.session)
        self._outline = next(known, None) or forecast(self.session, detail=False)
        return self._outline

    @property
    def somebody_is_there(self) -> bool:
        """Whether a question would be answered by a person, and not by a script's next command."""
        if isinstance(self.asker, Unattended):
            return False
        return self.asker.interactive or bool(sys.stdin and sys.stdin.isatty())

    @property
    def is_a_script(self) -> bool:
        """Its lines keep the meaning that they have as commands, even where a person would mean a sentence."""
        return not (self.somebody_is_there or isinstance(self.asker, Unattended))

    @property
    def saved(self) -> bool:
        return self.now.plan.data == self.file.data and not self.now.has_changes

    def move(self, position: Position) -> None:
        """Go to a new position, which undo can take back."""
        self.history.append(self.now)
        self.undone.clear()
        self.go(replace(position, asked=None, replaced=()))

    def step_back(self) -> None:
        self.undone.append(self.now)
        self.history += self.now.replaced
        self.go(self.history.pop())

    def step_forward(self) -> None:
        self.history.append(self.now)
        del self.history[len(self.history) - len(self.undone[-1].replaced) :]
        self.go(self.undone.pop())

    def go(self, position: Position) -> None:
        self.now = position
        self.keep_draft()

    def was_asked(self, commands: list[str], words: str = "") -> None:
        """Note what made the last change. A single command may have noted itself already, with its answers."""
        known = self.now.asked.commands if self.now.asked and len(commands) == 1 else commands
        self.now = replace(self.now, asked=Asked(known, words))

    def change(
        self, changed: Session, action: str, *said: Block | str, is_good: bool = False, known: Results | None = None
    ) -> Report:
        """Make `changed` the working plan if it is sound, and report what that does.

        `known` is its outline, where only its remarks have changed since that was worked out.
        """
        changed = replace(changed, name="", text="")  # its problems are not at any line of a file
        before, sound = self.outline, checked(changed)
        after = Results(sound, known.run) if known else forecast(sound, detail=False)
        warnings = [Paragraph(f"Warning: {each}", "warning") for each in warnings_in_words(self.session, changed)]
        said = (*(() if self.now.has_changes else self.which_scenario()), *said)
        notes = tuple(each for each in said if isinstance(each, str))
        self.move(replace(self.now, working=after.session, action=action, notes=notes, is_good=is_good))
        self._outline = after
        return message(
            *said, *warnings, *if_funded(before, after, is_good), *effect_blocks(before, after), *limits_met(after)
        )

    def as_budgeted(self, changed: Session) -> Session:
        """With no limit set, her budget is what the plan cost before the changes in hand."""
        if has_a_budget(changed) or not self.now.has_changes:
            return changed
        kept = apply_scenario(self.now.plan, self.now.scenario)
        return kept if "costs" in kept.options and not has_a_budget(kept) else changed

    def which_scenario(self) -> list[Paragraph]:
        """She may have forgotten that the one she kept last is still in force."""
        text = f'This builds on the scenario {self.now.scenario}. For the plan itself, type "use {BASE}" first.'
        return [] if self.now.scenario == BASE else [Paragraph(text, "note")]

    def learn(self, with_facts: Callable[[Session], Session], action: str = "") -> None:
        """Put facts in the plan itself, and in the what-if in hand, as they are no part of a scenario.

        With no `action` it is no step, so undo still takes back her last change.
        """

        def with_them(old: Position) -> Position:
            plan = with_facts(old.plan)
            working = with_facts(old.working) if old.has_changes else apply_scenario(plan, old.scenario)
            return replace(old, plan=plan, working=working, replaced=tuple(map(with_them, old.replaced)))

        new = with_them(replace(self.now, replaced=()) if action else self.now)
        raise_errors(all_problems(replace(new.plan, name="", text="")))
        new = replace(new, working=checked(new.working)) if new.has_changes else new
        if action:
            self.move(Position(new.plan, new.scenario, new.working, action))
        else:
            self.history, self.undone = list(map(with_them, self.history)), list(map(with_them, self.undone))
            self.go(new)

    def as_one_step(self, steps: int, before: Results, action: str) -> Report:
        """Join the changes made since the history had so many steps, and report them together."""
        made = [*self.history[steps + 1 :], self.now]
        notes = dict.fromkeys(note for each in made for note in each.notes)
        # What a limit holds back is the good that she did last, and not the loss that came before it.
        loss, is_good = next((each for each in reversed(made) if not each.is_good), None), made[-1].is_good
        had = forecast(loss.working, detail=False) if loss and is_good else before
        del self.history[steps + 1 :]
        self.go(replace(self.now, action=action))
        after = self.outline
        return message(*notes, *if_funded(had, after, is_good), *effect_blocks(before, after), *limits_met(after))

    def remember(self, name: str, report: Report) -> Report:
        """Keep an analysis of the working plan for the next report."""
        self.findings[name] = _without_scenarios(self.session), report
        return report

    def current_findings(self) -> list[Report]:
        return [report for data, report in self.findings.values() if data == _without_scenarios(self.session)]

    def keep_draft(self, unfinished: Session | None = None) -> None:
        """`unfinished` is the working plan part-way through some questions; it is kept once it is sound."""
        now = self.now
        if not self.may_save:
            return
        if unfinished is not None and all(problem.warning for problem in plan_problems(unfinished)):
            now = replace(now, working=unfinished)
        elif self.saved:
            self.draft.discard()
            return
        self.draft.write(file=pack(self.file), plan=pack(now.plan), scenario=now.scenario, working=pack(now.working))


def draft_for(session: Session) -> Draft:
    return Draft.new("changes", str(session.path.resolve()) if session.path else session.name)
