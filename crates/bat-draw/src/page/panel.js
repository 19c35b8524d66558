// Everything around the canvas: search, layers, a site's card and the scale.
// Names only ever enter the document as text nodes.

const MOST_MATCHES = 8, MOST_LISTED = 12;
const finder = /** @type {HTMLInputElement} */ (element("find"));
const stage = new Stage(/** @type {HTMLCanvasElement} */ (element("map")), chosenLayers());

/** The site that was clicked or found, or -1. Its card stays when the pointer moves on. */
let selected = -1;
/** @type {string[] | undefined} */
let foldedNames;

/** @returns {Layers} */
function chosenLayers() {
  const [wedges, mst, names] = ["wedges", "mst", "names"].map(
    (id) => /** @type {HTMLInputElement} */ (element(id)).checked,
  );
  return { wedges, mst, names };
}

/**
 * @param {string} tag
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
function make(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

/** @param {string} text */
function note(text) {
  return Object.assign(make("p", text), { className: "note" });
}

/** @param {number} site */
function siteButton(site) {
  return Object.assign(make("button", plan.names[site]), {
    title: `${plan.names[site]} (site ${site + 1})`,
    onclick: () => visit(site),
  });
}

/** @param {number} site or -1 for none */
function inspect(site) {
  if (site === stage.highlighted) return;
  stage.highlight(site);
  element("card").hidden = site < 0;
  element("card").replaceChildren(...(site < 0 ? [] : card(site)));
}

/**
 * @param {number} site
 * @returns {HTMLElement[]}
 */
function card(site) {
  const x = coordinates[2 * site], y = coordinates[2 * site + 1], azimuth = beams[3 * site];
  const position = plan.earth ? `lat\u00a0${y}, lon\u00a0${x}` : `x\u00a0${x}, y\u00a0${y}`;
  const parts = [make("h2", make("bdi", plan.names[site])), note(position)];

  const sharers = [];
  for (let other = 0; other < carriers.length; other++) {
    if (carriers[other] === carriers[site] && other !== site) sharers.push(other);
  }
  if (sharers.length > 0) {
    const more = sharers.length > 3 ? ` and ${sharers.length - 3} more` : "";
    parts.push(note(`Shares its antenna with ${sharers.slice(0, 3).map((other) => plan.names[other]).join(", ")}${more}`));
  }
  if (Number.isNaN(azimuth)) return [...parts, make("p", "No other position to aim at")];

  const links = linksOf(site);
  const rows = links.slice(0, MOST_LISTED).map(({ other, length, bearing }) => {
    return make("tr", ...[siteButton(other), formatLength(length), formatBearing(bearing)].map((cell) => make("td", cell)));
  });
  parts.push(
    make("p", "Azimuth ", make("b", formatBearing(azimuth)), plan.earth ? " from true north" : ""),
    make("table", make("tr", ...["Link to", "Length", "Bearing"].map((title) => make("th", title))), ...rows),
  );
  if (links.length > MOST_LISTED) parts.push(note(`and ${links.length - MOST_LISTED} more links`));
  return parts;
}

/** @param {number} site or -1 for none */
function select(site) {
  selected = site;
  element("matches").replaceChildren();
  inspect(site);
}

/**
 * Selects a site and brings it to the middle, as close as still shows all its links.
 * @param {number} site
 */
function visit(site) {
  select(site);
  const { width, height, zoom } = stage.home();
  const longest = linksOf(site).reduce((most, { length }) => Math.max(most, length * plan.scale), 0);
  const close = Math.max(radii[site] > 0 ? 28 / radii[site] : 0, zoom);
  stage.center([points[2 * site], points[2 * site + 1]], Math.min(close, (0.4 * Math.min(width, height)) / longest));
}

/**
 * Drops case and accents, which people leave out when they search.
 * @param {string} text
 */
function fold(text) {
  return text.normalize("NFKD").replace(/\p{Mn}/gu, "").toLowerCase().trim();
}

/**
 * The sites whose names hold the search text: whole names first, then beginnings.
 * @returns {number[]}
 */
function search() {
  const query = fold(finder.value);
  if (!query) return [];
  /** @type {number[][]} */
  const [whole, beginning, inside] = [[], [], []];
  foldedNames ??= plan.names.map(fold);
  foldedNames.forEach((name, site) => {
    const at = name.indexOf(query);
    if (at >= 0) (name === query ? whole : at === 0 ? beginning : inside).push(site);
  });
  return whole.concat(beginning, inside);
}

function listMatches() {
  const matches = search(), more = matches.length - MOST_MATCHES;
  element("matches").replaceChildren(...matches.slice(0, MOST_MATCHES).map(siteButton));
  if (more > 0) element("matches").append(note(`and ${more.toLocaleString("en")} more`));
  if (matches.length === 0 && finder.value.trim()) element("matches").append(note("No site has that name"));
}

function updateScale() {
  const { x, y, zoom } = stage.view;
  const { scale, north } = distortionAt([x, y]);
  const limit = 130 / (zoom * scale), power = 10 ** Math.floor(Math.log10(limit));
  const length = [5, 2].map((digit) => digit * power).find((round) => round <= limit) ?? power;
  const tooSmall = stage.layers.wedges && plan.spacing > 0 && 0.4 * plan.spacing * zoom < SMALLEST_WEDGE;
  element("scale").hidden = plan.spacing === 0;
  element("scale-text").textContent = formatLength(length) + (plan.earth ? "" : length === 1 ? " unit" : " units");
  element("scale-bar").style.width = `${length * zoom * scale}px`;
  element("north").hidden = !plan.earth;
  element("north").style.rotate = `${north}rad`;
  element("hint").textContent = tooSmall ? "Zoom in to see the beams" : "";
}

stage.onMove = updateScale;
element("layers").onchange = () => stage.setLayers(chosenLayers());
finder.addEventListener("input", listMatches);
finder.addEventListener("keydown", ({ key, isComposing }) => {
  if (key !== "Enter" || isComposing) return;
  // Enter again steps on to the next match.
  const matches = search();
  if (matches.length > 0) visit(matches[(matches.indexOf(selected) + 1) % matches.length]);
});
