"""Methods and agencies as files name them, and as a plan does."""

import re
from collections.abc import Iterable, Mapping, Sequence

from fpplanner.data.contraceptives import Contraceptive, contraceptive, named_contraceptive
from fpplanner.data.reading.words import squeezed, words
from fpplanner.data.tables import Role

# For a plan that does not keep them apart.
_NEAREST = {"hormonal_iud": "iud", "female_condom": "condom", "standard_days": "natural"}

AGENCY = Role(
    "agency",
    "agency",
    (
        "clinic",
        "facility",
        "facility name",
        "health facility",
        "clinic name",
        "agency name",
        "site",
        "site name",
        "organisation unit name",
        "organisation unit",
        "organization unit",
        "org unit",
        "org unit name",
        "site code",
        "facility code",
        "clinic id",
        "facility id",
        "health center",
        "health centre",
        "hospital",
        "location",
        "unite d organisation",
        "nom de l unite d organisation",
        "unidad organizativa",
        "unidade sanitaria",
        "clinique",
        "centre",
        "centre de sante",
        "formation sanitaire",
        "structure",
        "etablissement",
        "agence",
        "clinica",
        "centro",
        "centro de salud",
        "establecimiento",
        "agencia",
        "kituo",
        "district",
        "distrito",
        "county",
        "region",
        "province",
        "organisationunitid",
        "ou",
    ),
)
NOT_HER_METHOD = r"\b(previous|prior|last|old|change\w*|reason|intake|how|before|counsel\w*|prefer\w*)\b"
METHOD = Role(
    "method",
    "method",
    (
        "contraceptive method exit",
        "contraceptive method at exit",
        "contraceptive method at exit reported",
        "fp method",
        "contraceptive method",
        "method name",
        "contraceptive",
        "method given",
        "method provided",
        "methode",
        "methode contraceptive",
        "metodo",
        "metodo anticonceptivo",
        "anticonceptivo",
        "njia",
        "product",
        "produit",
        "commodity",
    ),
    pattern=rf"(?!.*{NOT_HER_METHOD}).*\b(method|methode|metodo)\b.*",
)


def known_method(name: str) -> str | None:
    """The usual name of the method that a plan or a survey calls so: "injectable" for Sayana Press."""
    found = named_contraceptive(name)
    return found.usual_name if found else None


def renamed(name: str, given: Mapping[str, str]) -> str | None:
    """What the user said that a name means, if she did."""
    return next((new for old, new in given.items() if squeezed(old) == squeezed(name)), None)


def name_in_plan(found: Contraceptive, own: Sequence[str]) -> str:
    """The method's usual name; or the plan's, where the plan has several of its family."""
    family = {name: each for name in own if (each := named_contraceptive(name)) and each.family == found.family}
    same = [name for name, each in family.items() if each.key == found.key]
    if not same and found.key == "self_injection":
        same = [name for name, each in family.items() if each.key == "dmpa_sc"]
    if len(same) > 1:  # two brands of one kind
        same = [name for name in same if family[name].kinds & found.kinds] or [n for n in same if not family[n].kinds]
    return same[0] if len(same) == 1 and len(family) > 1 else found.usual_name


def method_name(text: str, given: Mapping[str, str], own: Sequence[str] = ()) -> str | None:
    """A cell's method: as the user renamed it, as the plan spells it, or as the library does. None if unknown."""
    if name := renamed(text, given) or renamed(text, {name: name for name in own}):
        return name
    found = contraceptive(text)
    return name_in_plan(found, own) if found else None


def match_names(names: Iterable[str], own: Sequence[str], methods: bool = False) -> dict[str, str | None]:
    """For each of a file's names, the plan's own name for the same agency or method, or None."""

    def only(found: list[str]) -> str | None:
        return found[0] if len(found) == 1 else None

    def match(name: str) -> str | None:
        if same := name if name in own else only([each for each in own if squeezed(each) == squeezed(name)]):
            return same
        if not methods:
            return only([each for each in own if _place(each) and _place(each) == _place(name)])
        if (found := named_contraceptive(name)) and (apart := name_in_plan(found, own)) in own:
            return apart
        kind = known_method(name) or name
        alike = [each for each in own if known_method(each) == kind]
        return only(alike or [each for each in own if kind in _NEAREST and known_method(each) == _NEAREST[kind]])

    return {name: match(name) for name in names}


def _place(name: str) -> str:
    """ "Nakuru County" is Nakuru."""
    return squeezed(re.sub(r"\b(the|county|district|clinic|hospital|health|cent(er|re)|region)\b", "", words(name)))
