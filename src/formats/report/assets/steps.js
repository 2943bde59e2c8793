// Each route as steps {kind, from, to, load, isLoaded, shift}, and each load's two visits. A plan
// without times has a slot for each load instead of a clock.

const EMPTY_SHARE = 0.25; // of a slot
const SLOT_GAP = 0.04;

const STEP_KINDS = {
  loaded: { title: "Loaded" },
  load: { title: "Loading", isHandling: true },
  unload: { title: "Unloading", isHandling: true },
  empty: { title: "Empty" },
  wait: { title: "Waiting", isPause: true },
  break: { title: "Break", isPause: true, isRequired: true },
  rest: { title: "Rest", isPause: true, isRequired: true },
  weekly_rest: { title: "Weekly rest", isPause: true, isRequired: true },
};
const isHandling = step => STEP_KINDS[step.kind].isHandling;
const isPause = step => STEP_KINDS[step.kind].isPause;
const isRequiredPause = step => STEP_KINDS[step.kind].isRequired;
const worksIn = (route, span) =>
  (isWhole(route) ? route.steps : [route]).some(step => overlaps(step, span));
const minutesOf = step => (step.to - step.from) / MINUTE;

// Handling that takes no time has no stored step, but is a visit all the same.
function stepsAsStored(route, rows) {
  const steps = rows.map(row => ({
    kind: row.kind,
    from: row.start_at,
    to: row.end_at,
    load: route.stops[row.seq - 1],
  }));
  const stepsOf = groupBy(steps, step => step.load);
  const visits = route.stops.flatMap(load =>
    [
      ["load", load.load_at],
      ["unload", load.unload_at],
    ]
      .filter(([kind]) => !stepsOf.get(load)?.some(step => step.kind === kind))
      .map(([kind, at]) => ({ kind, from: at, to: at, load })),
  );
  const rank = step => 2 * (step.load?.seq ?? 0) + (step.kind === "unload");
  return [...steps, ...visits].sort((a, b) => a.from - b.from || a.to - b.to || rank(a) - rank(b));
}

// For a plan from format 1, in which a vehicle drives as soon as it can and waits where it arrives.
function stepsFromTimes(route) {
  const steps = [];
  let now = route.start_at;
  const add = (kind, to, load) => {
    const step = { kind, from: now, to: Math.round(to), load };
    if (step.to > now || isHandling(step)) steps.push(step);
    now = step.to;
  };
  for (const load of route.stops) {
    const loading = places.get(load.origin)?.load_minutes ?? 0;
    add("wait", load.depart_at, load);
    add("empty", now + load.empty_minutes * MINUTE, load);
    add("wait", load.load_at, load);
    add("load", now + loading * MINUTE, load);
    add("loaded", now + load.loaded_minutes * MINUTE, load);
    add("wait", load.unload_at, load);
    add("unload", load.finish_at, load);
  }
  if (returns(route)) add("empty", route.end_at);
  return steps;
}

function stepsFromSequence(route) {
  const steps = route.stops.flatMap((load, slot) => {
    const [from, to] = [slot + (approaches(load) ? EMPTY_SHARE : 0), slot + 1 - SLOT_GAP];
    return [
      approaches(load) && { kind: "empty", from: slot, to: from, load },
      { kind: "load", from, to: from, load },
      { kind: "loaded", from, to, load },
      { kind: "unload", from: to, to, load },
    ];
  });
  const back = returns(route) && { kind: "empty", from: route.loads, to: route.loads + 0.5 };
  return [...steps, back].filter(Boolean);
}

// A visit is the loading or unloading step, with the moment of arrival and the order's window.
function noteVisit(step, arrival) {
  const { load } = step;
  const { order } = load;
  const isPickup = step.kind === "load";
  step.place = isPickup ? load.origin : load.destination;
  step.arrival = arrival;
  step.window = isPickup
    ? { from: order.pickup_from, until: order.pickup_until }
    : { from: order.deliver_from, until: order.deliver_until };
  load[isPickup ? "pickup" : "delivery"] = step;
}

function linkSteps(route) {
  let isLoaded = false;
  let stopped = null; // when the last driving or handling ended
  route.stops.forEach(load => (load.steps = []));
  let shift = null;
  for (const step of route.steps) {
    step.shift = step.load ? step.load.shift_no : shift;
    if (step.shift !== shift) [shift, stopped] = [step.shift, null];
    if (isHandling(step)) noteVisit(step, stopped ?? step.from);
    step.isLoaded = isLoaded ||= step.kind === "load";
    if (isLoaded) step.load.steps.push(step);
    if (step.kind === "unload") isLoaded = false;
    if (!isPause(step)) stopped = step.to;
  }
  for (const load of route.stops) [load.from, load.to] = [load.pickup.from, load.delivery.to];
}

for (const route of routes) {
  const rows = storedSteps.get(route.vehicle);
  if (!isTimed) route.steps = stepsFromSequence(route);
  else route.steps = rows ? stepsAsStored(route, rows) : stepsFromTimes(route);
  route.from = isTimed ? route.start_at : 0;
  route.to = isTimed ? route.end_at : Math.max(route.loads, route.steps.at(-1)?.to ?? 0);
  linkSteps(route);
}

const [planFrom, planTo] = extent(routes.flatMap(route => [route.from, route.to]));
const isOneDay = isTimed && planZone.dayOf(planFrom) === planZone.dayOf(planTo);

// A time in a list, which names the day unless the whole plan has just one.
const listedTime = (zone, instant) =>
  isOneDay ? zone.near(instant, planFrom) : zone.moment(instant);

// For drivers and gates, to whom the ends of a window matter only within a day of the visit.
function nearWindowWords(zone, { window: { from, until }, from: start }) {
  const near = end => (known(end) && Math.abs(end - start) < DAY ? end : null);
  return windowWords(zone, { from: near(from), until: near(until) }, start);
}
