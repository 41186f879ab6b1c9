"""The words of headings and cells, in English, French, Spanish, Portuguese and Swahili.

A text is read by taking out what is understood. Whatever is then left was not, and the text is not trusted.
"""

import re

from fpplanner.data.reading.words import words

NEW = (
    r"new(ly)?|nouveaux?|nouvel(le)?s?|nuev[oa]s?|nov[oa]s?|([i1] ?st|first)( time| visits?)?|initial|initiations?"
    r"|primera( vez)?|primeira( vez)?|premiere( fois)?|wapya|mpya|admissions?|starters?"
)
ACCEPTORS = r"accept[oe]rs?|acceptant(e?s)?|acceptante|acceptrices?|aceptantes?|adopters?"
RETURNING = (
    r"re ?visit\w*|re ?attend\w*|old|ancien(ne)?s?|return\w*|repeats?|continu(ing|ed|ers?|ador\w*)|antig[uao]+s?"
    r"|subsequent|subsecuentes?|follow ?ups?|re ?suppl(y|ies)|refills?|renouvellements?|reapprovisionnements?"
    r"|seguimiento|seguintes?|controle?s?|suivi|marudio|check ?ups?"
)
REINSERTION = r"re ?inser\w*|replacements?|remplacements?"
INSERTION = r"insert(ions?|ed)?|inserci\w+|inserc\w+|inser[et]\w*s|insere|pose(e?s)?|placements?|placed|coloca\w+"
REMOVAL = r"remov(als?|ed)|retraits?|retir\w+|remoc\w+|extracci\w+"
ACTIVE = r"actives?|actifs|activ[oa]s|current(ly)?( using)?|caseload"
VISITS = r"visits?|visites?|visitas?|attend(ances?|ants|ees)|consultations?|consultas?|encounters?|contacts?"
PEOPLE = r"cliente?s?|patiente?s?|pacientes?|wom[ae]n|femmes?|mujeres|mulheres|persons?|people|personnes?|wateja"
USERS = r"users?|utilisat(eur|rice)s?|usuari[oa]s?|utentes?|utilizador\w*|watumiaji"
FAMILY_PLANNING = (
    r"fp|pf|family planning|planification familiale|planning familial|planificacion familiar|planeamento familiar"
    r"|contracep\w*|anticoncep\w*|birth (control|spacing)|child spacing|uzazi wa mpango"
)
TOTAL = r"(grand |sub ?)?totale?s?|totaux|all( ages| methods)?|overall|sum|tous|toutes|todos|ensemble|jumla"
NUMBER = r"numbers?|nombres?|numeros?|nbre?|nb|num|no(?= of| de)|counts?|values?|valeurs?|valor|cantidad|idadi"
UNITS = (
    r"dispens\w*|distribu\w*|consum\w*|consomm\w*|issued|sold|units?|unites|unidades|quantit\w*|qty|cycles?|ciclos?"
    r"|pieces?|pcs|vials?|ampoules?|flacons?|strips?|packs?|packets?|plaquettes?|doses?|dosis|commodit\w+"
)
# Words that add nothing to what is counted.
FILLER = (
    r"of|the|an?|and|or|plus|for|to|in|on|at|by|with|who|were|was|are|de[sl]?|du|d|l|l[ae]s?|el|et|ou|y|e|en|sous|par|por"
    r"|con|ayant|qui|wa|ya|na|n|receiv(ing|ed)|recu(e?s)?|given|provided|administered|accepting|using|uses|use|served"
    r"|seen|conducted|performed|done|procedures?|cases|realise\w*|reported|during|this|month(ly)?|mois|mensuel\w*"
    r"|services?|program(me)?s?|methode?s?|metodos?|modern(es?|os?)?|age[ds]?|groups?|sex|type|default|disaggregated"
)


def spelled(text: str) -> str:
    """Lowercase words, with signs written out and units set apart: "25+y" gives "25 plus y"."""
    for sign, word in ((r">=|≥", "from"), (r"<=|≤", "upto"), ("<", "under"), (">", "over"), (r"\+", "plus")):
        text = re.sub(sign, f" {word} ", text)
    return re.sub(r"(?<=\d)(?=[^\W\d])", " ", words(text.replace("%", " percent ")))


class Words:
    """What is still to be understood of a text. A bar marks each gap, so that no phrase forms across it."""

    def __init__(self, text: str) -> None:
        self.left = spelled(text)

    def has(self, pattern: str) -> bool:
        return re.search(rf"\b(?:{pattern})\b", self.left) is not None

    def take(self, pattern: str) -> list[re.Match[str]]:
        found: list[re.Match[str]] = []

        def gap(match: re.Match[str]) -> str:
            found.append(match)
            return "|"

        self.left = re.sub(rf"\b(?:{pattern})\b", gap, self.left)
        return found

    @property
    def rest(self) -> str:
        return " ".join(self.left.replace("|", " ").split())
