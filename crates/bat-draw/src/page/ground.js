// What terrain adds: the relief, and each link's path from the side. Heights are in metres.

/**
 * @typedef {object} GroundData
 * @property {number[]} area the left, top, right and bottom of the relief on the map
 * @property {string | null} relief a picture's URL
 * @property {string} sites f32: each site's ground, or NaN, and its antennas' height above that
 * @property {string} paths f32: the seven figures of each link that `pathOf` reads, or NaN
 * @property {string} firstSamples u32: where each link's samples start, and their end
 * @property {string} samples u16: how far along each is, and its steps above the lowest ground
 */

/**
 * A place on a path is the share of its length from the link's first end.
 * @typedef {object} Path
 * @property {Point[]} surface places and their ground plus the bulge, or NaN where data is missing
 * @property {Point} worst the same, at the least clearance
 * @property {number} clearance NaN if data is missing
 * @property {(share: number) => number} ray
 * @property {(share: number) => number} bulge
 * @property {(share: number) => number} zone what must be clear around the ray
 */

const ground = plan.ground && {
  area: plan.ground.area,
  relief: plan.ground.relief ? await loadPicture(plan.ground.relief) : null,
  sites: new Float32Array(unpack(plan.ground.sites)),
  paths: new Float32Array(unpack(plan.ground.paths)),
  firstSamples: new Uint32Array(unpack(plan.ground.firstSamples)),
  samples: new Uint16Array(unpack(plan.ground.samples)),
};

/**
 * @param {string} url
 * @returns {Promise<HTMLImageElement | null>}
 */
function loadPicture(url) {
  const picture = Object.assign(new Image(), { src: url });
  return picture.decode().then(() => picture, () => null);
}

/**
 * @param {number} link
 * @returns {Path | null} unless there is no terrain, or none under an end
 */
function pathOf(link) {
  if (!ground || Number.isNaN(ground.paths[7 * link])) return null;
  const [lowest, step, midBulge, midZone, clearance, worstShare, worstGround] = ground.paths.subarray(7 * link);
  const [from, to] = endsOf(link).map((site) => ground.sites[2 * site] + ground.sites[2 * site + 1]);
  /** @type {(share: number) => number} */
  const bulge = (share) => 4 * midBulge * share * (1 - share);
  /** @type {Point[]} */
  const surface = [];
  for (let i = ground.firstSamples[link]; i < ground.firstSamples[link + 1]; i++) {
    const share = ground.samples[2 * i] / 0xffff, steps = ground.samples[2 * i + 1];
    surface.push([share, steps === 0xffff ? NaN : lowest + steps * step + bulge(share)]);
  }
  return {
    surface,
    worst: [worstShare, worstGround + bulge(worstShare)],
    clearance,
    ray: (share) => from + (to - from) * share,
    bulge,
    zone: (share) => 2 * midZone * Math.sqrt(Math.max(share * (1 - share), 0)),
  };
}

/** @type {(height: number, decimals?: number) => string} */
function formatHeight(height, decimals = 1) {
  return `${height.toLocaleString("en", { maximumFractionDigits: decimals, signDisplay: "negative" })} m`;
}
