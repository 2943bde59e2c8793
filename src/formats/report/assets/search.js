// The search and the flag that narrow every view.

const filter = { query: "", flag: null, matches: () => true };

const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

function loadTerms(load) {
  const codes = [load.origin, load.destination];
  const names = codes.map(code => places.get(code)?.name);
  const own = load.order.own;
  return [orderName(load), load.seq && loadName(load), load.vehicle, load.cargo, codes, names, own];
}

let searchIndex = null;

function makeSearchIndex() {
  const plainOf = new Map();
  const simplify = text => plainOf.get(text) ?? plainOf.set(text, plain(text)).get(text);
  const entries = [
    ...vehicles.map(vehicle => [vehicle, [vehicle.vehicle, vehicle.equipment]]),
    ...[...places.values()].map(place => [place, [place.code, place.name]]),
    ...[...loads, ...offRoute].map(load => [load, loadTerms(load)]),
  ].map(([item, texts]) => [item, texts.flat().filter(Boolean).map(simplify)]);
  return { terms: new Map(entries), names: new Set(plainOf.values()) };
}

// A query that is a whole name finds that name alone, so that "T1" does not bring up T10 to T19.
// Otherwise each of its words must be part of some name.
function matcher(query) {
  if (!query) return () => true;
  const { terms, names } = (searchIndex ??= makeSearchIndex());
  const parts = names.has(query) ? [query] : query.split(/\s+/);
  const tests = parts.map(part =>
    names.has(part) && (part === query || /\d/.test(part))
      ? term => term === part
      : term => term.includes(part),
  );
  return item => tests.every(test => terms.get(item).some(test));
}

const isFiltered = () => filter.query !== "" || filter.flag !== null;
const isFoundLoad = load => filter.matches(load) && (filter.flag?.test(load) ?? true);
const isFoundItself = item => !filter.flag && filter.matches(item);
const isFoundVehicle = vehicle => isFoundItself(vehicle) || vehicle.route?.stops.some(isFoundLoad);

function foundWords() {
  const found = loads.filter(isFoundLoad);
  const working = vehicles.filter(isFoundVehicle).length;
  const others = [
    [leftOut, "left out"],
    [withCarriers, "with carriers"],
  ].flatMap(([rows, fate]) => {
    const count = rows.filter(isFoundItself).length;
    return count ? [link(() => showOrders("all"), `${counted(count, "order")} ${fate}`)] : [];
  });
  const carried =
    (found.length ? `${counted(found.length, "load")} on ` : "") + counted(working, "vehicle");
  const parts = working > 0 ? [carried, ...others] : others;
  return [
    "Found ",
    parts.length ? parts.map((part, i) => [i > 0 && " and ", part]) : "nothing",
    filter.flag && `: ${filter.flag.title.toLowerCase()}`,
    isSummarised && " in the part that this page lists",
    ". ",
    link(() => setFilter("", null), "Show all"),
  ];
}

function setFilter(text, flag) {
  if (byId("search").value !== text) byId("search").value = text;
  filter.query = plain(text);
  filter.flag = flag;
  filter.matches = matcher(filter.query);
  replace(byId("found"), isFiltered() && foundWords());
  for (const chip of document.querySelectorAll("[data-flag]")) {
    chip.setAttribute("aria-pressed", chip.dataset.flag === flag?.id);
  }
  refreshViews();
}

const flagChip = flag =>
  button(
    () => setFilter(byId("search").value, filter.flag === flag ? null : flag),
    { class: "chip", "data-flag": flag.id, "aria-pressed": filter.flag === flag },
    flagSign(flag),
    `${flag.title}: ${whole(flag.count)}`,
  );
