// Colours loads by one of their columns. The commonest values get the first colours.

const COLOUR_COUNT = 12; // as in board.css
const KEPT_COLOURS = 4; // are not used twice, however many values there are
const CUSTOMER_HEADING = /customer|client|kunde|consignee|shipper|company/i;

// A column that is blank, or differs for every load of many, would group nothing.
const colourings = [
  { title: "Origin", valueOf: load => load.origin, isUsual: true },
  { title: "Destination", valueOf: load => load.destination, isUsual: true },
  { title: "Cargo", valueOf: load => load.cargo, isUsual: true },
  ...ownNames.map((title, i) => ({
    title,
    valueOf: load => load.order.own[i],
    isUsual: CUSTOMER_HEADING.test(title),
  })),
]
  .map(colouring => {
    const groups = [...groupBy(loads, colouring.valueOf)].filter(([value]) => value);
    groups.sort((a, b) => b[1].length - a[1].length);
    const isUseful = groups.length > 0 && groups.length < Math.max(loads.length, COLOUR_COUNT + 1);
    return { ...colouring, isUseful, ranks: new Map(groups.map(([value], rank) => [value, rank])) };
  })
  .filter(({ isUseful, isUsual, ranks }, i) => i === 0 || isUseful || (isUsual && ranks.size > 0));

// Of the usual ones, the first whose colours each mean one thing.
let colouring =
  colourings.find(
    ({ isUsual, ranks }) => isUsual && ranks.size > 1 && ranks.size <= COLOUR_COUNT,
  ) ?? colourings[0];

function colourOfValue(value) {
  const rank = colouring.ranks.get(value);
  if (!known(rank)) return "plain";
  return `c${rank < COLOUR_COUNT ? rank : KEPT_COLOURS + (rank % (COLOUR_COUNT - KEPT_COLOURS))}`;
}

const colourOf = load => colourOfValue(colouring.valueOf(load));

// `entry(value, swatch)` makes the element for one value.
function colourKey(entry) {
  const values = [...colouring.ranks.keys()];
  const most = values.length > COLOUR_COUNT ? KEPT_COLOURS : COLOUR_COUNT;
  const swatch = value => html("i", { class: `swatch ${colourOfValue(value)}` });
  return [
    values
      .slice(0, most)
      .sort(compareNames)
      .map(value => entry(value, swatch(value))),
    values.length > most &&
      html("span", { class: "quiet" }, `and ${whole(values.length - most)} more in other colours`),
  ];
}
