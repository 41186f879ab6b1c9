import hashlib
from pathlib import Path

import pytest
from pytest import approx

import fpplanner
from fpplanner.catalog import countries
from fpplanner.catalog.countries import find_country, names
from fpplanner.catalog.library import library_method
from fpplanner.session.reading import all_problems
from tests.plans import forecast, plan

BARE = {"population": {"size": 50_000}, "methods.injectable": {}, "funders": None}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("ken", "KEN"), ("KE", "KEN"), ("Kenia", "KEN"), ("cote d'ivoire", "CIV"), ("Ivory Coast", "CIV"),
        ("États-Unis", "USA"), ("estados unidos", "USA"), ("the United States", "USA"), ("Tchad", "TCD"),
        ("Niger", "NER"), ("Nigéria", "NGA"), ("DRC", "COD"), ("Haití", "HTI"), ("Sénégal", "SEN"),
    ],
)  # fmt: skip
def test_a_country_is_found_by_code_or_by_name_in_three_languages(text, code):
    assert find_country(text).code == code


def test_an_unknown_country_gets_the_nearest_names():
    with pytest.raises(fpplanner.PlanError, match=r"country: .*Did you mean Tanzania"):
        plan("impact", country="Tanzanea")


def test_a_country_gives_defaults_and_hers_win():
    session = plan("impact", BARE, country="Kenya", options=["costs", "demographics"])
    keys = ("population.birth_rate", "funders.maternal_mortality", "costs.currency")
    assert [session.value(key) for key in keys] == [100.6, 149, "KES"]  # as in the sources' own checks
    assert fpplanner.run(session).monthly("birth_rate")[0] == approx(100.6, rel=1e-3)
    assert plan("impact", country="Kenya").value("funders.maternal_mortality") == 500


def test_each_default_shows_its_source_year_and_level(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    text = cli("run", "example:district", "--show", "inputs").text
    for words in ("national: World Bank, 2023", "regional, median of", "Eastern Africa", "default: world"):
        assert words in text


def test_the_whole_population_gives_the_target_group():
    results = forecast("impact", {"population": {"people": 200_000}}, country="KEN")
    assert results.monthly("target_group")[0] == approx(200_000 * 0.2663)


def test_every_country_gives_a_sound_plan():
    for code in set(names().values()):
        assert all_problems(plan("impact", BARE, country=code, options=["demographics", "costs"])) == [], code


def test_a_released_edition_never_changes():
    """Saved plans read it. Newer figures go in a new edition."""
    table = (Path(countries.__file__).parent / "tables" / "countries-2025.tsv").read_text(encoding="utf-8")
    assert hashlib.sha256(table.encode()).hexdigest().startswith("d7e6b81f205283e9")


def test_a_plan_that_names_no_edition_reads_the_first(monkeypatch):
    monkeypatch.setattr("fpplanner.session.session.EDITIONS", (2025, 2030))
    assert plan("impact", BARE, country="KEN").value("population.birth_rate") == 100.6


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Jadelle", "implant_5_year"), ("Implanon NXT", "implant"), ("5-year implant", "implant_5_year"),
        ("Depo-Provera", "injectable"), ("DMPA-SC", "dmpa_sc"), ("Sayana Press", "dmpa_sc"),
        ("DMPA-SC self-injected", "self_injection"), ("NET-EN", "net_en"), ("Copper T 380A", "iud"),
        ("Microlut", "progestin_pill"), ("CycleBeads", "standard_days"), ("emergency pill", None), ("herbs", None),
    ],
)  # fmt: skip
def test_a_method_is_known_by_its_brand(name, key):
    assert getattr(library_method(name), "key", None) == key


def test_a_brand_works_in_a_path_a_table_and_at_the_prompt(cli):
    assert plan("impact", {"agencies.clinic.initial_actives": {"Depo-Provera": 7}}).value(
        "initial_actives", "clinic"
    ).children == {"injectable": 7}
    out = cli("run", "example:district", "--set", "methods.implanon.unit_cost=0", "--format", "json").json
    assert out["methods"]["implant"]["yearly"]["cost_supplies"] == [0, 0, 0]
    assert "Active patients, injectable" in cli("open", "example:district", typed=["show users depo provera"]).out


def test_a_method_of_unknown_kind_is_refused_until_it_is_told():
    changes = {"methods": {"Femplant": {}}, "agencies.clinic.general.method_mix": None}
    with pytest.raises(fpplanner.PlanError, match='kind = "implant"'):
        plan("device", changes)
    assert (
        plan("device", changes | {"methods": {"Femplant": {"kind": "Jadelle"}}}).value("methods.life", "Femplant") == 60
    )


def test_default_return_rates_leave_the_published_share_after_a_year():
    changes = {"methods": {"pill": {"interval": 3}}, "agencies.clinic.general.method_mix": None}
    assert forecast("device", changes).monthly("actives")[12] == approx(1000 * (1 - 0.48))
    assert forecast("device", changes | {"methods.pill.discontinuation": 0.2}).monthly("actives")[12] == approx(800)
