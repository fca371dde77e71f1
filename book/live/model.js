// The paper's model with zero-forcing on both links and perfect CSI, as in mimo_ee.model.

/**
 * The package's `System`.
 * @typedef {Record<"antennas" | "snr_db" | "noise_w" | "bandwidth_hz" | "coherence_symbols"
 *   | "uplink_share" | "uplink_pilot_factor" | "downlink_pilot_factor" | "reserved_pilots"
 *   | "uplink_amplifier_efficiency" | "downlink_amplifier_efficiency" | "fixed_power_w"
 *   | "oscillator_power_w" | "user_power_w" | "antenna_power_w" | "bs_flops_per_w"
 *   | "user_flops_per_w" | "coding_j_per_bit" | "decoding_j_per_bit" | "backhaul_j_per_bit",
 *   number> & { rf_chains: number | null, amplifier: string }} System
 */
/**
 * The package's `Cell`.
 * @typedef {Record<"users" | "radius_m" | "min_distance_m" | "reference_distance_m"
 *   | "reference_gain_db" | "path_loss_exponent" | "shadowing_db", number>} Cell
 */
/** @typedef {{ distance_m: number, angle: number, shadowing_db: number }} User */
/** @typedef {{ users: number[], antennas: number }} Choice */

/** @type {(values: number[]) => number} */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {(seed: number) => () => number} Uniform on (0, 1): a counter, hashed. */
export function generator(seed) {
  let counter = Math.imul(seed + 1, 0x2c1b3c6d);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** @type {(cell: Cell, random: () => number) => User[]} Evenly over the annulus. */
export function drawUsers(cell, random) {
  const [inner, outer] = [cell.min_distance_m ** 2, cell.radius_m ** 2];
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  return Array.from({ length: cell.users }, () => ({
    distance_m: Math.sqrt(inner + (outer - inner) * random()),
    angle: 2 * Math.PI * random(),
    shadowing_db: cell.shadowing_db * normal(),
  }));
}

/** @type {(cell: Cell, user: User) => number} The linear gain β. */
export const gainOf = (cell, user) =>
  10 ** ((cell.reference_gain_db + user.shadowing_db) / 10) /
  (user.distance_m / cell.reference_distance_m) ** cell.path_loss_exponent;

/** @type {(gains: number[]) => number[]} */
export const strongestFirst = (gains) => [...gains.keys()].sort((a, b) => gains[b] - gains[a]);

/** @type {(s: System) => { antennas: number, users: number }} The most that (42) allows. */
export function limits(s) {
  const antennas = Math.min(s.antennas, s.rf_chains ?? s.antennas);
  const up = s.uplink_share / s.uplink_pilot_factor;
  const down = (1 - s.uplink_share) / s.downlink_pilot_factor;
  const pilotRoom = Math.floor(s.coherence_symbols * Math.min(up, down) + 1e-9);
  return { antennas, users: Math.min(antennas - 1, pilotRoom) };
}

/**
 * One selection's rates in bit/s, power in watts, and energy efficiency (38) in bit/J.
 * @param {System} s
 * @param {number[]} gains Of every user.
 * @param {Choice} choice
 */
export function evaluate(s, gains, { users, antennas: m }) {
  const k = users.length;
  const snr = 10 ** (s.snr_db / 10);
  const senders = Math.max(k, s.reserved_pilots);
  const pilotSymbols = (s.uplink_pilot_factor + s.downlink_pilot_factor) * senders;
  const dataSymbols = s.coherence_symbols - pilotSymbols;
  const framesHz = s.bandwidth_hz / s.coherence_symbols;

  // (10) and (16) are the same bound, so (18) and (19) add up to one bandwidth.
  const hertz = framesHz * dataSymbols;
  const rates = users.map((user) => (hertz * Math.log1p((m - k) * snr * gains[user])) / Math.LN2);
  const rate = sum(rates);

  // (32)–(37)
  const shares = s.amplifier === "time_shared" ? [s.uplink_share, 1 - s.uplink_share] : [1, 1];
  const drawn =
    shares[0] / s.uplink_amplifier_efficiency + shares[1] / s.downlink_amplifier_efficiency;
  const station = (s.uplink_pilot_factor * m) / s.bs_flops_per_w;
  const terminals = (2 * s.downlink_pilot_factor) / s.user_flops_per_w;
  const flops = 2 * m * k * dataSymbols + k ** 3 / 3 + m * (3 * k * k + k);
  const watts = {
    fixed: s.fixed_power_w + s.oscillator_power_w,
    antennas: m * s.antenna_power_w,
    users: k * s.user_power_w,
    computing: framesHz * (2 * senders ** 2 * (station + terminals) + flops / s.bs_flops_per_w),
    traffic: (s.coding_j_per_bit + s.decoding_j_per_bit + s.backhaul_j_per_bit) * rate,
    amplifiers: k * snr * s.noise_w * drawn,
  };
  const power = sum(Object.values(watts));
  return { users, antennas: m, rates, rate, watts, power, ee: rate / power };
}

/**
 * The optimum of (42). The strongest users are best, so trying every pair of counts is exact.
 * @type {(s: System, gains: number[]) => ReturnType<typeof evaluate>}
 */
export function optimum(s, gains) {
  const order = strongestFirst(gains);
  const most = limits(s);
  let best = evaluate(s, gains, { users: order.slice(0, 1), antennas: 2 });
  for (let k = 1; k <= Math.min(gains.length, most.users); k++) {
    const users = order.slice(0, k);
    let last = 0;
    for (let antennas = k + 1; antennas <= most.antennas; antennas++) {
      const tried = evaluate(s, gains, { users, antennas });
      if (tried.ee < last) break; // A concave rate over an affine power has one peak.
      if (tried.ee > best.ee) best = tried;
      last = tried.ee;
    }
  }
  return best;
}
