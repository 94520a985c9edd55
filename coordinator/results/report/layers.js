// The layers of the map, from the ground up.

/** @typedef {{context: CanvasRenderingContext2D, view: View}} Sheet */
/** @typedef {{fill?: string, stroke?: string, width?: number, dash?: number[], alpha?: number}} Ink */

/** The colours of the map, which the legend shares. */
const INKS = {
  ground: "#0d131c",
  grid: "#16202d",
  low: "#26344a",
  tall: "#8497b3",
  boundary: "#6f86a8",
  traffic: "#ffa45c",
  hidden: "#ff5d5d",
  hazard: "#ffb199",
  skipped: "#8794a7",
  search: "#4f9d86",
  seen: "#15332f",
  missed: "#7d2f3d",
  text: "#dfe7f2",
};

const CROWD = 40; // vehicles, above which lines are thin and names are left out
const LABEL_HEIGHT = 14; // pixels
const MOST_LABELS = 150; // in one frame

const crowded = map.vehicles.length > CROWD;

// The heights that the fleet may use; where the airspace has no limit, those that it does use.
const altitudes = map.vehicles.flatMap(({ flight, start }) =>
  [start.position, ...flight].map((point) => point[2]),
);
const band = {
  low: numberOr(
    map.airspace.floor,
    altitudes.reduce((a, b) => Math.min(a, b)),
  ),
  high: numberOr(
    map.airspace.ceiling,
    altitudes.reduce((a, b) => Math.max(a, b)),
  ),
};

/**
 * Whether an obstacle, with its clearance, reaches the heights that are flown.
 * @param {Obstacle} obstacle
 */
function reachesBand({ heights: [base, top] }) {
  const { clearance } = map.airspace;
  return (
    numberOr(top, Infinity) + clearance > band.low &&
    numberOr(base, -Infinity) - clearance < band.high
  );
}

/**
 * The largest of 1, 2 and 5 times a power of ten that is at most a length.
 * @param {number} length
 */
function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return power * ([5, 2].find((factor) => factor * power <= length) || 1);
}

/**
 * Fills and strokes the path that has been traced, and starts a new one.
 * @param {Sheet} sheet
 * @param {Ink} ink
 */
function paint({ context }, { fill, stroke, width = 1, dash = [], alpha = 1 }) {
  Object.assign(context, {
    fillStyle: fill,
    strokeStyle: stroke,
    lineWidth: width,
    globalAlpha: alpha,
  });
  context.setLineDash(dash);
  if (fill) context.fill();
  if (stroke) context.stroke();
  context.beginPath();
}

/**
 * @param {Sheet} sheet
 * @param {Point[]} points
 */
function traceLine({ context, view }, points, closed = false) {
  points.forEach((point, index) => context[index ? "lineTo" : "moveTo"](...view.toScreen(point)));
  if (closed && points.length) context.lineTo(...view.toScreen(points[0]));
}

/**
 * @param {Sheet} sheet
 * @param {Point} centre
 * @param {number} radius pixels
 */
function traceCircle({ context, view }, centre, radius) {
  const [left, top] = view.toScreen(centre);
  context.moveTo(left + radius, top);
  context.arc(left, top, radius, 0, 2 * Math.PI);
}

/**
 * Traces a shape that keeps its size on the screen.
 * @param {Sheet} sheet
 * @param {Point} centre
 * @param {number} heading degrees
 * @param {[number, number][]} corners pixels, to the right and ahead
 */
function traceMarker(sheet, [x, y], heading, corners) {
  const [sin, cos] = [Math.sin, Math.cos].map(
    (part) => part((heading * Math.PI) / 180) / sheet.view.scale,
  );
  traceLine(
    sheet,
    corners.map(([right, ahead]) => [x + right * cos + ahead * sin, y - right * sin + ahead * cos]),
    true,
  );
}

/**
 * @param {Sheet} sheet
 * @param {Obstacle[]} obstacles
 * @param {Ink} ink
 */
function drawObstacles(sheet, obstacles, ink) {
  for (const { ring, circle, active } of obstacles) {
    if (ring) traceLine(sheet, ring, true);
    if (circle) traceCircle(sheet, circle, circle[2] * sheet.view.scale);
    paint(sheet, active ? { ...ink, stroke: INKS.text, dash: [4, 3], alpha: 0.5 } : ink);
  }
}

