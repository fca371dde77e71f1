"""The live figures, opened from disk in Chromium and held against the package."""

import io
import json
from dataclasses import asdict, replace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader
from scipy import stats

from mimo_ee import Cell, System, solve
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.power import power_breakdown
from mimo_ee.model.processing import instantaneous_sinr
from mimo_ee.report import live
from mimo_ee.report.explorer import explorer_html
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.learning import probabilities, updated_theta
from mimo_ee.search.settings import Learning

pytestmark = pytest.mark.site
NAMES = ("cell", "beams", "learning")
PHONE = {"viewport": {"width": 360, "height": 800}, "has_touch": True, "is_mobile": True}
UNUSUAL = System(
    antennas=37,
    rf_chains=29,
    snr_db=95,
    bandwidth_hz=5e6,
    coherence_symbols=90,
    uplink_share=0.3,
    uplink_pilot_factor=2,
    downlink_pilot_factor=1.5,
    noise_dbm=-90,
    amplifier="time_shared",
    uplink_amplifier_efficiency=0.2,
    downlink_amplifier_efficiency=0.5,
    fixed_power_w=7,
    oscillator_power_w=3,
    user_power_w=0.4,
    antenna_power_w=0.25,
    bs_flops_per_w=2e9,
    user_flops_per_w=1e9,
    coding_j_per_bit=0.3e-9,
    decoding_j_per_bit=0.5e-9,
    backhaul_j_per_bit=0.7e-9,
)
SMALL = Cell(
    users=20,
    radius_m=400,
    min_distance_m=30,
    reference_distance_m=10,
    reference_gain_db=-35,
    path_loss_exponent=3.1,
    shadowing_db=5,
)


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def html(*arguments):
    with mock.patch.object(live, "show") as shown:
        live.show_live(*arguments)
    return shown.call_args.args[0]["text/html"]


