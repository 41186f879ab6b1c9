"""One agency may stand for many facilities, as in "close 3 of our 22" and "a nurse for each facility"."""

import re
from dataclasses import replace

from fpplanner.analysis.changes.present import first_agencies, sites_of
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

FROM_TO = "from number (to number (site|agency)|(site|agency) to number)|(site|agency) from number to number"
_SOME = re.compile(r"share (of |filler )+(site|agency)(?! people)")


class SitesUnknown(Unsure):
    """She can be asked, and the sentence then read again."""

    def __init__(self) -> None:
        super().__init__('Say how many facilities you have, as in "we have 22 facilities" or "3 of our 22".', ["sites"])


def count_of_sites(s: Sentence) -> float:
    """Raises SitesUnknown. Where the plan has several agencies, each is one unless it says otherwise."""
    counts = [sites_of(s.session, each) for each in first_agencies(s.session)]
    if counts == [None]:
        raise SitesUnknown
    return sum(each or 1 for each in counts)


def is_for_each_site(s: Sentence) -> bool:
    """Takes "at each clinic", or "for each of the 22 facilities"."""
    found = re.search("(^|if |for |at |in |to )filler of (filler )*(number )?(agency|site)", s.shape)
    is_of_all = found and (found[4] == "site" or len(first_agencies(s.session)) == 1)
    return bool(s.take("by_agency") or (is_of_all and s.says("each")))


def for_every_site(s: Sentence, count: float) -> float:
    """A count that is given "for each facility", as that of them all."""
    if not is_for_each_site(s):
        return count
    total = s.one("number", where=s.before("agency", "site"))
    sites = total.value if total else count_of_sites(s)
    s.assumed.append(f"That is {plain_number(count * sites)} in all, for {plain_number(sites)} sites.")
    return float(count * sites)


def share_of_sites(s: Sentence) -> float | None:
    """Takes "a tenth of the facilities", "2 of our 22", "from 22 to 18 facilities" or "2 facilities"."""
    if _SOME.search(s.shape):
        return float(share.value) if (share := s.one("share")) else None
    is_a_length = s.before("day")
    counts = [token for token in s.tokens if token.kind == "number" and not is_a_length(token)]
    named = (token for token in s.tokens if token.kind == "agency" and token.text.split()[0].isdecimal())
    counts += [replace(token, value=int(token.text.split()[0]), kind="name") for token in named]  # "22 facilities"
    some, of, roles = 0.0, 0.0, [token.role for token in counts]
    is_one_agency = len(first_agencies(s.session)) == 1
    if roles == ["from", "to"]:
        some, of = counts[0].value - counts[1].value, counts[0].value
    elif roles in (["", "of"], ["in", "of"], ["at", "of"]):
        some, of = counts[0].value, counts[1].value
    elif is_one_agency and roles in ([""], ["in"], ["at"]) and counts[0].kind == "number":
        if re.search("number (of (filler )?)?(site|agency)", s.shape):
            some, of = counts[0].value, count_of_sites(s)
    elif is_one_agency and roles == ["to"] and s.says("shortening"):  # reduce them to 20
        of = count_of_sites(s)
        some = of - counts[0].value
    elif is_one_agency and not counts and re.search("article (site|agency)", s.shape):
        some, of = 1, count_of_sites(s)
    if some > of:
        raise ValueError(f"That is more than the {plain_number(of)} facilities that there are.")
    if some <= 0 or some % 1:
        return None
    s.take("number", where=lambda token: any(token is each for each in counts))
    return some / of


def how_many_we_have(s: Sentence) -> Commands:
    found = re.fullmatch(r"(?:filler )*(agency )?(?:filler )+number (site|agency)(?: filler| in)*", s.shape)
    if not (found and s.says("having")) or not (found[1] or phrase_in(s.text, "where_we_are", at_start=True)):
        return None
    if not found[1] and len(first_agencies(s.session)) > 1:
        return None
    count, place = s.take("number")[0].value, s.at()
    s.take("agency")
    return [f"sites {plain_number(count)}{place}"]


def how_full(s: Sentence) -> Commands:
    """As in "our clinics are about 70% full"."""
    if not (re.fullmatch("(filler |if |site |agency |by_agency )+share filler", s.shape) and s.tokens[-1].says("full")):
        return None
    if not s.says("to_be") or phrase_in(s.text, "yes_or_no", at_start=True):
        return None
    s.take("by_agency")
    commands = [f"full {as_percent(s.take('share')[0])}{s.at()}"]
    if phrase_in(s.text, "a_supposition"):
        raise Unsure("How full they are goes in the plan itself, and is no what-if.", commands)
    return commands
