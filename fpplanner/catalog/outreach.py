"""Inputs of the options that bring women in or back: outreach, follow-up and advertising."""

from fpplanner.catalog.agencies import method_mix
from fpplanner.catalog.input import CALLS, MONTHLY_SHARE, SHARE, WOMEN, Axis, Input, money

_ALWAYS = ("always",)
_BY_STATE: tuple[Axis, ...] = ("month", "state")

OUTREACH = (
    Input(
        "agencies.*.outreach.calls", "outreach calls",
        "How many doors do outreach workers from {owner} knock on in a month?",
        "Every attempt counts, whether or not anyone is home. See the workers' daily logs. "
        "Give 0 if this agency does no outreach.",
        CALLS, 0, option="outreach", symbol="NRCALL", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.outreach.found", "share of calls that find a woman in the target group",
        "What share of {owner}'s outreach calls find a woman in the target group?",
        "Count her even if she is pregnant or already a patient; the forecast allows for that. See the "
        "workers' logs.",
        SHARE, 0.5, option="outreach", symbol="PRFIND", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.outreach.appointments", "share of those seen who make an appointment",
        "Of the {state} seen by {owner}'s outreach, what share make an appointment?",
        "Leave pregnant women and patients out of the count. See the workers' logs.",
        SHARE, 0.2, axes=_BY_STATE, option="outreach", symbol="PDESIR", ask=_ALWAYS, ask_by=("state",),
    ),
    Input(
        "agencies.*.outreach.attendance", "share who keep an outreach appointment",
        "What share keep an appointment made by {owner}'s outreach?",
        "Match the workers' appointments to the register.",
        SHARE, 0.5, axes=_BY_STATE, option="outreach", symbol="PCOMO", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.outreach.acceptance", "share of those who come who accept a method",
        "Of the women whom outreach brings to {owner}, what share leave with a method?",
        "From the register.",
        SHARE, 0.9, axes=_BY_STATE, option="outreach", symbol="PACTOC",
    ),
    method_mix(
        "outreach", "women whom outreach brings to {owner}", "FACPTO",
        ("general.method_mix", "postpartum.method_mix"), "outreach",
    ),
    Input(
        "agencies.*.outreach.later_requests", "share of those seen who later come by themselves",
        "Of the women seen by {owner}'s outreach who did not come, what share ask by themselves each month "
        "afterward?",
        "The indirect effect, on top of ordinary requests. In Atlanta four times as many came this way as "
        "kept an appointment. Ask new patients whether a worker had visited them.",
        MONTHLY_SHARE, 0, suggest=0.02, plausible=(0, 0.3), option="outreach", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.outreach.fading", "share on whom the visit's effect wears off",
        "On what share of those women does the effect of {owner}'s visit wear off each month?",
        "At 20% the effect lasts five months on average. Ask new patients how long ago the worker came.",
        MONTHLY_SHARE, 0.2, option="outreach",
    ),
    Input(
        "agencies.*.outreach.initial_contacted", "women lately seen who have not come, at the start",
        "How many women has {owner}'s outreach seen lately who have not come?",
        "About five months' worth of contacts if outreach is already running, and 0 if it is new.",
        WOMEN, 0, axes=(), option="outreach",
    ),
    Input(
        "agencies.*.outreach.maternity_calls", "visits to new mothers at hospitals with no program",
        "How many new mothers a month do {owner}'s workers visit at hospitals with no program?",
        "Each mother is visited once at most, so visits beyond the deliveries there are wasted. Those who "
        "make an appointment are due the next month. See the workers' logs.",
        CALLS, 0, option="outreach", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.outreach.maternity_appointments", "share of those mothers who make an appointment",
        "What share of the new mothers whom {owner}'s workers visit make an appointment?",
        "See the workers' logs.",
        SHARE, 0.5, option="outreach",
    ),
)  # fmt: skip

FOLLOW_UP = (
    Input(
        "agencies.*.follow_up.calls", "follow-up calls",
        "How many calls a month can {owner} make on women who missed an appointment?",
        "They are spread over everyone who missed one last month, at one call each at most. See the "
        "workers' logs. Give 0 if this agency does none.",
        CALLS, 0, option="follow_up", symbol="NFCALL", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.follow_up.found", "share of follow-up calls that find her",
        "What share of {owner}'s follow-up calls find the woman?",
        "See the workers' logs.",
        SHARE, 0.6, option="follow_up", symbol="PFFIND", ask=_ALWAYS,
    ),
    Input(
        "agencies.*.follow_up.attendance", "share of those found who then come",
        "Of the women whom {owner}'s follow-up finds, what share then come?",
        "Match the workers' logs to the register. These come on top of the continuation rates, so give "
        "those as they would be without follow-up.",
        SHARE, 0.4, option="follow_up", symbol="PCOMFU", ask=_ALWAYS,
    ),
)  # fmt: skip

ADVERTISING = (
    Input(
        "advertising.spending", "spending on advertising",
        "How much is spent on advertising in a month?",
        "For all agencies together: air time, printing and the like. See your budget.",
        money("a month"), 0, option="advertising", symbol="ADV", ask=_ALWAYS,
    ),
    Input(
        "advertising.reach", "most of the unaware women that advertising could reach in a month",
        "With unlimited money, what share of the women who have not noticed it would notice it in a month?",
        "It is a monthly pace, and no ceiling on awareness: each month it reaches this share, at most, of the women "
        "who are not yet aware, so awareness builds up beyond it until forgetting balances it. With 30% reached and "
        "25% forgetting, 63% are aware in the end. The station's monthly audience is a guide.",
        MONTHLY_SHARE, 0.3, axes=_BY_STATE, option="advertising", symbol="RADV", ask=_ALWAYS,
    ),
    Input(
        "advertising.half_spending", "spending that reaches half as many",
        "What monthly spending would reach half that many?",
        "Each further sum reaches fewer women: three times this amount reaches three quarters of the most. "
        "Ask the station or agency what it costs to reach half of its audience.",
        money("a month"), 2000, option="advertising", ask=_ALWAYS,
    ),
    Input(
        "advertising.forgetting", "share of aware women who forget",
        "What share of the women who noticed it forget it each month?",
        "Two awareness surveys, some months apart after a campaign ends, would show it.",
        MONTHLY_SHARE, 0.25, option="advertising", symbol="ADFGET", ask=_ALWAYS,
    ),
    Input(
        "advertising.requests", "share of aware women who ask because of it",
        "What share of the women aware of it ask for an appointment in a month because of it?",
        "On top of ordinary requests, and shared among agencies as those are. Ask new patients how they "
        "heard of you.",
        MONTHLY_SHARE, 0.005, plausible=(0, 0.2), option="advertising", ask=_ALWAYS,
    ),
    Input(
        "advertising.initial_aware", "share aware of it at the start",
        "What share of the women who are not patients are aware of the advertising now?",
        "From an awareness survey. It is 0 for a new campaign.",
        SHARE, 0, axes=(), option="advertising",
    ),
)  # fmt: skip
