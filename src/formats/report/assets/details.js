// The panel beside the board, on the chosen load or vehicle.

const PANEL_MAP_HEIGHT = 230;

function closeDetails() {
  choose(null, null);
  byId("board").focus();
}

function visitDetails(visit) {
  const place = places.get(visit.place);
  const zone = zoneAt(visit.place);
  const waited = (visit.from - visit.arrival) / MINUTE;
  return html(
    "li",
    {},
    html("span", { class: "eyebrow" }, visit.kind === "load" ? "Load at" : "Unload at"),
    siteLink(visit.place),
    place?.name !== visit.place && aside(place?.name),
    isTimed &&
      facts([
        [
          "When",
          [
            html("strong", {}, spanWords(zone, visit.from, visit.to, null)),
            zoneSign(zone, visit.from),
          ],
        ],
        ["Window", windowWords(zone, visit.window, visit.from)],
        waited >= 1 && [
          "Arrives",
          `${zone.near(visit.arrival, visit.from)}, ${duration(waited)} before`,
        ],
        ["Open", place?.opening_hours],
      ]),
  );
}

const pauseWords = step =>
  `${STEP_KINDS[step.kind].title.toLowerCase()} of ${duration(minutesOf(step))}`;

function loadDetails(load) {
  const { order } = load;
  const leg = (minutes, km, cost) =>
    joined([
      known(minutes) && duration(minutes),
      distance(km),
      !byKm && known(cost) && priced(cost),
    ]);
  return [
    flagsOf(load).map(flag => html("p", { class: "flag" }, flagSign(flag), flag.title)),
    html("ol", { class: "visits" }, visitDetails(load.pickup), visitDetails(load.delivery)),
    facts([
      known(order.due_at) && ["Due", zoneAt(load.destination).moment(order.due_at)],
      ["Late by", lateWords(load)],
      ["Slack", slackWords(load)],
      ["Shift", load.shift_no],
      ["On the way", joined(load.steps.filter(isRequiredPause).map(pauseWords), ", ")],
      known(order.max_ride_minutes) && ["Ride", `at most ${duration(order.max_ride_minutes)}`],
      ["Cargo", cargoWords(load)],
      ["Loaded", leg(load.loaded_minutes, load.loaded_km, load.loaded_cost)],
      approaches(load) && [
        "Empty",
        joined([
          `from ${load.empty_from}`,
          leg(load.empty_minutes, load.empty_km, load.empty_cost),
        ]),
      ],
      ["Priority", order.priority],
      ["Equipment", order.equipment],
      ["Follows", order.follows],
      ["Pinned to", order.pinned_vehicle],
    ]),
  ];
}

function vehicleDetails(vehicle) {
  const { route } = vehicle;
  const at = (place, instant) => joined([place, known(instant) && planZone.moment(instant)]);
  const available = { from: vehicle.available_from, until: vehicle.available_until };
  const pair = (format, loaded, empty) =>
    known(loaded) && known(empty) && `${format(loaded)} loaded, ${format(empty)} empty`;
  return facts([
    ...(route
      ? [
          ["Starts", at(route.start_location, route.start_at)],
          ["Ends", at(route.end_location, route.end_at)],
          ["Distance", pair(distance, route.loaded_km, route.empty_km)],
          ["Driving", pair(duration, route.loaded_minutes, route.empty_minutes)],
          ["Waiting", route.waiting_minutes > 0 && duration(route.waiting_minutes)],
          ["Cost", !byKm && known(route.total_cost) && money(route.total_cost)],
        ]
      : [["Stays at", vehicle.start_location]]),
    ["Available", isTimed && windowWords(planZone, available, null)],
    ["Shifts", vehicle.shifts],
    ["Hours rule", vehicle.hours_rule],
    ["Cost table", vehicle.cost_table],
    ["Pay", vehicle.hourly_cost > 0 && `${priced(vehicle.hourly_cost)} an hour`],
    ["Capacity", known(vehicle.capacity) && decimal(vehicle.capacity)],
    ["Equipment", vehicle.equipment],
  ]);
}

function showDetails(vehicle, load) {
  const panel = byId("details");
  panel.hidden = !vehicle;
  if (!vehicle) return;
  const { route } = vehicle;
  const work = route ? counted(route.loads, "load") : "Idle";
  replace(
    panel,
    button(closeDetails, { class: "close", "aria-label": "Close the details" }, "×"),
    html("h2", {}, load ? loadName(load) : vehicle.vehicle),
    html(
      "p",
      { class: "quiet" },
      load ? `${vehicle.vehicle}, load ${whole(load.seq)} of ${whole(route.loads)}` : work,
      route?.stops.length > 0 && [" · ", link(() => showSheets(vehicle), "Driver’s sheet")],
    ),
    load ? loadDetails(load) : vehicleDetails(vehicle),
  );
  const picture = route && routePicture(route, load);
  if (picture?.places.length) {
    const box = panel.appendChild(html("div", { class: "map" }));
    box.append(drawMap(picture, fitPicture(picture, box.clientWidth, PANEL_MAP_HEIGHT)));
  }
  if (load) panel.append(fill(facts(ownPairs(load)), { id: "own-facts" }, []));
}
