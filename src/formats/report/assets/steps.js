// Each route as steps {kind, from, to, load, isLoaded, place}, and each load's two visits. A plan
// without times has a slot for each load instead of a clock.

const EMPTY_SHARE = 0.25; // of a slot
const SLOT_GAP = 0.04;

const STEP_KINDS = {
  loaded: { title: "Loaded" },
  load: { title: "Loading", isHandling: true },
  unload: { title: "Unloading", isHandling: true },
  empty: { title: "Empty" },
  wait: { title: "Waiting", isPause: true },
};
const isHandling = step => STEP_KINDS[step.kind].isHandling;
const isPause = step => STEP_KINDS[step.kind].isPause;
const minutesOf = step => (step.to - step.from) / MINUTE;

// A vehicle drives as soon as it can, and waits where it arrives.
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
  for (const step of route.steps) {
    if (isHandling(step)) noteVisit(step, stopped ?? step.from);
    step.isLoaded = isLoaded ||= step.kind === "load";
    if (isLoaded) step.load.steps.push(step);
    if (step.kind === "unload") isLoaded = false;
    if (!isPause(step)) stopped = step.to;
  }
  for (const load of route.stops) [load.from, load.to] = [load.pickup.from, load.delivery.to];
}

for (const route of routes) {
  route.steps = isTimed ? stepsFromTimes(route) : stepsFromSequence(route);
  route.from = isTimed ? route.start_at : 0;
  route.to = isTimed ? route.end_at : Math.max(route.loads, route.steps.at(-1)?.to ?? 0);
  linkSteps(route);
}

const [planFrom, planTo] = extent(routes.flatMap(route => [route.from, route.to]));
const isOneDay = isTimed && planZone.dayOf(planFrom) === planZone.dayOf(planTo);

// A time in a list, which names the day unless the whole plan has just one.
const listedTime = (zone, instant) =>
  isOneDay ? zone.near(instant, planFrom) : zone.moment(instant);
