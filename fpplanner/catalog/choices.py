"""The choices that shape a plan, and the limits on its size."""

FORMAT = 2

OPTIONS = {
    "outreach": "Outreach: workers visit women to recruit them",
    "follow_up": "Follow-up: workers call on women who miss appointments",
    "referral": "Referral: agencies send patients to each other",
    "switching": "Switching: patients change methods",
    "migration": "Migration: women enter and leave the target group",
    "private_protection": "Private protection: methods from pharmacies or doctors",
    "advertising": "Advertising: radio, posters and other publicity",
    "abortion": "Abortion: legal and illegal, and care afterward",
    "capacity": "Capacity: limits on how many visits you can give",
    "costs": "Costs: the budget, and cost per result",
    "services": "Medical services: Pap tests, exams and screens",
    "demographics": "Demographics: age and number of children",
}

PROGRAMS = {"general": "general program", "postpartum": "post-partum program"}

STATE_SETTINGS = {
    "simple": "Treat them all alike",
    "never-ever": "Tell former patients from women who never came",
    "full": "Also track women put off by a method",
}

STATE_WORDS = {
    "nonactive": "women",
    "never": "women new to the program",
    "ever": "former patients",
    "negative": "former patients put off by a method",
    "contacted": "women lately seen by outreach",
    "aware": "women aware of the advertising",
}

PARITIES = ("0", "1", "2", "3", "4+")

DEFAULT_MONTHS = 36
MOST_MONTHS = 1200
MOST_NAMED = {"agencies": 500, "methods": 30, "services": 30, "scenarios": 100}
MOST_VISITS = 40  # entries in a list by visit number
MOST_AGE_BANDS = 50
MOST_NAME_LENGTH = 80
MOST_FILE_BYTES = 1_000_000
MOST_RUN_BYTES = 900_000_000  # of arrays, in one forecast
