// One vehicle's row of the board, on screen or on paper.

const FINEST_STEP_PIXELS = 1.5;
const WIDE_ROOM_PIXELS = 160;
const NAME_FONT = "bold 11px";
const SMALL_FONT = "10px";

const pixelsOf = (item, stretch) => (item.to - item.from) * stretch.scale;

function stepWords(step) {
  const { load } = step;
  const lane =
    step.kind === "empty" && (load ? `${load.empty_from} → ${load.origin}` : "back to base");
  const time = isTimed && spanWords(planZone, step.from, step.to, step.from);
  return joined([STEP_KINDS[step.kind].title, lane, time, isTimed && duration(minutesOf(step))]);
}

// The first of the texts that fits.
const fitting = (texts, pixels, font = SMALL_FONT) =>
  texts.find(text => textPixels(text, font) + 6 <= pixels);

// A name that is too long keeps its end, where the numbers of orders differ.
function shortenings(name) {
  const letters = [...name].slice(-12);
  return letters.slice(1, -2).map((_, i) => `…${letters.slice(i + 1).join("")}`);
}

function stepMark(step, stretch) {
  const pixels = pixelsOf(step, stretch);
  if (pixels < FINEST_STEP_PIXELS || !overlaps(step, stretch)) return null;
  const { title } = STEP_KINDS[step.kind];
  const length = isTimed && !isHandling(step) && duration(minutesOf(step));
  const label =
    length &&
    fitting(
      [`${title} ${length}`, ...(isPause(step) ? [title] : [])],
      pixels - (isRequiredPause(step) ? 0 : 8),
    );
  return html(
    "i",
    {
      class: `step ${step.kind}`,
      style: placed(stretch, step.from, step.to),
      title: step.isLoaded && !isPause(step) ? null : stepWords(step),
    },
    label && html("span", {}, label),
  );
}

// The parts of a load's bar between its pauses that get a label: the longest, and any wide one.
function labelRooms(load, stretch) {
  const pauses = load.steps.filter(isPause);
  const starts = [load.from, ...pauses.map(pause => pause.to)];
  const rooms = starts.map((from, i) => ({ from, to: pauses[i]?.from ?? load.to }));
  const longest = rooms.reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
  return rooms.filter(room => room === longest || pixelsOf(room, stretch) > WIDE_ROOM_PIXELS);
}

function barLabel(load, room, stretch) {
  const pixels = pixelsOf(room, stretch);
  if (pixels < 20 || !overlaps(room, stretch)) return null;
  const name = loadName(load);
  const more = joined([name, cargoWords(load), ownPairs(load)[0]?.[1]]);
  const title = fitting([more, name, ...shortenings(name)], pixels, NAME_FONT);
  const lane = fitting([laneName(load)], pixels) ?? `→\u200a${load.destination}`;
  return (
    title &&
    html(
      "span",
      { class: "bar-label", style: placed(stretch, room.from, room.to) },
      html("span", {}, html("b", {}, title), pixels > 34 && lane),
    )
  );
}

function loadWords(load) {
  const time = isTimed && spanWords(planZone, load.from, load.to, isOneDay ? planFrom : null);
  const flags = flagsOf(load).map(flag => flag.title);
  return joined([loadName(load), load.vehicle, laneName(load), time, ...flags]);
}

function loadBar(load, stretch) {
  const inside = { ...stretch, origin: Math.max(load.from, stretch.from) };
  const flags = flagsOf(load).filter(flag => !isCommon(flag) || filter.flag === flag);
  const isWide = pixelsOf(load, stretch) >= 12;
  const styles = [
    "bar",
    colourOf(load),
    flags.some(flag => !flag.isMark) && "flagged",
    load.mark,
    !isFoundLoad(load) && "faint",
  ];
  const bar = html(
    "div",
    {
      class: joined(styles, " "),
      style: placed(stretch, load.from, load.to),
      role: "button",
      title: loadWords(load),
    },
    isWide && load.steps.map(step => step.kind !== "loaded" && stepMark(step, inside)),
    labelRooms(load, inside).map(room => barLabel(load, room, inside)),
    isWide && flags.length > 0 && html("span", { class: "signs" }, flags.map(flagSign)),
  );
  return Object.assign(bar, { load });
}

