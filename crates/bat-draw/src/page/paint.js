// Drawing the plan, in small batches so that a large one never holds up a frame.

/**
 * @typedef {object} View
 * @property {number} x the place at the middle
 * @property {number} y
 * @property {number} zoom CSS pixels to a page unit
 * @property {number} width in CSS pixels
 * @property {number} height
 */

/** @typedef {{wedges: boolean, mst: boolean, names: boolean}} Layers */
/** @typedef {Generator<void, void, void>} Batches */

const INK = "#1b2733", BLUE = "#0072b2", ORANGE = "#e69f00", PURPLE = "#cc79a7", RED = "#d55e00";
const BATCH = 250;
const SMALLEST_WEDGE = 1.5, LARGEST_WEDGE = 36;
const MOST_NAMED = 250;

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Painter {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   */
  constructor(context, view) {
    this.context = context;
    this.view = view;
    this.lineWidth = clamp(0.26 * ((plan.spacing || 1) * view.zoom) ** 0.55, 0.5, 1.8);
    context.font = "12px system-ui, sans-serif";
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.lineJoin = "round";
  }

  /** @param {number} x */
  screenX(x) {
    return (x - this.view.x) * this.view.zoom + this.view.width / 2;
  }

  /** @param {number} y */
  screenY(y) {
    return (y - this.view.y) * this.view.zoom + this.view.height / 2;
  }

  /**
   * @param {number} site
   * @returns {Point}
   */
  position(site) {
    return [this.screenX(points[2 * site]), this.screenY(points[2 * site + 1])];
  }

  /**
   * Adds the visible part of a segment to the path. A canvas cannot place far-off ends precisely.
   * @type {(x0: number, y0: number, x1: number, y1: number) => boolean}
   */
  segment(x0, y0, x1, y1) {
    const x = this.screenX(x0), y = this.screenY(y0);
    const dx = this.screenX(x1) - x, dy = this.screenY(y1) - y;
    const left = (-4 - x) / dx, right = (this.view.width + 4 - x) / dx;
    const top = (-4 - y) / dy, bottom = (this.view.height + 4 - y) / dy;
    const enter = Math.max(0, Math.min(left, right), Math.min(top, bottom));
    const leave = Math.min(1, Math.max(left, right), Math.max(top, bottom));
    if (!(enter < leave)) return false;
    this.context.moveTo(x + enter * dx, y + enter * dy);
    this.context.lineTo(x + leave * dx, y + leave * dy);
    return true;
  }

  /**
   * Adds a link to the path, and says whether any of it shows.
   * @param {Lines} lines
   * @param {number} link
   */
  link({ ends, curves }, link) {
    const curve = curves.size > 0 ? curves.get(link) : undefined;
    if (!curve) {
      const from = 2 * ends[2 * link], to = 2 * ends[2 * link + 1];
      return this.segment(points[from], points[from + 1], points[to], points[to + 1]);
    }
    let shows = false;
    for (let i = 0; i < curve.length; i += 4) {
      shows = this.segment(curve[i], curve[i + 1], curve[i + 2], curve[i + 3]) || shows;
    }
    return shows;
  }

  /**
   * @param {string} color
   * @param {number} width
   */
  stroke(color, width) {
    this.context.strokeStyle = color;
    this.context.lineWidth = width;
    this.context.stroke();
    this.context.beginPath();
  }

  /** @type {(site: number, radius: number, color: string) => void} */
  wedge(site, radius, color) {
    const context = this.context, [x, y] = this.position(site);
    const start = ((beams[3 * site + 1] - 90) * Math.PI) / 180, sweep = beams[3 * site + 2];
    if (sweep < 360) context.moveTo(x, y);
    context.arc(x, y, radius, start, start + (sweep * Math.PI) / 180);
    context.closePath();
    context.fillStyle = `${color}4d`;
    context.fill();
    if (radius > 6) this.stroke(color, 0.6);
    else context.beginPath();
  }

  /** @type {(site: number, radius: number, color: string) => void} */
  dot(site, radius, color) {
    const context = this.context, [x, y] = this.position(site);
    context.fillStyle = color;
    if (radius < 1) return context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.beginPath();
  }

  /**
   * Writes a site's name in a free place, if possible behind its antenna, where no link leaves.
   * @param {number} site
   * @param {number[][]} taken the middle and half size of each thing to keep clear of
   */
  name(site, taken) {
    const context = this.context, letters = [...plan.names[site].slice(0, 80)];
    const text = letters.length > 28 ? `${letters.slice(0, 27).join("")}…` : letters.join("");
    const half = context.measureText(text).width / 2;
    const behind = beams[3 * site + 1] + beams[3 * site + 2] / 2 + 180 || 0;
    const [siteX, siteY] = this.position(site);
    const spots = [0, 45, -45, 90, -90, 135, -135].map((turn) => {
      const angle = ((behind + turn) * Math.PI) / 180, dx = Math.sin(angle), dy = -Math.cos(angle);
      return [siteX + 8 * dx + half * clamp(1.5 * dx, -1, 1), siteY + 8 * dy + 7 * clamp(1.5 * dy, -1, 1)];
    });
    const spot = spots.find(([x, y]) => {
      if (x < half || x > this.view.width - half || y < 7 || y > this.view.height - 7) return false;
      return taken.every((other) => Math.abs(other[0] - x) > other[2] + half || Math.abs(other[1] - y) > other[3] + 7);
    });
    if (!spot) return;
    const [x, y] = spot;
    taken.push([x, y, half + 2, 7]);
    context.strokeStyle = "#ffffffdd";
    context.lineWidth = 3;
    context.strokeText(text, x, y);
    context.fillStyle = INK;
    context.fillText(text, x, y);
  }

  /**
   * @param {Lines} lines
   * @param {string} color
   * @param {number} width
   * @returns {Batches}
   */
  *lines(lines, color, width) {
    for (let link = 0, drawn = 0; 2 * link < lines.ends.length; link++) {
      if (!this.link(lines, link)) continue;
      // Thin lines are fastest in one path, and thick ones apart.
      if (++drawn % BATCH === 0 || width > 1) this.stroke(color, width);
      if (drawn % BATCH === 0) yield;
    }
    this.stroke(color, width);
  }

  /**
   * Draws the whole view, pausing after each batch.
   * @param {Layers} layers
   * @returns {Batches}
   */
  *everything(layers) {
    const { x, y, zoom, width, height } = this.view;
    this.context.fillStyle = "#fff";
    this.context.fillRect(0, 0, width + 1, height + 1);
    this.context.beginPath();
    for (const line of plan.earth?.graticule ?? []) {
      for (let i = 2; i < line.length; i += 2) this.segment(line[i - 2], line[i - 1], line[i], line[i + 1]);
      this.stroke("#e1e6ea", 1);
    }

    const reachX = (width / 2 + LARGEST_WEDGE) / zoom, reachY = (height / 2 + LARGEST_WEDGE) / zoom;
    const shown = [];
    for (let i = 0; i < antennas.length; i++) {
      const site = antennas[i];
      if (Math.abs(points[2 * site] - x) < reachX && Math.abs(points[2 * site + 1] - y) < reachY) shown.push(site);
    }
    // The links of a star are far longer than its sites are apart.
    const room = Math.min(Math.sqrt((width * height) / shown.length), LARGEST_WEDGE);
    /** @type {(site: number) => number} */
    const radiusOf = (site) => Math.min((radii[site] || 1) * zoom, room);
    let drawn = 0;
    for (const site of layers.wedges ? shown : []) {
      const radius = radiusOf(site);
      if (radius < SMALLEST_WEDGE || radii[site] === 0) continue;
      this.wedge(site, radius, ORANGE);
      if (++drawn % BATCH === 0) yield;
    }
    if (layers.mst) yield* this.lines(mst, `${PURPLE}bb`, this.lineWidth > 0.6 ? 3 * this.lineWidth : 1);
    yield* this.lines(tree, BLUE, this.lineWidth);
    for (const site of shown) {
      this.dot(site, clamp(0.5 * Math.sqrt(Math.max(radiusOf(site), room / 4)), 0.45, 3), INK);
      if (++drawn % BATCH === 0) yield;
    }
    if (layers.names && shown.length <= MOST_NAMED) {
      const taken = shown.map((site) => [...this.position(site), 2, 2]);
      for (const site of shown) this.name(site, taken);
    }
  }

  /**
   * Picks out a site, its beam and its links.
   * @param {number} site
   * @param {Layers} layers
   */
  highlight(site, layers) {
    const links = linksOf(site);
    this.context.beginPath();
    if (layers.wedges && links.length > 0) this.wedge(site, 1.5 * LARGEST_WEDGE, RED);
    // The hub of a narrow beam's star can have thousands of links.
    for (const { link, other } of links.slice(0, BATCH)) {
      this.link(tree, link);
      this.stroke(RED, 2.5);
      this.dot(other, 3.5, RED);
    }
    this.dot(site, 6.5, "#fff");
    this.dot(site, 5, RED);
  }
}
