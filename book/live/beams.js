// Beams: what MRT and ZF radiate as one user moves towards another, in line of sight.

import {
  canvas,
  clamp,
  dot,
  find,
  gridLines,
  listen,
  path,
  range,
  scale,
  setSlider,
  signed,
  slider,
  text,
  through,
} from "./page.js";

/** @typedef {number[][]} Vector Complex entries, each as its real and imaginary part. */
/** @typedef {"mrt" | "zf"} Scheme */

const SCHEMES = /** @type {const} */ (["mrt", "zf"]);
/** User 1's direction in degrees from broadside, and how far from it user 2 may be. */
const [FIRST, NEAREST, FARTHEST] = [-15, 0.5, 60];
const RADIANS = Math.PI / 180;

/** @type {(antennas: number, degrees: number) => Vector} A line, half a wavelength apart. */
function steering(antennas, degrees) {
  const phase = Math.PI * Math.sin(degrees * RADIANS);
  return range(0, antennas - 1).map((m) => [Math.cos(m * phase), Math.sin(m * phase)]);
}

/** @type {(a: Vector, b: Vector) => number[]} aᴴb */
function inner(a, b) {
  let [real, imaginary] = [0, 0];
  for (let m = 0; m < a.length; m++) {
    real += a[m][0] * b[m][0] + a[m][1] * b[m][1];
    imaginary += a[m][0] * b[m][1] - a[m][1] * b[m][0];
  }
  return [real, imaginary];
}

/**
 * A column of (11). MRT follows the user's own channel. ZF first takes out of it the part that
 * lies along the other user's.
 * @type {(scheme: Scheme, own: Vector, other: Vector) => Vector}
 */
function beam(scheme, own, other) {
  const [a, b] = scheme === "zf" ? inner(other, own).map((part) => part / own.length) : [0, 0];
  const rest = other.map(([x, y], m) => [own[m][0] - a * x + b * y, own[m][1] - a * y - b * x]);
  const length = Math.sqrt(inner(rest, rest)[0]);
  return rest.map(([x, y]) => [x / length, y / length]);
}

/**
 * User 1's SINR (13), with powers in units of the noise. By symmetry, user 2's is the same.
 * @param {Scheme} scheme
 * @param {{ antennas: number, apart: number, snr_db: number }} setting
 */
function downlink(scheme, { antennas, apart, snr_db }) {
  const [first, second] = [FIRST, FIRST + apart].map((degrees) => steering(antennas, degrees));
  const beams = [beam(scheme, first, second), beam(scheme, second, first)];
  const [signal, interference] = beams.map(
    (weights) => 10 ** (snr_db / 10) * Math.hypot(...inner(first, weights)) ** 2,
  );
  return { beams, signal, interference, sinr: signal / (interference + 1) };
}

/** @type {(ratio: number) => number} */
const decibels = (ratio) => 10 * Math.log10(ratio);

/** @type {(beams: Vector[], apart: number) => string} The radius is a beam's amplitude. */
function patternMarks(beams, apart) {
  const antennas = beams[0].length;
  /** @type {(degrees: number, radius: number) => [number, number]} */
  const at = (degrees, r) => [r * Math.sin(degrees * RADIANS), -r * Math.cos(degrees * RADIANS)];
  /** @type {(weights: Vector, degrees: number) => [number, number]} */
  const reach = (weights, degrees) => {
    const amplitude = Math.hypot(...inner(steering(antennas, degrees), weights));
    return at(degrees, (150 * amplitude) / Math.sqrt(antennas));
  };
  const lobes = beams.map((weights) => through(range(-180, 180).map((i) => reach(weights, i / 2))));
  const users = ["blue", "orange"].map((colour, user) => {
    const degrees = FIRST + user * apart;
    const [x, y] = at(degrees, 162);
    return `${path("stem", `M0 0L${x} ${y}`)}${dot(`solid ${colour}`, x, y, 8)}
      ${text(user ? colour : `end ${colour}`, x + (user ? 12 : -12), y - 5, `user ${user + 1}`)}`;
  });
  const array = range(1, antennas).map((m) => `M${5 * (m - (antennas + 1) / 2)} 3v9`);
  return `${path("land", "M-150 0A150 150 0 0 1 150 0z")}
    ${path("wash orange", `${lobes[1]}z`)}${path("line thin orange", lobes[1])}
    ${path("wash deep blue", `${lobes[0]}z`)}${path("line blue", lobes[0])}${users.join("")}
    ${dot("ink", ...reach(beams[0], FIRST + apart), 3.5)}${path("mast", array.join(""))}`;
}

