// Each vehicle's work as a row of segments: on a clock, or by sequence when there are no times.

const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const TICK_STEPS = [
  5 * MINUTE,
  15 * MINUTE,
  30 * MINUTE,
  HOUR,
  2 * HOUR,
  3 * HOUR,
  6 * HOUR,
  12 * HOUR,
  DAY,
];
const MOST_TICKS = 9;
const EMPTY_SHARE = 0.3; // of a load's slot in a timeline by sequence
const LETTER_WIDTH = 0.87; // in percent of a row, on a screen wide enough to show names
const PHONE_OVERHANG = 7; // how much further, in percent, an axis label reaches on a phone
const SLOT_GAP = 0.06;
const MOST_DRAWN_LOADS = 250; // of one route; more would be finer than the screen

const drawnPart = route => ({ ...route, stops: route.stops.slice(0, MOST_DRAWN_LOADS) });
const approachWords = load => `Empty, ${load.empty_from} → ${load.origin}`;
const haulWords = load => `${orderName(load)}, ${load.origin} → ${load.destination}`;

// A segment is {kind, from, to, words, load}, with its ends in the scale's own unit.
function timedSegments(route) {
  const segments = [];
  let now = Date.parse(route.start_at);
  const add = (kind, to, words, load) => {
    if (to - now >= 1000) {
      segments.push({
        kind,
        from: now,
        to,
        load,
        words: `${words}: ${duration((to - now) / MINUTE)}`,
      });
    }
    now = to;
  };
  for (const load of route.stops) {
    const loading =
      places.get(load.origin)?.load_minutes ??
      (Date.parse(load.unload_at) - Date.parse(load.load_at)) / MINUTE - load.loaded_minutes;
    add("empty", now + load.empty_minutes * MINUTE, approachWords(load), load);
    add("waiting", Date.parse(load.load_at), `Waiting at ${load.origin}`, load);
    add("handling", now + loading * MINUTE, `Loading at ${load.origin}`, load);
    add("loaded", now + load.loaded_minutes * MINUTE, haulWords(load), load);
    add("waiting", Date.parse(load.unload_at), `Waiting at ${load.destination}`, load);
    add("handling", Date.parse(load.finish_at), `Unloading at ${load.destination}`, load);
  }
  if (returns(route)) add("empty", Date.parse(route.end_at), `Return to ${route.end_location}`);
  return segments;
}

// Each load has one slot, which starts with the empty leg to it, if there is one.
function sequenceSegments(route) {
  const segments = route.stops.flatMap((load, slot) => {
    const turn = slot + (approaches(load) ? EMPTY_SHARE : 0);
    return [
      { kind: "empty", from: slot, to: turn, words: approachWords(load), load },
      { kind: "loaded", from: turn, to: slot + 1 - SLOT_GAP, words: haulWords(load), load },
    ];
  });
  if (returns(route)) {
    segments.push({
      kind: "empty",
      from: route.loads,
      to: route.loads + 0.5,
      words: `Return to ${route.end_location}`,
    });
  }
  return segments.filter(segment => segment.to > segment.from);
}

// The zone's offset as the plan's own timestamps give it: that of the last one up to the instant.
function offsetReader(drawn) {
  const stamps = drawn
    .flatMap(route => [route.start_at, ...route.stops.map(load => load.finish_at)])
    .map(stamp => [Date.parse(stamp), Date.parse(`${stamp.slice(0, 19)}Z`) - Date.parse(stamp)])
    .sort((a, b) => a[0] - b[0]);
  return instant => (stamps.filter(([at]) => at <= instant).at(-1) ?? stamps[0])[1];
}

function timeTicks(drawn, from, to) {
  const least = (to - from) / MOST_TICKS;
  const step = TICK_STEPS.find(length => length >= least) ?? Math.ceil(least / DAY) * DAY;
  const offsetAt = offsetReader(drawn);
  const ticks = multiples(step, from + offsetAt(from), to + offsetAt(to)).map(local => {
    const stamp = new Date(local).toISOString();
    return {
      at: local - offsetAt(local - offsetAt(from)),
      isDate: local % DAY === 0,
      label: local % DAY ? clock(stamp) : day(stamp),
    };
  });
  return ticks.filter(tick => tick.at >= from && tick.at <= to);
}