/**
 * @param {Sheet} sheet
 * @param {Search} search
 * @param {Run[]} runs
 */
function traceCells({ context, view }, { corner: [x, y], cell }, runs) {
  const size = cell * view.scale;
  for (const [row, column, length] of runs)
    context.rect(...view.toScreen([x + column * cell, y + (row + 1) * cell]), length * size, size);
}

/** @param {Sheet} sheet */
function drawSearches(sheet) {
  for (const search of map.searches) {
    traceCells(sheet, search, search.seen);
    paint(sheet, { fill: INKS.seen, stroke: INKS.seen });
  }
  for (const search of map.searches) {
    traceCells(sheet, search, search.missed);
    paint(sheet, { fill: INKS.missed, stroke: INKS.missed });
    traceLine(sheet, search.outline, search.closed);
    paint(sheet, { stroke: INKS.search, width: 1.5 });
  }
}

/** @param {Sheet} sheet */
function drawGround(sheet) {
  const { view } = sheet;
  const spacing = roundLength(160 / view.scale);
  const [west, north] = view.toWorld(0, 0);
  const [east, south] = view.toWorld(view.width, view.height);
  for (let x = Math.ceil(west / spacing) * spacing; x < east; x += spacing)
    traceLine(sheet, [
      [x, south],
      [x, north],
    ]);
  for (let y = Math.ceil(south / spacing) * spacing; y < north; y += spacing)
    traceLine(sheet, [
      [west, y],
      [east, y],
    ]);
  paint(sheet, { stroke: INKS.grid });

  drawSearches(sheet);
  traceLine(sheet, map.airspace.boundary, true);
  paint(sheet, { stroke: INKS.boundary, width: 1.5, dash: [12, 4, 2, 4] });
  drawObstacles(
    sheet,
    map.obstacles.filter((obstacle) => !reachesBand(obstacle)),
    { fill: INKS.low },
  );
  drawObstacles(sheet, map.obstacles.filter(reachesBand), { fill: INKS.tall });
}

/** @param {Sheet} sheet */
function drawDangers(sheet) {
  const { scale } = sheet.view;
  for (const { path, radius } of map.traffic) {
    traceLine(sheet, path);
    paint(sheet, { stroke: INKS.traffic, width: 2 * radius * scale, alpha: 0.1 });
    traceLine(sheet, path);
    paint(sheet, { stroke: INKS.traffic, width: 1.5, dash: [1, 5] });
  }
  drawObstacles(sheet, map.hidden, { fill: INKS.hidden });
  for (const { core, outline } of map.hazards) {
    traceLine(sheet, outline, true);
    paint(sheet, { fill: INKS.hazard, alpha: 0.15 });
    traceLine(sheet, core, true);
    paint(sheet, { stroke: INKS.hazard, width: 1.5 });
  }
}

/**
 * @param {Sheet} sheet
 * @param {string | null} chosen the id of a vehicle to bring forward
 */
function drawFlights(sheet, chosen) {
  const size = crowded ? 0.5 : 1;
  const faded = (/** @type {string} */ id) => (chosen === null || id === chosen ? 1 : 0.18);
  for (const { id, plan } of map.vehicles) {
    if (crowded && id !== chosen) continue;
    traceLine(sheet, plan);
    paint(sheet, { stroke: colourOf(id), dash: [4, 5], alpha: 0.6 * faded(id) });
  }
  for (const { id, flight, start, end } of map.vehicles) {
    const [colour, alpha] = [colourOf(id), faded(id)];
    traceLine(sheet, flight);
    paint(sheet, { stroke: colour, width: id === chosen ? 2.5 : 1.8 * size, alpha });

    const [from, to] = flight;
    const course = to ? (Math.atan2(to[0] - from[0], to[1] - from[1]) * 180) / Math.PI : 0;
    traceMarker(sheet, start.position, numberOr(start.heading, course), [
      [0, 8 * size],
      [6 * size, -7 * size],
      [0, -3 * size],
      [-6 * size, -7 * size],
    ]);
    paint(sheet, { fill: colour, stroke: INKS.ground, width: size, alpha });
    const half = 3.5 * size;
    if (end)
      traceMarker(sheet, end.position, 0, [
        [half, half],
        [half, -half],
        [-half, -half],
        [-half, half],
      ]);
    paint(sheet, { fill: INKS.ground, stroke: colour, width: 1.8 * size, alpha });
  }
}

