import codecs

import pytest

import fpplanner
from fpplanner.session.reading import all_problems, read_session
from tests.plans import CASES

WALK_IN = (CASES / "walk-in.toml").read_text()


def problems_of(tmp_path, text):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    try:
        return [str(problem) for problem in all_problems(read_session("plan.toml"))]
    except fpplanner.PlanError as error:
        return [str(problem) for problem in error.problems]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("attendance =", "atendance =", 'line 24: agencies.clinic.general.atendance: unknown key. Did you mean "attendance"?'),
        ("attendance = 0.8", "attendance = 80", 'line 24: agencies.clinic.general.attendance: 80 is impossible. Give a share from 0% to 100%. Did you mean "80%"?'),
        ("attendance = 0.8", "attendance = nan", "line 24: agencies.clinic.general.attendance: nan is impossible"),
        ("attendance = 0.8", "attendance = 80%", "line 24: agencies.clinic.general.attendance: this is not valid TOML"),
        ("attendance = 0.8", "attendance = true", "true is not a number"),
        ("requests = 100", "requests = inf", "inf is impossible"),
        ("requests = 100", 'requests = "10%"', "is a percentage, but this is in women a month"),
        ("requests = 100", "requests = [1, 2]", "a list goes by visit number"),
        ("requests = 100", "", "line 22: agencies.clinic.general.requests: this is missing"),
        ("requests = 100", "requests = 100\nrequest_rate = 0.1", "give this or request_rate, not both"),
        ("requests = 100", "requests = 100\nrequests = 5", "line 24"),
        ("requests = 100", 'requests = { "2027-02" = 5 }', 'is after the start. Add a value for "2027-01"'),
        ("requests = 100", 'requests = { "2027-01" = 5, "2027-13" = 5 }', '"2027-13" is not a month'),
        ("requests = 100", 'requests = { "2027-01" = 5, "2031-01" = 5 }', "after the run's last month, 2029-12"),
        ("requests = 100", "request_rate = { never = 0.1 }", 'It needs states = "never-ever"'),
        ("{ pill = 1.0 }", "{ pill = 0.9 }", "line 26: agencies.clinic.general.method_mix: the shares add up to 90%"),
        ("{ pill = 1.0 }", "{ pil = 1.0 }", 'Did you mean "pill"?'),
        ("interval = 3", 'interval = { "2" = 0.5, "3" = 0.4 }', "add up to 90%"),
        ("interval = 3", "interval = 0.5", "Give a number from 1 to 180"),
        ("format = 1", "format = 3\nnovelty = 1", "line 3: format: this file is of format 3"),
        ("months = 36", "months = 1201", "the limit of 1,200"),
        ("months = 36", "months = 2.5", "whole number"),
        ("options = []", 'options = ["outreech"]', 'Did you mean "outreach"?'),
        ("options = []", 'options = []\n[scenarios.x]\nagencies.clinic.general.requests = -1', "line 10: scenarios.x.agencies.clinic.general.requests"),
        ("options = []", 'options = []\n[ranges]\n"population.size" = [2, 1]', "lower value first"),
        ("options = []", 'options = []\nscenarios.x.drop = ["agencies.clinc"]', "no agencies.clinc to drop"),
        ("options = []", "options = []\nscenarios.x.agencies.clinic.outreach.calls = 9", 'the option "outreach" is off'),
        ("size = 1_000_000", "size = 1_000_000\nmonths = 3", "belongs at the top of the file"),
        ("continuation = [0.6, 0.8]", "requests = 5", "belongs under [agencies.clinic.general]"),
        ("continuation = [0.6, 0.8]", "initial_actives = 2e6", "has only 1,000,000 women"),
        ("continuation = [0.6, 0.8]", "continuation = [" + "0.5, " * 41 + "]", "1 to 40 values"),
        ("continuation = [0.6, 0.8]", "referral.first_visit = { clinic = 0.1 }", "cannot refer to itself"),
        ("continuation = [0.6, 0.8]", 'opens = "2027-05"\ncloses = "2027-02"', "must close after it opens"),
        ("continuation = [0.6, 0.8]", "postpartum = { deliveries = 0.5, sterilization = 0.1 }", "needs a permanent method"),
        ("[agencies.clinic.general]", "[agencies.clinc.general]", "agencies.clinic: it has no program"),
    ],
)  # fmt: skip
def test_a_fault_is_named_with_its_place(tmp_path, old, new, expected):
    assert old in WALK_IN
    problems = problems_of(tmp_path, WALK_IN.replace(old, new))
    assert len(problems) == 1, problems
    assert problems[0].startswith("plan.toml")
    assert expected in problems[0]


