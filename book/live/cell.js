// The cell: choose users and antennas by hand, and then see the optimum.

import {
  drawUsers,
  evaluate,
  gainOf,
  generator,
  limits,
  optimum,
  strongestFirst,
} from "./model.js";
import {
  box,
  canvas,
  clamp,
  counted,
  digits,
  dot,
  find,
  gridLines,
  listen,
  onPaper,
  path,
  percent,
  range,
  scale,
  setSlider,
  signed,
  slider,
  text,
  through,
  ticks,
} from "./page.js";

/** @import { Cell, System } from "./model.js" */
/** @typedef {ReturnType<typeof evaluate>} Outcome */

const WATTS = /** @type {const} */ ([
  ["fixed", "Fixed"],
  ["antennas", "Antennas"],
  ["users", "Users"],
  ["computing", "Computing"],
  ["traffic", "Traffic"],
  ["amplifiers", "Amplifiers"],
]);
/** The cell's radius, on a map that runs from −100 to 100. */
const RIM = 95;
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(s: System, cell: Cell) => string} */
const cellMarkup = (s, cell) => `<div class="figure cell" role="group" aria-label="A live cell">
  <div class="head">
    <p class="says" aria-live="polite"></p>
    <div class="switch">
      <button type="button" name="hand">Your choice</button>
      <button type="button" name="optimum">Show the optimum</button>
    </div>
  </div>
  <div class="ground">
    <div class="map" role="group" aria-label="The users. Arrow keys go from one to the next, Enter
      serves or drops one, and Shift with an arrow key moves it.">
      <svg viewBox="-100 -100 200 200" aria-hidden="true"></svg>
      ${'<button type="button" class="user"><i class="key"></i></button>'.repeat(cell.users)}
    </div>
    <p class="note"><i class="key orange"></i> base station &ensp;<i class="key blue"></i> served
      &ensp;<i class="key"></i> waiting user<br>
      <span class="hint">Drag or tap a user. Larger means stronger.</span>
      <span class="keys">Arrows pick, Shift + arrows move, Enter serves.</span></p>
  </div>
  <div class="books">
    <p class="score"><span>Energy efficiency (EE)</span> <b></b></p>
    <div class="hills">
      <div><svg class="by-users" role="img" aria-label="EE against the users served"></svg>
        ${slider("users", "Users served", 1, cell.users)}</div>
      <div><svg class="by-antennas" role="img" aria-label="EE against the antennas on"></svg>
        ${slider("antennas", "Antennas on", 2, s.antennas)}</div>
    </div>
    <div class="bars"></div>
  </div>
  <div class="controls">
    ${slider("snr", "Transmit SNR", Math.min(-10, s.snr_db), Math.max(50, s.snr_db))}
    ${slider("chains", "RF chains", 2, s.antennas)}
    ${slider("watts", "Power per antenna", 0, Math.max(4, s.antenna_power_w), 0.1)}
    <button type="button" name="drop">New users</button>
  </div>
</div>`;

/** @type {(s: System, cell: Cell, places: number[][], shown: Outcome) => string} */
function mapMarks(s, cell, places, shown) {
  const fastest = Math.max(...shown.rates);
  const beams = shown.users.map((user, i) => {
    const [x, y] = places[user];
    const half = (0.5 + (3.5 * shown.rates[i]) / fastest) / Math.hypot(x, y);
    return path("beam", `M0 0L${x - half * y} ${y + half * x}L${x + half * y} ${y - half * x}z`);
  });
  // The base station's array is drawn in the corner, as a panel.
  const across = Math.ceil(Math.sqrt(1.6 * s.antennas));
  const pitch = 34 / across;
  const panel = range(0, s.antennas - 1).map((antenna) => {
    const [x, y] = [antenna % across, Math.floor(antenna / across)].map((at) => pitch * at - 100);
    const look = antenna < shown.antennas ? "solid orange" : "wash faint";
    return path(look, box(x, y, 0.78 * pitch, 0.78 * pitch));
  });
  return `${dot("land", 0, 0, RIM)}${dot("grid", 0, 0, RIM / 2)}${beams.join("")}${panel.join("")}
    ${dot("solid orange", 0, 0, 7.5)}${path("tower", "M-3 4.5L0 -4.5L3 4.5M-2 2H2")}
    ${text("orange", -100, -75, "antennas")}${text("end", 100, 89, "radius")}
    ${text("end", 100, 97, `${cell.radius_m} m`)}`;
}

