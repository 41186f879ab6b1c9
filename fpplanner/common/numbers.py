"""Numbers as people type them and as people read them."""

import math
import re
import unicodedata

_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:,\d{2})*|(?:,\d{3})*),\d{3}(?:\.\d*)?")  # 1,200.5 and 12,34,567
_CONTINENTAL = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})")  # 1.200,5 and 1.200.000
_SPACED = re.compile(r"[1-9]\d{0,2}(?:[ _'’]\d{3})+(?:[.,]\d+)?")
_PLAIN = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?")
_SIZES = {
    "thousand": 1e3,
    "k": 1e3,
    "lakh": 1e5,
    "lakhs": 1e5,
    "million": 1e6,
    "millions": 1e6,
    "mn": 1e6,
    "m": 1e6,
    "crore": 1e7,
    "crores": 1e7,
    "billion": 1e9,
    "bn": 1e9,
}
_CURRENCY = (
    r"(?:US)?[$€£₹₦₱]|[A-Z]{3}|(?i:[kut]?shs?|kes|ugx|tzs|usd|f?cfa|rs|tk|birr|naira|cedis?|kwacha|rand|rupees?|pesos?"
    r"|francs?|shillings?|dollars?|euros?)"
)


def parse_number(text: str) -> float:
    """Read 0.8, 0,8, 80%, 1,200 or $1 200. Raises ValueError."""
    body = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    percent = body.endswith("%")
    sign = -1 if body.startswith("-") else 1
    body = re.sub(r"^[-+]", "", body.removesuffix("%")).strip(" $€£₹₦₱")
    if _GROUPED.fullmatch(body):
        body = body.replace(",", "")
    elif _CONTINENTAL.fullmatch(body):
        body = body.replace(".", "")
    elif _SPACED.fullmatch(body):
        body = re.sub(r"[ _'’]", "", body)
    if not _PLAIN.fullmatch(body) or not math.isfinite(value := float(body.replace(",", "."))):
        raise ValueError(f'"{text.strip()}" is not a number. Write it like 1,200 or 0.8 or 80%.')
    return sign * (float(f"{value / 100:.15g}") if percent else value)


def without_hedges(text: str) -> str:
    """82%, for "about 82%"."""
    return re.sub(r"(?i)(?:\b(?:each )?(?:about|around|roughly|approximately|approx\.?) +|~ *)(?=[$\w])", "", text)


def split_currency(text: str) -> tuple[str, str]:
    """The sign or name of a currency before or after an amount, if there is one, and the amount."""
    text = text.strip()
    if match := re.match(rf"({_CURRENCY})\.?\s*(?=[\d.])", text) or re.search(rf"(?<![^\W\d])\s*({_CURRENCY})$", text):
        return match[1], text[: match.start()] + text[match.end() :]
    return "", text


def parse_amount(text: str) -> float:
    """A number as a manager types it: also Ksh 18 million, $1.9M, 70/825 and 310+70. Raises ValueError."""

    def term(part: str) -> float:
        match = re.fullmatch(rf"(.*?[\d.])\s*({'|'.join(_SIZES)})?\.?", split_currency(part)[1].strip(), re.IGNORECASE)
        if not (match and match[2]):
            return parse_number(split_currency(part)[1])
        return float(tidy(parse_number(match[1]) * _SIZES[match[2].lower()], 15))

    def quotient(part: str) -> float:
        top, *bottom = (term(each) for each in re.split(r"/| out of ", part))
        if len(bottom) > 1 or bottom == [0]:
            raise ValueError
        return top / bottom[0] if bottom else top

    try:
        return parse_number(text)
    except ValueError as error:
        try:
            return math.fsum(map(quotient, text[:200].split("+"))) if len(text) <= 200 else parse_number(text)
        except (ValueError, OverflowError):
            raise error from None


def plain_number(value: float, digits: int = 6) -> str:
    """A number with thousands separators, no exponent and no needless zeros."""
    if value == 0:
        return "0"
    places = min(12, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def about(value: float, digits: int = 3) -> str:
    """As one would say it: 12,300 and 2.7."""
    return plain_number(tidy(value, digits if value >= 100 else 2), 12)


def tidy(value: float, digits: int = 12) -> float | int:
    """A number fit to store: rounded to significant digits, and whole where it is whole."""
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def signed_percent(factor: float) -> str:
    """+10% for 1.1"""
    return f"{'-' if factor < 1 else '+'}{plain_number(abs(factor - 1) * 100, 6)}%"
