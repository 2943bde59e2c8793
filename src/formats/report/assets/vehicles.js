// The list of vehicles, its search, and the printing of the drivers' sheets.

const FIRST_ROUTES = 20;
const MOST_OPENED = 3; // a search that finds no more vehicles than this opens their lists

const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

function searchTerms(load) {
  const codes = [load.empty_from, load.origin, load.destination];
  return [orderName(load), load.cargo, ...codes, ...codes.map(code => places.get(code)?.name)];
}

// A query that is a whole name finds that name alone, so that "T1" does not bring up T10 to T19.
function makeFinder() {
  const terms = new Map(
    [
      ...routes.map(route => [route, [route.vehicle, route.start_location, route.end_location]]),
      ...[...loads, ...leftOut].map(load => [load, searchTerms(load)]),
    ].map(([item, texts]) => [item, texts.filter(Boolean).map(plain)]),
  );
  const names = new Set([...terms.values()].flat());
  return query => {
    const test = names.has(query) ? term => term === query : term => term.includes(query);
    return item => terms.get(item).some(test);
  };
}

// Maps each route that matches to its matching loads, or to null if it matches as a whole.
function findRoutes(isFound) {
  const found = new Map();
  for (const route of routes) {
    const stops = route.stops.filter(isFound);
    if (stops.length || isFound(route)) found.set(route, stops.length ? new Set(stops) : null);
  }
  return found;
}

function routeMeasure(route) {
  return byTime
    ? duration(route.loaded_minutes + route.empty_minutes + route.handling_minutes)
    : amount(route.total_cost);
}

// Each row is a grid of its own, so they are all told the widths that make them line up.
function sizeColumns() {
  const [, name] = extent(routes.map(route => route.vehicle.length));
  const [, measure] = extent(routes.map(route => routeMeasure(route).length));
  byId("route-list").style.cssText = `--name-letters:${name};--measure-letters:${measure}`;
}

function routeRow(route, scale, matches, open) {
  const row = html(
    "details",
    { class: "route" },
    html(
      "summary",
      { class: "route-line" },
      html("strong", {}, route.vehicle),
      timeline(route, scale, matches),
      html(
        "span",
        { class: "number" },
        whole(route.loads),
        html("span", { class: "unit" }, route.loads === 1 ? " load" : " loads"),
      ),
      html("span", { class: "number" }, routeMeasure(route)),
    ),
  );
  const list = () => row.childElementCount > 1 || row.append(screenSheet(route, matches));
  row.addEventListener("toggle", list);
  row.open = open;
  if (open) list();
  return row;
}

function listRoutes(found, scale, open) {
  const rows = [...found].map(([route, matches]) => routeRow(route, scale, matches, open));
  rows.slice(FIRST_ROUTES).forEach(row => row.classList.add("beyond"));
  byId("routes").replaceChildren();
  reveal("routes", rows);
  byId("timelines").hidden = rows.length === 0;
  byId("more-routes").hidden = rows.length <= FIRST_ROUTES;
  byId("more-routes").textContent = `Show all ${counted(rows.length, "vehicle")}`;
  routes.forEach(route => route.sheet?.toggleAttribute("hidden", !found.has(route)));
  const sheets = [...found.keys()].filter(route => route.sheet).length;
  byId("print-sheets").disabled = sheets === 0;
  byId("print-sheets").textContent =
    sheets === 1 ? "Print 1 driver’s sheet" : `Print ${whole(sheets)} drivers’ sheets`;
}

function foundWords(found, missed) {
  const count = [...found.values()].reduce((sum, matches) => sum + (matches?.size ?? 0), 0);
  const parts = [
    found.size > 0 &&
      (count ? `${counted(count, "load")} on ` : "") + counted(found.size, "vehicle"),
    missed.length > 0 && `${counted(missed.length, "order")} left out`,
  ].filter(Boolean);
  const scope = loads.length < plan.loads ? " in the part that this report lists" : "";
  return `Found ${parts.join(" and ") || "nothing"}${scope}.`;
}

function showVehicles() {
  if (!loads.length) return;
  const scale = makeScale();
  showScale(scale);
  sizeColumns();
  reveal("route-measure", byTime ? "Time" : "Cost");
  routes
    .filter(route => route.stops.length > 0)
    .forEach(route => reveal("sheets", (route.sheet = paperSheet(route))));

  let finder = null;
  const search = () => {
    const query = plain(byId("search").value);
    const isFound = query && (finder ??= makeFinder())(query);
    const found = query ? findRoutes(isFound) : new Map(routes.map(route => [route, null]));
    const missed = query ? leftOut.filter(isFound) : [];
    listRoutes(found, scale, query !== "" && found.size <= MOST_OPENED);
    byId("found").textContent = query && foundWords(found, missed);
    byId("found-left-out").replaceChildren();
    if (missed.length) reveal("found-left-out", folded(missed, "row", leftOutTable));
  };
  search();
  byId("search").addEventListener("input", search);
  byId("more-routes").addEventListener("click", () => {
    const rest = document.querySelectorAll(".route.beyond");
    rest.forEach(row => row.classList.remove("beyond"));
    byId("more-routes").hidden = true;
    rest[0].firstChild.focus();
  });
  byId("print-sheets").addEventListener("click", () => {
    document.body.classList.add("sheets-only");
    print();
  });
  addEventListener("afterprint", () => document.body.classList.remove("sheets-only"));
  reveal(
    "vehicles",
    routes.omitted > 0 && note(`The exports have ${counted(routes.omitted, "more vehicle")}.`),
  );
}
