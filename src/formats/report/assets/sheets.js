// A vehicle's list of loads: on screen under its timeline, and on paper as the driver's sheet.

function placeCell(code, stamp, route) {
  const name = places.get(code)?.name;
  const oneDay = stamp && day(route.start_at) === day(route.end_at);
  return [
    stamp && html("time", { datetime: stamp }, oneDay ? "" : `${day(stamp)} `, clock(stamp)),
    html("span", { class: "place" }, code),
    name !== code && aside(name),
  ];
}

function orderCell(load) {
  const cargo = [known(load.quantity) && `qty\u00a0${decimal(load.quantity)}`, load.cargo].filter(
    Boolean,
  );
  return [orderName(load), " ", aside(cargo.join(" · "))];
}

// The return leg is a last row that has no `seq`.
function stopTable(route, lastColumn, rowStyle) {
  const back = returns(route) ? [{ empty_cost: route.return_cost, loaded_cost: 0 }] : [];
  const last = route.stops.at(-1);
  const start = load =>
    load.seq
      ? approaches(load) && placeCell(load.empty_from, load.depart_at, route)
      : placeCell(last.destination, last.finish_at, route);
  return table(
    [
      { title: "No.", style: "tight", cell: load => load.seq },
      { title: "Order", cell: load => (load.seq ? orderCell(load) : "Return") },
      { title: "Empty from", cell: load => start(load) || "–" },
      { title: "Load at", cell: load => load.seq && placeCell(load.origin, load.load_at, route) },
      {
        title: "Deliver at",
        cell: load =>
          load.seq
            ? placeCell(load.destination, load.unload_at, route)
            : placeCell(route.end_location, route.end_at, route),
      },
      lastColumn,
    ],
    [...route.stops, ...back],
    { rowStyle },
  );
}

function routeFacts(route) {
  const at = stamp => (stamp ? ` on ${fullDate(stamp)} at ${clock(stamp)}` : "");
  const km =
    known(route.loaded_km) && known(route.empty_km)
      ? `, ${whole(route.loaded_km + route.empty_km)}\u00a0km`
      : "";
  const cut = isWhole(route) ? "" : ` This report lists ${whole(route.stops.length)} of the loads.`;
  return (
    `${counted(route.loads, "load")}${km}. Starts from ${route.start_location}` +
    `${at(route.start_at)} and ends at ${route.end_location}${at(route.end_at)}.${cut}`
  );
}

function screenSheet(route, matches) {
  const cost = known(route.total_cost) && {
    title: "Cost",
    style: "number wide",
    cell: load => amount(load.empty_cost + load.loaded_cost),
  };
  const fixed = route.vehicle_cost > 0 && ` Its fixed cost is ${money(route.vehicle_cost)}.`;
  return html(
    "div",
    { class: "stops" },
    html("p", { class: "quiet" }, routeFacts(route), fixed),
    route.stops.length > 0 && stopTable(route, cost, load => (matches?.has(load) ? "match" : null)),
  );
}

function paperSheet(route) {
  const tick = { title: "Done", style: "tight", cell: () => html("i", { class: "tick" }) };
  const stops = stopTable(route, tick);
  // In the table's head, so that a sheet that runs over is named on each page.
  stops.tHead.prepend(
    html(
      "tr",
      {},
      html(
        "td",
        { colspan: 6 },
        html(
          "p",
          { class: "eyebrow" },
          `Driver’s sheet · ${batch.reference ?? `batch ${batch.id}`}`,
        ),
        html("h2", {}, route.vehicle),
        html("p", {}, routeFacts(route), route.start_at && ` Times are ${plan.time_zone}.`),
        figures.caution && html("p", {}, html("strong", {}, figures.caution)),
      ),
    ),
  );
  return html("article", { class: "sheet" }, stops);
}
