// Algorithm 2 learning: its probabilities, its samples, and its EE against the optimum.

import { drawUsers, gainOf, generator, optimum } from "./model.js";
import {
  box,
  canvas,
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
  slider,
  text,
  through,
  ticks,
} from "./page.js";
import { algorithm2 } from "./search.js";

/** @import { Cell, System } from "./model.js" */
/** @import { Learning } from "./search.js" */
/** @typedef {ReturnType<typeof algorithm2> extends Iterable<infer T> ? T : never} Iteration */

/** How many samples are drawn below the fittest. */
const OTHERS = 8;

/**
 * A column for each bit: its probability above, and its value in some of the samples below.
 * @type {(canvas: [HTMLElement, number], now: Iteration, users: number, served: number) => void}
 */
function drawBits([svg, width], { p, next, samples, rescued }, users, served) {
  const pitch = (width - 76) / p.length;
  const thick = 0.8 * pitch;
  /** @type {(bit: number) => number} */
  const x = (bit) => 24 + pitch * bit + (bit < users ? 0 : 10);
  const y = scale(0, 1, 104, 40);
  /** @type {(look: string, shape: (bit: number) => string) => string} */
  const columns = (look, shape) =>
    path(
      `${look} blue`,
      range(0, users - 1)
        .map(shape)
        .join(""),
    ) +
    path(
      `${look} orange`,
      range(users, p.length - 1)
        .map(shape)
        .join(""),
    );

  const count = Math.min(OTHERS, samples.length - 1);
  const rows = range(0, count).map((row) => {
    const sample = samples[Math.round((row * (samples.length - 1)) / (count || 1))];
    const [top, height] = row ? [168 + 12 * row, 9] : [158, 15];
    const cell = (/** @type {number} */ bit) => box(x(bit), top, thick, height);
    const look = row ? (sample.ee < 0 ? "wash" : "wash deep") : "solid";
    const value = sample.ee < 0 ? "✗" : digits(sample.ee / 1e6);
    return (
      columns(look, (bit) => (sample.x[bit] ? cell(bit) : "")) +
      text(row ? "end" : "end strong", width, top + height / 2, value)
    );
  });
  const source = rescued ? ", by subset simulation" : "";
  const drawn = count ? `The fittest of ${samples.length} samples, and others` : "The one sample";
  svg.innerHTML = `${text("strong", 0, 8, "Each bit's probability of being on")}
    ${text("blue", x(0), 28, width < 420 ? "Users" : "Users, strongest first")}
    ${text("orange", x(users), 28, "Antennas")}${gridLines([0, 1], y, 24, width - 42)}
    ${columns("wash deep", (bit) => box(x(bit), y(p[bit]), thick, 104 - y(p[bit])))}
    ${columns("solid", (bit) => box(x(bit), y(next[bit]) - 1, thick, 2))}
    ${path("line thin green", `M${x(0)} 107v3H${x(served - 1) + thick}v-3`)}
    ${text("green", x(0), 119, "the optimum's users")}
    ${text("strong", 0, 146, width < 520 && rescued ? "From subset simulation" : drawn + source)}
    ${text("end", width, 146, "Mbit/J")}${rows.join("")}`;
}

/** @type {(canvas: [HTMLElement, number], trace: number[], before: number[], top: number) => void} */
function drawTrace([svg, width], trace, before, top) {
  const span = 100 * 2 ** Math.ceil(Math.log2(Math.max(trace.length / 100, 1)));
  const x = scale(0, span, 30, width - 16);
  const y = scale(0, top, 134, 26);
  /** @type {(values: number[]) => string} */
  const curve = (values) => through(values.slice(0, span).map((ee, i) => [x(i + 1), y(ee / 1e6)]));
  const counts = ticks(span, 5).map((count) => text("middle", x(count), 145, count));
  svg.innerHTML = `${text("strong", 0, 8, "The fittest sample's EE (Mbit/J)")}
    ${gridLines(ticks(top || 1, 4), y, 30, width - 16)}${counts.join("")}
    ${text("middle", x(span / 2), 160, "Iteration")}
    ${path("best", `M30 26H${width - 16}`)}${text("end green", width - 16, 17, "optimum")}
    ${path("line thin faint", curve(before))}${path("line purple", curve(trace))}
    ${before.length ? text("end", width - 16, 124, "grey: the run before") : ""}
    ${dot("solid purple", x(trace.length), y(trace[trace.length - 1] / 1e6), 4)}`;
}

