"""A register's implants and IUDs, as a plan's inputs. Checkups are never written: they do not decide protection."""

import math
from typing import Any

from fpplanner.analysis.estimating.continuation import FEWEST, Rate
from fpplanner.analysis.estimating.device_rates import discontinuation, replacement
from fpplanner.analysis.estimating.devices import DeviceUse
from fpplanner.analysis.estimating.records import Estimates
from fpplanner.analysis.estimating.writer import Writer, rounded
from fpplanner.common.text import counted, listing

_UNLIKE = 2.5  # standard errors from the other agencies, for a rate of an agency's own
_MOST = 0.999


def write_devices(writer: Writer, estimates: Estimates) -> None:
    use, plan = estimates.histories.device_use, writer.plan
    for m in use.devices if use else ():
        name = estimates.methods[m]
        if use is None or name not in plan.devices:
            continue
        unchanged = [f"its life ({writer.value('methods.life', name):g} months)"]
        stopping = discontinuation(use, m, estimates.histories.rules.since)
        if stopping.value is None:
            why = "too few women or years" if use.has_removals[m] else "no removals"
            unchanged.append(f"discontinuation ({writer.value('methods.discontinuation', name):.0%} a year; {why})")
        else:
            shares = _by_agency(writer, estimates, use, m, stopping)
            writer.put("methods.discontinuation", name, shares, remark="removals elsewhere are unseen")
            if not isinstance(shares, dict):
                writer.put_error("methods.discontinuation", name, stopping.error or 0)
        if (renewing := replacement(use, m)).value is None:
            unchanged.append(f"replacement ({writer.value('methods.replacement', name):.0%})")
        else:
            writer.put("methods.replacement", name, rounded(renewing.value))
        unchanged.append(f"the share removed here ({writer.value('methods.removed_here', name):.0%})")
        writer.notes.append(
            f"For {name}, the records cannot give these, which stay as they were: {listing(unchanged)}."
        )
        if use.checkups[m] >= FEWEST and "interval" not in plan.given_for(name):
            writer.notes.append(
                f"The records have {counted(int(use.checkups[m]), 'checkup')} for {name}, and the plan books none. "
                f"To count such visits, set methods.{name}.interval."
            )
        if "switching" in plan.options:
            _switching(writer, estimates, use, m)


def _by_agency(writer: Writer, estimates: Estimates, use: DeviceUse, method: int, overall: Rate) -> Any:
    """One share, or one for each agency if any is clearly unlike the rest."""
    shared, since = rounded(min(overall.value or 0, _MOST)), estimates.histories.rules.since
    own = {
        name: discontinuation(use, method, since, a)
        for a, name in enumerate(estimates.agencies)
        if name in writer.plan.agencies
    }
    shares = {name: rate.value for name, rate in own.items() if rate.value is not None}
    unlike = any(
        abs(share - shared) > _UNLIKE * math.sqrt(abs((own[name].error or 0) ** 2 - (overall.error or 0) ** 2)) + 0.005
        for name, share in shares.items()
    )
    if not unlike:
        return shared
    return {name: rounded(min(shares.get(name, shared), _MOST)) for name in writer.plan.agencies}


def _switching(writer: Writer, estimates: Estimates, use: DeviceUse, method: int) -> None:
    """Of the women who have it out and no new one, the shares who take each other method there and then."""
    taken = use.taken_out(method)
    taken = taken[taken != method]
    if len(taken) < FEWEST or not use.has_removals[method]:
        return
    shares = {
        name: math.floor((taken == m).mean() * 1000) / 1000
        for m, name in enumerate(estimates.methods)
        if m != method and name in writer.plan.methods
    }
    for agency in writer.plan.agencies if shares else ():
        writer.put("switching", agency, shares, {"method": estimates.methods[method]})
