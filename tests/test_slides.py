"""The decks: how they are filled from the book, and how they look from disk in Chromium."""

import io
import re
import shutil
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from booktools import slides
from booktools.excerpts import DISPLAY, Excerpts

ROOT = Path(__file__).parents[1]
BUILT = ROOT / "_build" / "html" / "slides"
PLAN = (ROOT / "book" / "class_plan.md").read_text("utf-8")
DECKS = re.findall(r'href="\.\./slides/(\w+)\.html"', PLAN)
COURSES = [["one_class"], ["class_1", "class_2", "class_3"]]
FAULTS = r"""printed => {
  const slide = printed ?? Reveal.getCurrentSlide(), faults = new Set();
  const frame = slide.getBoundingClientRect(), scale = frame.width / 1280;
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
    if (spills || left < frame.left || top < frame.top || right > frame.right
        || bottom > frame.bottom - 8 * scale) fault("overflow");
    if (/[$`\\]|\*\*|\{[{%.]|\]\(|\bnan\b|undefined/i.test(words)) fault("markup");
    const live = element.getRootNode() != document;
    const zoom = (element.getScreenCTM?.().a ?? width / element.offsetWidth) / scale;
    if (words && parseFloat(getComputedStyle(element).fontSize) * zoom < (live ? 19 : 25))
      fault("tiny");
    if (element.localName == "img") {
      const shown = Math.min(width / element.naturalWidth, height / element.naturalHeight) / scale;
      // The book's type is then about 19 px high.
      if (!element.naturalWidth || shown < (element.src.endsWith(".svg") ? 1.3 : 0.83))
        fault("tiny");
    }
  }
  const boxes = seen.filter(element => element.parentNode == slide)
    .map(element => element.getBoundingClientRect());
  const cover = (a, b) => Math.min(a.right, b.right) > Math.max(a.left, b.left) + 1
    && Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 1;
  if (boxes.some(a => boxes.some(b => a != b && cover(a, b)))) faults.add("covered: a part");
  if (slide.querySelector("[data-mjx-error], mjx-merror, mjx-mtext[style*='red']")
      || slide.querySelector(".math:not(:has(mjx-container))")) faults.add("math: not typeset");
  return [...faults];
}"""
WORDS = """() => Reveal.getSlides().map(slide => {
  const copy = slide.cloneNode(true), live = slide.querySelector(".mimo-live")?.shadowRoot;
  for (const unread of copy.querySelectorAll("aside, .math")) unread.remove();
  const labels = [...live?.querySelectorAll("span, b, text") ?? []];
  return [copy, ...labels].map(element => element.textContent).join(" ");
})"""


def test_the_plan_links_every_deck():
    assert sorted(DECKS) == sorted(path.stem for path in slides.FOLDER.glob("[!.]*.md"))


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """Each deck as MyST, without its live figures' scripts."""
    folder = tmp_path_factory.mktemp("decks")
    slides.fill(ROOT / "notebooks", folder)
    texts = {path.stem: path.read_text("utf-8") for path in folder.glob("*.md")}
    return {deck: re.sub(r"(?s)````.*?````", "", text) for deck, text in texts.items()}


def projected(filled, course):
    """A course's slides in order, without their notes."""
    text = re.sub(r"(?s)<aside.*?</aside>", "", "".join(filled[deck] for deck in course))
    return re.split(r"(?m)^#+ ", text)


def symbols(tex):
    """The letters of a formula, each with its font, and with its subscript if that is a name."""
    tex = re.sub(r"(?<!_)\\(text|tag|begin|end)\{.*?\}", " ", tex)
    letter = r"(?:\\(?:math[a-z]+|boldsymbol) ?)?(?:\\[A-Za-z]+|[A-Za-z])(?:_\\text\{\w+\}|_U)?"
    operators = r"\\(d?frac|tfrac|sqrt|left|right|[Bb]ig|q?quad|hat|tilde|sum|prod|times|in|[lg]e"
    operators += r"|log|ln|tanh|l?dots)"
    return {found for found in re.findall(letter, tex) if not re.fullmatch(operators, found)}


