// The text round the map: the headline figures, the legend and the tables.
// Every value enters the page as a text node, so none can become markup.

/** @typedef {{vehicle?: string | null, point?: Point}} Subject */
/** @typedef {{cells: (string | Node)[], subject: () => Subject}} Row */

const ROWS_AT_ONCE = 200; // more are added on request, so that a large fleet opens quickly

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(string | Node)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * A sample of how something is drawn, and its name.
 * @param {string} shape a class of the style sheet
 * @param {string} colour
 * @param {string} text
 */
function keyed(shape, colour, text) {
  const swatch = element("i", shape);
  swatch.style.color = colour;
  return element("span", "key", swatch, text);
}

/** @param {string | null | undefined} id */
function vehicleCell(id) {
  return id ? keyed("dot", colourOf(id), id) : "";
}

/** @param {string} id one that the summary names */
function targetOf(id) {
  return /** @type {Target} */ (targetById.get(id));
}

function showHeadline() {
  const name = summary.name || "Mission";
  document.title = `${name} \u2013 Skein`;
  byId("name").textContent = name;
  byId("status").textContent = byId("status").className = summary.status;
  byId("subtitle").append(
    ` \u00b7 ${summary.flown ? "flown" : "planned"} \u00b7 seed ${summary.seed}`,
  );

  const { separation, vertical, clearance } = map.airspace;
  const flown = summary.vehicles.reduce((sum, vehicle) => sum + vehicle.length, 0);
  const value = map.targets.reduce((sum, target) => sum + target.value, 0);
  const apart = vertical === null ? `${separation} m` : `${separation} m, or ${vertical} m up,`;
  /** @type {[shown: unknown, name: string, figure: string, note: string][]} */
  const figures = [
    [true, "Vehicles", `${map.vehicles.length}`, `${lengthText(flown)} in all`],
    [map.targets.length, "Visited", `${visitByTarget.size}`, `of ${map.targets.length}`],
    [
      map.targets.length,
      "Score",
      quantity(summary.score, ""),
      `of ${quantity(value, "", 0)} undecayed`,
    ],
    [
      searches.length,
      searches.length > 1 ? "Least covered" : "Covered",
      percentText(Math.min(...searches.map(({ covered }) => covered))),
      "of what can be seen",
    ],
    [true, "Duration", quantity(summary.duration, "s", 0), quantity(summary.duration / 60, "min")],
    [
      summary.min_separation !== null,
      "Least separation",
      quantity(summary.min_separation, "m"),
      `${apart} required`,
    ],
    [
      summary.min_clearance !== null,
      "Least clearance",
      quantity(summary.min_clearance, "m"),
      `${clearance} m required`,
    ],
  ];
  for (const [shown, title, figure, note] of figures)
    if (shown)
      byId("figures").append(
        element(
          "div",
          "",
          element("dt", "", title),
          element("dd", "", figure, element("small", "", note)),
        ),
      );
}

function showLegend() {
  const planned = map.vehicles.some(({ plan }) => plan.length);
  /** @type {[shown: unknown, shape: string, colour: string, text: string][]} */
  const keys = [
    [true, "line", INKS.text, summary.flown ? "flight" : "plan"],
    [planned, "line dashed", INKS.text, "first plan"],
    [true, "arrow", INKS.text, "start"],
    [map.vehicles.some(({ end }) => end), "box hollow", INKS.text, "end"],
    [summary.visits.length, "dot", INKS.text, "visited"],
    [summary.skipped.length, "dot hollow", INKS.skipped, "skipped"],
    [searches.length, "box", INKS.seen, "searched"],
    [map.searches.some(({ missed }) => missed.length), "box", INKS.missed, "missed"],
    [map.obstacles.some(reachesBand), "box", INKS.tall, "obstacle in the flight band"],
    [!map.obstacles.every(reachesBand), "box", INKS.low, "clear of it"],
    [map.hidden.length, "dot", INKS.hidden, "unmapped obstacle"],
    [map.hazards.length, "dot hollow", INKS.hazard, "as estimated"],
    [map.traffic.length, "line dotted", INKS.traffic, "traffic"],
    [map.airspace.boundary.length, "line dashed", INKS.boundary, "boundary"],
    [summary.violations.length, "dot hollow", INKS.hidden, "violation"],
  ];
  for (const [shown, shape, colour, text] of keys)
    if (shown) byId("legend").append(keyed(shape, colour, text));
}

