// The mission's data as the page holds it, and how its values are shown.
// The scripts share one scope, and are joined in the order that coordinator/CMakeLists.txt gives.
// Metres and seconds throughout. A null number is one that is unbounded or unknown.

/** @typedef {[x: number, y: number, ...rest: number[]]} Point */
/** @typedef {[x: number, y: number, z: number, time: number]} Waypoint */
/** @typedef {[x: number, y: number, radius: number]} Circle */
/** @typedef {[low: number | null, high: number | null]} Span */
/** @typedef {{position: Point, heading: number | null}} Pose */
/** @typedef {{id: string, start: Pose, end: Pose | null, flight: Waypoint[], plan: Waypoint[]}} Vehicle */
/** @typedef {{id: string | null, heights: Span, ring?: Point[], circle?: Circle, active?: Span}} Obstacle */
/** @typedef {{id: string, circle: Circle, value: number, decay: number, window: Span}} Target */
/** @typedef {{target: string, vehicle: string, time: number}} Visit */
/** @typedef {{time: number | null, message: string, vehicle?: string | null, target?: string | null}} Occurrence */
/** @typedef {[row: number, column: number, length: number]} Run */
/** @typedef {{id: string, from: Point, to: Point, vehicle?: string, time?: number, reason?: string}} Strip */
/** @typedef {{id: string, covered: number, of_whole: number, reason: string | null, strips: Strip[], left_out: Strip[]}} Findings */

/**
 * @typedef {object} Search
 * @property {string} id
 * @property {Point[]} outline of an area, or the points of a line
 * @property {boolean} closed it is an area
 * @property {Point} corner of its grid, to the south-west
 * @property {number} cell
 * @property {Run[]} seen
 * @property {Run[]} missed cells that could have been seen
 */

/**
 * @typedef {object} Airspace
 * @property {Point[]} boundary empty if there is none
 * @property {number | null} floor
 * @property {number | null} ceiling
 * @property {number} separation
 * @property {number | null} vertical a difference in height that is separation enough
 * @property {number} clearance
 */

/**
 * @typedef {object} Geometry
 * @property {Airspace} airspace
 * @property {Obstacle[]} obstacles
 * @property {Obstacle[]} hidden those that were on no map
 * @property {{id: string, radius: number, path: Waypoint[]}[]} traffic
 * @property {{id: number, core: Point[], outline: Point[]}[]} hazards as the cameras have them
 * @property {Target[]} targets
 * @property {Search[]} searches
 * @property {Vehicle[]} vehicles
 */

/**
 * @typedef {object} Summary
 * @property {string | null} name
 * @property {string} status
 * @property {boolean} flown
 * @property {number | string} seed
 * @property {number} duration
 * @property {number} score
 * @property {Visit[]} visits
 * @property {{target: string, reason: string}[]} skipped
 * @property {Findings[]} [search]
 * @property {{id: string, arrival: number | null, length: number}[]} vehicles
 * @property {number | null} min_separation
 * @property {number | null} min_clearance
 * @property {(Occurrence & {rule: string})[]} violations
 */

/** @type {{summary: Summary, events: (Occurrence & {kind: string})[], map: Geometry}} */
const data = JSON.parse(byId("data").textContent || "");

const { summary, events, map } = data;
const searches = summary.search || [];
const vehicleById = new Map(map.vehicles.map((vehicle) => [vehicle.id, vehicle]));
const targetById = new Map(map.targets.map((target) => [target.id, target]));
const visitByTarget = new Map(summary.visits.map((visit) => [visit.target, visit]));

// Red and orange are left out: on the map they mean danger.
const PALETTE = [
  "#4cc2ff",
  "#ffd75e",
  "#5fe3a1",
  "#c79bff",
  "#ff9ad5",
  "#b5e853",
  "#7f9cff",
  "#5ee6e0",
];
const colours = new Map(map.vehicles.map(({ id }, index) => [id, PALETTE[index % PALETTE.length]]));

/**
 * The page's element with this id.
 * @param {string} id
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A number, or what stands in for it if it is null.
 * @param {number | null} value
 * @param {number} fallback
 */
function numberOr(value, fallback) {
  return value === null ? fallback : value;
}

/**
 * The colour that a vehicle has all over the page.
 * @param {string} id
 */
function colourOf(id) {
  return colours.get(id) || "gray";
}

/**
 * A number with its unit, or a dash if there is none.
 * @param {number | null} value
 * @param {string} unit
 */
function quantity(value, unit, decimals = 1) {
  return value === null ? "\u2013" : `${value.toFixed(decimals)} ${unit}`.trim();
}

/**
 * A length in the unit that suits it.
 * @param {number} metres
 */
function lengthText(metres) {
  return metres < 1000 ? quantity(metres, "m", 0) : quantity(metres / 1000, "km");
}

/**
 * A share as a percentage, rounded down.
 * @param {number} share
 */
function percentText(share) {
  return `${(Math.floor(1000 * share) / 10).toFixed(1)}%`;
}

/**
 * When a target may be visited.
 * @param {Target} target
 */
function windowText({ window: [opens, closes] }) {
  if (closes === null) return opens ? `from ${quantity(opens, "s", 0)}` : "any time";
  if (opens === closes) return `at ${quantity(opens, "s")}`;
  return `${quantity(opens, "", 0)}\u2013${quantity(closes, "s", 0)}`;
}

/**
 * Where a vehicle is at a time, or at the nearer end of its flight.
 * @param {Vehicle} vehicle
 * @param {number} time
 * @returns {Point}
 */
function positionAt({ flight, start }, time) {
  const next = flight.findIndex((waypoint) => waypoint[3] >= time);
  if (next <= 0) return flight.at(next) || start.position;
  const [a, b] = [flight[next - 1], flight[next]];
  const fraction = (time - a[3]) / (b[3] - a[3]);
  return [a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1])];
}