// A summarised route has one bar for the loads that the page does not list.
function unlistedBar(route, stretch) {
  const rest = { from: route.stops.at(-1)?.to ?? route.from, to: route.to };
  const count = counted(
    route.loads - route.stops.length,
    route.stops.length ? "more load" : "load",
  );
  return (
    overlaps(rest, stretch) &&
    html(
      "div",
      { class: "remark unlisted", style: placed(stretch, rest.from, rest.to) },
      html("span", {}, `${count}, ending at ${route.end_location}`),
    )
  );
}

function unavailableMarks({ vehicle, available_from: from, available_until: until }, stretch) {
  const mark = (a, b, title = "Not available") =>
    a < b &&
    overlaps({ from: a, to: b }, stretch) &&
    html("i", { class: "off", title, style: placed(stretch, a, b) });
  const shifts = shiftsOf.get(vehicle) ?? [];
  return (
    isTimed && [
      mark(stretch.from, from ?? -Infinity),
      mark(until ?? Infinity, stretch.to),
      shifts.slice(1).map((next, i) => mark(shifts[i].end_at, next.start_at, "Between shifts")),
    ]
  );
}

function trackOf(vehicle, stretch) {
  const { route } = vehicle;
  const free = isTimed ? (vehicle.available_from ?? stretch.from) : 0;
  return [
    unavailableMarks(vehicle, stretch),
    route
      ? [
          route.steps.map(step => !step.isLoaded && stepMark(step, stretch)),
          route.stops.map(load => overlaps(load, stretch) && loadBar(load, stretch)),
          !isWhole(route) && unlistedBar(route, stretch),
        ]
      : html(
          "div",
          { class: "remark", style: placed(stretch, free, stretch.to) },
          html("span", {}, `Idle at ${vehicle.start_location}`),
        ),
  ];
}

// The chosen load's windows, above and below its bar, and how far its slack reaches.
function chosenMarks(load, stretch) {
  if (!isTimed) return null;
  const bracket = ({ window: { from, until } }, style, title) => {
    const span = { from: from ?? -Infinity, to: until ?? Infinity };
    return (
      known(from ?? until) &&
      overlaps(span, stretch) &&
      html(
        "i",
        {
          class: joined(["window", style, !known(from) && "deadline"], " "),
          style: placed(stretch, span.from, span.to),
        },
        html("span", {}, `${title} ${windowWords(planZone, { from, until }, load.from)}`),
      )
    );
  };
  return [
    bracket(load.pickup, "pickup", "Load"),
    bracket(load.delivery, "delivery", "Unload"),
    load.slack_minutes > 0 &&
      html("i", {
        class: "slack",
        style: placed(stretch, load.to, load.to + load.slack_minutes * MINUTE),
      }),
  ];
}

function vehicleRow(vehicle, stretch) {
  const row = html(
    "div",
    { class: vehicle.route ? "row" : "row idle" },
    html(
      "div",
      { class: "name", role: "button", title: vehicle.vehicle },
      html("strong", {}, vehicle.vehicle),
      " ",
      html("small", {}, vehicle.route ? counted(vehicle.route.loads, "load") : "idle"),
    ),
    html("div", { class: "track" }, trackOf(vehicle, stretch)),
  );
  return Object.assign(row, { vehicle });
}

function stepKey() {
  const kinds = new Set(
    routes.flatMap(route => route.steps.filter(s => s.to > s.from).map(s => s.kind)),
  );
  const entry = (style, title) => html("span", {}, html("i", { class: `swatch ${style}` }), title);
  return [
    entry("plain", "Loaded"),
    (kinds.has("load") || kinds.has("unload")) && entry("plain step load", "Loading, unloading"),
    Object.entries(STEP_KINDS)
      .filter(([kind, { isHandling }]) => kinds.has(kind) && kind !== "loaded" && !isHandling)
      .map(([kind, { title }]) => entry(`step ${kind}`, title)),
  ];
}
