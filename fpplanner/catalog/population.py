"""Inputs about the target group as a whole."""

from fpplanner.catalog.input import INDEX, MONTHLY_SHARE, SHARE, WOMEN, WOMEN_A_MONTH, Input, Unit

_ALWAYS = ("always",)

POPULATION = (
    Input(
        "population.size",
        "women in the target group",
        "How many women are in your target group?",
        "All the women whom you aim to serve, patients or not: for example, low-income women aged 15 to 49 "
        "in your area. Look in the census or the district's population estimates.",
        WOMEN,
        required=True,
        suggest=20000,
        axes=(),
        plausible=(100, 5e8),
        symbol="TARGP",
        ask=_ALWAYS,
    ),
    Input(
        "population.people",
        "people in the area",
        "How many people live in your area, men and children included?",
        "For when you do not know the number of women: the target group is then the women aged 15 to 49 among them.",
        Unit("people"),
        axes=(),
        plausible=(500, 2e9),
        suggest=100_000,
    ),
    Input(
        "population.women_share",
        "share of the people who are women aged 15 to 49",
        "What share of the people in your area are women aged 15 to 49?",
        "From the census. It is used only to get the target group from the whole population.",
        SHARE,
        0.244,
        "world: UN World Population Prospects, 2025",
        axes=(),
        plausible=(0.1, 0.35),
    ),
    Input(
        "population.birth_rate",
        "births per 1,000 women a year",
        "How many births are there a year per 1,000 of these women?",
        "Today's rate, with the contraception that is already in use. It is the general fertility rate in "
        "vital statistics or a DHS report: about 55 in the US, and 100 to 200 in much of Africa. It is not "
        "the crude birth rate, which counts men and children too. The forecast starts at this rate.",
        Unit("births per 1,000 women a year", high=1000),
        66,
        "world: UN World Population Prospects, 2025",
        required=True,
        axes=(),
        plausible=(15, 300),
        instead_of="fertility",
        ask=_ALWAYS,
    ),
    Input(
        "population.fertility",
        "chance of conceiving in a month with no method",
        "What is a woman's chance of conceiving in a month if she uses no method?",
        "The average over the whole target group, including women with no partner. If you do not know it, "
        "give population.birth_rate instead, and this is worked out from it.",
        MONTHLY_SHARE,
        required=True,
        suggest=0.012,
        plausible=(0, 0.15),
        symbol="AFERA",
        instead_of="birth_rate",
        ask=_ALWAYS,
    ),
    Input(
        "population.patient_risk",
        "a patient's chance of pregnancy in a year with no method",
        "With no method, what share of your patients would become pregnant in a year?",
        "Funders' figures rest on it. Track20 uses 31%, and Impact 2 and Guttmacher's Adding It Up use 40%; "
        "use the one that your funder does.",
        Unit("percent a year", "share", low=0.01, high=0.99),
        0.4,
        "world: Impact 2, and Adding It Up, 2019",
        axes=(),
        plausible=(0.15, 0.85),
    ),
    Input(
        "population.fertility_ratio",
        "patients' fertility compared with other women's",
        "With no method, how many times as likely to conceive are patients as other women?",
        "Patients are often more fertile than average, because more of them have a partner or a child. "
        "Without it, in a plan with a birth rate, patients have their own risk (population.patient_risk). The "
        "average for the target group is kept. It is not used with the demographics option.",
        Unit("times", low=0.01, high=100),
        1,
        plausible=(0.5, 5),
    ),
    Input(
        "population.seasonality",
        "seasonal index of conceptions",
        "How do conceptions vary over the year?",
        "1.1 means 10% above the usual. Give it by month of conception, as { jan = 1.05, jul = 0.95 }: take "
        "births by month from the maternity register and go back nine months. Keep the average near 1.",
        INDEX,
        1,
        axes=("month", "season"),
        plausible=(0.5, 2),
        symbol="SEAFER",
    ),
    Input(
        "population.postpartum_fertility",
        "fertility just after a delivery, as a share of the usual",
        "Just after a delivery, what share of her usual fertility does a woman have?",
        "Breastfeeding and recovery protect a woman for a while, whether or not she is a patient. 100% "
        "ignores this, and so flatters a post-partum program a little. DHS reports on post-partum "
        "insusceptibility are a guide.",
        SHARE,
        1,
        suggest=0.3,
        symbol="ILF",
    ),
    Input(
        "population.postpartum_months",
        "months of lower fertility after a delivery",
        "For how many months after a delivery is fertility lower?",
        "About 2 without breastfeeding, and 6 to 12 where it is long. DHS reports give the median months of "
        "post-partum amenorrhea.",
        Unit("months", high=24),
        3,
        axes=(),
    ),
    Input(
        "population.former_patients",
        "share of other women who were once patients",
        "Of the women who are not patients now, what share used to be?",
        "Divide your closed or inactive files by the women in the target group who are not patients. "
        "It is 0 for a new program.",
        SHARE,
        0,
        suggest=0.1,
        axes=(),
        ask=("never-ever", "full", "private_protection"),
    ),
    Input(
        "population.comeback",
        "share of the women turned away who try again the next month",
        "Of the women who are turned away, what share try again the next month?",
        "Whether for want of room, money or supplies. They go on trying in this share each month, and the rest "
        "give up. Ask the staff what happened after the last stock-out.",
        Unit("percent a month", "share", high=0.99, period="a month"),
        0.85,
    ),
    Input(
        "population.grace_months",
        "months that a late patient stays on the books",
        "For how many months after a missed appointment do your records keep a woman as active?",
        "Used only for recorded actives, the count that your own records would show. Ask whoever keeps them.",
        Unit("months", high=60),
        2,
        "Urban",
        axes=(),
    ),
)

