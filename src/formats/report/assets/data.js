// The plan that the page carries, and how its figures are worded.

const data = JSON.parse(document.getElementById("data").textContent);
const { batch, plan, baseline, figures } = data;

// A list travels as column names and rows. `omitted` counts the rows that had no room.
function unpack(list) {
  const rows = list.rows.map(row => Object.fromEntries(list.columns.map((c, i) => [c, row[i]])));
  return Object.assign(rows, { omitted: list.omitted });
}

const routes = unpack(data.routes);
const routeOf = new Map(routes.map(route => [route.vehicle, Object.assign(route, { stops: [] })]));
const loads = unpack(data.loads).filter(load => routeOf.has(load.vehicle));
const places = new Map(unpack(data.places).map(place => [place.code, place]));
const loadedLanes = unpack(data.loaded_lanes);
const emptyLanes = unpack(data.empty_lanes);
const leftOut = unpack(data.left_out);
const reasons = unpack(data.reasons);
const fleetOptions = unpack(data.fleet_options);
const messages = unpack(data.messages);

loads.forEach(load => routeOf.get(load.vehicle).stops.push(load));

const MINUTE = 60000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const amounts = [plan, baseline, ...routes, ...loads, ...fleetOptions].flatMap(row =>
  Object.entries(row ?? {})
    .filter(([name]) => name.endsWith("_cost"))
    .map(([, value]) => value ?? 0),
);
const needsMoreThan = decimals => amounts.some(value => Number(value.toFixed(decimals)) !== value);
const MONEY_DECIMALS = needsMoreThan(0) ? 2 : 0;

const known = value => value !== null && value !== undefined;
const byTime = plan?.objective === "time";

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

const money = value => amount(value) + (plan.currency ? `\u00a0${plan.currency}` : "");
const percent = share => (share > 0 && share < 0.0005 ? "<0.1%" : `${tenths(100 * share)}%`);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const orderName = load => load.order_reference ?? `#${load.order_id}`;

function duration(minutes) {
  if (!known(minutes)) return "–";
  const rounded = Math.round(minutes);
  const parts = [
    rounded >= 60 && `${whole(Math.floor(rounded / 60))}\u00a0h`,
    (rounded % 60 || rounded === 0) && `${rounded % 60}\u00a0min`,
  ];
  return parts.filter(Boolean).join("\u00a0");
}

// What the objective counts: money or time.
const objective = value => (byTime ? duration(value) : money(value));

// Timestamps are already in the batch's zone, so they are cut up rather than converted.
const day = stamp => `${Number(stamp.slice(8, 10))}\u00a0${MONTHS[stamp.slice(5, 7) - 1]}`;
const fullDate = stamp => `${day(stamp)}\u00a0${stamp.slice(0, 4)}`;
const clock = stamp => stamp.slice(11, 16);

// A vehicle that loads where it last unloaded makes no empty move, unless the costs give it one.
const moves = (from, to, cost, minutes) => from !== to || cost > 0 || minutes > 0;
const approaches = load => moves(load.empty_from, load.origin, load.empty_cost, load.empty_minutes);
const isWhole = route => route.stops.length === route.loads;
const returns = route =>
  isWhole(route) &&
  moves(
    route.stops.at(-1).destination,
    route.end_location,
    route.return_cost,
    route.return_minutes,
  );
