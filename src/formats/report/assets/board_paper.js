// The board on paper.

const PAPER_TRACK_PIXELS = 870; // fits both A4 and Letter on their sides

// The hours that are on screen, for every vehicle that works in them.
function boardOnPaper() {
  const seen = currentSpan === SPANS[0] ? viewport : visibleSpan();
  const stretch = {
    from: seen.from,
    to: seen.to,
    origin: seen.from,
    scale: PAPER_TRACK_PIXELS / (seen.to - seen.from),
  };
  const works = ({ route }) => route && worksIn(route, stretch);
  const idle = viewport.vehicles.filter(vehicle => !works(vehicle));
  const marks = axisMarks(planZone, stretch);
  const line = (...children) => html("tr", {}, html("td", {}, children));
  const head = paperHead(
    "Dispatch board",
    isTimed
      ? `${planZone.date(Math.max(seen.from, planFrom))} ${spanWords(planZone, Math.max(seen.from, planFrom), Math.min(seen.to, planTo), Math.max(seen.from, planFrom))}`
      : "Loads in order of driving",
    joined([
      byId("verdict").innerText.replaceAll("\n", " · "),
      isTimed && `times are ${planZone.name}`,
    ]),
    figures.columns_ignored,
    isFiltered() && byId("found").textContent.replace(/ Show all$/, ""),
  );
  const key = html(
    "div",
    { class: "legend" },
    stepKey(),
    FLAGS.map(flag => html("span", {}, flagSign(flag), flag.title)),
    colourKey((value, swatch) => html("span", {}, swatch, value)),
  );
  const axis = html(
    "div",
    { class: "axis" },
    html("div", { class: "name" }),
    html("div", { class: "track" }, axisLabels(marks, stretch)),
  );
  const row = vehicle =>
    line(html("div", { class: "rules" }, axisRules(marks, stretch)), vehicleRow(vehicle, stretch));
  return html(
    "article",
    { class: "paper-board" },
    html(
      "table",
      {},
      html("thead", {}, line(head, key, axis)),
      html("tbody", {}, viewport.vehicles.filter(works).map(row)),
    ),
    idle.length > 0 && note(`Not at work: ${idle.map(vehicle => vehicle.vehicle).join(", ")}.`),
  );
}