/**
 * @param {ShadowRoot} root
 * @param {{ system: System, cell: Cell, learning: Learning }} data
 */
export function learningFigure(root, { system, cell, learning }) {
  root.innerHTML = `<div class="figure learning" role="group" aria-label="Algorithm 2, live">
    <div class="controls">
      <div class="buttons">
        <button type="button" name="play" class="main"></button>
        <button type="button" name="step">Step</button>
        <button type="button" name="reset">Reset</button>
      </div>
      ${slider("population", "Population N₁", 0, 8)}${slider("rate", "Step size α", 0.05, 1, 0.05)}
    </div>
    <p class="says"></p>
    <svg class="bits" role="img" aria-label="Each bit's probability, and the samples drawn"></svg>
    <svg class="trace" role="img" aria-label="The fittest sample's EE at each iteration"></svg>
    <p class="note">Each row is a sample, filled where a bit is on; ✗ marks an infeasible one. The
      cap on each bar shows where the fittest pulls that probability next.</p>
  </div>`;
  const gains = drawUsers(cell, generator(0)).map((user) => gainOf(cell, user));
  gains.sort((a, b) => b - a);
  const best = optimum(system, gains);
  const random = generator(1);
  /** @type {ReturnType<typeof algorithm2>} */
  let run;
  /** @type {Iteration} */
  let now;
  /** @type {number[]} */
  let trace = [];
  let before = trace;
  let [playing, stopped, timer] = [false, false, 0];

  function step() {
    const { value } = run.next();
    stopped = !value;
    playing &&= !stopped;
    if (!value) return;
    now = value;
    trace.push(value.samples[0].ee);
  }

  function restart() {
    if (trace.length > 1) before = trace;
    trace = [];
    run = algorithm2(system, gains, { ...learning }, random);
    step();
  }

  /** Slowly at first, when there is most to see. */
  function tick() {
    playing &&= root.host.isConnected;
    const deadline = performance.now() + 15;
    let steps = Math.ceil(trace.length / 80) ** 2;
    while (playing && steps-- > 0 && performance.now() < deadline) step();
    draw();
    if (playing) timer = setTimeout(tick, trace.length < 40 ? 90 : 30);
  }

  function draw() {
    const canvases = [canvas(root, ".bits", 280), canvas(root, ".trace", 168)];
    drawBits(canvases[0], now, cell.users, best.users.length);
    drawTrace(canvases[1], trace, before, best.ee / 1e6);
    const [{ k, m, ee }] = now.samples;
    const says = find(root, ".says");
    says.ariaLive = playing ? "off" : "polite";
    says.innerHTML = `<b>${stopped ? "Stopped at iteration" : "Iteration"} ${trace.length}.</b>
      The fittest serves ${counted(k, "user")} on ${m} antennas, and gets
      <b>${percent(ee / best.ee)}</b> of the optimum's EE.`;
    find(root, "[name=play]").textContent = playing ? "Pause" : "Play";
    setSlider(root, "population", Math.log2(learning.population), `${learning.population}`);
    setSlider(root, "rate", learning.learning_rate, `${learning.learning_rate}`);
  }

  /** @param {boolean} on */
  function play(on) {
    clearTimeout(timer);
    playing = on;
    if (on) timer = setTimeout(tick);
  }

  listen(root, draw, {
    play() {
      if (stopped) restart();
      play(!playing);
    },
    step() {
      play(false);
      step();
    },
    reset() {
      play(false);
      restart();
    },
    population(power) {
      learning.population = 2 ** power;
      restart();
    },
    rate(value) {
      learning.learning_rate = value;
      restart();
    },
  });
  restart();
  while (onPaper() && !stopped && trace.length < 50) step();
  return { draw, numbers: () => ({ ...now, gains, learning, trace, stopped, optimum: best }) };
}
