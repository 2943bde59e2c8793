// The plan that the page carries, with its rows linked. Instants are seconds since 1970.

const data = JSON.parse(document.getElementById("data").textContent);
const { batch, plan, baseline, figures, own_names: ownNames } = data;

const known = value => value !== null && value !== undefined;

// A list travels as column names and rows. `omitted` counts the rows that had no room.
function unpack({ columns, rows, omitted }) {
  const objects = rows.map(row => {
    const object = {};
    columns.forEach((column, i) => (object[column] = row[i]));
    return object;
  });
  return Object.assign(objects, { omitted });
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

const indexBy = (items, column) => new Map(items.map(item => [item[column], item]));
const sum = values => values.reduce((total, value) => total + value, 0);

function extent(values) {
  return values.reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}

const routes = unpack(data.routes);
const routeOf = indexBy(routes, "vehicle");
const loads = unpack(data.loads).filter(load => routeOf.has(load.vehicle));
const orders = indexBy(unpack(data.orders), "order_id");
const places = indexBy(unpack(data.places), "code");
const periods = unpack(data.periods);
const periodsAt = groupBy(periods, period => period.code);
const storedSteps = groupBy(unpack(data.steps), step => step.vehicle);
const shiftsOf = groupBy(unpack(data.shifts), shift => shift.vehicle);
const loadedLanes = unpack(data.loaded_lanes);
const emptyLanes = unpack(data.empty_lanes);
const leftOut = unpack(data.left_out);
const withCarriers = unpack(data.with_carriers);
const offRoute = [...leftOut, ...withCarriers];
const changes = unpack(data.changes);
const reasons = unpack(data.reasons);
const fleetOptions = unpack(data.fleet_options);
const messages = unpack(data.messages).filter(message => message.code !== "columns_ignored");

// Those at work come first. A vehicle without a route is known to be idle only if every route is
// listed.
const vehicles = (() => {
  const listed = unpack(data.vehicles);
  const byCode = indexBy(listed, "vehicle");
  const working = routes.map(route => ({
    ...(byCode.get(route.vehicle) ?? { vehicle: route.vehicle }),
    route,
  }));
  const idle = listed.filter(vehicle => !routes.omitted && !routeOf.has(vehicle.vehicle));
  return [...working, ...idle];
})();
const vehicleOf = indexBy(vehicles, "vehicle");

routes.forEach(route => (route.stops = []));
loads.forEach(load => routeOf.get(load.vehicle).stops.push(load));
[...loads, ...offRoute].forEach(load => (load.order = orders.get(load.order_id)));

// How many loads each order was cut into, as far as the page can tell.
for (const load of loads) load.order.loads = Math.max(load.order.loads ?? 0, load.load_no);

const isSummarised = loads.length < (plan?.loads ?? 0);
const isTimed = routes.length > 0 && routes.every(route => known(route.start_at));
const byTime = plan?.objective === "time";
const byKm = plan?.currency === "km";

// The order's own columns that have a value, as [name, text].
const ownPairs = load =>
  ownNames.map((name, i) => [name, load.order.own[i]]).filter(([, text]) => text);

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
