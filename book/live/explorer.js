// The explorer: a sweep's mean EE against the RF limit, looked up rather than computed.

import {
  canvas,
  dot,
  find,
  gridLines,
  listen,
  path,
  scale,
  setSlider,
  signed,
  slider,
  text,
  through,
  ticks,
} from "./page.js";

/**
 * @typedef {Record<"snr_db" | "rf_chains" | "selected_antennas" | "selected_users" | "ee_mean",
 *   number> & { csi: string, ee_low: number | null, ee_high: number | null }} Row
 */

/** @type {(row: Row) => string} */
function readout({ ee_mean, ee_low, ee_high, selected_antennas, selected_users }) {
  const interval =
    ee_low === null || ee_high === null
      ? "one realization, so no interval"
      : `95% interval ${ee_low.toFixed(2)} to ${ee_high.toFixed(2)}`;
  return `<b>${ee_mean.toFixed(2)} Mbit/J</b> (${interval}), using on average
    <b>${selected_antennas.toFixed(1)}</b> antennas for <b>${selected_users.toFixed(1)}</b> users.`;
}

/**
 * @param {ShadowRoot} root
 * @param {{ rows: Row[] }} data
 */
export function explorerFigure(root, { rows }) {
  /** @type {(name: "snr_db" | "rf_chains") => number[]} */
  const axis = (name) => [...new Set(rows.map((row) => row[name]))].sort((a, b) => a - b);
  const [snrs, limits] = [axis("snr_db"), axis("rf_chains")];
  root.innerHTML = `<div class="figure explorer" role="group" aria-label="Means over many drops">
    <div class="controls">
      ${slider("snr", "Transmit SNR", 0, snrs.length - 1)}
      ${slider("chains", "RF chains", 0, limits.length - 1)}
      <label><input id="csi" name="csi" type="checkbox" role="switch"> Imperfect CSI</label>
    </div>
    <p id="readout" class="says" aria-live="polite"></p>
    <svg role="img" aria-label="EE against the RF limit, with the chosen limit marked"></svg>
  </div>`;
  find(root, "[name=snr]").id = "snr";
  find(root, "[name=chains]").id = "rf";
  const at = { snr: snrs.length >> 1, limit: (limits.length - 1) >> 2, imperfect: false };

  function numbers() {
    const both = rows.filter((row) => row.snr_db === snrs[at.snr]);
    const line = both.filter((row) => (row.csi === "imperfect") === at.imperfect);
    line.sort((a, b) => a.rf_chains - b.rf_chains);
    return { both, line, here: line[at.limit] };
  }

  function draw() {
    const { both, line, here } = numbers();
    const [svg, width] = canvas(root, "svg", 240);
    const most = Math.max(0.01, ...both.map((row) => row.ee_high ?? row.ee_mean));
    const last = limits[limits.length - 1];
    const [x, y] = [scale(0, last, 40, width - 12), scale(0, most, 202, 26)];
    /** @type {(row: Row, key: "ee_low" | "ee_mean" | "ee_high") => [number, number]} */
    const point = (row, key) => [x(row.rf_chains), y(Math.max(0, row[key] ?? row.ee_mean))];
    const above = line.map((row) => point(row, "ee_high"));
    const below = line.map((row) => point(row, "ee_low")).reverse();
    const counts = ticks(last, 6).map((chains) => text("middle", x(chains), 214, chains));
    svg.innerHTML = `${gridLines(ticks(most, 5), y, 40, width - 12)}${counts.join("")}
      ${text("", 0, 8, "Mean EE (Mbit/J)")}${text("middle", x(last / 2), 232, "RF chains available")}
      ${path("wash blue", `${through([...above, ...below])}z`)}
      ${path("line blue", through(line.map((row) => point(row, "ee_mean"))))}
      ${path("line orange", through([point(here, "ee_low"), point(here, "ee_high")]))}
      ${dot("solid orange", ...point(here, "ee_mean"), 5.5)}`;
    find(root, "#readout").innerHTML = readout(here);
    setSlider(root, "snr", at.snr, `${signed(here.snr_db)} dB`);
    setSlider(root, "chains", at.limit, `${here.rf_chains}`);
  }

  listen(root, draw, {
    snr: (snr) => Object.assign(at, { snr }),
    chains: (limit) => Object.assign(at, { limit }),
    csi: () => Object.assign(at, { imperfect: find(root, "#csi").matches(":checked") }),
  });
  return { draw, numbers };
}
