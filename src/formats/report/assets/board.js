// The board: its controls, its keys and the chosen load.

const ZOOM_STEP = 1.6;
const READABLE_BAR_PIXELS = 28;

const chosen = { vehicle: null, load: null };

// The working hours of the nearest day with work, from `day` on in the direction `way`.
function workingDay(day, way) {
  const steps = routes.flatMap(route =>
    isWhole(route) ? route.steps.filter(s => !isPause(s)) : route,
  );
  for (; day >= planZone.dayOf(planFrom) && day <= planZone.dayOf(planTo); day += way) {
    const [dawn, dusk] = [planZone.midnight(day), planZone.midnight(day + 1)];
    const today = steps.filter(step => step.to > dawn && step.from < dusk);
    const [from, to] = extent(today.flatMap(step => [step.from, step.to]));
    if (today.length) {
      return { from: Math.max(from, dawn) - HOUR / 4, to: Math.min(to, dusk) + HOUR / 4 };
    }
  }
  return null;
}

// Where a change of span starts from: the chosen load if it is in sight, else the left edge.
function focusInstant() {
  const seen = visibleSpan();
  const isSeen = chosen.load && overlaps(chosen.load, seen);
  return isSeen ? chosen.load.from : Math.max(seen.from + (seen.to - seen.from) / 20, planFrom);
}

const SPANS = [
  { title: "All", exists: true, around: () => viewport },
  {
    title: "Week",
    exists: isTimed && planTo - planFrom > 8 * DAY,
    around: at => ({
      from: planZone.midnight(planZone.dayOf(at)),
      to: planZone.midnight(planZone.dayOf(at) + 7),
    }),
  },
  {
    title: "Day",
    exists: isTimed && !isOneDay,
    isDay: true,
    around: at => workingDay(planZone.dayOf(at), 1) ?? workingDay(planZone.dayOf(planTo), -1),
  },
  {
    title: "Hour",
    exists: isTimed,
    around: at => ({ from: at - HOUR / 6, to: at + (5 * HOUR) / 6 }),
  },
].filter(span => span.exists);

let currentSpan = null; // one of SPANS, until the reader zooms

function markSpan(span) {
  currentSpan = span;
  SPANS.forEach(other => other.button.setAttribute("aria-pressed", other === span));
}

// The vehicles that the search finds. On one day of several, those at work on it come first.
function listRows(day) {
  const isOff = ({ route }) => Number(Boolean(day) && !(route && worksIn(route, day)));
  const rows = vehicles
    .filter(isFoundVehicle)
    .map(vehicle => [isOff(vehicle), vehicle])
    .sort(([a], [b]) => a - b)
    .map(([, vehicle]) => vehicle);
  const isSame =
    rows.length === viewport.vehicles.length &&
    rows.every((row, i) => row === viewport.vehicles[i]);
  if (!isSame) setRows(rows);
  return !isSame;
}

function goToHours(hours) {
  const isReordered = listRows(currentSpan?.isDay && hours);
  showSpan(hours);
  if (isReordered && chosen.vehicle) scrollToShow(chosen.vehicle);
}

function setSpan(span, instant) {
  markSpan(span);
  goToHours(span.around(instant) ?? viewport);
}

// `at` is the share of the way across that stays still.
function zoomBoard(factor, at) {
  const { from, to } = visibleSpan();
  const middle = chosen.load && (chosen.load.from + chosen.load.to) / 2;
  at ??= chosen.load && isInside(middle, { from, to }) ? (middle - from) / (to - from) : 0.5;
  const length = (to - from) / factor;
  markSpan(length >= viewport.to - viewport.from ? SPANS[0] : null);
  showLength(length, from + at * (to - from), at);
}

function moveBoard(way) {
  const { from, to } = visibleSpan();
  const next = currentSpan?.isDay
    ? workingDay(planZone.dayOf((from + to) / 2) + way, way)
    : { from: from + way * (to - from), to: to + way * (to - from) };
  if (next) goToHours(next);
}

// The widest span at which a typical load can be seen.
function showFirstSpan() {
  const lengths = loads.map(load => load.to - load.from).sort((a, b) => a - b);
  const widest = (trackPixels() * lengths[lengths.length >> 1]) / READABLE_BAR_PIXELS;
  const length = span => span && span.to - span.from;
  const span = SPANS.find(span => length(span.around(planFrom)) <= widest || span.isDay);
  if (span && span.title !== "Hour") setSpan(span, planFrom);
  else if (widest > 0) showLength(widest / 4, viewport.from, 0);
  else setSpan(SPANS[0]);
}

function markChosen() {
  const row = viewport.rows.get(chosen.vehicle);
  const bar =
    chosen.load && [...(row?.querySelectorAll(".bar") ?? [])].find(b => b.load === chosen.load);
  byId("rows")
    .querySelectorAll(".window, .slack")
    .forEach(mark => mark.remove());
  byId("rows").querySelector(".row.chosen")?.classList.remove("chosen");
  byId("chosen")?.removeAttribute("id");
  row?.classList.add("chosen");
  (chosen.load ? bar : row?.firstChild)?.setAttribute("id", "chosen");
  if (row && chosen.load) fill(row.lastChild, {}, [chosenMarks(chosen.load, viewport.stretch)]);
}

function choose(vehicle, load) {
  Object.assign(chosen, { vehicle, load });
  showDetails(vehicle, load);
  if (vehicle) scrollToShow(vehicle, load);
  else refitBoard();
}

function refitBoard() {
  if (!byId("board").clientWidth) return;
  const fits = (viewport.to - viewport.from) * viewport.scale >= trackPixels();
  if (currentSpan === SPANS[0] || !fits) showSpan(viewport);
  else drawViewport();
}

