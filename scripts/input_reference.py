"""Writes docs/reference/inputs.md from the catalog and the list of measures. A test checks that it is current."""

from itertools import groupby
from pathlib import Path

from fpplanner.analysis.measures import MEASURES
from fpplanner.catalog import BY_KEY, INPUTS
from fpplanner.catalog.input import AXIS_WORDS
from fpplanner.catalog.library import LIBRARY
from fpplanner.session.scalars import show_scalar
from fpplanner.session.toml_text import spell

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference" / "inputs.md"
OPENING = """\
# Inputs and measures

`scripts/input_reference.py` writes this page from the catalog; do not edit it by hand. NAME stands for the name of
an agency, method or service. [The session file](session-file.md) shows how a value is split. A value outside the
possible range is an error, and one outside the usual range gets a warning.
"""
LIBRARY_TEXT = """\
## The method library

A method with one of these names or brands needs no other input, in any case or spacing. Another method can borrow
one's figures with `kind`. Plans of format 1 keep [their own defaults](session-file.md#format-1).

- **Failure** is the share of typical users who conceive in a year. For the pill, injectables, implants, the copper IUD
  and the male condom it is the median of DHS surveys in 43 countries (Guttmacher Institute, 2016). The others are from
  the United States table of *Contraceptive Technology*, but for LAM and standard days, which are assumed.
- **Discontinuation** is the share who stop in a year. For devices it is Track20's planning default, which gives back
  USAID's CYP factors. For the pill, injectables and the male condom it is the median of DHS surveys since 2015.
  Self-injection has the injectable's continuation times 1.27 (Kennedy and others, 2019). The rest are the US table's.
- **Return rates** follow from discontinuation. Women are assumed to stop 1.4 times as fast as the year's average in
  their first three months, and 0.8 times as fast from the seventh on. They follow the method, so one clinic among
  many keeps fewer.
- **Intervals** put 15% of visits in the month before the usual one and 15% in the month after (assumed). Without that,
  the rush after a stock-out would come back every three months for years.
- **CYP factors** are USAID's of 2022 (*Global Health: Science and Practice* 12(2)). LAM and standard days have one
  visit, which protects for as long as USAID credits.
"""


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(str(cell).replace('|', '/') for cell in line)} |\n" for line in lines)


def default_text(entry):
    if entry.source == "method library":
        return "the library's, or " + (
            f"`{spell(entry.default)}`" if entry.default is not None else "required" if entry.required else "not set"
        )
    if entry.fallback:
        return " or ".join(f"`{key}`" for key in entry.fallback) + ", or required"
    if entry.default is None:
        return (
            f"required, unless `{entry.instead_of}` is given"
            if entry.instead_of
            else "required" * entry.required or "not set"
        )
    return f"`{spell(entry.default)}` ({entry.source})"


def describe(entry):
    facts = [f"Unit: {entry.unit.name}", f"Default: {default_text(entry)}"]
    if entry.is_numeric:
        for word, (low, high) in (("Possible", (entry.unit.low, entry.unit.high)), ("Usual", entry.plausible)):
            if high < 1e10:
                facts.append(f"{word}: {show_scalar(low, entry)} to {show_scalar(high, entry)}")
    facts += [f"Split by: {', '.join(AXIS_WORDS[axis] for axis in entry.axes)}"] * bool(entry.axes)
    facts += [f"Urban's symbol: {entry.symbol}"] * bool(entry.symbol)
    return f"- **`{entry.parts[-1]}`**: {entry.label}. {entry.help}  \n  {'. '.join(facts)}.\n"


def page():
    order = list(dict.fromkeys(entry.parts[:-1] for entry in INPUTS))
    text = OPENING
    for parts, group in groupby(
        sorted(INPUTS, key=lambda each: order.index(each.parts[:-1])), lambda each: each.parts[:-1]
    ):
        entries = list(group)
        options = {entry.option for entry in entries}
        needs = f"Needs the option `{entries[0].option}`.\n\n" if len(options) == 1 and entries[0].option else ""
        text += f"\n## `[{'.'.join(parts).replace('*', 'NAME')}]`\n\n{needs}{''.join(map(describe, entries))}"
    keys = ["methods.life", "methods.failure", "methods.discontinuation", "methods.unit", "methods.usaid_cyp"]
    rows = [
        [
            f"{method.label}: " + ", ".join(f"`{each}`" for each in (name, *method.names, *method.brands)),
            method.values.get("methods.interval", ""),
            *(show_scalar(method.values[key], BY_KEY[key]) if key in method.values else "" for key in keys),
        ]
        for name, method in LIBRARY.items()
    ]
    header = ["Method and its names", "Interval", "Life", "Failure", "Discontinuation", "Unit", "USAID CYP a unit"]
    text += f"\n{LIBRARY_TEXT}\n{table(header, rows)}"
    yearly = {"stock": "the last month", "flow": "the sum", "ratio": "the ratio of the sums"}
    rows = [[f"`{m.name}`", f"{m.label}. {m.help}", yearly[m.kind], ", ".join(m.options)] for m in MEASURES.values()]
    text += "\n## Measures\n\nEach medical service adds a measure called `service:NAME`.\n\n"
    return text + table(["Name", "Meaning", "A year shows", "Needs"], rows)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