/**
 * Adds a table, unless it has no rows.
 * @param {string} title
 * @param {string[]} headings those that start with # head a column of numbers
 * @param {Row[]} rows
 * @param {(subject: Subject) => void} choose
 */
function addTable(title, headings, rows, choose) {
  if (!rows.length) return;
  const classes = headings.map((heading) => (heading.startsWith("#") ? "number" : ""));
  const head = element(
    "tr",
    "",
    ...headings.map((heading, i) => element("th", classes[i], heading.replace("#", ""))),
  );
  const body = element("tbody", "");
  const more = element("button", "more", "Show more");
  const addRows = () => {
    for (const { cells, subject } of rows.slice(
      body.children.length,
      body.children.length + ROWS_AT_ONCE,
    )) {
      const row = element("tr", "", ...cells.map((cell, i) => element("td", classes[i], cell)));
      row.tabIndex = 0;
      row.addEventListener("focus", () => choose(subject()));
      row.addEventListener("blur", () => choose({}));
      body.append(row);
    }
    more.hidden = body.children.length === rows.length;
  };
  more.addEventListener("click", addRows);
  addRows();

  const heading = element("summary", "", title, element("small", "", `${rows.length}`));
  const section = element(
    "details",
    title.toLowerCase(),
    heading,
    element("table", "", element("thead", "", head), body),
    more,
  );
  section.toggleAttribute("open", true);
  byId("tables").append(section);
}

/**
 * @param {Occurrence} occurrence
 * @param {string} kind
 * @returns {Row}
 */
function occurrenceRow({ time, vehicle: id, target, message }, kind) {
  const vehicle = vehicleById.get(id || "");
  return {
    cells: [
      quantity(time, "s"),
      vehicleCell(id) || target || "",
      element("span", "", element("b", "", kind.replaceAll("_", " ")), " ", message),
    ],
    subject: () => ({
      vehicle: id,
      point: vehicle && time !== null ? positionAt(vehicle, time) : undefined,
    }),
  };
}

/**
 * @param {Visit} visit
 * @returns {Row}
 */
function visitRow({ target: id, vehicle, time }) {
  const target = targetOf(id);
  const earned = target.value * Math.exp(-target.decay * time);
  return {
    cells: [
      id,
      vehicleCell(vehicle),
      quantity(time, "s"),
      windowText(target),
      quantity(earned, ""),
    ],
    subject: () => ({ vehicle, point: target.circle }),
  };
}

/** @param {(subject: Subject) => void} choose */
function showSearches(choose) {
  const totals = searches.map(({ id, covered, of_whole: whole, strips, left_out: left }, i) => ({
    cells: [
      id,
      percentText(covered),
      percentText(whole),
      `${strips.length} of ${strips.length + left.length}`,
    ],
    subject: () => ({ point: map.searches[i].outline[0] }),
  }));
  const omissions = searches
    .flatMap((search, i) => [{ ...search, from: map.searches[i].outline[0] }, ...search.left_out])
    .filter(({ reason }) => reason)
    .map(({ id, reason, from }) => ({ cells: [id, reason || ""], subject: () => ({ point: from }) }));
  addTable("Searches", ["Search", "#Covered", "#Of the whole", "#Strips"], totals, choose);
  addTable("Unswept", ["Strip", "Reason"], omissions, choose);
}

/** @param {(subject: Subject) => void} choose is told what the chosen row is about */
function showTables(choose) {
  const violations = summary.violations.map((violation) =>
    occurrenceRow(violation, violation.rule),
  );
  const vehicles = summary.vehicles.map(({ id, arrival, length }) => ({
    cells: [
      vehicleCell(id),
      `${summary.visits.filter((visit) => visit.vehicle === id).length}`,
      lengthText(length),
      quantity(arrival, "s"),
    ],
    subject: () => ({ vehicle: id }),
  }));
  const skips = summary.skipped.map(({ target, reason }) => ({
    cells: [target, reason],
    subject: () => ({ point: targetOf(target).circle }),
  }));
  addTable("Violations", ["#Time", "Who", "What"], violations, choose);
  showSearches(choose);
  addTable("Vehicles", ["Vehicle", "#Visits", "#Length", "#Arrival"], vehicles, choose);
  addTable(
    "Visits",
    ["Target", "Vehicle", "#Time", "#Due", "#Earns"],
    summary.visits.map(visitRow),
    choose,
  );
  addTable("Skipped", ["Target", "Reason"], skips, choose);
  addTable(
    "Events",
    ["#Time", "Who", "What"],
    events.map((event) => occurrenceRow(event, event.kind)),
    choose,
  );
}
