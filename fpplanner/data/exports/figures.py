"""A figure made from headings, with whatever doubt there is about it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fpplanner.data.exports.grid import Column
from fpplanner.data.exports.numbers import Array, added, known, only
from fpplanner.data.reading.options import NONE, TableOptions, Unclear


@dataclass(frozen=True)
class Term:
    column: Column
    values: Array  # what is counted of it; NaN elsewhere


@dataclass(frozen=True)
class Figure:
    """The sum of its terms, which never share a woman. A doubt is raised only if the figure comes to be used."""

    terms: tuple[Term, ...]
    doubt: Unclear | None = None
    partial: tuple[Column, ...] = ()  # these are for some of the women only, and no heading has the rest

    @classmethod
    def of(cls, column: Column) -> "Figure":
        return cls((Term(column, column.values),))

    @classmethod
    def joined(cls, parts: Iterable["Figure"]) -> "Figure":
        figures = list(parts)
        return cls(
            tuple(term for figure in figures for term in figure.terms),
            next((figure.doubt for figure in figures if figure.doubt), None),
            tuple(column for figure in figures for column in figure.partial),
        )

    @cached_property
    def total(self) -> Array:
        return added(term.values for term in self.terms)

    @property
    def columns(self) -> list[Column]:
        return list(dict.fromkeys(term.column for term in self.terms))

    def only(self, where: Array) -> "Figure":
        terms = [Term(term.column, only(term.values, where)) for term in self.terms]
        return replace(self, terms=tuple(term for term in terms if known(term.values).any()))

    def or_else(self, other: "Figure") -> "Figure":
        """With the other figure in the reports that lack this one, if it is sure and complete."""
        return self if other.doubt or other.partial else Figure.joined([self, other.only(~known(self.total))])


def restated(counted: Sequence[Column] = (), without: Sequence[Column] = ()) -> TableOptions:
    """What a user would say to have these headings added up, and those left out."""
    series = {
        column.name: replace(column.meaning, measure=column.meaning.measure or "visits").statement()
        for column in counted
    }
    return TableOptions(series=series | {column.name: NONE for column in without})
