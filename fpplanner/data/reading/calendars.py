"""Ethiopian and Nepali months. Each is taken as the Gregorian month in which it begins, which never varies."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from fpplanner.common.months import MONTH_NAMES


@dataclass(frozen=True)
class Calendar:
    name: str
    months: tuple[str, ...]  # patterns for their names
    shift: int  # months to add

    def in_english(self, text: str) -> str:
        """With its first month called January, and so on, and with ASCII digits."""
        for pattern, name in zip(self.months, MONTH_NAMES, strict=False):
            text = re.sub(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])", name, text, flags=re.IGNORECASE)
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
        return re.sub(r"\b(E\.?C|B\.?S)\b\.?", "", text).strip() if self.months else text


CALENDARS = {
    "gregorian": Calendar("Gregorian", (), 0),
    "ethiopian": Calendar(
        "Ethiopian",
        (
            "m[ea]sk[ea]r[ea]m|መስከረም",
            "t[ie][kq][ie]?m[ei]?t|ጥቅምት",
            "h[ie]dd?ar|[ህኅ]ዳር",
            "tah[ie]?ss?ass?|ታ[ህኅ][ሳሣ][ስሥ]",
            "t[ie]rr?|ጥር",
            "y[ea]kk?atit|የካቲት",
            "m[ea]gg?abit|መጋቢት",
            "m[ie]y?a?zi?y?a|ሚያዝያ",
            "g[ie]nbot|ግንቦት",
            "s[ea]ni?ey?|ሰኔ",
            "haml[ie]e?|ሐምሌ",
            "n[ea]hass?i?e|ነሐሴ",
        ),
        7 * 12 + 8,  # Meskerem 2016 began on 12 September 2023
    ),
    "nepali": Calendar(
        "Nepali",
        (
            "[bv]aish?akha?|[बव]ैशाख",
            "j[ey]+sh?tha?|jeth|जेठ|जेष्ठ",
            "ash?a(?:r|dh?)h?a?|असार|आषाढ",
            "sh?ra[wv]an|saun|साउन|श्रावण",
            "bhad(?:ra|au)|भदौ|भाद्र",
            "ash?[wv]in|asoj|असोज|आश्विन",
            "kartik|का(?:र्|त्)तिक",
            "mang?sh?ir|marga|मंसिर|मङ्सिर",
            "p[oa]?ush?|पुष|पुस|पौष",
            "magh|माघ",
            "(?:f|ph)al?gun|फा(?:ल्)?गुन",
            "chait(?:ra)?|चैत(?:्र)?",
        ),
        -57 * 12 + 3,  # Baisakh 2080 began on 14 April 2023
    ),
}
NEPALI_YEARS = range(2060, 2110)  # 2003 to 2053: no report is dated so far ahead in Gregorian years


def named_calendar(cells: Iterable[str]) -> str:
    """The calendar whose months the cells name, or nothing."""
    named = [cell for cell in cells if re.search(r"[^\W\d]{2}|[^\x00-\u08ff]", cell)]
    text = "\n".join(named)
    for key, calendar in CALENDARS.items():
        if calendar.months and re.search(rf"(?<![^\W\d])({'|'.join(calendar.months)})(?![^\W\d])", text, re.IGNORECASE):
            return key
    return ""
