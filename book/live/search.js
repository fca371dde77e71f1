// Algorithm 2, as in mimo_ee.search.learning and mimo_ee.search.subset.

import { evaluate, limits } from "./model.js";

/** @import { System } from "./model.js" */
/**
 * The package's `Learning`.
 * @typedef {Record<"population" | "learning_rate" | "sharpness" | "initial_theta" | "tolerance"
 *   | "patience" | "max_iterations", number>} Learning
 */
/** @typedef {{ x: number[], k: number, m: number }} Sample The bits, and their two counts. */
/** @typedef {(k: number, m: number) => number} Level Zero exactly for counts that meet (42). */

const [KEEP, SWEEPS, MAX_TRIES, MIN_CHAINS] = [0.1, 2, 2000, 32];

/** @type {(p: number[], users: number, random: () => number) => Sample} From (48). */
function toss(p, users, random) {
  const x = p.map((chance) => Number(random() < chance));
  const counts = [0, 0];
  for (let i = 0; i < x.length; i++) counts[i < users ? 0 : 1] += x[i];
  return { x, k: counts[0], m: counts[1] };
}

/**
 * Feasible samples from (48), by subset simulation (52). There are none if it gives up.
 * @type {(p: number[], users: number, level: Level, count: number, random: () => number) => Sample[]}
 */
function subsetSimulation(p, users, level, count, random) {
  let chains = Array.from({ length: Math.max(count, MIN_CHAINS) }, () => toss(p, users, random));
  let limit = Infinity;

  /** Toss the bits again two at a time, and refuse any move that leaves the event. */
  function sweep() {
    const keys = p.map(random);
    const order = [...p.keys()].sort((a, b) => keys[a] - keys[b]);
    for (const chain of chains) {
      for (let at = 0; at < order.length; at += 2) {
        const i = order[at];
        const j = order[at + 1] ?? i;
        const first = Number(random() < p[i]) - chain.x[i];
        const second = i === j ? 0 : Number(random() < p[j]) - chain.x[j];
        const moreUsers = (i < users ? first : 0) + (j < users ? second : 0);
        const moreAntennas = first + second - moreUsers;
        if (level(chain.k + moreUsers, chain.m + moreAntennas) > limit) continue;
        chain.x[i] += first;
        chain.x[j] += second;
        chain.k += moreUsers;
        chain.m += moreAntennas;
      }
    }
  }

  while (limit > 0) {
    for (let tries = 1; chains.every(({ k, m }) => level(k, m) >= limit); tries++) {
      if (tries === MAX_TRIES) return [];
      sweep();
    }
    const levels = chains.map(({ k, m }) => level(k, m)).sort((a, b) => a - b);
    limit = Math.min(levels[Math.floor(KEEP * chains.length)], limit - 1);
    const seeds = chains.filter(({ k, m }) => level(k, m) <= limit);
    chains = chains.map((_, i) => seeds[i % seeds.length]).map((c) => ({ ...c, x: [...c.x] }));
    for (let pass = 0; pass < SWEEPS; pass++) sweep();
  }
  return chains.slice(0, count);
}

/**
 * Yields each iteration, until the stopping rule is met. Its samples come fittest first, and an
 * infeasible one has an EE of −1.
 * @param {System} system
 * @param {number[]} gains
 * @param {Learning} settings
 * @param {() => number} random
 */
export function* algorithm2(system, gains, settings, random) {
  const { population, learning_rate, sharpness, tolerance } = settings;
  const most = limits(system);
  const everyone = [...gains.keys()];
  /** @type {Level} */
  const level = (k, m) =>
    Math.max(m - most.antennas, 0) +
    Math.max(k - Math.min(m - 1, most.users), 0) +
    Math.max(1 - k, 0);
  /** @type {(theta: number) => number} (49) */
  const chance = (theta) => (1 + Math.tanh(sharpness * theta)) / 2;
  /** @type {number[]} */
  let theta = Array(gains.length + system.antennas).fill(settings.initial_theta); // Step 1
  let [best, last, quiet] = [0, NaN, 0];

  for (let count = 0; quiet <= settings.patience && count < settings.max_iterations; count++) {
    const p = theta.map(chance);
    let drawn = Array.from({ length: population }, () => toss(p, gains.length, random)); // Step 2
    const rescued = drawn.every(({ k, m }) => level(k, m) > 0);
    if (rescued) drawn = subsetSimulation(p, gains.length, level, population, random); // Step 3
    if (drawn.length === 0) return;

    const samples = drawn.map(({ x, k, m }) => {
      const choice = { users: everyone.filter((user) => x[user]), antennas: m };
      return { x, k, m, ee: level(k, m) > 0 ? -1 : evaluate(system, gains, choice).ee };
    });
    const [{ x, ee }] = samples.sort((a, b) => b.ee - a.ee); // Step 4
    best = Math.max(best, ee);

    // Step 5: (51) at T = 0, with φ divided by the best value so far.
    const step = 2 * learning_rate * sharpness * (best > 0 ? ee / best : 1);
    theta = theta.map((value, i) => value + step * (x[i] - p[i]));

    quiet = Math.abs(ee - last) <= tolerance * last ? quiet + 1 : 0; // Step 6
    last = ee;
    yield { p, samples, rescued, best, next: theta.map(chance) };
  }
}
