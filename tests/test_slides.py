"""The decks: how they are filled from the book, and how they look from disk in Chromium."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from booktools import slides
from booktools.excerpts import Excerpts

ROOT = Path(__file__).parents[1]
BUILT = ROOT / "_build" / "html" / "slides"
PLAN = (ROOT / "book" / "class_plan.md").read_text("utf-8")
DECKS = re.findall(r'href="\.\./slides/(\w+)\.html"', PLAN)
FAULTS = r"""() => {
  const slide = Reveal.getCurrentSlide(), faults = new Set();
  const roots = [slide, ...[...slide.querySelectorAll(".mimo-live")].map(host => host.shadowRoot)];
  const seen = roots.flatMap(root => [...root.querySelectorAll("*")]).filter(element =>
    element.checkVisibility({opacityProperty: true, visibilityProperty: true})
    && !element.closest("mjx-assistive-mml, mjx-math *"));
  for (const element of seen) {
    const {left, top, right, bottom, width, height} = element.getBoundingClientRect();
    const words = [...element.childNodes].filter(node => node.nodeType == Node.TEXT_NODE)
      .map(node => node.data).join("").trim();
    const fault = kind => faults.add(`${kind}: ${element.localName} ${words.slice(0, 40)}`);
    const spills = element.matches("p, li, h1, h2, div.math") && element.clientWidth
      && element.scrollWidth > element.clientWidth + 2;
    if (spills || left < 0 || top < 0 || right > innerWidth || bottom > innerHeight - 8)
      fault("overflow");
    if (/[$`\\]|\*\*|\{[{%.]|\]\(|\bnan\b|undefined/i.test(words)) fault("markup");
    const live = element.getRootNode() != document;
    const zoom = element.getScreenCTM?.().a ?? width / element.offsetWidth;
    if (words && parseFloat(getComputedStyle(element).fontSize) * zoom < (live ? 19 : 25))
      fault("tiny");
    if (element.localName == "img") {
      const shown = Math.min(width / element.naturalWidth, height / element.naturalHeight);
      // The book's type is then about 19 px high.
      if (!element.naturalWidth || shown < (element.src.endsWith(".svg") ? 1.3 : 0.83))
        fault("tiny");
    }
  }
  if (slide.querySelector("[data-mjx-error], mjx-merror, mjx-mtext[style*='red']")
      || slide.querySelector(".math:not(:has(mjx-container))")) faults.add("math: not typeset");
  return [...faults];
}"""


def test_the_plan_links_every_deck():
    assert sorted(DECKS) == sorted(path.stem for path in slides.FOLDER.glob("*.md"))


def test_the_course_shows_each_equation_before_it_is_needed(tmp_path):
    slides.fill(ROOT / "notebooks", tmp_path)
    course = "".join((tmp_path / f"class_{n}.md").read_text("utf-8") for n in (1, 2, 3))
    title = Excerpts(ROOT / "notebooks").title
    needs = {
        f"## {title('ex-zf-combiner')}": [5],
        f"## {title('ex-zf-rate')}": [10],
        f"**{title('ex-power')}**": range(32, 38),
        "questions **1 and 2**": [10, 17, 18, 19, 38],
        f"## {title('ex-phi')}": [41],
        f"## {title('ex-update')}": [48, 49, 51],
        f"**{title('ex-mmse')}**": [1],
        f"**{title('ex-algorithm2')}**": [42, 51],
        "questions **3 and 4**": [23, 25, 27],
    }
    for task, numbers in needs.items():
        before = course[: course.index(task)]
        assert [n for n in numbers if rf"\tag{{{n}}}" not in before] == [], task


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("(eq-10)=", r"no equations under \(eq-10\)="),
        (":label: ex-gain", "no exercises labelled ex-gain"),
        ('"alt": "The frame', "no figures titled “The frame”"),
        ("(live-cell)=", r"no targets \(live-cell\)="),
    ],
)
def test_a_source_that_is_gone_stops_the_build_and_keeps_the_old_decks(tmp_path, name, named):
    for stem in ("index", "sec2_system_model", "sec3a_rate_bounds"):
        text = (ROOT / "notebooks" / f"{stem}.ipynb").read_text("utf-8")
        (tmp_path / f"{stem}.ipynb").write_text(text.replace(name, f"{name[:-3]}?"), "utf-8")
    old = tmp_path / "slides" / "class_1.html"
    old.parent.mkdir()
    old.touch()
    with pytest.raises(SystemExit, match=f"class_1.md.*{named}"):
        slides.write(tmp_path, old.parent)
    assert old.exists()


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The decks away from the site, as in the class pack."""
    assert BUILT.is_dir(), "run `make book` first"
    return shutil.copytree(BUILT, tmp_path_factory.mktemp("pack") / "slides")


@pytest.fixture
def show(browser, alone):
    """Open a deck offline. Afterwards, fail on anything left in `show.faults`."""
    context = browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
    page, faults, local = context.new_page(), [], (alone.as_uri(), "data:")
    context.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
    context.on("requestfailed", lambda request: faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))

    def go(deck, heading=None):
        page.goto((alone / f"{deck}.html").as_uri())
        page.wait_for_function("Reveal.isReady() && MathJax.startup?.promise")
        page.evaluate("MathJax.startup.promise.then(() => 0)")
        if heading:
            headings = page.locator(".slides :is(h1, h2)").all_text_contents()
            page.evaluate("index => Reveal.slide(index)", headings.index(heading))
        return settled(page)

    go.faults = faults
    yield go
    context.close()
    assert faults == []


def settled(page):
    """A live figure is drawn again in the frame after it first gets a width."""
    page.evaluate("""async () => {
      for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
      await document.fonts.ready;
      for (const fade of document.getAnimations()) fade.finish();
    }""")
    return page


def current(page):
    return page.locator("section.present > section.present")


def place(page):
    return page.evaluate("Reveal.getIndices().h")


@pytest.mark.site
@pytest.mark.parametrize("deck", DECKS)
def test_every_slide_and_fragment_can_be_read_from_the_back(show, deck):
    page, faults, notes = show(deck), {}, {}
    while True:
        if found := settled(page).evaluate(FAULTS):
            faults[place(page) + 1] = found
        aside = current(page).locator("aside.notes")
        assert not aside.is_visible()
        notes[place(page)] = aside.text_content()
        if current(page).locator(".question, .workbook").count():
            assert re.search(r"(?s)Likely wrong answer.*Right answer", aside.text_content())
        assert "=>" not in page.locator(".aria-status").text_content()  # No script is read out.
        if page.evaluate("Reveal.isLastSlide() && !Reveal.availableFragments().next"):
            break
        page.keyboard.press("PageDown")
    assert faults == {}
    assert len(notes) == page.locator(".slides :is(h1, h2)").count() > 1
    assert not re.search(r"[$`\\]|\*\*\w|\{[{%]", "".join(notes.values()))
    starts, ends = zip(*re.findall(r"(\d+)–(\d+) min\.", "".join(notes.values())), strict=True)
    assert [*starts, "90"] == ["0", *ends]
    assert page.locator(".slides a[href]").count() == 0  # It would break in the pack.


@pytest.mark.site
def test_each_kind_of_fault_is_noticed(show):
    spoilers = [
        ("overflow", "<p>" + "Far too many words. " * 60 + "</p>"),
        ("overflow", "<p>" + "x" * 90 + "</p>"),
        ("overflow", r'<div class="math">\[' + "x + " * 40 + r"x\]</div>"),
        ("markup", "<p>{ref}`ex-phi`</p>"),
        ("math", r'<div class="math">\[\frac{1\]</div>'),
        ("math", r'<div class="math">\[\unknown\]</div>'),
        ("tiny", '<p style="font-size: 16px">Small print</p>'),
        ("tiny", '<img src="_images/the_frame.png" width="300">'),
    ]
    page = show("class_1", "At home")
    for kind, html in spoilers:
        assert page.evaluate(FAULTS) == []
        current(page).evaluate(
            """async (slide, html) => {
              slide.insertAdjacentHTML("beforeend", html);
              await slide.lastChild.decode?.();
              await MathJax.typesetPromise([slide]);
            }""",
            html,
        )
        assert kind in [fault.split(":")[0] for fault in settled(page).evaluate(FAULTS)], html
        current(page).evaluate("slide => slide.lastChild.remove()")

    with page.context.expect_event("requestfailed"):
        page.evaluate("new Image().src = '../outside.png'")
    assert [url.rpartition("/")[2] for url in show.faults] == ["outside.png"] * 2  # Asked, and lost
    show.faults.clear()


@pytest.mark.site
@pytest.mark.parametrize(
    ("heading", "name"),
    [("The live cell", "snr"), ("The live beams", "snr"), ("The live search", "population")],
)
def test_arrow_keys_work_a_slider_and_a_clicker_still_turns_the_slide(show, heading, name):
    page = show("one_class", heading)
    here, slider = place(page), current(page).locator(f"input[name={name}]")
    value, words = float(slider.input_value()), slider.get_attribute("aria-valuetext")
    slider.focus()
    for key in ("ArrowLeft", "ArrowLeft", "ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    assert (place(page), float(slider.input_value())) == (here, value - 2)
    assert slider.get_attribute("aria-valuetext") != words
    assert settled(page).evaluate(FAULTS) == []

    page.keyboard.press("PageDown")
    assert place(page) == here + 1
    page.keyboard.press("ArrowLeft")
    assert (place(page), float(slider.input_value())) == (here, value - 2)


@pytest.mark.site
def test_the_search_pauses_when_its_slide_is_left(show):
    page = show("one_class", "The live search")
    current(page).locator("[name=population]").fill("0")  # One sample, which never settles
    play = current(page).locator("[name=play]")
    play.press(" ")
    assert play.text_content() == "Pause"
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert play.text_content() == "Play"


@pytest.mark.site
def test_the_live_cell_bears_out_the_answers(show):
    page = show("one_class", "The live cell, at its optimum")

    def optimum(**sliders):
        for name, value in sliders.items():
            current(page).locator(f"input[name={name}]").fill(str(value))
        says = current(page).locator(".says").text_content()
        return map(int, re.search(r"optimum serves (\d+) users? on (\d+) antennas", says).groups())

    users, antennas = optimum()
    assert users < 25 and antennas < 60
    fewer, more = optimum(snr=-10)
    assert fewer < users and more > antennas
    about_half, every = optimum(snr=20, watts=0.1)
    assert 20 <= about_half <= 30 and every == 60


@pytest.mark.site
def test_the_notes_open_from_disk_and_follow_the_slides(show):
    page = show("one_class")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    notes = popup.value.locator(".speaker-controls-notes .value")
    expect(notes).to_contain_text("0–1 min", timeout=30_000)
    page.keyboard.press("PageDown")
    expect(notes).to_contain_text("Likely wrong answer", timeout=30_000)
    expect(notes).to_be_visible()
    expect(popup.value.locator("#connection-status")).to_be_hidden(timeout=30_000)
