// The view of sites: who comes to each and when, as a chart and a gate list for each day.

const SITE_ROWS = 200;
const SITE_DAYS = 7;
const PAPER_CHART_PIXELS = 680;

const siteVisits = groupBy(
  loads.flatMap(load => [load.pickup, load.delivery]),
  visit => visit.place,
);
const trafficOf = place => place.loads_out + place.loads_in;
const sites = [...places.values()]
  .filter(trafficOf)
  .sort((a, b) => trafficOf(b) - trafficOf(a) || compareNames(a.code, b.code));

const siteChoice = { site: sites[0], day: null };

function showSite(site) {
  if (!isFoundSite(site)) setFilter("", null);
  Object.assign(siteChoice, { site, day: null });
  redrawView(sitesView);
}

const siteLink = code => (places.has(code) ? link(() => showSite(places.get(code)), code) : code);

// A search for a site's own name finds just that site; any other finds where its loads call.
function siteTest() {
  const byName = sites.some(isFoundItself);
  return site =>
    byName
      ? isFoundItself(site)
      : siteVisits.get(site.code)?.some(visit => isFoundLoad(visit.load));
}

const isFoundSite = site => siteTest()(site);

// A site's visits in order, by the number of their local day; without times, under null.
function daysAt(site) {
  const visits = [...(siteVisits.get(site.code) ?? [])].sort(
    (a, b) => a.from - b.from || a.to - b.to,
  );
  return groupBy(visits, visit => (isTimed ? zoneAt(site.code).dayOf(visit.from) : null));
}

function gateColumns(visits) {
  const zone = zoneAt(visits[0].place);
  const carried = visits.map(visit => visit.load);
  const ofLoad = column => column && { ...column, cell: visit => column.cell(visit.load) };
  const activity = ({ kind, load }) =>
    kind === "load" ? `Load for ${load.destination}` : `Unload from ${load.origin}`;
  return [
    isTimed && {
      title: "Time",
      style: "tight",
      cell: visit => html("time", {}, spanWords(zone, visit.from, visit.to, visit.from)),
    },
    { title: "Vehicle", label: "Vehicle", style: "code", cell: visit => visit.load.vehicle },
    { title: "Work", label: "Work", cell: activity },
    { title: "Order", label: "Order", style: "code", cell: visit => loadLink(visit.load) },
    carried.some(cargoWords) && ofLoad({ title: "Cargo", label: "Cargo", cell: cargoWords }),
    visits.some(visit => visit.from - visit.arrival >= MINUTE) && {
      title: "Arrives",
      label: "Arrives",
      style: "unbroken",
      cell: visit => zone.near(visit.arrival, visit.from),
    },
    isTimed &&
      visits.some(visit => nearWindowWords(zone, visit)) && {
        title: "Window",
        label: "Window",
        cell: visit => nearWindowWords(zone, visit),
      },
    detailsColumn(visit => visit.load),
    { title: "Done", style: "tight paper-only", cell: () => html("i", { class: "box" }) },
  ];
}

function dayWords(visits) {
  const most = isTimed && packLanes(visits).length;
  return joined([
    isTimed && zoneAt(visits[0].place).date(visits[0].from),
    counted(visits.length, "visit"),
    most > 1 && `at most ${most} at one time`,
  ]);
}

function siteWords(site) {
  const flow = (verb, count, quantity) =>
    count > 0 &&
    `${verb} ${counted(count, "load")}${quantity > 0 ? ` (qty\u00a0${decimal(quantity)})` : ""}`;
  const listed = siteVisits.get(site.code)?.length ?? 0;
  return joined([
    site.name !== site.code && site.name,
    flow("Sends", site.loads_out, site.quantity_out),
    flow("Receives", site.loads_in, site.quantity_in),
    site.opening_hours && `Open ${site.opening_hours}`,
    known(site.bays) && counted(site.bays, "bay"),
    isTimed && `Times are ${zoneAt(site.code).name}`,
    listed < trafficOf(site) && `Only ${whole(listed)} of these visits are listed here`,
  ]);
}

const chosenDays = site =>
  [...daysAt(site)].filter(([day]) => siteChoice.day === null || day === siteChoice.day);

function gateListsOnPaper(site) {
  const days = chosenDays(site).map(([, visits]) => visits);
  // The day is in its list's head, so that a page that the list runs on to is named too.
  const part = visits =>
    html(
      "div",
      { class: "gate-day" },
      isTimed && siteChart(site, visits, PAPER_CHART_PIXELS),
      underHead(
        table(gateColumns(visits), visits),
        html("h3", {}, `${site.code} · ${dayWords(visits)}`),
      ),
    );
  const head = paperHead("Gate list", site.code, siteWords(site));
  return days.length > 0 && html("article", { class: "paper-page" }, head, days.map(part));
}

function drawSite(site) {
  const box = replace(byId("site"));
  const days = [...daysAt(site).keys()];
  const pickDay = ({ target }) => {
    siteChoice.day = target.value === "" ? null : Number(target.value);
    drawSite(site);
    box.querySelector("select").focus();
  };
  const daySelect =
    days.length > 1 &&
    html(
      "select",
      { change: pickDay, "aria-label": "Day" },
      option("", "Every day"),
      days.map(day => option(day, wallDay(day * DAY))),
    );
  if (daySelect) daySelect.value = siteChoice.day ?? "";
  const printAll = () => printPaper(() => sites.filter(siteTest()).map(gateListsOnPaper));
  fill(box, {}, [
    html(
      "div",
      { class: "tools" },
      html("h2", {}, site.code),
      daySelect,
      button(printAll, {}, "Print every site"),
    ),
    note(siteWords(site)),
  ]);
  const parts = box.appendChild(html("div"));
  const width = parts.clientWidth;
  const part = ([, visits]) =>
    html(
      "div",
      { class: "gate-day" },
      html("h3", {}, dayWords(visits)),
      isTimed && siteChart(site, visits, width),
      longTable(gateColumns(visits), visits, SITE_ROWS, {
        style: "cards gate",
        rowStyle: visit =>
          isFiltered() && !isFoundItself(site) && isFoundLoad(visit.load) ? "match" : null,
      }),
    );
  box.append(inParts(parts, chosenDays(site), SITE_DAYS, part));
  siteChoice.width = width;
}

function drawSites() {
  const found = sites.filter(siteTest());
  if (!found.includes(siteChoice.site)) Object.assign(siteChoice, { site: found[0], day: null });
  const pick =
    site =>
    ({ currentTarget }) => {
      Object.assign(siteChoice, { site, day: null });
      list.querySelector("[aria-current=true]")?.setAttribute("aria-current", false);
      currentTarget.setAttribute("aria-current", true);
      drawSite(site);
    };
  const entry = site =>
    button(
      pick(site),
      { "aria-current": site === siteChoice.site },
      html("span", {}, site.code),
      " ",
      aside(whole(trafficOf(site))),
    );
  const list = replace(byId("site-list"));
  const entries = list.appendChild(html("div"));
  list.append(inParts(entries, found, SITE_ROWS, entry));
  if (siteChoice.site) drawSite(siteChoice.site);
  else replace(byId("site"), note("No site was found."));
}

const sitesView = {
  id: "sites",
  title: "Sites",
  exists: sites.length > 0,
  build() {
    addEventListener("resize", () => {
      const width = byId("site").clientWidth;
      if (width && siteChoice.site && width !== siteChoice.width) drawSite(siteChoice.site);
    });
  },
  draw: drawSites,
  paper: () => siteChoice.site && gateListsOnPaper(siteChoice.site),
};
