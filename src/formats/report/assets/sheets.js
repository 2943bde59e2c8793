// The drivers' sheets: a line for each stop, a page for each shift, and no costs.

const SHEETS_AT_ONCE = 6;
const PAGE_PIXELS = 940; // of text on the shorter of A4 and Letter
const SMALLEST_PRINT = 0.62; // a sheet that would need smaller type runs over instead

// A vehicle without shifts has one sheet for its whole route.
const sheets = routes
  .flatMap(route =>
    [...groupBy(route.steps, step => step.shift)].map(([shift, steps]) => ({
      route,
      shift,
      steps: steps.slice(
        steps.findIndex(step => !isPause(step)),
        steps.findLastIndex(step => !isPause(step)) + 1,
      ),
      stops: steps.filter(step => step.kind === "load").map(step => step.load),
    })),
  )
  .filter(sheet => sheet.stops.length > 0);

let sheetDay = null;

function showSheets(vehicle) {
  sheetDay = null;
  openView(sheetsView);
  setFilter(vehicle.vehicle, null);
}

// A line is {title, place, zone, from, to, visit, remark, drive}, where `drive` is the driving
// since the line before. On the road, times stay in the zone of the last place.
function sheetLines({ route, shift, steps, stops }) {
  const lines = [];
  let minutes = 0;
  let isLegWhole = true;
  const add = (line, km) => {
    const zone = line.place ? zoneAt(line.place) : lines.at(-1).zone;
    const drive = joined([
      isTimed && minutes >= 0.5 && duration(minutes),
      isLegWhole && km > 0 && distance(km),
    ]);
    const before = lines.at(-1);
    const isNewDay = isTimed && before && before.zone.dayOf(before.from) !== zone.dayOf(line.from);
    lines.push({ ...line, zone, drive, isNewDay });
    isLegWhole = Boolean(line.place) || (isLegWhole && minutes === 0);
    minutes = 0;
  };
  if (steps[0].kind !== "load")
    add({ title: "Start", place: stops[0].empty_from, from: steps[0].from });
  steps.forEach((step, i) => {
    const { from, to, load } = step;
    if (isHandling(step)) {
      const km = step.kind === "load" ? load.empty_km : load.loaded_km;
      add({ title: capitalised(step.kind), place: step.place, from, to, visit: step }, km);
    } else if (isRequiredPause(step)) {
      add({ title: STEP_KINDS[step.kind].title, from, to, remark: pauseRemark(route, steps, i) });
    } else if (!isPause(step)) {
      minutes += minutesOf(step);
    }
  });
  if (!steps.at(-1).load) {
    const wayHome = known(shift) ? shiftsOf.get(route.vehicle)?.[shift - 1] : route;
    add({ title: "End", place: route.end_location, from: steps.at(-1).to }, wayHome?.return_km);
  }
  return lines;
}

// How long the pause at `index` is, and where.
function pauseRemark(route, steps, index) {
  const nearest = way => {
    let i = index;
    while (isPause(steps[i])) i += way;
    return steps[i];
  };
  const step = steps[index];
  const visit = [nearest(1), nearest(-1)].find(isHandling);
  const goal = step.load ? step.load[step.isLoaded ? "destination" : "origin"] : route.end_location;
  return `${duration(minutesOf(step))} ${visit ? `at ${visit.place}` : `on the way to ${goal}`}`;
}

