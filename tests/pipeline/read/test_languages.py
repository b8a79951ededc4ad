"""The catalogues of translations."""

import re

import pytest
import urnik

from pipeline.read.catalogues import languages, read_language
from stages.messages import Message
from tests.helpers import CONFIG, ROOT, faults


def test_each_catalogue_has_every_text_and_says_that_it_is_machine_made(tmp_path):
    sources = [*ROOT.glob("pipeline/web/scripts/*.js"), ROOT / "pipeline/report/weeks.py"]
    said = r'language\.(?:say\(\s*(?:Message\()?|count\([\w.]+,\s*)"([^"]+)"'
    texts = {text for path in sources for text in re.findall(said, path.read_text("utf-8"))}
    assert len(texts) > 40
    catalogues = {
        code: read_language(code, tmp_path) for code in languages(tmp_path) if code != "en"
    }
    for code, language in catalogues.items():
        assert texts <= language.messages.keys() == catalogues["sl"].messages.keys()
        assert "machine-made" in (ROOT / f"pipeline/web/languages/{code}.po").read_text("utf-8")
    seats = [catalogues["sl"].count(n, "{n} seat", "{n} seats") for n in (1, 2, 3, 5, 302)]
    assert seats == ["1 sedež", "2 sedeža", "3 sedeži", "5 sedežev", "302 sedeža"]


def test_a_users_catalogue_goes_over_ours_or_adds_a_language(write, tmp_path):
    for code in ("sl", "eo"):
        (tmp_path / f"{code}.po").write_text('msgid "Print"\nmsgstr "Presu ĉi"\n', encoding="utf-8")
        language = urnik.load(write(f"{CONFIG}language: {code}")).language
        assert language.say(Message("Print")) == "Presu ĉi"
        assert language.say(Message("Rooms")) == {"sl": "Prostori", "eo": "Rooms"}[code]


@pytest.mark.parametrize(
    ("code", "catalogue", "fault"),
    [
        ("../x", "", "not the code of a language"),
        ("fi", "", "put fi.po beside the config"),
        ("sl", "Print = Tiskaj", "not a readable .po file"),
        ("sl", 'msgid "Week {n}"\nmsgstr "Teden {m}"', "has no {m}"),
    ],
)
def test_a_bad_language_is_named(write, tmp_path, code, catalogue, fault):
    if catalogue:
        (tmp_path / f"{code}.po").write_text(catalogue)
    assert fault in faults(write(f"{CONFIG}language: {code}"))[0]
