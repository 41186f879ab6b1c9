"""Inputs behind what funders ask for. The shares that end in no birth also reach the engine."""

from fpplanner.catalog.input import SHARE, Input, Unit, money

FUNDERS: tuple[Input, ...] = (
    Input(
        "funders.averted_per_client",
        "pregnancies averted a year for each client",
        "How many pregnancies does your funder count as averted for each client in a year?",
        "US programs compare with the methods that women would use elsewhere, and not with none. With this ratio, "
        "the pregnancies averted are the year's clients times it. Without it, they follow from the years of use.",
        Unit("pregnancies a client", high=1),
        suggest=0.216,
        axes=(),
        plausible=(0.1, 0.5),
    ),
    Input(
        "funders.unintended",
        "share of the pregnancies averted that would have been unintended",
        "What share of the pregnancies that the program averts would have been unintended?",
        "Usually all of them, as your patients came to avoid a pregnancy. Lower it if your funder's "
        "guidance counts fewer.",
        SHARE,
        1,
    ),
    Input(
        "funders.abortion_share",
        "share of unintended pregnancies that end in abortion",
        "What share of unintended pregnancies end in abortion?",
        "The Guttmacher Institute publishes estimates by country. It is not the abortion option's share, which is "
        "of all pregnancies.",
        SHARE,
        0.49,
        "world, median of countries: Guttmacher's Adding It Up, 2019",
        plausible=(0, 0.85),
    ),
    Input(
        "funders.unsafe_share",
        "share of abortions that are unsafe",
        "What share of abortions are unsafe?",
        "Done by an untrained person, or by a method that is not recommended. The World Health Organization "
        "publishes estimates by region.",
        SHARE,
        0.45,
        "world: WHO, 2010-14",
    ),
    Input(
        "funders.miscarriage_share",
        "share of unintended pregnancies that end in miscarriage or stillbirth",
        "What share of unintended pregnancies end in miscarriage or stillbirth?",
        "Without it, they are a fifth of the births and a tenth of the abortions, as in Guttmacher's Adding It Up. "
        "Pregnancies that end in neither way count as births.",
        SHARE,
        plausible=(0, 0.3),
    ),
    Input(
        "funders.maternal_mortality",
        "maternal deaths per 100,000 live births",
        "How many women die of pregnancy or childbirth per 100,000 live births?",
        "The maternal mortality ratio, from your health ministry or the World Health Organization.",
        Unit("deaths per 100,000 live births", high=100_000),
        197,
        "world: World Bank, 2023",
        plausible=(0, 2000),
    ),
    Input(
        "funders.birth_care",
        "price of care for one pregnancy and birth",
        "What does care for one pregnancy and birth cost the health system?",
        "Prenatal care, delivery and any infant care that your funder counts. Ask the hospital or the "
        "insurer. Without it, no savings are shown.",
        money("a birth"),
        suggest=100,
    ),
    Input(
        "funders.abortion_care",
        "price of care for one abortion or miscarriage",
        "What does care for one abortion or miscarriage cost the health system, on average?",
        "Include the treatment of complications. Ask the hospital or the insurer.",
        money("each"),
        0,
    ),
    Input(
        "funders.funding",
        "funding expected",
        "How much funding do you expect in a year, from all sources?",
        "Grants, fees and government money together; see your award letters. It is set against the cost to "
        "show the gap. Unlike a budget, it turns nobody away. Without it, the budget stands in.",
        money("a year"),
        option="costs",
        suggest=100_000,
    ),
    Input(
        "funders.sources",
        "sources of funding",
        "Where does the funding come from?",
        'As in "County: 900,000 a year; UNFPA: +50,000 a year from 2028-01 through 2028-12". The budget sheet shares '
        "the funding out by this list, which itself moves no number. The commands sources and funding keep it.",
        Unit("a list", "text", longest=4000),
        axes=(),
        option="costs",
    ),
    Input(
        "funders.purpose",
        "what a scenario is for",
        "What is the request for?",
        'The brief says "We request this much for" and then these words. Each decision at the planning prompt adds '
        "its own, after a semicolon. They move no number.",
        Unit("a list", "text", longest=4000),
        axes=(),
    ),
    Input(
        "funders.assumptions",
        "answers behind a scenario",
        "Which answers do the decisions rest on?",
        "Each is a question, its answer, and the source in brackets. Decisions add them, and the brief lists them. "
        "They move no number.",
        Unit("a list", "text", longest=4000),
        axes=(),
    ),
)