@pytest.mark.parametrize("course", COURSES, ids="-".join)
@pytest.mark.slow
def test_each_symbol_of_an_equation_is_in_the_words_by_then(filled, course):
    named, shown = set(), set()
    for slide in projected(filled, course):
        named |= symbols(" ".join(re.findall(r"\$(.+?)\$", slide)))
        shown |= symbols(" ".join(re.findall(f"(?s){DISPLAY}", slide)))
        assert shown - named == set(), slide
    assert {"M", "K", r"\beta", r"\sigma"} <= shown


@pytest.mark.parametrize("course", COURSES, ids="-".join)
@pytest.mark.slow
def test_a_slide_cites_only_equations_that_have_been_shown(filled, course):
    cited, shown = r"(?<![\w$])\((\d\d?)\)", set()
    for slide in projected(filled, course):
        shown |= set(re.findall(r"\\tag\{(\d+)\}", slide))
        assert set(re.findall(cited, slide)) <= shown, slide
    with_notes = "".join(filled[deck] for deck in course)
    assert set() < set(re.findall(cited, with_notes)) <= shown


@pytest.mark.slow
def test_every_step_of_the_workbook_is_assigned_in_the_plan_and_on_a_slide(filled):
    workbook = (ROOT / "book" / "pack" / "workbook.md").read_text("utf-8")
    steps = re.findall(r"(?s)## Step \d+.*?\{\{ (ex-[\w-]+) \}\}", workbook)
    assert sorted(re.findall(r"\{ref\}`(ex-[\w-]+)`", PLAN)) == sorted(steps) != []
    course = "".join(filled[deck] for deck in COURSES[1])
    titles = map(Excerpts(ROOT / "notebooks").title, steps)
    assert [
        name for name in titles if f"## {name}" not in course and f"**{name}**" not in course
    ] == []