function timeScale(drawn) {
  const ends = drawn.flatMap(route => [
    route.start_at,
    isWhole(route) ? route.end_at : route.stops.at(-1).finish_at,
  ]);
  const [from, to] = extent(ends.map(stamp => Date.parse(stamp)));
  if (!ends.every(Boolean) || !(to > from)) return null;
  const first = ends.find(stamp => Date.parse(stamp) === from);
  return {
    from,
    to,
    segments: timedSegments,
    ticks: timeTicks(drawn, from, to),
    kinds: ["loaded", "empty", "handling", "waiting"],
    note: `From ${fullDate(first)}; times are ${plan.time_zone}.`,
  };
}

function sequenceScale(drawn) {
  const [, to] = extent(drawn.map(route => route.stops.length + (returns(route) ? 0.5 : 0)));
  const step = roundStep(Math.max(to / MOST_TICKS, 1));
  return {
    from: 0,
    to,
    segments: sequenceSegments,
    kinds: ["loaded", "empty"],
    ticks: [...new Set([1, ...multiples(step, 1, to)])].map(n => ({ at: n - 1, label: whole(n) })),
    note: "Loads in order of driving: the plan has no times.",
  };
}

function hasRoomForName({ kind, from, to, load }, scale) {
  return (
    kind === "loaded" &&
    scale.share(to - from) > LETTER_WIDTH * (load.order_reference?.length ?? Infinity)
  );
}

function makeScale() {
  const drawn = routes.filter(route => route.stops.length > 0).map(drawnPart);
  const scale = timeScale(drawn) ?? sequenceScale(drawn);
  if (routes.some(route => route.stops.length > MOST_DRAWN_LOADS)) {
    scale.note += ` A row shows its first ${MOST_DRAWN_LOADS} loads.`;
  }
  scale.share = length => (100 * length) / (scale.to - scale.from);
  const hauls = drawn.flatMap(scale.segments).filter(segment => segment.kind === "loaded");
  scale.named = hauls.filter(haul => hasRoomForName(haul, scale)).length > hauls.length / 2;
  return scale;
}

function showScale(scale) {
  reveal(
    "timeline-legend",
    scale.kinds.map(kind =>
      html("li", {}, html("i", { class: `swatch ${kind}` }), kind[0].toUpperCase() + kind.slice(1)),
    ),
  );
  reveal("timeline-note", scale.note);
  // A phone has room for every other label of a full axis, and keeps those with a date.
  const kept =
    Math.max(
      scale.ticks.findIndex(tick => tick.isDate),
      0,
    ) % 2;
  const isSpare = i => scale.ticks.length > MOST_TICKS / 2 + 1 && i % 2 !== kept;
  reveal(
    "axis",
    scale.ticks.map((tick, i) => {
      const left = scale.share(tick.at - scale.from);
      const overhang = left + LETTER_WIDTH * tick.label.length - 100;
      const wide = isSpare(i) || overhang > -PHONE_OVERHANG;
      return (
        overhang < 0 &&
        html("span", { class: wide ? "wide" : null, style: `left:${left}%` }, tick.label)
      );
    }),
  );
}

// `matches` is the set of loads that the search found, or null.
function timeline(route, scale, matches) {
  if (!route.stops.length) return html("span", { class: "track quiet" }, "Not drawn");
  return html(
    "span",
    { class: "track", "aria-hidden": true },
    scale.segments(drawnPart(route)).map(segment => {
      const width = scale.share(segment.to - segment.from);
      const faint = matches && !matches.has(segment.load) ? " faint" : "";
      return html(
        "i",
        {
          class: segment.kind + faint,
          title: segment.words,
          style: `left:${scale.share(segment.from - scale.from)}%;width:${width}%`,
        },
        scale.named && hasRoomForName(segment, scale) && segment.load.order_reference,
      );
    }),
  );
}