MIGRATION = (
    Input(
        "migration.entering",
        "women moving into the target group",
        "How many women move into the target group in a month?",
        "Women who move to the area or become eligible. They arrive as women who were never patients. "
        "Census tables on migration give a yearly figure; divide it by 12.",
        WOMEN_A_MONTH,
        0,
        option="migration",
        ask=_ALWAYS,
    ),
    Input(
        "migration.leaving",
        "share moving out of the target group",
        "What share of the target group moves away or stops being eligible in a month?",
        "Patients and pregnant women leave at the same rate as others. 6% a year is about 0.5% a month. "
        "See census tables on migration.",
        MONTHLY_SHARE,
        0,
        plausible=(0, 0.05),
        option="migration",
        ask=_ALWAYS,
    ),
    Input(
        "migration.aging_in",
        "girls reaching the target group's age",
        "How many girls reach the target group's lowest age in a month?",
        "Take the census count of girls one year below that age and divide it by 12.",
        WOMEN_A_MONTH,
        0,
        option="migration",
        ask=_ALWAYS,
    ),
    Input(
        "migration.aging_out",
        "share passing the target group's age",
        "What share of the target group passes its highest age in a month?",
        "For ages 15 to 49 it is about 0.24% where all ages are equally common, and less in a young "
        "population. Use the census count of women at the highest age.",
        MONTHLY_SHARE,
        0,
        plausible=(0, 0.02),
        option="migration",
        ask=_ALWAYS,
    ),
)

_BANDS = ("15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49")

DEMOGRAPHICS = (
    Input(
        "demographics.ages",
        "share of the target group in each age band",
        "What share of the target group is aged {age}?",
        "From the census. The bands that you name here are the plan's age bands; they must follow one "
        "another with no gap.",
        SHARE,
        dict(zip(_BANDS, (0.18, 0.17, 0.16, 0.14, 0.13, 0.12, 0.1), strict=True)),
        axes=("age",),
        option="demographics",
        zero_fill=True,
        adds_over="age",
        adds_to_one=True,
        ask=_ALWAYS,
        ask_by=("age",),
    ),
    Input(
        "demographics.children",
        "share of women by number of children",
        "What share of the women have had {parity}?",
        "From the census or a DHS table of children ever born. In the file it can be split by age band.",
        SHARE,
        {"0": 0.35, "1": 0.18, "2": 0.2, "3": 0.14, "4+": 0.13},
        axes=("age", "parity"),
        option="demographics",
        zero_fill=True,
        adds_over="parity",
        adds_to_one=True,
        ask=_ALWAYS,
        ask_by=("parity",),
    ),
    Input(
        "demographics.fertility",
        "fertility by age and number of children",
        "How many births a year are there per 1,000 women aged {age}?",
        "Age-specific fertility rates, from vital statistics or a DHS report. Only their pattern is used: "
        "the level comes from the birth rate of the whole target group. In the file they can be split by "
        "number of children; Urban cites 75% more after a first birth.",
        Unit("births per 1,000 women a year", high=10000),
        100,
        suggest=dict(zip(_BANDS, (50, 130, 140, 110, 60, 20, 4), strict=True)),
        axes=("month", "age", "parity"),
        plausible=(0, 600),
        option="demographics",
        ask=_ALWAYS,
        ask_by=("age",),
    ),
    Input(
        "demographics.acceptance",
        "how readily each group becomes patients",
        "How likely to become patients are women aged {age}, compared with the average?",
        "Divide the group's share of your new patients by its share of the target group. It decides who "
        "the new patients are, not how many.",
        INDEX,
        1,
        axes=("month", "age", "parity"),
        option="demographics",
        ask_by=("age",),
    ),
    Input(
        "demographics.dropout",
        "how readily each group drops out",
        "How likely to drop out are patients aged {age}, compared with the average?",
        "Divide the group's share of your dropouts by its share of your patients. It decides who "
        "continues, not how many.",
        INDEX,
        1,
        axes=("month", "age", "parity"),
        option="demographics",
        ask_by=("age",),
    ),
)
