"""What she should check before she hands a brief in. It is shown to her, and is not on the page."""

from fpplanner.analysis.request import BOUGHT, Request, whole
from fpplanner.common.numbers import about
from fpplanner.common.text import listing
from fpplanner.report.headline import unaffordable
from fpplanner.report.reality import cautions

_MOST_OF_IT = 0.8
_IN_VAIN = "The clinics have room for these women without the added staff or hours. Say why those are needed."


def _credits_growth(request: Request) -> str:
    """Growth comes whether or not the request is granted."""
    if request.kind != "more" or request.gain("target_group") < 0.001 * whole(request.refused, "target_group"):
        return ""
    return (
        "It counts the growth of the population as something that the money buys. Keep the growth first, as a "
        "scenario of its own or with keep base, and then make the change that you ask for."
    )


def _argues_against_it(request: Request) -> str:
    """She may have meant the scenario as her proposal."""
    plan, changed = request.sides
    if request.kind != "cut" or {*changed.agencies, *changed.methods} <= {*plan.agencies, *plan.methods}:
        return ""
    return "Even with what it adds, this scenario gives less care than the plan. So the page asks to keep the plan."


def _blames_the_cut(request: Request) -> str:
    if (alone := request.lost_by_the_cut_alone) is None or alone > _MOST_OF_IT * request.gain(BOUGHT[-1]):
        return ""
    more = f"about {about(round(alone), 2)} more pregnancies" if alone >= 1 else "no loss of care"
    return (
        f"Much of this loss comes from {listing(request.beside_the_cut, 3)}. Taken by fewer staff or hours alone, the "
        f"cut would mean {more}. To write up one change, keep the cut as a scenario, and set the brief against that."
    )


def to_check(request: Request, unspent: str) -> list[str]:
    own = (
        _credits_growth(request),
        _argues_against_it(request),
        _IN_VAIN * request.hires_in_vain,
        _blames_the_cut(request),
    )
    return list(filter(None, (unaffordable(request.granted), *own, unspent, *cautions(request.granted))))
