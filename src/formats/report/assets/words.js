// How figures and names are worded.

const amounts = [plan, baseline, ...routes, ...loads, ...fleetOptions].flatMap(row =>
  Object.keys(row ?? {})
    .filter(name => name.endsWith("_cost"))
    .map(name => row[name] ?? 0),
);
const needsMoreThan = decimals => amounts.some(value => Number(value.toFixed(decimals)) !== value);
const MONEY_DECIMALS = !byKm && needsMoreThan(0) ? 2 : 0;

function formatter(least, most) {
  const format = new Intl.NumberFormat("en", {
    minimumFractionDigits: least,
    maximumFractionDigits: most,
  });
  return value => (known(value) ? format.format(value) : "–");
}

const whole = formatter(0, 0);
const decimal = formatter(0, 6);
const tenths = formatter(1, 1);
const amount = formatter(MONEY_DECIMALS, MONEY_DECIMALS);

const COST = byKm ? "Distance" : "Cost";
const money = value => amount(value) + (plan.currency ? `\u00a0${plan.currency}` : "");
const priced = value => (plan.currency ? money(value) : `cost\u00a0${amount(value)}`);
const distance = km => known(km) && `${whole(km)}\u00a0km`;
const percent = share => (share > 0 && share < 0.0005 ? "<0.1%" : `${tenths(100 * share)}%`);
const counted = (count, noun, plural = `${noun}s`) =>
  `${whole(count)} ${count === 1 ? noun : plural}`;
const capitalised = text => text[0].toUpperCase() + text.slice(1);
const joined = (parts, between = " · ") => parts.filter(Boolean).join(between);

const orderName = load => load.order_reference ?? `#${load.order_id}`;
const loadName = load => orderName(load) + (load.order.loads > 1 ? `/${load.load_no}` : "");
const laneName = lane => `${lane.origin ?? "?"} → ${lane.destination ?? "?"}`;
const cargoWords = load =>
  joined([known(load.quantity) && `qty\u00a0${decimal(load.quantity)}`, load.cargo]);

// T2 comes before T10.
const compareNames = new Intl.Collator("en", { numeric: true }).compare;

function duration(minutes) {
  if (!known(minutes)) return "–";
  const rounded = Math.round(minutes);
  const hours = rounded >= 60 && `${whole(Math.floor(rounded / 60))}\u00a0h`;
  return joined([hours, (rounded % 60 || rounded === 0) && `${rounded % 60}\u00a0min`], "\u00a0");
}

// What the objective counts: money or time.
const objective = value => (byTime ? duration(value) : money(value));

const REASON_WORDS = {
  invalid_order: "the order has a bad value",
  unknown_place: "a place is unknown",
  pinned_vehicle_unavailable: "the vehicle asked for is not available",
  no_vehicles: "no vehicle is available",
  missing_leg: "the cost table lacks a leg",
  too_heavy: "too heavy for any vehicle",
  equipment: "no vehicle has the equipment",
  window_impossible: "the time window cannot be met",
  shift_impossible: "no shift is long enough",
  ride_too_long: "the ride is too long",
  place_closed: "a place is closed",
  out_of_hours: "no driver has the hours",
  bays_full: "the bays are full",
  chain_broken: "a linked order is left out",
  fleet_full: "the fleet is fully used",
  time_limit: "planning ran out of time",
};
const reasonWords = reason => REASON_WORDS[reason] ?? reason.replaceAll("_", " ");