/** @param {ShadowRoot} root */
export function beamsFigure(root) {
  const names = { mrt: "Maximum ratio (MRT)", zf: "Zero-forcing (ZF)" };
  const panels = SCHEMES.map(
    (scheme) => `<div class="panel ${scheme}">
      <p class="score"><span>${names[scheme]}</span> <b></b></p>
      <div class="fan"><svg viewBox="-175 -182 350 198" role="img"
        aria-label="The two users' beams under ${names[scheme]}"></svg><i class="grip"></i></div>
      <p class="note"></p></div>`,
  );
  root.innerHTML = `<div class="figure beams" role="group" aria-label="Live beams">
    <p class="says"><b>Drag user 2 towards user 1.</b> Each user has a beam of its own colour. The
      small dot marks how much of user 1's beam lands on user 2.</p>
    ${panels.join("")}
    <div class="controls">
      ${slider("apart", "Angle apart", NEAREST, FARTHEST, 0.5)}
      ${slider("antennas", "Antennas", 2, 32)}${slider("snr", "SNR per antenna", -15, 20)}
    </div>
    <svg class="chart" role="img" aria-label="Both SINRs against the angle between the users"></svg>
    <p class="note">A line-of-sight illustration, with antennas half a wavelength apart. The paper's
      channel is Rayleigh: it has no directions, but the same trade-off.</p>
  </div>`;
  const setting = { antennas: 6, apart: 12, snr_db: 5 };

  function drawChart() {
    const [svg, width] = canvas(root, ".chart", 160);
    const alone = setting.snr_db + decibels(setting.antennas);
    const [low, high] = [Math.min(-10, 10 * Math.floor(alone / 10) - 10), Math.max(alone, 0) + 2];
    const [x, y] = [scale(0, FARTHEST, 34, width - 14), scale(low, high, 124, 22)];
    const levels = range(low / 10, Math.floor(high / 10)).map((i) => 10 * i);
    const curves = SCHEMES.map((scheme, i) => {
      /** @type {(apart: number) => [number, number]} */
      const point = (apart) => {
        const { sinr } = downlink(scheme, { ...setting, apart });
        return [x(apart), y(Math.max(decibels(sinr), low))];
      };
      const [colour, dash] = i ? ["green", ""] : ["purple", "dashed"];
      const curve = through(range(4 * NEAREST, 4 * FARTHEST).map((step) => point(step / 4)));
      const key = width - 140 + 75 * i;
      return `${path(`line ${colour} ${dash}`, `${curve}M${key} 8h24`)}
        ${text(colour, key + 29, 8, scheme.toUpperCase())}
        ${dot(`solid ${colour}`, ...point(setting.apart), 5)}`;
    });
    const angles = range(0, FARTHEST / 10).map((i) => text("middle", x(10 * i), 135, `${10 * i}°`));
    svg.innerHTML = `${gridLines(levels, y, 34, width - 14)}${angles.join("")}
      ${path("stem", `M${x(setting.apart)} 20V124`)}${curves.join("")}
      ${text("", 0, 8, "Each user's SINR (dB)")}
      ${text("middle", x(FARTHEST / 2), 152, "Angle between the users")}`;
  }

  function draw() {
    drawChart();
    const angle = (FIRST + setting.apart) * RADIANS;
    const left = (175 + 162 * Math.sin(angle)) / 3.5;
    const top = (182 - 162 * Math.cos(angle)) / 1.98;
    for (const scheme of SCHEMES) {
      const { beams, signal, interference, sinr } = downlink(scheme, setting);
      const panel = find(root, `.${scheme}`);
      const [wanted, leaked] = [signal, interference].map((p) => p.toFixed(p < 10 ? 2 : 1));
      find(panel, "svg").innerHTML = patternMarks(beams, setting.apart);
      find(panel, ".grip").style.cssText = `left: ${left}%; top: ${top}%`;
      find(panel, "b").textContent = `SINR ${signed(decibels(sinr).toFixed(1))} dB`;
      find(panel, ".note").textContent = `signal ${wanted} ÷ (interference ${leaked} + noise 1)`;
    }
    setSlider(root, "apart", setting.apart, `${setting.apart}°`);
    setSlider(root, "antennas", setting.antennas, `${setting.antennas}`);
    setSlider(root, "snr", setting.snr_db, `${signed(setting.snr_db)} dB`);
  }

  listen(root, draw, {
    apart: (apart) => Object.assign(setting, { apart }),
    antennas: (antennas) => Object.assign(setting, { antennas }),
    snr: (snr_db) => Object.assign(setting, { snr_db }),
  });
  for (const scheme of SCHEMES) {
    const grip = find(root, `.${scheme} .grip`);
    grip.onpointerdown = (event) => grip.setPointerCapture(event.pointerId);
    grip.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (!grip.hasPointerCapture(pointerId)) return;
      const { left, top, width } = find(root, `.${scheme} svg`).getBoundingClientRect();
      const angle = Math.atan2(clientX - left - width / 2, top + (182 / 350) * width - clientY);
      setting.apart = clamp(Math.round(2 * (angle / RADIANS - FIRST)) / 2, NEAREST, FARTHEST);
      draw();
    };
  }
  const numbers = () => ({
    ...setting,
    degrees: [FIRST, FIRST + setting.apart],
    mrt: downlink("mrt", setting),
    zf: downlink("zf", setting),
  });
  return { draw, numbers };
}
