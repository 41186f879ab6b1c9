"""The dialogue as it would go with a plan's saved answers."""

from fpplanner.dialogue.figure_steps import figure_steps
from fpplanner.dialogue.input_steps import field_steps, has_own_step, is_short_question, ordered_fields
from fpplanner.dialogue.route_steps import route_steps
from fpplanner.dialogue.shape_steps import finer_shape_steps, shape_steps
from fpplanner.session.describe import is_default
from fpplanner.session.session import Session


def transcript(session: Session) -> list[tuple[str, str]]:
    """Each question and its answer: those of the short dialogue, and the finer ones that the file answers."""
    steps = list(route_steps(session, lambda plan: [])) if session.format > 1 else []
    steps += [
        *shape_steps(session),
        *finer_shape_steps(session),
        *(figure_steps(session) if session.worked_out else ()),
    ]
    for item in ordered_fields(session):
        is_asked = is_short_question(session, item) and session.default(item) is not None
        if (session.raw(item) is not None or is_asked) and not has_own_step(item):
            steps += field_steps(session, item, offer=False)
    return [
        (
            step.question.text,
            step.question.shown_default
            + (" (default)" if step.target and is_default(session, step.target.field, step.target.where) else ""),
        )
        for step in steps
        if step.reviewed
    ]
