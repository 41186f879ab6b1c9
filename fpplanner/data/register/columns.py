"""The columns of a visit register, and what their words mean."""

import re
from collections.abc import Sequence

from fpplanner.data.contraceptives import contraceptive
from fpplanner.data.names import AGENCY, METHOD, known_method
from fpplanner.data.reading.words import is_blank, words
from fpplanner.data.tables import Role
from fpplanner.data.vocabulary import ACCEPTORS, INSERTION, NEW, REINSERTION, REMOVAL, RETURNING, Words

UNSTATED, FIRST_VISIT, REVISIT = 0, 1, 2
INSERTED, REMOVED, CHECKED = 1, 2, 3  # what was done with a device

CLIENT = Role(
    "client",
    "client's number",
    (
        "client id",
        "patient id",
        "patient identifier",
        "client identifier",
        "client number",
        "client no",
        "patient number",
        "patient no",
        "base entity id",
        "client code",
        "unique id",
        "mrn",
        "card number",
        "card no",
        "id client",
        "id cliente",
        "id patient",
        "id patiente",
        "id paciente",
        "numero client",
        "numero cliente",
        "code client",
        "code cliente",
        "numero de dossier",
        "n dossier",
        "identifiant",
        "identificador",
        "expediente",
        "historia clinica",
        "patient",
        "patiente",
        "cliente",
        "paciente",
        "usuaria",
        "woman",
        "woman id",
        "person id",
        "subject id",
        "pid",
        "id",
        "client name",
        "patient name",
    ),
    required=True,
    private=True,
    pattern=r"(?=.*\b(client|patient|paciente)e?\b).*\b(id|no|n|num\w*|code|codigo|ident\w*)\b.*",
)
DATE = Role(
    "date",
    "date of the visit",
    (
        "visit date",
        "date of visit",
        "service date",
        "date of service",
        "encounter date",
        "event date",
        "date seen",
        "date de visite",
        "date de la visite",
        "date visite",
        "date de consultation",
        "fecha",
        "fecha de visita",
        "fecha de la visita",
        "fecha de consulta",
        "fecha de atencion",
        "tarehe",
        "vdate",
        "admission date",
        "enrollment date",
        "enrolment date",
        "insertion date",
        "idate",
    ),
    required=True,
    dated=True,
    pattern=r"(?!.*(birth|naiss|nacim|deliver|accouch|parto|lmp|last|updat|creat|export|entry|remov)).*(date|fecha).*",
)
ROLES = (
    CLIENT,
    AGENCY,
    METHOD,
    Role(
        "next_appointment",
        "next appointment",
        (
            "next appointment date",
            "date of next appointment",
            "next visit date",
            "next visit",
            "date of next visit",
            "next due date",
            "due date",
            "return date",
            "appointment date",
            "appointment",
            "next appt",
            "tca",
            "rdv",
            "date du prochain rendez vous",
            "prochain rendez vous",
            "prochain rdv",
            "proxima cita",
            "proxima visita",
        ),
        pattern=r".*\b(next|prochaine?|proxima)\b.*",
        dated=True,
    ),
    Role(
        "delivery_date",
        "date of her last delivery",
        (
            "date of delivery",
            "delivery",
            "delivered",
            "last delivery",
            "date of last delivery",
            "last delivery date",
            "date of last pregnancy termination",
            "date d accouchement",
            "accouchement",
            "fecha de parto",
            "parto",
        ),
        pattern=r"(?!.*(expect|edd|prev|probable))(?=.*(date|fecha)).*(deliver|accouch|parto|terminat).*",
        dated=True,
    ),
    Role(
        "removal_date",
        "date of the removal",
        ("date of removal", "date removed", "removed on", "date de retrait"),
        pattern=r"(?!.*(due|expect|plan|prevu))(?=.*(date|fecha)).*(remov|retrait|retiro).*",
        dated=True,
    ),
    DATE,
    Role(
        "visit_type",
        "new or revisit",
        (
            "type of visit",
            "client type",
            "type of client",
            "new or revisit",
            "new revisit",
            "new or returning",
            "new client",
            "new",
            "is new",
            "first visit",
            "revisit",
            "type de visite",
            "type de cliente",
            "tipo de visita",
            "tipo de consulta",
            "tipo de usuaria",
            "type",
            "tipo",
            "client status",
        ),
    ),
    Role("visit_number", "visit number", ("visit no", "visit num", "numero de visite", "numero de visita")),
    Role("referred_to", "agency referred to", ("referral", "referred", "referral to", "referee a", "referida a")),
    Role(
        "method_before",
        "method that she came with",
        (
            "contraceptive method intake",
            "contraceptive method at intake",
            "contraceptive method at intake reported",
            "method at intake",
        ),
    ),
    Role(
        "service",
        "insertion, checkup or removal",
        (
            "service type",
            "service provided",
            "procedure",
            "action",
            "event",
            "event type",
            "activity",
            "visit reason",
            "reason for visit",
            "purpose",
            "acte",
            "prestation",
        ),
    ),
    Role("sex", "sex", ("gender", "sexe", "sexo")),
    Role("program", "program", ("programme", "programa")),
)
ADMISSION = r"admi\w+|enrol\w+|regist\w+|insert\w+|idate"  # in the header of a date that a woman has only once
DATES = ("date", "next_appointment", "delivery_date", "removal_date")

_NO_METHOD = re.compile(
    r"\b(none|no method|no contracep\w+|aucune?|ningun[oa]|counsel\w*|pregnant|discontinu\w*"
    r"|stopped|abstinence|declin\w+)\b"
)
_YES, _NO = ("1", "1 0", "y", "yes", "true", "oui", "si", "x"), ("0", "0 0", "no", "false", "non")


def gives_no_method(text: str) -> bool:
    """Whether the method cell says that she left with nothing that she could continue."""
    known = known_method(text)
    return bool(known == "emergency_pill" or (not known and _NO_METHOD.search(words(text))))


def event(cell: str) -> int:
    """What a cell says was done with a device. A removal with a new insertion is an insertion."""
    text = Words(cell)
    if text.has(r"check\w*|follow ?up|control\w*|suivi|review") and not text.has(REMOVAL):
        return CHECKED
    return INSERTED if text.has(f"{INSERTION}|{REINSERTION}") else REMOVED if text.has(REMOVAL) else UNSTATED


def is_man(cell: str) -> bool:
    return words(cell) in ("m", "male", "man", "masculin", "masculino", "homme", "hombre")


def types_from_method_before(values: Sequence[str]) -> list[int]:
    """A woman who came with no method is starting one."""
    return [
        REVISIT if contraceptive(value) else FIRST_VISIT if gives_no_method(value) else UNSTATED for value in values
    ]


def visit_types(values: Sequence[str], header: str) -> list[int]:
    """From words, from N and R, or from yes and no under a header such as "New client"."""
    spelled = ["" if is_blank(value) else words(value) for value in values]
    yes, no = (REVISIT, FIRST_VISIT) if re.fullmatch(rf"(is )?({RETURNING})", words(header)) else (FIRST_VISIT, REVISIT)

    def kind(text: str) -> int:
        if text in _YES:
            return yes
        if text in _NO or (text == "n" and "y" in spelled):
            return no
        if re.search(rf"\b({RETURNING}|{REINSERTION})\b|^[ra]$|^[2-9]$|^\d\d$", text):
            return REVISIT
        return FIRST_VISIT if re.search(rf"\b({NEW}|{ACCEPTORS}|{INSERTION})\b|^n$", text) else UNSTATED

    return [kind(text) for text in spelled]
