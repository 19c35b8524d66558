// Everything around the canvas: the search, the switches, the cards and the scale.

const MOST_MATCHES = 8;
const finder = /** @type {HTMLInputElement} */ (element("find"));
const stage = new Stage(/** @type {HTMLCanvasElement} */ (element("map")), chosenSwitches());

/** The site that was clicked or found, or -1. Its card stays when the pointer moves on. */
let selected = -1;
/** @type {string[] | undefined} */
let foldedNames;

/** @type {Visits} */
const visits = { site: visit, link: selectLink };

/** @returns {Switches} */
function chosenSwitches() {
  const [wedges, mst, names, relief] = ["wedges", "mst", "names", "relief"].map(
    (id) => /** @type {HTMLInputElement} */ (element(id)).checked,
  );
  return { wedges, mst, names, relief };
}

/** @param {number} site or -1 for none */
function inspect(site) {
  if (site === stage.highlighted) return;
  stage.highlight(site);
  element("card").hidden = site < 0;
  element("card").replaceChildren(...(site < 0 ? [] : siteCard(site, visits)));
}

/** @param {number} site or -1 for none */
function select(site) {
  selected = site;
  element("matches").replaceChildren();
  inspect(site);
  selectLink(-1);
}

/** @param {number} link or -1 for none */
function selectLink(link) {
  stage.highlightLink(link);
  const path = link < 0 ? null : pathOf(link);
  element("link").hidden = link < 0;
  element("link-text").replaceChildren(...(link < 0 ? [] : linkCard(link, visits)));
  element("profile").hidden = !path;
  if (path) paintProfile(/** @type {HTMLCanvasElement} */ (element("profile")), link, path);
}

/**
 * Selects a site and brings it to the middle, as close as still shows all its links.
 * @param {number} site
 */
function visit(site) {
  select(site);
  const { width, height, zoom } = stage.home();
  const longest = linksOf(site).reduce((most, { length }) => Math.max(most, length * plan.scale), 0);
  const close = Math.max(radii[site] > 0 ? 28 / radii[site] : plan.spacing > 0 ? 70 / plan.spacing : 0, zoom);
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
  element("matches").replaceChildren(...matches.slice(0, MOST_MATCHES).map((site) => siteButton(site, visits)));
  if (more > 0) element("matches").append(note(`and ${more.toLocaleString("en")} more`));
  if (matches.length === 0 && finder.value.trim()) element("matches").append(note("No site has that name"));
}

function updateScale() {
  const { x, y, zoom } = stage.view;
  const { scale, north } = distortionAt([x, y]);
  const length = roundBelow(130 / (zoom * scale));
  const tooSmall = stage.switches.wedges && plan.spacing > 0 && 0.4 * plan.spacing * zoom < SMALLEST_WEDGE;
  element("scale").hidden = plan.spacing === 0;
  element("scale-text").textContent = formatLength(length) + (plan.earth ? "" : length === 1 ? " unit" : " units");
  element("scale-bar").style.width = `${length * zoom * scale}px`;
  element("north").hidden = !plan.earth;
  element("north").style.rotate = `${north}rad`;
  element("hint").textContent = tooSmall ? "Zoom in to see the beams" : "";
}

element("relief-switch").hidden = !ground?.relief;
element("close").onclick = () => selectLink(-1);
stage.onMove = updateScale;
element("switches").onchange = () => stage.setSwitches(chosenSwitches());
finder.addEventListener("input", listMatches);
finder.addEventListener("keydown", ({ key, isComposing }) => {
  if (key !== "Enter" || isComposing) return;
  // Enter again steps on to the next match.
  const matches = search();
  if (matches.length > 0) visit(matches[(matches.indexOf(selected) + 1) % matches.length]);
});