/**
 * The EE as one slider moves and the other stays. The slider below it is its horizontal axis.
 * @param {[HTMLElement, number]} canvas
 * @param {object} hill
 * @param {string} hill.colour
 * @param {number[]} hill.ends Of the slider.
 * @param {number[][]} hill.curve Pairs of a feasible count and its EE.
 * @param {number[]} hill.here
 * @param {string[]} hill.walls Why the curve stops on the left, and on the right.
 * @param {number} top The optimum's EE.
 * @param {boolean} revealed
 */
function drawHill([svg, width], { colour, ends, curve, here, walls }, top, revealed) {
  const x = scale(ends[0], ends[1], 34, width - 8);
  const y = scale(0, top, 124, 20);
  const points = curve.map(([count, ee]) => [x(count), y(ee)]);
  const [first, last] = [points[0][0], points[points.length - 1][0]];
  const barred = [
    [34, first],
    [last, width - 8],
  ].map(([from, to], side) => {
    const lines = to - from > 52 ? walls[side].split("\n") : [];
    const words = lines.map((line, i) => text("middle", (from + to) / 2, 96 + 13 * i, line));
    return path("barred", box(from, 10, to - from, 114)) + words.join("");
  });
  const ceiling = path("best", `M34 20H${width - 8}`) + text("green", 36, 11, "optimum");
  svg.innerHTML = `${barred.join("")}${gridLines(ticks(top || 1, 4), y, 34, width - 8)}
    ${path(`wash ${colour}`, `${through(points)}V124H${first}z`)}
    ${path(`line ${colour}`, through(points))}${revealed ? ceiling : ""}
    ${path(`stem ${colour}`, `M${x(here[0])} ${y(here[1])}V134`)}
    ${dot(`solid ${colour}`, x(here[0]), y(here[1]), 5.5)}`;
}

/** @type {(shown: Outcome, full: Outcome[]) => string} On the scale of the most that can be on. */
function barsMarkup(shown, full) {
  const mostRate = Math.max(shown.rate, ...full.map(({ rate }) => rate));
  const mostPower = Math.max(shown.power, ...full.map(({ power }) => power));
  /** @type {(part: string, share: number) => string} */
  const bar = (part, share) => `<i class="${part}" style="width: ${100 * share}%"></i>`;
  const parts = WATTS.map(([part]) => bar(part, shown.watts[part] / mostPower));
  const keys = WATTS.map(([part, label]) => {
    const watts = shown.watts[part];
    const amount = watts > 0 && watts < 0.05 ? "&lt;0.1" : watts.toFixed(1);
    return `<span><i class="${part}"></i>${label} ${amount} W</span>`;
  });
  return `<p>Data delivered <b>${digits(shown.rate / 1e6)} Mbit/s</b></p>
    <div class="bar">${bar("blue", shown.rate / mostRate)}</div>
    <p>÷ Power drawn <b>${digits(shown.power)} W</b></p>
    <div class="bar">${parts.join("")}</div><div class="legend">${keys.join("")}</div>`;
}

/**
 * Which way the EE rises most from a choice, and why.
 * @type {(hand: Outcome, byUsers: number[][], byAntennas: number[][]) => string}
 */
function advice({ users, antennas, ee }, byUsers, byAntennas) {
  const [[k, viaUsers], [m, viaAntennas]] = [byUsers, byAntennas].map((curve) =>
    curve.reduce((peak, point) => (point[1] > peak[1] ? point : peak)),
  );
  if (Math.max(viaUsers, viaAntennas) <= ee / 1e6) return "Now move both sliders the same way.";
  if (viaAntennas > viaUsers) {
    return m < antennas
      ? "Try fewer antennas: the last ones add too little data for their watts."
      : "Try more antennas: stronger beams would repay their watts.";
  }
  if (k < users.length) return "Try fewer users: each one served weakens the beams of the others.";
  if (k > users.length) return "Try more users: they would add much data and few watts.";
  return "A waiting user is stronger than one that you serve.";
}

/**
 * @param {ShadowRoot} root
 * @param {{ system: System, cell: Cell }} data
 */