/** @param {Sheet} sheet */
function drawTargets(sheet) {
  const size = crowded ? 3 : 5;
  for (const { id, circle } of map.targets) {
    const visit = visitByTarget.get(id);
    const colour = visit ? colourOf(visit.vehicle) : INKS.skipped;
    traceCircle(sheet, circle, circle[2] * sheet.view.scale);
    paint(sheet, { fill: colour, alpha: 0.18 });
    traceCircle(sheet, circle, size);
    paint(
      sheet,
      visit ? { fill: colour, stroke: INKS.ground, width: 2 } : { stroke: colour, width: 1.5 },
    );
  }
}

/** @param {Sheet} sheet */
function drawViolations(sheet) {
  const radius = crowded ? 5 : 12;
  for (const { vehicle: id, time } of summary.violations) {
    const vehicle = vehicleById.get(id || "");
    if (vehicle && time !== null) traceCircle(sheet, positionAt(vehicle, time), radius);
  }
  paint(sheet, { stroke: INKS.hidden, width: radius / 5 });
}

/**
 * Names things, each on the first side where it covers no other name.
 * @param {Sheet} sheet
 */
function drawLabels({ context, view }) {
  /** @type {[Point, string, string][]} */
  const labels = [];
  for (const { id, start } of crowded ? [] : map.vehicles)
    labels.push([start.position, id, colourOf(id)]);
  for (const { id, circle } of map.targets) {
    const visit = visitByTarget.get(id);
    labels.push(
      visit
        ? [circle, `${id} \u00b7 ${quantity(visit.time, "s", 0)}`, INKS.text]
        : [circle, id, INKS.skipped],
    );
  }
  for (const { id, circle, ring = [] } of map.hidden)
    labels.push([circle || ring[0], id || "", INKS.hidden]);
  for (const { id, outline } of map.searches) labels.push([outline[0], id, INKS.search]);
  for (const { id, path } of map.traffic) labels.push([path[0], id, INKS.traffic]);

  const visible = labels
    .map(([point, text, colour]) => ({ at: view.toScreen(point), text, colour }))
    .filter(({ at }) => at[0] > 0 && at[0] < view.width && at[1] > 0 && at[1] < view.height);
  if (visible.length > MOST_LABELS) return;

  Object.assign(context, {
    font: "11px system-ui, sans-serif",
    textBaseline: "middle",
    globalAlpha: 1,
  });
  Object.assign(context, { strokeStyle: INKS.ground, lineWidth: 3.5 });
  context.setLineDash([]);
  const taken = visible.map(({ at }) => ({ left: at[0] - 5, top: at[1], width: 10 }));
  for (const {
    at: [x, y],
    text,
    colour,
  } of visible) {
    const { width } = context.measureText(text);
    const place = [
      [x + 10, y],
      [x - 10 - width, y],
      [x - width / 2, y + 17],
      [x - width / 2, y - 17],
    ]
      .map(([left, top]) => ({ left, top, width }))
      .find(
        (a) =>
          a.left > 0 &&
          a.left + width < view.width &&
          taken.every(
            (b) =>
              Math.abs(a.top - b.top) >= LABEL_HEIGHT ||
              a.left > b.left + b.width ||
              b.left > a.left + width,
          ),
      );
    if (!place) continue;
    taken.push(place);
    context.fillStyle = colour;
    context.strokeText(text, place.left, place.top);
    context.fillText(text, place.left, place.top);
  }
}

/**
 * Draws the whole map.
 * @param {View} view
 * @param {string | null} chosen the id of a vehicle to bring forward
 */
function drawMap(view, chosen) {
  const context = /** @type {CanvasRenderingContext2D} */ (view.canvas.getContext("2d"));
  const sheet = { context, view };
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, view.width, view.height);
  Object.assign(context, { lineJoin: "round", lineCap: "round" });
  drawGround(sheet);
  drawDangers(sheet);
  drawFlights(sheet, chosen);
  drawTargets(sheet);
  drawViolations(sheet);
  drawLabels(sheet);
}
