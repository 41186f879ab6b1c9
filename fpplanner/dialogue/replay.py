"""The dialogue as it would go with a plan's saved answers."""

from fpplanner.dialogue.input_steps import field_steps, is_short_question, ordered_fields
from fpplanner.dialogue.shape_steps import shape_steps
from fpplanner.session.describe import is_default
from fpplanner.session.session import Session


def transcript(session: Session) -> list[tuple[str, str]]:
    """Each question and its answer: those of the short dialogue, and the finer ones that the file answers."""
    steps = list(shape_steps(session))
    for item in ordered_fields(session):
        if item.input.key == "methods.kind":
            continue
        if session.raw(item) is not None or (is_short_question(session, item) and session.default(item) is not None):
            steps += field_steps(session, item, offer=False)
    return [
        (
            step.question.text,
            step.question.shown_default
            + " (default)" * bool(step.target and is_default(session, step.target.field, step.target.where)),
        )
        for step in steps
        if step.reviewed
    ]