export function cellFigure(root, { system, cell }) {
  root.innerHTML = cellMarkup(system, cell);
  const buttons = [...root.querySelectorAll("button")].filter((each) => each.matches(".user"));
  const random = generator(0);
  const metres = cell.radius_m / RIM;
  let users = drawUsers(cell, random);
  // What the reader asked for. It is kept when a limit cuts it down, and returns when that lifts.
  let wish = { users: [...users.keys()], antennas: system.antennas };
  let optimal = onPaper();
  let revealed = optimal;
  let refusal = "";
  let focused = 0;

  function solve() {
    const gains = users.map((user) => gainOf(cell, user));
    const order = strongestFirst(gains);
    const most = limits(system);
    const antennas = Math.min(wish.antennas, most.antennas);
    const wanted = order.filter((user) => wish.users.includes(user));
    const fitting = wanted.slice(0, Math.min(antennas - 1, most.users));
    const hand = evaluate(system, gains, { users: fitting, antennas });
    const best = optimum(system, gains);
    return { system, users, gains, order, most, hand, best, shown: optimal ? best : hand };
  }

  /** @type {(user: number) => number[]} */
  function place(user) {
    const { distance_m, angle } = users[user];
    return [Math.cos(angle), Math.sin(angle)].map((part) => (part * distance_m) / metres);
  }

  /** @type {(user: number, x: number, y: number) => void} */
  function move(user, x, y) {
    users[user].distance_m = clamp(Math.hypot(x, y) * metres, cell.min_distance_m, cell.radius_m);
    users[user].angle = Math.atan2(y, x);
  }

  /** @type {(chosen: number[], antennas: number) => void} */
  function choose(chosen, antennas) {
    wish = { users: chosen, antennas };
    optimal = false;
  }

  function refuseMoreUsers() {
    const { users, antennas } = limits(system);
    const limit = users < antennas - 1 ? "The frame's pilots" : `${antennas} RF chains`;
    refusal = `${limit} can serve at most ${counted(users, "user")}.`;
  }

  /** @type {(chosen: number[]) => void} Switches on more antennas if these users need them. */
  function serve(chosen) {
    if (chosen.length > limits(system).users) refuseMoreUsers();
    else if (chosen.length === 0) refusal = "At least one user must be served.";
    else choose(chosen, Math.max(solve().shown.antennas, chosen.length + 1));
  }

  /** @param {number} user */
  function toggle(user) {
    const served = solve().shown.users;
    serve(served.includes(user) ? served.filter((other) => other !== user) : [...served, user]);
    draw();
  }

  /** @type {(hand: Outcome, best: Outcome, hint: string) => string} */
  function message(hand, best, hint) {
    const share = `<b>${percent(hand.ee / best.ee)}</b>`;
    const counts = `${counted(best.users.length, "user")} on ${best.antennas} antennas`;
    const allOn = hand.users.length === cell.users && hand.antennas === system.antennas;
    const yours = allOn ? "Switching everything on" : "Your choice";
    if (optimal) return `The optimum serves <b>${counts}</b>. ${yours} gets ${share} of its EE.`;
    if (hand.ee >= best.ee * (1 - 1e-12)) return `<b>You have found the optimum:</b> ${counts}.`;
    if (allOn) {
      return "<b>Everything is on.</b> Can you get more bits per joule? Use the blue and orange sliders to switch some off.";
    }
    return `You have ${share} of the best EE. ${hint}`;
  }

  function draw() {
    const { gains, order, most, hand, best, shown } = solve();
    const [k, m] = [shown.users.length, shown.antennas];
    const canvases = [".by-users", ".by-antennas"].map((name) => canvas(root, name, 130));
    /** @type {(chosen: number[], antennas: number) => Outcome} */
    const tried = (chosen, antennas) => evaluate(system, gains, { users: chosen, antennas });
    const counts = range(1, Math.min(cell.users, most.users));
    const byUsers = {
      colour: "blue",
      ends: [1, cell.users],
      curve: counts.slice(0, m - 1).map((n) => [n, tried(order.slice(0, n), m).ee / 1e6]),
      here: [k, shown.ee / 1e6],
      walls: ["", most.users < m - 1 ? "too many\npilots" : "too few\nantennas"],
    };
    const byAntennas = {
      colour: "orange",
      ends: [2, system.antennas],
      curve: range(k + 1, most.antennas).map((n) => [n, tried(shown.users, n).ee / 1e6]),
      here: [m, shown.ee / 1e6],
      walls: ["too few\nantennas", "no RF\nchains"],
    };
    drawHill(canvases[0], byUsers, best.ee / 1e6, revealed);
    drawHill(canvases[1], byAntennas, best.ee / 1e6, revealed);

    const places = users.map((_, user) => place(user));
    const size = scale(-10, 30, 2.3, 5.6);
    const edge = gainOf(cell, { distance_m: cell.radius_m, angle: 0, shadowing_db: 0 });
    find(root, ".map svg").innerHTML = mapMarks(system, cell, places, shown);
    buttons.forEach((button, user) => {
      const [x, y] = places[user];
      const width = size(clamp(10 * Math.log10(gains[user] / edge), -10, 30));
      const index = shown.users.indexOf(user);
      const gets = index < 0 ? "waiting" : `${digits(shown.rates[index] / 1e6)} Mbit/s`;
      button.style.cssText = `left: ${50 + x / 2}%; top: ${50 + y / 2}%; --size: ${width}cqw`;
      button.title = `User ${user + 1}: ${Math.round(users[user].distance_m)} m away, ${gets}`;
      button.ariaPressed = String(index >= 0);
      button.tabIndex = user === focused ? 0 : -1;
    });

    const full = counts.map((n) => tried(order.slice(0, n), system.antennas));
    find(root, ".bars").innerHTML = barsMarkup(shown, full);
    find(root, ".score b").textContent = `${digits(shown.ee / 1e6)} Mbit/J`;
    const hint = advice(shown, byUsers.curve, byAntennas.curve);
    find(root, ".says").innerHTML = refusal || message(hand, best, hint);
    find(root, "[name=hand]").ariaPressed = String(!optimal);
    find(root, "[name=optimum]").ariaPressed = String(optimal);
    setSlider(root, "users", k, `${k} of ${cell.users}`);
    setSlider(root, "antennas", m, `${m} of ${system.antennas}`);
    setSlider(root, "snr", system.snr_db, `${signed(system.snr_db)} dB`);
    setSlider(root, "chains", most.antennas, `${most.antennas}`);
    setSlider(root, "watts", system.antenna_power_w, `${system.antenna_power_w} W`);
    refusal = "";
  }

  listen(root, draw, {
    users(count) {
      const { order, most } = solve();
      serve(order.slice(0, Math.min(count, most.users)));
      if (count > most.users) refuseMoreUsers();
    },
    antennas(count) {
      const { best, most } = solve();
      choose(optimal ? best.users : wish.users, Math.min(count, most.antennas));
      if (count > most.antennas) refusal = "Each antenna that is on needs an RF chain.";
    },
    hand: () => choose(wish.users, wish.antennas),
    optimum() {
      optimal = revealed = true;
    },
    snr: (snr_db) => Object.assign(system, { snr_db }),
    chains: (rf_chains) => Object.assign(system, { rf_chains }),
    watts: (antenna_power_w) => Object.assign(system, { antenna_power_w }),
    drop() {
      users = drawUsers(cell, random);
      wish.users = solve().order.slice(0, wish.users.length);
    },
  });

  buttons.forEach((button, user) => {
    let grip = [0, 0];
    let dragged = false;
    button.onfocus = () => {
      buttons[focused].tabIndex = -1;
      button.tabIndex = 0;
      focused = user;
    };
    button.onpointerdown = (event) => {
      button.setPointerCapture(event.pointerId);
      grip = [event.clientX, event.clientY];
      dragged = false;
    };
    button.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (!button.hasPointerCapture(pointerId)) return;
      dragged ||= Math.hypot(clientX - grip[0], clientY - grip[1]) > 5;
      if (!dragged) return;
      const { left, right, top, bottom } = find(root, ".map").getBoundingClientRect();
      move(user, scale(left, right, -100, 100)(clientX), scale(top, bottom, -100, 100)(clientY));
      draw();
    };
    // A touch screen may send no click for a tap that follows a quick drag.
    button.onpointerup = (event) => {
      if (button.hasPointerCapture(event.pointerId) && !dragged && !event.button) toggle(user);
    };
    button.onclick = (event) => {
      if (!event.detail) toggle(user); // From a key, and not from a pointer
    };
    button.onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      const [x, y] = place(user);
      if (event.shiftKey) move(user, x + 5 * arrow[0], y + 5 * arrow[1]);
      else {
        const across = [...users.keys()].sort((a, b) => {
          const axis = arrow[0] ? 0 : 1;
          return place(a)[axis] - place(b)[axis];
        });
        buttons[across[across.indexOf(user) + arrow[0] + arrow[1]]]?.focus();
      }
      draw();
    };
  });
  return { draw, numbers: solve };
}