// For links from other views.
function showOnBoard(vehicle, load) {
  if (!isFoundVehicle(vehicle)) setFilter("", null);
  openView(boardView);
  byId("board").focus();
  choose(vehicle, load);
}

// The load `way` places further on the chosen row, or the nearest in time on a row that far below.
function neighbour(way, isAcross) {
  const rows = viewport.vehicles;
  const stopsOf = vehicle => vehicle.route?.stops.filter(isFoundLoad) ?? [];
  if (isAcross && rows.includes(chosen.vehicle)) {
    const stops = stopsOf(chosen.vehicle);
    const index = stops.indexOf(chosen.load) + way;
    return [chosen.vehicle, stops[clamp(index, 0, stops.length - 1)]];
  }
  const top = Math.ceil(byId("board").scrollTop / ROW_PIXELS);
  const index = rows.includes(chosen.vehicle) ? rows.indexOf(chosen.vehicle) + way : top;
  const vehicle = rows[clamp(index, 0, rows.length - 1)];
  const at = chosen.load ? (chosen.load.from + chosen.load.to) / 2 : visibleSpan().from;
  const gap = load => Math.max(load.from - at, at - load.to);
  return [vehicle, stopsOf(vehicle).sort((a, b) => gap(a) - gap(b))[0]];
}

const stepTo = (way, isAcross) => () =>
  viewport.vehicles.length > 0 && choose(...neighbour(way, isAcross));

const BOARD_KEYS = {
  ArrowLeft: stepTo(-1, true),
  ArrowRight: stepTo(1, true),
  ArrowUp: stepTo(-1),
  ArrowDown: stepTo(1),
  PageUp: stepTo(-10),
  PageDown: stepTo(10),
  Home: stepTo(-Infinity, true),
  End: stepTo(Infinity, true),
  "+": () => zoomBoard(ZOOM_STEP),
  "=": () => zoomBoard(ZOOM_STEP),
  "-": () => zoomBoard(1 / ZOOM_STEP),
  0: () => setSpan(SPANS[0]),
  Escape: () => choose(null, null),
};

function clickBoard({ target }) {
  const day = target.closest("[data-day]")?.dataset.day;
  const vehicle = target.closest(".row")?.vehicle;
  const load = target.closest(".bar")?.load;
  if (day) setSpan(SPANS.find(span => span.isDay) ?? SPANS[0], Number(day));
  else if (load || (vehicle && target.closest(".name, .remark"))) choose(vehicle, load);
  else if (vehicle) choose(null, null);
}

// A pinch on a touchpad also arrives as a wheel with Ctrl.
function wheelBoard(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const x = event.clientX - byId("board").getBoundingClientRect().left - namePixels();
  zoomBoard(Math.exp(-clamp(event.deltaY, -40, 40) / 100), clamp(x / trackPixels(), 0, 1));
}

function showColours() {
  const entry = (value, swatch) =>
    button(
      () => setFilter(filter.query === plain(value) ? "" : value, filter.flag),
      { title: value },
      swatch,
      html("span", {}, value),
    );
  replace(byId("colour-key"), colourKey(entry));
}

function buildBoard() {
  const [, letters] = extent(vehicles.map(vehicle => vehicle.vehicle.length));
  document.body.style.setProperty("--name-letters", letters);
  for (const span of SPANS) {
    span.button = button(
      () => setSpan(span, focusInstant()),
      { "aria-pressed": false },
      span.title,
    );
    reveal("spans", span.button);
  }
  listen("earlier", { click: () => moveBoard(-1) });
  listen("later", { click: () => moveBoard(1) });
  listen("zoom-out", { click: () => zoomBoard(1 / ZOOM_STEP) });
  listen("zoom-in", { click: () => zoomBoard(ZOOM_STEP) });
  listen("board", {
    "aria-activedescendant": "chosen",
    scroll: drawViewport,
    click: clickBoard,
    wheel: wheelBoard,
    keydown: keyListener(BOARD_KEYS),
  });
  listen("details", { keydown: keyListener({ Escape: closeDetails }) });
  reveal(
    "colour-by",
    colourings.map(({ title }, i) => option(i, title)),
  );
  byId("colour-by").value = colourings.indexOf(colouring);
  listen("colour-by", {
    change: ({ target }) => {
      colouring = colourings[target.value];
      showColours();
      redrawViewport();
    },
  });
  showColours();
  const unlisted = plan.vehicles_available - vehicles.length;
  reveal(
    "board-key",
    stepKey(),
    FLAGS.map(flagChip),
    unlisted > 0 &&
      html("span", { class: "quiet" }, `${counted(unlisted, "more vehicle")} not shown`),
  );
  viewport.decorate = markChosen;
  setRows(vehicles);
  showFirstSpan();
  addEventListener("resize", refitBoard);
  addEventListener("viewchange", refitBoard);
}

function drawBoard() {
  const found = isFiltered() ? loads.filter(isFoundLoad) : [];
  listRows(currentSpan?.isDay && visibleSpan());
  viewport.stretch = null;
  if (found.length === 1) choose(vehicleOf.get(found[0].vehicle), found[0]);
  else if (chosen.vehicle && !viewport.vehicles.includes(chosen.vehicle)) choose(null, null);
  if (found.length > 1 && !found.some(load => overlaps(load, visibleSpan()))) {
    scrollToShow(vehicleOf.get(found[0].vehicle), found[0]);
  }
  refitBoard();
}

const boardView = {
  id: "board",
  title: "Board",
  exists: routes.length > 0,
  build: buildBoard,
  draw: drawBoard,
  paper: boardOnPaper,
};
