import re
import subprocess

import pytest

from cocolib.publish.catalogue import SOURCES, find, notebooks
from cocolib.publish.course._exam import write_exam
from cocolib.publish.slides import DECKS, classes, lecture, write_decks
from tests.publish.audit import first_load, serious_faults
from tests.publish.slides.review import faults_of_layout, faults_of_script, open_deck

CLASSES = classes(SOURCES)
SYLLABUS = (SOURCES / "book/syllabus.md").read_text(encoding="utf-8")
each_class = pytest.mark.parametrize("one", CLASSES, ids=lambda one: f"class-{one.number}")


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    write_decks(SOURCES, out := tmp_path_factory.mktemp("slides"))
    return out


def test_each_chapter_is_taught_once():
    taught = [name for one in CLASSES for name in one.chapters]
    assert sorted(taught) == sorted(chapter.name for chapter in notebooks())


@pytest.mark.parametrize("chapter", notebooks(), ids=lambda chapter: chapter.name)
def test_symbols_are_defined_and_slides_have_notes_and_questions(chapter):
    assert not list(faults_of_script(lecture(chapter.path)))


@each_class
def test_a_lecture_fills_its_minutes(one):
    (stated,) = re.findall(r"(\d+)\s+for the lecture", SYLLABUS)
    slides = [slide for name in one.chapters for slide in lecture(find(name).path)]
    assert sum(slide.minutes for slide in slides) == int(stated)
    assert len(slides) >= 20
    assert sum(len(slide.steps) >= 3 for slide in slides) >= 5


def test_the_syllabus_links_to_every_deck_and_activity(decks):
    linked = set(re.findall(r"slides/([\w-]+\.html)", SYLLABUS))
    assert linked == {path.name for path in decks.glob("*.html")} >= {f"{d}.html" for d in DECKS}


@pytest.mark.slow
@each_class
def test_a_deck_opens_offline_and_every_slide_fits(decks, page, one):
    assert not list(faults_of_layout(page, decks / f"class-{one.number}.html"))


@pytest.mark.slow
def test_every_page_is_light_and_accessible(decks, page):
    for path in sorted(decks.glob("*.html")):
        assert first_load(page, path) < 2_000_000, path.name
        assert not serious_faults(page), path.name


@pytest.mark.slow
def test_steps_come_one_at_a_time_and_the_speaker_has_her_notes(decks, page):
    open_deck(page, decks / "sundaresan_wang.html")
    slides = lecture(find("equilibria").path)
    number = next(n for n, slide in enumerate(slides, 1) if len(slide.steps) >= 3)
    page.evaluate("(n) => Reveal.slide(n)", number)
    for shown in range(2):
        assert page.locator(".present .fragment.visible").count() == shown
        page.keyboard.press("ArrowRight")
    with page.expect_popup() as speaker:
        page.keyboard.press("s")
    notes = speaker.value.locator(".speaker-controls-notes .value strong").first
    assert re.fullmatch(r"\d+:\d\d to \d+:\d\d\.", notes.inner_text())


@pytest.mark.slow
def test_a_deck_prints_as_a_handout_with_no_answers(decks, page, program, tmp_path):
    def printed(view):
        open_deck(page, decks / "class-1.html", view)
        page.pdf(path=tmp_path / "deck.pdf", format="A4")
        command = [program("pdftotext"), tmp_path / "deck.pdf", "-"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    handout, notes = printed(""), printed("?notes")
    assert handout == printed("?handout")
    assert handout.count("\f") == (page.locator("#sheets section").count() + 1) // 2
    assert "After the break" in handout
    assert "Answer:" not in handout and "0:00 to" not in handout
    assert "Answer:" in notes and "0:00 to" in notes


@pytest.mark.slow
@pytest.mark.parametrize("name", ["exam", "exam-answers"])
def test_the_exam_is_typeset_offline(page, tmp_path, name):
    write_exam(tmp_path, 1)
    page.goto((tmp_path / f"{name}.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    assert page.locator("mjx-container").count() > 50
    assert not page.locator("mjx-merror").count()
    assert not re.search(r"[$@\\]", page.inner_text("main"))
