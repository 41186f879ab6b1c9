"""Inputs behind what funders ask for, and the stock to hold. None of them changes the flow of patients."""

from fpplanner.catalog.input import REVERSIBLE, SHARE, Input, Unit, money

US_ABORTION_SHARE = 0.35
_GUTTMACHER = "Guttmacher, US, 2010"

FUNDERS: tuple[Input, ...] = (
    Input(
        "methods.*.buffer_months", "months of supplies held as a buffer stock",
        "How many months of {owner} supplies do you keep in reserve?",
        "The stock that should be left at the end of each month, against late deliveries. It is counted in "
        "average months of that year's use. See your minimum stock level.",
        Unit("months", high=36), 3, axes=("month", "agency"), plausible=(0, 12), methods=REVERSIBLE,
    ),
    Input(
        "methods.*.initial_stock", "units on hand at the start, at each agency",
        "How many units of {owner} ({unit}) does each agency have on hand now?",
        "From the stock cards. They are used before any are bought. At 0, the first month's order includes "
        "the whole buffer. In the file it can differ by agency.",
        Unit("units"), 0, axes=("agency",), methods=REVERSIBLE,
    ),
    Input(
        "funders.unintended", "share of pregnancies prevented that would have been unintended",
        "What share of the pregnancies that the program prevents would have been unintended?",
        "Usually all of them, as your patients came to avoid a pregnancy. Lower it if your funder's "
        "guidance counts fewer.",
        SHARE, 1,
    ),
    Input(
        "funders.abortion_share", "share of unintended pregnancies that end in abortion",
        "What share of unintended pregnancies end in abortion?",
        "Used only for the funders' figures. Without it, the share is the forecast's own if the abortion "
        "option is on, and otherwise 35%, as in the US in 2010. The Guttmacher Institute publishes "
        "estimates by country.",
        SHARE, None, _GUTTMACHER, plausible=(0, 0.8), suggest=US_ABORTION_SHARE,
    ),
    Input(
        "funders.miscarriage_share", "share of unintended pregnancies that miscarry",
        "What share of unintended pregnancies end in miscarriage?",
        "Used only for the funders' figures. Those that end in neither abortion nor miscarriage count as "
        "births. The Guttmacher Institute publishes estimates.",
        SHARE, 0.15, _GUTTMACHER, plausible=(0, 0.3),
    ),
    Input(
        "funders.maternal_mortality", "maternal deaths per 100,000 live births",
        "How many women die of pregnancy or childbirth per 100,000 live births?",
        "The maternal mortality ratio, from your health ministry or the World Health Organization. It was "
        "223 for the world in 2020 and 22 for the US in 2022, so give your own.",
        Unit("deaths per 100,000 live births", high=100_000), 223, "UN estimate for the world, 2020",
        plausible=(0, 2000),
    ),
    Input(
        "funders.birth_care", "price of care for one pregnancy and birth",
        "What does care for one pregnancy and birth cost the health system?",
        "Prenatal care, delivery and any infant care that your funder counts. Ask the hospital or the "
        "insurer. Without it, no savings are shown.",
        money("a birth"), suggest=100,
    ),
    Input(
        "funders.abortion_care", "price of care for one abortion or miscarriage",
        "What does care for one abortion or miscarriage cost the health system, on average?",
        "Include the treatment of complications. Ask the hospital or the insurer.",
        money("each"), 0,
    ),
    Input(
        "funders.funding", "funding expected",
        "How much funding do you expect in a year, from all sources?",
        "Grants, fees and government money together; see your award letters. It is set against the cost to "
        "show the gap. Unlike a budget, it turns nobody away. Without it, the budget stands in.",
        money("a year"), option="costs", suggest=100_000,
    ),
)  # fmt: skip
