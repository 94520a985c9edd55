// The page: joins the map, its controls and the panels.

const SCALE_BAR = 160; // pixels at most
const CLOSE_UP = 1; // pixels per metre, for looking at one place

/** @type {string | null} the id of the vehicle whose row is chosen */
let chosenVehicle = null;

const missionPoints = [
  ...map.vehicles.flatMap(({ start, end, flight, plan }) => [
    start.position,
    (end || start).position,
    ...flight,
    ...plan,
  ]),
  ...map.targets.map((target) => target.circle),
  ...map.searches.flatMap((search) => search.outline),
];

const mapView = new View(/** @type {HTMLCanvasElement} */ (byId("map")), missionPoints, () => {
  drawMap(mapView, chosenVehicle);
  const metres = roundLength(SCALE_BAR / mapView.scale);
  byId("scale").style.width = `${metres * mapView.scale}px`;
  byId("scale").textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
});

byId("zoom-in").addEventListener("click", () => mapView.zoom(1));
byId("zoom-out").addEventListener("click", () => mapView.zoom(-1));
byId("zoom-all").addEventListener("click", () => mapView.fit());
mapView.canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
  const [x, y] = mapView.toWorld(offsetX, offsetY);
  byId("position").textContent = `x ${Math.round(x)} m, y ${Math.round(y)} m`;
});
mapView.canvas.addEventListener("pointerleave", () => byId("position").replaceChildren());

showHeadline();
showLegend();
showTables(({ vehicle, point }) => {
  chosenVehicle = vehicle || null;
  if (point) mapView.show(point, Math.max(mapView.scale, CLOSE_UP));
  mapView.refresh();
});
