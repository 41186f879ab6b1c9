"""Monthly history, whatever shape it came in."""

from dataclasses import dataclass, field

SeriesKey = tuple[str, str | None, str | None]  # measure, agency, method; None where the file does not split it


@dataclass(frozen=True)
class Actuals:
    """A month that is blank in the file is absent here, as it may be zero or not reported."""

    series: dict[SeriesKey, dict[int, float]]  # by month, as in common.months
    notes: list[str] = field(default_factory=list)  # how the file was understood, and what was left out
    # The latest number of women of childbearing age, by agency; under None, for the whole file.
    target_group: dict[str | None, float] = field(default_factory=dict)