function sheetTable(sheet) {
  const lines = sheetLines(sheet);
  // A night's rest needs no day for its end, but a longer one does.
  const time = ({ zone, from, to, isNewDay, remark }) => [
    isNewDay && html("small", { class: "day" }, zone.day(from)),
    html(
      "time",
      {},
      remark && to - from < DAY
        ? `${zone.clock(from)}–${zone.clock(to)}`
        : spanWords(zone, from, to, from),
    ),
    zoneSign(zone, from),
    hasZones && to > from && zone.sign(to) !== zone.sign(from) && [" to", zoneSign(zone, to)],
  ];
  const where = ({ place, zone, visit, remark }) => {
    if (remark) return remark;
    const name = places.get(place)?.name;
    const window = isTimed && visit && nearWindowWords(zone, visit);
    const remarks = [
      name !== place && name,
      window && `window ${window}`,
      isTimed &&
        visit?.from - visit?.arrival >= 5 * MINUTE &&
        `arrive ${zone.near(visit.arrival, visit.from)}`,
    ];
    return [html("span", { class: "place" }, place), " ", aside(joined(remarks))];
  };
  const what = ({ visit }) =>
    visit && [
      html("b", {}, loadName(visit.load)),
      visit.kind === "load" && [" ", cargoWords(visit.load), " ", ownWords(visit.load)],
    ];
  const columns = [
    isTimed
      ? { title: "Time", style: "tight", cell: time }
      : {
          title: "No.",
          style: "tight",
          cell: line => line.visit?.kind === "load" && line.visit.load.seq,
        },
    { title: "Do", style: "tight", cell: line => line.title },
    { title: "Where", style: "where", cell: where },
    { title: "Order", style: "what", cell: what },
    lines.some(line => line.drive) && {
      title: "Drive before",
      style: "number drive",
      cell: line => line.drive,
    },
    {
      title: "Done",
      style: "tight paper-only",
      cell: line => line.visit && html("i", { class: "box" }),
    },
  ];
  return table(columns, lines, { rowStyle: line => (line.remark ? "pause" : line.visit?.kind) });
}

function sheetFacts({ route, shift, steps, stops }) {
  const zone = zoneAt(stops[0].empty_from);
  const [from, to] = [steps[0].from, steps.at(-1).to];
  const driving = sum(steps.filter(step => !isPause(step) && !isHandling(step)).map(minutesOf));
  return joined([
    isTimed &&
      `${zone.date(from)}, ${hasZones ? `from ${zone.clock(from)}` : spanWords(zone, from, to, from)}`,
    known(shift) && `shift ${shift}`,
    counted(stops.length, "load"),
    isTimed && `${duration(driving)} of driving`,
    isTimed && (hasZones ? "times are local" : `times are ${planZone.name}`),
    !isWhole(route) && `the route has ${counted(route.loads, "load")}, and the rest are not listed`,
  ]);
}

function drawSheet(sheet) {
  const head = paperHead("Driver’s sheet", sheet.route.vehicle, sheetFacts(sheet));
  return html("article", { class: "sheet paper-page" }, underHead(sheetTable(sheet), head));
}

// Measures them all before it changes any, so that the page is laid out once.
function fitSheetsToPages() {
  const printed = [...byId("paper").querySelectorAll(".sheet")];
  const scales = printed.map(sheet => PAGE_PIXELS / sheet.offsetHeight);
  printed.forEach((sheet, i) => {
    if (scales[i] < 1 && scales[i] >= SMALLEST_PRINT)
      sheet.style.fontSize = `${Math.floor(97 * scales[i])}%`;
  });
}

const dayOfSheet = sheet => zoneAt(sheet.stops[0].empty_from).dayOf(sheet.steps[0].from);

const foundSheets = () =>
  sheets.filter(
    sheet => sheet.stops.some(isFoundLoad) && (sheetDay === null || dayOfSheet(sheet) === sheetDay),
  );

function drawSheets() {
  const found = foundSheets();
  const box = replace(byId("sheets"));
  box.append(inParts(box.appendChild(html("div")), found, SHEETS_AT_ONCE, drawSheet));
  byId("print-sheets").textContent = `Print ${counted(found.length, "sheet")}`;
  byId("print-sheets").disabled = found.length === 0;
  if (byId("sheet-day")) byId("sheet-day").value = sheetDay ?? "";
}

const sheetsView = {
  id: "sheets",
  title: "Drivers",
  exists: sheets.length > 0,
  build() {
    const days = isTimed ? [...new Set(sheets.map(dayOfSheet))].sort((a, b) => a - b) : [];
    const change = ({ target }) => {
      sheetDay = target.value === "" ? null : Number(target.value);
      drawSheets();
    };
    reveal(
      "sheet-tools",
      days.length > 1 &&
        html(
          "label",
          {},
          "Starting on ",
          html(
            "select",
            { id: "sheet-day", change },
            option("", "any day"),
            days.map(day => option(day, wallDay(day * DAY))),
          ),
        ),
      button(() => printPaper(null), { id: "print-sheets" }),
    );
  },
  draw: drawSheets,
  paper: () => foundSheets().map(drawSheet),
};
