"""What a register shows of implants and IUDs: how many women stop in a year, and how many have a new one."""

import math
from collections.abc import Iterator

from fpplanner.analysis.estimating.continuation import FEWEST, Rate
from fpplanner.analysis.estimating.devices import DeviceUse, hazard
from fpplanner.common.text import listing


def discontinuation(use: DeviceUse, method: int, since: int | None, agency: int | None = None) -> Rate:
    """The share who stop in a year, from removals over years of use. It needs FEWEST women, and as many years."""
    women, stops, years = use.early_stops(method, agency, since)
    if not use.has_removals[method] or min(women, years) < FEWEST:
        return Rate(women)
    years *= max(use.devices[method].removed_here, 0.05)  # the removals seen are only this share of them
    going_on = math.exp(-stops / years)
    return Rate(women, 1 - going_on, going_on * math.sqrt(max(stops, 1)) / years)


def replacement(use: DeviceUse, method: int) -> Rate:
    """Of the women who came when it ran out, the share who had a new one."""
    taken = use.taken_out(method, expired=True)
    if not use.has_removals[method] or len(taken) < FEWEST:
        return Rate(len(taken))
    share = float((taken == method).mean())
    return Rate(len(taken), share, math.sqrt(max(share * (1 - share), 0.5 / len(taken)) / len(taken)))


def device_notes(use: DeviceUse) -> Iterator[str]:
    names = use.register.methods
    if seen := [names[m] for m in use.devices if use.has_removals[m]]:
        yield (
            f"Removals of {listing(seen)} at other providers are not in these records, so more women stop, and fewer "
            "have one in place, than they show."
        )
    for m, device in use.devices.items():
        if not use.has_removals[m]:
            yield (
                f"The records show no removal of {names[m]}. To count those in place, {device.discontinuation:.0%} "
                f"are taken to be removed each year, and the rest after {device.life:g} months."
            )


def device_warnings(use: DeviceUse, since: int | None) -> Iterator[str]:
    for m, device in use.devices.items():
        rate = discontinuation(use, m, since).value
        if rate is not None and hazard(min(rate, 0.999)) < 0.5 * hazard(device.discontinuation):
            yield (
                f"By these records only {rate:.1%} of {use.register.methods[m]} users stop in a year, against "
                f"{device.discontinuation:.0%} expected. If many have it removed elsewhere, set "
                f"methods.{use.register.methods[m]}.removed_here in the plan and estimate again."
            )
