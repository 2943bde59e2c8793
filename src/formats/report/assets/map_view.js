// The view of the map: the flows of the whole plan or of a search, or one vehicle's route.

const mapState = { picture: null, camera: null };

function paintMap() {
  const { picture, camera } = mapState;
  replace(byId("map"), camera && drawMap(picture, camera));
}

function fitMap() {
  const { clientWidth, clientHeight } = byId("map");
  if (!clientWidth) return;
  mapState.camera =
    mapState.picture.places.length > 0 && fitPicture(mapState.picture, clientWidth, clientHeight);
  paintMap();
}

// Zooms about the middle, and moves by so many pixels.
function moveMap(factor, right = 0, down = 0) {
  const { camera } = mapState;
  if (!camera) return;
  const widest = Math.min(camera.width / (2 * frame.reach), camera.zoom);
  camera.x = clamp(camera.x + right / camera.zoom, -frame.reach / 2, frame.reach / 2);
  camera.y = clamp(camera.y + down / camera.zoom, -frame.reach / 2, frame.reach / 2);
  camera.zoom = clamp(camera.zoom * factor, widest, Math.max(20, camera.zoom));
  paintMap();
}

function mapNote(shown, total) {
  return joined(
    [
      mapState.picture.isRoute
        ? "The numbers are the loads, in order of driving."
        : "A thicker line has more trips.",
      "Lines join places and do not follow roads.",
      shown < total &&
        `The map shows ${whole(shown)} of ${counted(total, "lane")}: the busiest of those between two places with coordinates.`,
      known(frame.land)
        ? "Outlines are from Natural Earth."
        : "For coasts and borders, install libmagics++-data where the report is made.",
      byKm && "Positions of towns may be from GeoNames (CC BY) and the US Census Bureau.",
    ],
    " ",
  );
}

function showMapSubject() {
  const route = routes[byId("map-subject").value];
  const found = isFiltered() && loads.filter(isFoundLoad);
  const [loaded, empty] = found
    ? [lanesOf(found), lanesOf(found.filter(approaches).map(approachOf))]
    : [loadedLanes, emptyLanes];
  const total = route ? 0 : sum([loaded, empty].map(lanes => lanes.length + (lanes.omitted ?? 0)));
  mapState.picture = route ? routePicture(route) : lanesPicture(loaded, empty);
  replace(byId("map-note"), mapNote(mapState.picture.flows.length, total));
  fitMap();
}

function buildMap() {
  listen("map-subject", { change: showMapSubject });
  listen("map-out", { click: () => moveMap(1 / ZOOM_STEP) });
  listen("map-in", { click: () => moveMap(ZOOM_STEP) });
  listen("map-fit", { click: fitMap });
  for (const kind of ["loaded", "empty"]) {
    listen(`map-${kind}`, {
      change: ({ target }) => byId("map").classList.toggle(`without-${kind}`, !target.checked),
    });
  }
  let held = null;
  listen("map", {
    pointerdown: event => {
      held = event;
      byId("map").setPointerCapture(event.pointerId);
    },
    pointermove: event => {
      if (held?.pointerId !== event.pointerId) return;
      moveMap(1, held.clientX - event.clientX, held.clientY - event.clientY);
      held = event;
    },
    lostpointercapture: () => (held = null),
    wheel: event => {
      event.preventDefault();
      const factor = Math.exp(-clamp(event.deltaY, -40, 40) / 150);
      const box = byId("map").getBoundingClientRect();
      const [x, y] = [
        event.clientX - box.left - box.width / 2,
        event.clientY - box.top - box.height / 2,
      ];
      moveMap(factor, x * (1 - 1 / factor), y * (1 - 1 / factor));
    },
    keydown: keyListener({
      ArrowLeft: () => moveMap(1, -80),
      ArrowRight: () => moveMap(1, 80),
      ArrowUp: () => moveMap(1, 0, -80),
      ArrowDown: () => moveMap(1, 0, 80),
      "+": () => moveMap(ZOOM_STEP),
      "=": () => moveMap(ZOOM_STEP),
      "-": () => moveMap(1 / ZOOM_STEP),
      0: fitMap,
    }),
  });
  const refit = () => {
    const { clientWidth, clientHeight } = byId("map");
    if (mapState.camera?.width !== clientWidth || mapState.camera?.height !== clientHeight)
      fitMap();
  };
  addEventListener("resize", refit);
  addEventListener("viewchange", refit);
}

const mapView = {
  id: "map",
  title: "Map",
  exists: [...loadedLanes, ...emptyLanes].some(isDrawable),
  build: buildMap,
  draw() {
    const isOffered = route =>
      route.stops.length > 0 && isFoundVehicle(vehicleOf.get(route.vehicle));
    const offered = routes
      .map((route, i) => isOffered(route) && option(i, `Route of ${route.vehicle}`))
      .filter(Boolean);
    const select = replace(
      byId("map-subject"),
      option("", isFiltered() ? "Lanes of the loads found" : "All lanes"),
      offered,
    );
    if (filter.query && offered.length === 1) select.selectedIndex = 1;
    showMapSubject();
  },
  paper: () =>
    html(
      "article",
      { class: "paper-wide" },
      paperHead("Map", byId("map-subject").selectedOptions[0].text),
      fill(byId("map").cloneNode(true), { id: "paper-map" }, []),
      note(`Solid lines are loaded and dashed lines empty. ${byId("map-note").textContent}`),
    ),
};