def test_all_errors_come_at_once_in_the_order_of_the_file(tmp_path):
    text = WALK_IN.replace('"2027-01"', '"soon"').replace("size =", "sise =").replace("0.98", "9.8")
    problems = problems_of(tmp_path, text.replace("pill = 1.0", "pill = 0.5") + "[scenarios.x]\ncosts.budget = -1")
    assert [problem.split(": ")[1] for problem in problems] == [
        "start", "population.size", "population.sise", "methods.pill.effectiveness", "agencies.clinic.general.method_mix",
        "scenarios.x.costs.budget",
    ]  # fmt: skip


def test_shares_of_deliveries_cannot_pass_one(tmp_path):
    wards = "[agencies.clinic.postpartum]\ndeliveries = 0.6\n[agencies.other.postpartum]\ndeliveries = 0.6\n"
    assert "add up to 120%" in problems_of(tmp_path, WALK_IN + wards)[0]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("cp1252"),
        lambda text: text.encode().replace("ñ".encode(), b"\xf1"),
        lambda text: text.replace("months = 36", 'months = "36"').encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("0.8\n", '"80%"\n').replace("1_000_000", '"1,000,000"').encode(),
        lambda text: text.replace('"2027-01"', "2027-01-01").encode(),
        lambda text: text.replace("{ pill = 1.0 }", "{\n  pill = 1.0,\n}").encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, save):
    (tmp_path / "plan.toml").write_bytes(save(WALK_IN.replace("Walk-in clinic", "Clínica Peña – €")))
    results = fpplanner.run(fpplanner.load(tmp_path / "plan.toml")).to_dict()
    assert results["title"] == "Clínica Peña – €"
    assert results["monthly"]["actives"][3] == pytest.approx(259.2)


def test_a_birth_rate_out_of_reach_is_an_error_at_its_line(tmp_path, cli):
    text = WALK_IN.replace("fertility = 0", "birth_rate = 290").replace(
        "continuation =", "initial_actives = 9.9e5\ncontinuation ="
    )
    (tmp_path / "plan.toml").write_text(text.replace("proper_use = 0.9", "proper_use = 1"))
    outcome = cli("check", "plan.toml")
    assert outcome.status == 1
    assert "line 12: population.birth_rate: too few women are unprotected" in outcome.text


CENTRAL = "Łódź|Wrocław|Gdańsk|Częstochowa|Ośrodek|Śląsk|České Budějovice|Přerov|Plzeň|Győr|Bacău|Mureş|Constanţa|Petrović|Đakovo"
WESTERN = (
    "Hôpital Saint-Étienne, Thiès|Maternité du Sacré-Cœur à Bembèrèkè|Où ça? Août, Noël, L’Haÿ-les-Roses, Évêque, Ève|"
    "¿Clínica Nº 2 de Ñuñoa? Mª Muñoz, Güines|Saúde São João, Covilhã, Guimarães, Camões, Zêzere, Enfª Inês, 1º|"
    "Ärztehaus Köln-Süd, Größe, 20 m³, 5 €, £3m|Università di Forlì, più, però, cioè|Tromsø, Næstved, Århus"
)


@pytest.mark.parametrize("title", WESTERN.split("|"))
def test_western_names_open_from_windows_code_page(tmp_path, title):
    (tmp_path / "plan.toml").write_bytes(WALK_IN.replace("Walk-in clinic", title).encode("cp1252"))
    assert read_session("plan.toml").data["title"] == title


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Поликлиника", "cp1251"), ("北区诊所", "gbk"), ("診療所", "cp932"), ("Diyarbakır", "cp1254"), ("Séguéla", "cp850"),
        *((title, "cp1250") for title in CENTRAL.split("|")),
    ],
)  # fmt: skip
def test_another_code_page_is_refused_and_not_misread(tmp_path, title, encoding):
    (tmp_path / "plan.toml").write_bytes(WALK_IN.replace("Walk-in clinic", title).encode(encoding))
    with pytest.raises(fpplanner.PlanError, match=r"line 4: .* choosing UTF-8"):
        fpplanner.load("plan.toml")
