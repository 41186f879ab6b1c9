"""Sentences that ask for a file: the brief, the full report, the workbook or the plan itself."""

import re

from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in
from fpplanner.dialogue.words import take_name
from fpplanner.session.scenarios import BASE

_WRITTEN_BY = {"toml": "save", "docx": "brief"} | dict.fromkeys(("xlsx", "csv", "json", "html", "pdf"), "export")
_TWO_FILES = re.compile("(report|brief) (filler )*and (filler |article )*workbook|workbook .*and .*(report|brief)")


def named_file(s: Sentence) -> Commands:
    """A word just before the name may be part of it, and a file that she only mentions may hold her records."""
    if not (file := s.one("file", where=lambda token: token.value in _WRITTEN_BY)):
        return None
    is_named = re.search(rf"(?:{any_of('before_a_file')}|[,:])\s*{re.escape(file.text)}", s.text, re.IGNORECASE)
    is_to_write = s.says("writing") or s.has("report", "brief", "workbook")
    if not (is_named and is_to_write) or phrase_in(s.text, "holding_records"):
        return None
    is_brief = bool(s.take("brief")) and not phrase_in(s.text, "full_report")
    if is_brief and file.value not in ("docx", "html", "pdf"):
        return None
    s.take_command("save", "forecast")
    s.one("number", where=lambda token: token.value <= 2)
    s.take("report", "workbook", "pdf", "table", "keep", "move", "start", "offer", "named", "monthly", "yearly")
    s.take(*(["budget", "order"] if file.value == "xlsx" else []), *(["measure"] if file.value != "toml" else []))
    return [f"{'brief' if is_brief else _WRITTEN_BY[file.value]} {file.text}"]


def _figures(s: Sentence) -> Commands:
    """As in "export CYP by year". The workbook has every table."""
    if not (s.tokens and s.tokens[0].says("exporting") and s.take("measure", "cost", "people", "order", "budget")):
        return None
    s.take("yearly", "quarterly", "monthly", "by_agency", "by_method")
    return ["export .xlsx"]


def report(s: Sentence) -> Commands:
    if s.take("table"):
        s.take("reader", "move", "offer", "monthly", "yearly", "report", "workbook")
        s.take_command("save", "forecast")
        return ["export .csv"]
    if not s.has("report", "brief", "workbook", "pdf"):
        return _figures(s)
    is_workbook, is_pdf = bool(s.take("workbook")), bool(s.take("pdf"))
    is_brief = (bool(s.take("brief")) and not phrase_in(s.text, "full_report")) or not (s.has("report") or is_workbook)
    s.take("report", "reader", "start", "offer", "funding", "funder", "move", "command", "measure")
    s.one("number", where=lambda token: token.value <= 2)
    about = next(
        (place for place, token in enumerate(s.tokens) if token.says("about") or token.says("on")), len(s.tokens)
    )
    readers = next((place for place, token in enumerate(s.tokens) if token.kind in ("for", "to", "because")), about)
    free = (place for place in range(readers, about) if s.tokens[place - 1].kind != "site")  # no Clinic D
    is_of_a_loss = re.search(
        "lose (filler )*(funder|funding)|funder (funding )?lose", s.shape
    )  # and not "the leaving board"
    s.taken |= {place for place in free if s.tokens[place].kind in ("unknown", *([] if is_of_a_loss else ["lose"]))}
    s.take("locality", "package", "weekday", "budget", "keep", "ways")
    if is_workbook:
        s.take("order", "quarterly", "yearly", "monthly")  # it has them all
        is_a_pair = _TWO_FILES.search(s.shape)
        return [*(["brief .docx" if is_brief else "export .html"] if is_a_pair else []), "export .xlsx"]
    if not is_brief and phrase_in(s.text, "in_word"):
        raise Unsure("The full report is a web page. The brief is a Word file.", ["export .html", "brief .docx"])
    scenario = take_name(s.text, [each for each in s.scenarios if each != BASE])[0]
    if scenario and is_brief and not is_pdf:
        s.taken |= {place for place, token in enumerate(s.tokens) if take_name(token.text, scenario.split())[0]}
        s.take("demand")  # the word "request"
        s.one("command", where=lambda token: token.value == "compare")  # and "against"
        return [f"brief {scenario}"]
    if is_pdf:
        s.assumed.append('For a PDF, open this page in a browser, print it and choose "Save as PDF".')
    return [f"brief {'.html' if is_pdf else '.docx'}" if is_brief else "export .html"]
