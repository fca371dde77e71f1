// What the figures share: starting up, controls, and drawing in SVG.
// report/live.py joins a figure to the modules that it imports, so top-level names must differ.

/** @typedef {(value: number) => number} Scale */
/** @typedef {{ draw: () => void, numbers: () => object }} Figure */

/**
 * Build a figure in the element that holds the running script. A shadow root keeps its ids and
 * styles apart from the page's, and hides the line that is there for readers without scripts.
 * The element's `numbers()` returns what is on show, unrounded.
 * @template Data
 * @param {(root: ShadowRoot, data: Data) => Figure} build
 * @param {string} css
 * @param {Data} data
 */
export function start(build, css, data) {
  const waiting = [...document.querySelectorAll(".mimo-live")].find((host) => !host.shadowRoot);
  const host = document.currentScript?.closest(".mimo-live") ?? waiting;
  if (!host || host.shadowRoot) return;
  host.setAttribute("data-lm-suppress-shortcuts", "true"); // Or JupyterLab takes the arrow keys.
  const root = host.attachShadow({ mode: "open" });
  const { draw, numbers } = build(root, data);
  const still = '<p class="still">A still. On the website, this figure is live.</p>';
  find(root, ".figure").insertAdjacentHTML("beforeend", `${still}<style>${css}</style>`);
  Object.assign(host, { numbers });
  draw();
  let width = host.clientWidth;
  new ResizeObserver(() => {
    if (host.clientWidth !== width) requestAnimationFrame(draw);
    width = host.clientWidth;
  }).observe(host);
}

/** Whether the page is being laid out for paper, where a figure should show its outcome. */
export const onPaper = () => matchMedia("print").matches;

/** @type {(root: ParentNode, selector: string) => HTMLElement} */
export const find = (root, selector) => /** @type {HTMLElement} */ (root.querySelector(selector));

/** @type {(name: string, label: string, min: number, max: number, step?: number) => string} */
export const slider = (name, label, min, max, step = 1) =>
  `<label class="slider"><span>${label} <b></b></span>
  <input type="range" name="${name}" aria-label="${label}" min="${min}" max="${max}" step="${step}">
  </label>`;

/**
 * Move a slider, and write its value beside its label.
 * @type {(root: ShadowRoot, name: string, value: number, words: string) => void}
 */
export function setSlider(root, name, value, words) {
  const input = /** @type {HTMLInputElement} */ (find(root, `input[name=${name}]`));
  input.valueAsNumber = value;
  input.setAttribute("aria-valuetext", words);
  const filled = scale(Number(input.min), Number(input.max), 0, 1)(value);
  input.style.setProperty("--filled", `calc(8px + ${filled} * (100% - 16px))`);
  find(input.parentNode ?? root, "b").textContent = words;
}

/**
 * When a slider or a button is used, run the action that has its name, and then draw.
 * @param {ShadowRoot} root
 * @param {() => void} draw
 * @param {Record<string, (value: number) => unknown>} actions
 */
export function listen(root, draw, actions) {
  for (const [name, action] of Object.entries(actions)) {
    const control = /** @type {HTMLInputElement} */ (find(root, `[name=${name}]`));
    control.addEventListener(control.type === "button" ? "click" : "input", () => {
      action(control.valueAsNumber);
      draw();
    });
  }
}

/**
 * Give an SVG one unit per pixel, so that its text keeps its size on a phone.
 * @type {(root: ShadowRoot, selector: string, height: number) => [HTMLElement, number]}
 */
export function canvas(root, selector, height) {
  const svg = find(root, selector);
  const width = svg.clientWidth || 300; // A hidden figure has no width.
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return [svg, width];
}

/** @type {(low: number, high: number) => number[]} Whole numbers, with both ends. */
export const range = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => low + i);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(low: number, high: number, from: number, to: number) => Scale} */
export const scale = (low, high, from, to) => (value) =>
  from + ((to - from) * (value - low)) / (high - low || 1);

/** @type {(most: number, count: number) => number[]} Round numbers from zero up to `most`. */
export function ticks(most, count) {
  const decade = 10 ** Math.floor(Math.log10(most / count));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade * count >= most) ?? 10);
  return range(0, Math.floor(most / step)).map((i) => Number((i * step).toPrecision(6)));
}

/** @type {(value: number | string) => string} */
export const signed = (value) => String(value).replace("-", "−");

/** @type {(value: number) => string} Three significant digits. */
export const digits = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(share: number) => string} Rounded down, so that only the whole is 100%. */
export const percent = (share) => `${Math.floor(1000 * share + 1e-9) / 10}%`;

/** @type {(points: number[][]) => string} */
export const through = (points) =>
  points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");

/** @type {(x: number, y: number, width: number, height: number) => string} */
export const box = (x, y, width, height) =>
  `M${x.toFixed(1)} ${y.toFixed(1)}h${width.toFixed(1)}v${height.toFixed(1)}H${x.toFixed(1)}z`;

/** @type {(look: string, d: string) => string} */
export const path = (look, d) => `<path class="${look}" d="${d}"/>`;

/** @type {(look: string, x: number, y: number, radius: number) => string} */
export const dot = (look, x, y, radius) =>
  `<circle class="${look}" cx="${x}" cy="${y}" r="${radius}"/>`;

/** @type {(look: string, x: number, y: number, words: string | number) => string} */
export const text = (look, x, y, words) =>
  `<text class="${look}" x="${x}" y="${y}">${words}</text>`;

/** @type {(values: number[], y: Scale, left: number, right: number) => string} */
export const gridLines = (values, y, left, right) =>
  values
    .map((v) => path("grid", `M${left} ${y(v)}H${right}`) + text("end", left - 5, y(v), signed(v)))
    .join("");