@pytest.fixture
def show(browser, tmp_path):
    """Open some figures on a page of their own, offline. Afterwards, fail on any fault in it."""
    contexts, faults = [], []

    def go(*figures, media="screen", **device):
        file = tmp_path / "page.html"
        head = "<!doctype html><meta charset=utf-8><meta name=viewport "
        head += 'content="width=device-width">'
        file.write_text(head + "".join(figures), "utf-8")
        device = {"viewport": {"width": 796, "height": 768}} | device
        contexts.append(browser.new_context(offline=True, **device))
        page = contexts[-1].new_page()
        page.on("request", lambda r: r.url == file.as_uri() or faults.append(r.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: faults.append(message.text))  # Such as a NaN in a path
        page.emulate_media(media=media)
        page.goto(file.as_uri())
        return page

    yield go
    for context in contexts:
        context.close()
    assert faults == []


def numbers(page, figure=0):
    script = "i => JSON.stringify(document.querySelectorAll('.mimo-live')[i].numbers())"
    return json.loads(page.evaluate(script, figure))


def slide(page, label, value):
    page.get_by_role("slider", name=label, exact=True).fill(str(value))


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def centre(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(page, locator, end, touch):
    start = centre(locator)
    if not touch:
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=3)
        return page.mouse.up()
    screen = page.context.new_cdp_session(page)
    path = [[{"x": x, "y": y}] for x, y in np.linspace(start, end, 4)]
    kinds = ["touchStart", "touchMove", "touchMove", "touchMove", "touchEnd"]
    for kind, points in zip(kinds, [*path, []], strict=True):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def checked_cell(page, system, cell):
    """Hold all that the cell shows against the package. Returns the selection on show."""
    state = numbers(page)
    users = pd.DataFrame(state["users"])
    gains = cell.median_gain(users.distance_m) * 10 ** (users.shadowing_db.to_numpy() / 10)
    assert state["gains"] == close(gains)
    best = solve(system, gains, "exact")
    assert state["best"]["ee"] == close(best.ee)
    assert sorted(state["best"]["users"]) == sorted(best.users)
    assert state["best"]["antennas"] == len(best.antennas)

    shown = state["shown"]
    served, antennas = np.isin(range(cell.users), shown["users"]), shown["antennas"]
    x = np.r_[served, np.arange(system.antennas) < antennas]
    assert Constraints(system, cell.users)(x) == 0
    objective = Objective(system, gains)
    rates = objective.user_rates(served, antennas)[shown["users"]]
    watts = power_breakdown(objective.system, antennas, served.sum(), rates.sum())
    assert shown["rates"] == close(rates)
    assert shown["ee"] == close(objective(x))
    assert shown["watts"] == close(
        {
            "fixed": watts["fixed"],
            "antennas": antennas * system.antenna_power_w,
            "users": watts["transceivers"] - antennas * system.antenna_power_w,
            "computing": watts["estimation"] + watts["processing"],
            "traffic": watts["traffic"],
            "amplifiers": watts["amplifiers"],
        }
    )

    written = [float(b.split()[0]) for b in page.locator(".score b, .bars b").all_inner_texts()]
    true = [objective(x) / 1e6, rates.sum() / 1e6, sum(watts.values())]
    assert written == pytest.approx(true, rel=0.005)
    pressed = page.locator(".user").evaluate_all("all => all.map(u => u.ariaPressed == 'true')")
    assert pressed == served.tolist()
    assert page.locator(".map path.solid").count() == antennas
    return set(shown["users"]), antennas


@pytest.mark.parametrize(
    ("system", "cell"),
    [
        (System(), Cell()),
        (UNUSUAL, SMALL),
        (replace(UNUSUAL, pilots="all", amplifier="printed"), replace(SMALL, users=12)),
        (System(antennas=2), Cell(users=1)),
    ],
    ids=["paper", "unusual", "all-pilots", "smallest"],
)
def test_the_cell_agrees_with_the_package_on_each_new_drop(show, system, cell):
    page = show(html("cell", system, cell))
    checked_cell(page, system, cell)
    press(page, "Show the optimum")
    optima = set()
    for _ in range(3):
        press(page, "New users")
        checked_cell(page, system, cell)
        state = numbers(page)
        assert state["shown"] == state["best"]
        optima.add(state["best"]["ee"])
    assert len(optima) == 3


def test_the_cell_follows_its_sliders_and_keeps_the_readers_choice(show):
    page, system, cell = show(html("cell")), System(), Cell()
    assert checked_cell(page, system, cell) == (set(range(50)), 60)
    strongest = np.argsort(numbers(page)["gains"])[::-1]
    slide(page, "Users served", 12)
    slide(page, "Antennas on", 25)
    mine = checked_cell(page, system, cell)
    assert mine == (set(strongest[:12]), 25)

    press(page, "Show the optimum")
    state = numbers(page)
    share = float(page.locator(".says b").last.inner_text().rstrip("%"))
    assert share == pytest.approx(100 * state["hand"]["ee"] / state["best"]["ee"], abs=0.1)
    for label, name, value in [
        ("Transmit SNR", "snr_db", -10),
        ("Power per antenna", "antenna_power_w", 0),
        ("RF chains", "rf_chains", 8),
        ("Transmit SNR", "snr_db", 50),
    ]:
        slide(page, label, value)
        system = replace(system, **{name: value})
        checked_cell(page, system, cell)

    press(page, "Your choice")
    assert checked_cell(page, system, cell) == (set(strongest[:7]), 8)
    slide(page, "RF chains", 60)
    assert checked_cell(page, replace(system, rf_chains=60), cell) == mine


def test_a_choice_that_breaks_the_constraints_is_refused_with_its_reason(show):
    system = System(rf_chains=8)
    page = show(html("cell", system))
    says = page.locator(".says")
    page.get_by_role("slider", name="Users served").press("End")
    expect(says).to_have_text("8 RF chains can serve at most 7 users.")
    page.get_by_role("slider", name="Antennas on").press("End")
    expect(says).to_contain_text("needs an RF chain")
    slide(page, "Users served", 1)
    page.locator(".user[aria-pressed=true]").press("Enter")
    expect(says).to_contain_text("At least one user")
    checked_cell(page, system, Cell())


@pytest.mark.parametrize(
    ("users", "antennas", "words"),
    [(40, 60, "fewer users"), (3, 30, "more users"), (15, 17, "more antennas")],
)
def test_following_the_advice_raises_the_efficiency(show, users, antennas, words):
    page = show(html("cell"))
    slide(page, "Users served", users)
    slide(page, "Antennas on", antennas)
    expect(page.locator(".says")).to_contain_text(f"Try {words}")
    before = numbers(page)["shown"]["ee"]
    way, name = words.split()
    page.locator(f"[name={name}]").press("ArrowRight" if way == "more" else "ArrowLeft")
    assert numbers(page)["shown"]["ee"] > before


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_a_user_is_dragged_and_tapped(show, touch):
    page = show(html("cell", System(), SMALL), **PHONE if touch else {})
    user, land = page.locator(".user").last, page.locator(".land")
    radius = land.evaluate("circle => circle.getBoundingClientRect().width / 2")
    drag(page, user, centre(land) + np.array([0, radius / 2]), touch)
    moved = numbers(page)["users"][-1]
    assert (moved["distance_m"], moved["angle"]) == pytest.approx((200, np.pi / 2), rel=0.02)
    assert 19 in checked_cell(page, System(), SMALL)[0]
    (user.tap if touch else user.click)()
    expect(user).to_have_attribute("aria-pressed", "false")
    assert checked_cell(page, System(), SMALL)[0] == set(range(19))
    drag(page, user, centre(land), touch)
    assert numbers(page)["users"][-1]["distance_m"] == SMALL.min_distance_m


def test_the_keyboard_picks_moves_and_drops_a_user(show):
    page = show(html("cell"))

    def east():
        return np.array([u["distance_m"] * np.cos(u["angle"]) for u in numbers(page)["users"]])

    before = east()
    for key in ("Tab", "Tab", "Tab", "ArrowRight", "Shift+ArrowLeft", "Space"):
        page.keyboard.press(key)
    neighbour = np.where(before > before[0], before, np.inf).argmin()
    assert np.flatnonzero(east() < before - 1).tolist() == [neighbour]
    assert checked_cell(page, System(), Cell())[0] == set(range(50)) - {neighbour}
    page.keyboard.press("Tab")
    expect(page.get_by_role("slider", name="Users served")).to_be_focused()


def test_new_users_are_spread_as_the_packages_are(show):
    cell = replace(SMALL, users=128)
    page, gains = show(html("cell", System(antennas=4), cell)), []
    for _ in range(8):
        press(page, "New users")
        gains += numbers(page)["gains"]
    assert stats.ks_2samp(gains, replace(cell, users=2048).draw_gains(0)).pvalue > 0.001


def checked_beams(page):
    state = numbers(page)
    phases = np.outer(range(state["antennas"]), np.pi * np.sin(np.radians(state["degrees"])))
    for scheme in ("mrt", "zf"):
        system = System(snr_db=state["snr_db"], downlink=scheme)
        sinr = instantaneous_sinr(system, np.exp(1j * phases)).downlink
        assert [state[scheme]["sinr"]] * 2 == close(sinr)
        written = page.locator(f".{scheme} .score b").inner_text().split()[1].replace("−", "-")
        assert float(written) == pytest.approx(10 * np.log10(sinr[0]), abs=0.051)
    return state


def test_the_beams_agree_with_the_package(show):
    page = show(html("beams"))
    expect(page.get_by_text("line-of-sight illustration")).to_contain_text("Rayleigh")
    checked_beams(page)
    for label, name, value in [
        ("Angle apart", "apart", 60),
        ("Antennas", "antennas", 32),
        ("SNR per antenna", "snr_db", -15),
        ("Angle apart", "apart", 0.5),
        ("Antennas", "antennas", 2),
    ]:
        slide(page, label, value)
        assert checked_beams(page)[name] == value


@pytest.mark.parametrize(("touch", "scheme"), [(False, "zf"), (True, "mrt")])
def test_the_second_user_is_dragged_around_the_array(show, touch, scheme):
    page = show(html("beams"), **PHONE if touch else {})
    array = centre(page.locator(f".{scheme} .mast"))
    foot = page.locator(f".{scheme} .land").bounding_box()
    end = array[0] + 120 * np.sin(np.pi / 6), foot["y"] + foot["height"] - 120 * np.cos(np.pi / 6)
    drag(page, page.locator(f".{scheme} .grip"), end, touch)
    assert checked_beams(page)["degrees"][1] == pytest.approx(30, abs=1)


def checked_iteration(page, system, settings):
    """Hold the iteration on show against (41), (42), (49) and (51)."""
    state = numbers(page)
    gains, p = np.array(state["gains"]), np.array(state["p"])
    samples = pd.DataFrame(state["samples"])
    x = np.array(samples.x.tolist(), bool)
    feasible = Constraints(system, gains.size)(x) == 0
    assert len(x) == settings.population
    assert (samples.ee >= 0).tolist() == feasible.tolist()
    values = Objective(system, gains)(x[feasible])
    assert samples.ee[feasible].tolist() == close(values)
    assert state["trace"][-1] == close(values.max())
    assert state["optimum"]["ee"] == close(solve(system, gains, "exact").ee)
    reward = values.max() / max(state["trace"])
    theta = updated_theta(np.arctanh(2 * p - 1) / settings.sharpness, x[0], -reward, settings)
    assert state["next"] == close(probabilities(theta, settings.sharpness))
    return state


@pytest.mark.parametrize("system", [System(), System(rf_chains=15)], ids=["free", "limited"])
def test_each_step_of_the_learning_is_the_packages(show, system):
    page = show(html("learning", system))
    assert numbers(page)["learning"] == asdict(Learning())
    for power, rate in [(7, 0.15), (0, 0.6)]:
        slide(page, "Population N₁", power)
        slide(page, "Step size α", rate)
        settings, p = Learning(population=2**power, learning_rate=rate), [0.5] * 110
        for iteration in range(1, 5):
            state = checked_iteration(page, system, settings)
            assert (len(state["trace"]), state["p"]) == (iteration, p)
            p = state["next"]
            press(page, "Step")


def test_subset_simulation_draws_from_the_exact_feasible_law(show):
    system = System(rf_chains=15)
    page, means = show(html("learning", system)), []
    for _ in range(12):
        press(page, "Reset")
        state = numbers(page)
        assert state["rescued"]
        means.append(pd.DataFrame(state["samples"])[["k", "m"]].mean())
    exact = Constraints(system, 50).sample(np.full(110, 0.5), 5000, np.random.default_rng(0))
    counts = exact[:, :50].sum(axis=1).mean(), exact[:, 50:].sum(axis=1).mean()
    assert (stats.ttest_1samp(means, [counts]).pvalue > 0.001).all()


def test_the_learning_plays_pauses_stops_near_the_optimum_and_resets(show):
    page = show(html("learning", System(antennas=16), Cell(users=10)))
    says = page.locator(".says")
    press(page, "Play")
    expect(says).not_to_contain_text("Iteration 1.")
    page.get_by_role("button", name="Pause").press("Enter")
    paused = numbers(page)["trace"]
    page.wait_for_timeout(300)
    assert numbers(page)["trace"] == paused

    press(page, "Play")
    expect(says).to_contain_text("Stopped", timeout=120_000)
    state = numbers(page)
    trace, settings = np.array(state["trace"]), Learning()
    changes = np.flatnonzero(np.abs(np.diff(trace)) > settings.tolerance * trace[:-1])
    assert trace.size - 2 - changes[-1] == settings.patience + 1
    assert trace[-1] > 0.99 * state["optimum"]["ee"]
    press(page, "Reset")
    expect(says).to_contain_text("Iteration 1.")
    assert set(numbers(page)["p"]) == {0.5}


def test_the_explorer_draws_a_single_point_with_no_interval(show):
    row = {"snr_db": 0, "rf_chains": 5, "selected_antennas": 5, "selected_users": 2}
    row |= {"ee_mean": 3e6, "ee_low": -np.inf, "ee_high": np.inf}
    page = show(explorer_html(pd.DataFrame(row | {"csi": ["perfect", "imperfect"]})))
    expect(page.locator("#readout")).to_contain_text("3.00 Mbit/J (one realization")


def test_figures_on_one_page_are_independent(show):
    assert html("cell") == html("cell")
    page = show(*map(html, NAMES * 2))
    page.get_by_role("slider", name="Users served").last.fill("5")
    assert [len(numbers(page, figure)["shown"]["users"]) for figure in (0, 3)] == [50, 5]
    assert page.locator(".mimo-live").first.bounding_box()["height"] <= 500
    assert "JavaScript" not in page.locator("body").inner_text()


def test_on_a_dark_phone_nothing_sticks_out_and_the_text_is_light(show):
    dark = "<style>body { background: black; color: white }</style>"
    page = show(dark, *map(html, NAMES), **PHONE)
    spans = page.locator(".figure :is(p, span, b, text, button, input):visible").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect()).map(box => [box.left, box.right])"
    )
    assert 8 <= np.min(spans) < np.max(spans) <= 352
    brightness = page.locator(".figure :is(p, text, button):visible").evaluate_all("""all => {
      const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
      return all.map(each => {
        pen.reset();
        pen.fillStyle = getComputedStyle(each)[each.matches("text") ? "fill" : "color"];
        pen.fillRect(0, 0, 1, 1);
        const [r, g, b, alpha] = pen.getImageData(0, 0, 1, 1).data;
        return [r, g, b].map(part => part * alpha / 255 ** 2);
      });
    }""")
    luminance = ((np.array(brightness) + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722]
    assert (luminance.min() + 0.05) / 0.05 > 4.5


def test_on_paper_each_figure_is_a_still_of_its_outcome(show):
    page = show(*map(html, NAMES), media="print")
    sheets = PdfReader(io.BytesIO(page.pdf())).pages
    text = "".join("".join(sheet.extract_text().split()) for sheet in sheets)
    assert text.count("Astill.") == 3
    assert "Theoptimumserves" in text
    assert "Iteration50." in text
    assert "Reset" not in text


def test_without_scripts_a_line_says_what_to_do(show):
    page = show(html("cell"), java_script_enabled=False)
    assert "run this cell or trust the notebook" in page.locator("body").inner_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["cells"], "name"),
        (["cell", Cell()], "must be a System"),
        (["cell", System(csi="imperfect")], "perfect CSI"),
        (["learning", System(uplink="mrc")], "ZF on both links"),
        (["cell", System(antennas=129)], "antennas"),
        (["cell", None, Cell(users=129)], "users"),
    ],
)
def test_what_the_scripts_cannot_compute_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        live.show_live(*arguments)
