// The view of orders: which vehicle takes each load and when, or why none does.

const ORDER_ROWS = 100;

const orderList = { part: "all", column: "Order", way: 1 };

function showOrders(part) {
  orderList.part = part;
  redrawView(ordersView);
}

const loadLink = load => link(() => showOnBoard(vehicleOf.get(load.vehicle), load), loadName(load));

const signsOf = (load, isMark) =>
  flagsOf(load)
    .filter(flag => Boolean(flag.isMark) === isMark)
    .map(flagSign);

function visitColumn(title, visitOf) {
  const cell = load => {
    const visit = visitOf(load);
    const zone = zoneAt(visit.place);
    const window = isTimed && windowWords(zone, visit.window, visit.from);
    return [
      isTimed && [html("time", {}, listedTime(zone, visit.from)), zoneSign(zone, visit.from), " "],
      html("span", { class: "place" }, visit.place),
      window && [" ", aside(`window ${window}`)],
    ];
  };
  return { title, label: title, cell, key: load => visitOf(load)[isTimed ? "from" : "place"] };
}

function plannedColumns(rows, isOnPaper) {
  return [
    {
      title: "Order",
      style: "code",
      cell: load => [loadLink(load), signsOf(load, true)],
      key: loadName,
    },
    {
      title: "Vehicle",
      label: "Vehicle",
      style: "code",
      cell: load => [load.vehicle, !isTimed && [" ", aside(`load ${load.seq}`)]],
      key: load => load.vehicle,
    },
    visitColumn("Load", load => load.pickup),
    visitColumn("Unload", load => load.delivery),
    loads.some(load => known(load.slack_minutes)) && {
      title: "Slack",
      label: "Slack",
      style: "unbroken",
      cell: load => [slackWords(load), signsOf(load, false)],
      key: load => load.slack_minutes,
    },
    loads.some(lateWords) && {
      title: "Late",
      label: "Late",
      style: "unbroken",
      cell: lateWords,
      key: load => load.late_minutes,
    },
    loads.some(cargoWords) && {
      title: "Cargo",
      label: "Cargo",
      cell: cargoWords,
      key: load => load.cargo ?? load.quantity,
    },
    ...ownColumns(rows, isOnPaper),
  ].filter(Boolean);
}

// Rows without a value come last either way.
function sortedBy({ key }, way, rows) {
  const compare = (a, b) =>
    typeof a === "number" && typeof b === "number" ? a - b : compareNames(a, b);
  return rows
    .map(row => [key(row), row])
    .sort(([a], [b]) => (known(a) && known(b) ? way * compare(a, b) : known(b) - known(a)))
    .map(([, row]) => row);
}

function sortable(column, index) {
  const isSorted = column.title === orderList.column;
  const sort = () => {
    Object.assign(orderList, { column: column.title, way: isSorted ? -orderList.way : 1 });
    drawOrders();
    byId("orders").querySelectorAll(".planned thead button")[index].focus();
  };
  return {
    ...column,
    title: link(sort, column.title),
    sort: isSorted ? (orderList.way > 0 ? "ascending" : "descending") : null,
  };
}

// For orders whose loads are on no route. `fate` is the column that says more.
function offRouteColumns(fate, rows, isOnPaper) {
  return [
    {
      title: "Order",
      style: "code",
      cell: row => [orderName(row), " ", aside(counted(row.loads, "load"))],
    },
    { title: "Lane", style: "lane", cell: laneName },
    fate,
    ...ownColumns(rows, isOnPaper),
  ];
}

const WHY_COLUMN = { title: "Why", style: "why", cell: row => row.detail };
const CARRIER_COLUMN = { title: "Carrier’s charge", style: "why", cell: row => priced(row.cost) };

const showsPart = part => orderList.part === "all" || orderList.part === part;
const omittedNote = rows => rows.omitted > 0 && note(`The exports have ${whole(rows.omitted)} more.`);

// `list(columns, rows, options)` makes a table.
function orderLists(list, isOnPaper) {
  const missed = leftOut.filter(isFoundItself);
  const givenAway = showsPart("carriers") ? withCarriers.filter(isFoundItself) : [];
  const found = showsPart("planned") ? loads.filter(isFoundLoad) : [];
  const columns = plannedColumns(found, isOnPaper);
  const sortColumn = columns.find(column => column.title === orderList.column) ?? columns[0];
  const reason = row =>
    html("li", {}, html("strong", {}, counted(row.loads, "load")), `: ${reasonWords(row.reason)}`);
  return [
    missed.length > 0 &&
      showsPart("left-out") && [
        html("h2", {}, "Left out"),
        !isFiltered() && html("ul", { class: "reasons" }, reasons.map(reason)),
        list(offRouteColumns(WHY_COLUMN, missed, isOnPaper), missed, { style: "cards left-out" }),
        omittedNote(leftOut),
      ],
    givenAway.length > 0 && [
      html("h2", {}, "With carriers"),
      list(offRouteColumns(CARRIER_COLUMN, givenAway, isOnPaper), givenAway, {
        style: "cards carriers",
      }),
      omittedNote(withCarriers),
    ],
    found.length > 0 && [
      offRoute.length > 0 && html("h2", {}, "Planned"),
      list(columns.map(sortable), sortedBy(sortColumn, orderList.way, found), {
        style: "cards planned",
      }),
    ],
  ];
}

function drawOrders() {
  const size = options =>
    !options.style.includes("planned") && orderList.part === "all" && loads.length
      ? 10
      : ORDER_ROWS;
  replace(
    byId("orders"),
    orderLists((columns, rows, options) => longTable(columns, rows, size(options), options)),
  );
  for (const choice of byId("order-filters").querySelectorAll("[data-part]")) {
    choice.setAttribute("aria-pressed", choice.dataset.part === orderList.part);
  }
}

const ordersView = {
  id: "orders",
  title: "Orders",
  exists: loads.length + offRoute.length > 0,
  build() {
    const choice = (part, title) => button(() => showOrders(part), { "data-part": part }, title);
    const choices = [
      loads.length > 0 && choice("planned", `Planned: ${whole(plan.loads)}`),
      withCarriers.length > 0 && choice("carriers", `With carriers: ${whole(plan.carrier_loads)}`),
      plan && leftOut.length > 0 && choice("left-out", `Left out: ${whole(plan.unassigned_loads)}`),
    ].filter(Boolean);
    const parts = choices.length > 1 && [choice("all", "All"), choices];
    reveal("order-filters", parts && html("div", { class: "buttons" }, parts), FLAGS.map(flagChip));
  },
  draw: drawOrders,
  paper: () =>
    html(
      "article",
      { class: "paper-wide" },
      paperHead("Orders", filter.query ? byId("search").value : "All orders"),
      orderLists(table, true),
    ),
};