@pytest.mark.slow
def test_the_course_shows_each_equation_before_it_is_needed(filled):
    course = "".join(filled[deck] for deck in COURSES[1])
    title = Excerpts(ROOT / "notebooks").title
    needs = {
        f"## {title('ex-zf-combiner')}": [5],
        f"## {title('ex-zf-rate')}": [10],
        f"**{title('ex-overlap')}**": [3],
        f"**{title('ex-power')}**": range(32, 38),
        "questions **1 and 2**": [10, 17, 18, 19, 38],
        f"## {title('ex-phi')}": [41],
        f"## {title('ex-update')}": [48, 49, 51],
        f"**{title('ex-mmse')}**": [1, 21],
        f"**{title('ex-algorithm2')}**": [42, 51],
        "questions **3 and 4**": [23, 25, 27, 31],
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

    def go(deck, heading=None, query=""):
        page.goto((alone / f"{deck}.html").as_uri() + query)
        page.wait_for_function("Reveal.isReady() && MathJax.startup?.promise")
        page.evaluate("MathJax.startup.promise.then(() => 0)")
        if heading:
            headings = page.locator(".slides :is(h1, h2)").all_text_contents()
            index = [words.startswith(heading) for words in headings].index(True)
            page.evaluate("index => Reveal.slide(index)", index)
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


def squeezed(text):
    """Without the spaces and ligatures, which a PDF has in other places."""
    return "".join(normalize("NFKC", text).split())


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
@pytest.mark.parametrize("deck", DECKS)
def test_each_slide_prints_whole_on_a_page_of_its_own_with_a_margin(show, deck):
    page = show(deck, query="?print-pdf")
    page.wait_for_selector(".pdf-page")
    page.emulate_media(media="print")
    sections = settled(page).locator(".pdf-page > section").all()
    faults = {n: found for n, slide in enumerate(sections, 1) if (found := slide.evaluate(FAULTS))}
    assert faults == {}

    sheets = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert len(sheets) == len(sections) == page.locator(".slides :is(h1, h2)").count()
    for sheet, slide in zip(sheets, sections, strict=True):
        frame, paper = slide.bounding_box(), slide.locator("..").bounding_box()
        for start, size in (("x", "width"), ("y", "height")):
            margin = frame[start] - paper[start]
            assert min(margin, paper[size] - frame[size] - margin) >= 38  # A centimetre
        text = squeezed(sheet.extract_text())
        passages = slide.locator(":is(p, li, text):visible:not(:has(.math))")
        words = passages.evaluate_all("all => all.map(e => e.innerText ?? e.textContent)")
        assert [passage for passage in words if squeezed(passage) not in text] == []
        assert "min." not in text  # The notes


@pytest.mark.site
@pytest.mark.parametrize("course", COURSES, ids="-".join)
def test_an_abbreviation_is_explained_where_it_first_appears(show, course):
    met = set()
    for deck in course:
        for words in show(deck).evaluate(WORDS):
            new = set(re.findall(r"\b(?:[A-Z]{2,}|dB)\b", words)) - met
            explained = {name for name in new if re.search(rf"\({name}\)|{name}( \w+)?:", words)}
            assert new == explained, words
            met |= new
    assert {"SNR", "SINR", "RF", "ZF"} <= met


@pytest.mark.site
def test_each_kind_of_fault_is_noticed(show):
    spoilers = [
        ("overflow", "<p>" + "Far too many words. " * 60 + "</p>"),
        ("overflow", "<p>" + "x" * 90 + "</p>"),
        ("overflow", r'<div class="math">\[' + "x + " * 40 + r"x\]</div>"),
        ("covered", '<p style="position: absolute; top: 40px">Over the heading</p>'),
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


def numbers(page):
    return current(page).locator(".mimo-live").evaluate("host => host.numbers()")


def worked(page, notes=None):
    """The figure's numbers at first, and after each “*Slider* to value” in its slide's notes."""
    yield numbers(page)
    notes = notes or current(page).locator("aside.notes").inner_html()
    for label, value in re.findall(r"<em>([^<]+)</em> to (−?[\d.]*\d)", " ".join(notes.split())):
        slider = current(page).get_by_role("slider", name=label)
        slider.press("Home")
        for _ in range(100):
            if re.match(r"−?[\d.]+", slider.get_attribute("aria-valuetext"))[0] == value:
                break
            slider.press("ArrowRight")
        else:
            pytest.fail(f"{label} cannot be set to {value}")
        yield numbers(page)


@pytest.mark.site
def test_the_live_cell_bears_out_the_answers(show):
    start = numbers(show("one_class", "The live cell"))
    everything, best = start["shown"], start["best"]
    assert (len(everything["users"]), everything["antennas"]) == (50, 60)
    assert len(best["users"]) < 25 and best["antennas"] < 60
    assert best["rate"] > everything["rate"] and best["power"] < everything["power"]

    usual, weak = (n["shown"] for n in worked(show("one_class", "The live cell, at its optimum")))
    assert usual == best
    assert len(weak["users"]) < len(best["users"]) and weak["antennas"] > best["antennas"]

    _, cheap = (n["shown"] for n in worked(show("class_1", "The live cell, at its optimum")))
    assert 20 <= len(cheap["users"]) <= 30 and cheap["antennas"] == 60


@pytest.mark.site
def test_the_live_beams_have_the_clear_winners_that_the_notes_name(show):
    page = show("one_class", "The live beams")
    leads_db = [10 * np.log10(n["zf"]["sinr"] / n["mrt"]["sinr"]) for n in worked(page)]
    named = re.findall(r"(ZF|MRT)\s+wins", current(page).locator("aside.notes").text_content())
    assert ["ZF" if lead > 0 else "MRT" for lead in leads_db] == named
    assert len(named) > 2 and min(map(abs, leads_db)) > 2


@pytest.mark.site
def test_the_live_search_has_the_live_cell_s_optimum_at_the_limit_that_it_states(show):
    page = show("one_class", "The live search")
    best, notes = numbers(page)["optimum"], current(page).locator("aside.notes").inner_html()
    (stated,) = re.findall(r"(\d+) RF chains", current(page).locator("h2").text_content())
    free, limited = worked(show("one_class", "The live cell"), notes)
    assert limited["system"]["rf_chains"] == int(stated)
    assert free["best"]["ee"] > limited["best"]["ee"] == pytest.approx(best["ee"])


@pytest.mark.site
def test_a_population_of_one_makes_the_ee_jump_about(show):
    page, swings = show("one_class", "Try it with one sample"), []
    for _ in worked(page):
        step = current(page).locator("[name=step]")
        step.evaluate("button => { for (let i = 0; i < 150; i++) button.click(); }")
        late = numbers(page)["trace"][-50:]
        swings.append(np.std(late) / np.mean(late))
    many, one = swings
    assert many < 0.02 and one > 0.2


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
