// The drivers' sheets: a line for each stop, a page for each shift, and no costs.

const SHEETS_AT_ONCE = 6;
const PAGE_PIXELS = 940; // of text on the shorter of A4 and Letter
const SMALLEST_PRINT = 0.62; // a sheet that would need smaller type runs over instead

const sheets = routes
  .filter(route => route.stops.length > 0)
  .map(route => ({ route, steps: route.steps, stops: route.stops }));

let sheetDay = null;

function showSheets(vehicle) {
  sheetDay = null;
  openView(sheetsView);
  setFilter(vehicle.vehicle, null);
}

// A line is {title, place, from, to, visit, drive}, where `drive` is the leg that leads to it.
function sheetLines({ route, steps, stops }) {
  const [first, last] = [stops[0], stops.at(-1)];
  const lines = [];
  let minutes = 0;
  const add = (line, km) => {
    lines.push({
      ...line,
      drive: joined([isTimed && minutes >= 0.5 && duration(minutes), km > 0 && distance(km)]),
    });
    minutes = 0;
  };
  if (steps[0].kind !== "load")
    add({ title: "Start", place: first.empty_from, from: steps[0].from });
  for (const step of steps) {
    if (isHandling(step)) {
      const km = step.load[step.kind === "load" ? "empty_km" : "loaded_km"];
      add(
        {
          title: capitalised(step.kind),
          place: step.place,
          from: step.from,
          to: step.to,
          visit: step,
        },
        km,
      );
    } else if (!isPause(step)) {
      minutes += minutesOf(step);
    }
  }
  if (!steps.at(-1).load) {
    add(
      { title: "End", place: route.end_location, from: steps.at(-1).to },
      last === route.stops.at(-1) && route.return_km,
    );
  }
  return lines;
}

function sheetTable(sheet) {
  const zone = planZone;
  const lines = sheetLines(sheet);
  const time = line => {
    const before = lines[lines.indexOf(line) - 1];
    const isNewDay = before && zone.dayOf(before.from) !== zone.dayOf(line.from);
    return [
      isNewDay && html("small", { class: "day" }, zone.day(line.from)),
      html("time", {}, spanWords(zone, line.from, line.to, line.from)),
    ];
  };
  const where = ({ place, visit }) => {
    const name = places.get(place)?.name;
    const waited = visit && (visit.from - visit.arrival) / MINUTE;
    const window = isTimed && visit && windowWords(zone, visit.window, visit.from);
    const remarks = [
      name !== place && name,
      window && `window ${window}`,
      isTimed && waited >= 5 && `arrive ${zone.near(visit.arrival, visit.from)}`,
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
      title: "Drive there",
      style: "number drive",
      cell: line => line.drive,
    },
    {
      title: "Done",
      style: "tight paper-only",
      cell: line => line.visit && html("i", { class: "box" }),
    },
  ];
  return table(columns, lines, { rowStyle: line => line.visit?.kind });
}

function sheetFacts({ route, steps, stops }) {
  const [from, to] = [steps[0].from, steps.at(-1).to];
  const driving = sum(steps.filter(step => !isPause(step) && !isHandling(step)).map(minutesOf));
  return joined([
    isTimed && `${planZone.date(from)}, ${spanWords(planZone, from, to, from)}`,
    counted(stops.length, "load"),
    isTimed && `${duration(driving)} of driving`,
    isTimed && `times are ${planZone.name}`,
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

const dayOfSheet = sheet => planZone.dayOf(sheet.steps[0].from);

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
