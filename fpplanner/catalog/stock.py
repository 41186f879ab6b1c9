"""Inputs about the stock to hold and the orders to place. They change no flow of patients."""

from fpplanner.catalog.input import MONTH, REVERSIBLE, Input, Unit, money

STOCK: tuple[Input, ...] = (
    Input(
        "supplies.order_months",
        "months between orders",
        "How many months pass between your orders?",
        "3 if you order each quarter. An order brings the stock up to the buffer plus this many months of use.",
        Unit("months", low=1, high=36),
        3,
        axes=(),
        plausible=(1, 12),
    ),
    Input(
        "supplies.lead_months",
        "months from an order to its delivery",
        "How many months does an order take to arrive?",
        "From the day that you send it. Compare the dates of your last few orders and delivery notes. Part of a "
        "month counts as a whole one.",
        Unit("months", high=36),
        1,
        axes=(),
        plausible=(0, 12),
    ),
    Input(
        "methods.*.buffer_months",
        "months of supplies held as a buffer stock",
        "How many months of {owner} supplies do you keep in reserve?",
        "Your minimum stock level: what should be left at the end of each month, against late deliveries.",
        Unit("months", high=36),
        3,
        axes=("month", "agency"),
        plausible=(0, 12),
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.initial_stock",
        "units on hand at the start, at each agency",
        "How many units of {owner} ({unit}) does each agency have on hand now?",
        "From the stock cards. They are used before any are bought. Without it, the first order includes "
        "the whole buffer. In the file it can differ by agency.",
        Unit("units"),
        0,
        axes=("agency",),
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.on_order",
        "units ordered already, and not yet delivered",
        "How many units of {owner} ({unit}) are on order?",
        "For the whole program. See the last order that has not come.",
        Unit("units"),
        0,
        axes=(),
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.on_order_arrives",
        "month in which the units on order arrive",
        "In which month will the {owner} supplies on order arrive?",
        "Without it, they come in the plan's first month.",
        MONTH,
        axes=(),
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.pack_size",
        "units in a pack",
        "How many units of {owner} ({unit}) are in one pack?",
        "Orders are rounded up to whole packs. See the supplier's list.",
        Unit("units", low=1, high=1e6),
        1,
        axes=(),
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.consumables",
        "consumables for one insertion, removal or injection",
        "What do the consumables for one {owner} insertion, removal or injection cost?",
        "Gloves, syringes, anesthetic and dressings. Orders list them, and the forecast has them in the cost of a "
        "visit. Without it, they stand to your other prices as donors' prices do; in the US they have no price.",
        money("a kit"),
        axes=(),
        suggest=1,
        methods=REVERSIBLE,
    ),
)
