// The view of costs: the headline figures, their breakdown, and who and what makes them up.

const TOP_LANES = 5;

function tile(id, title, value, detail, unit) {
  return html(
    "div",
    { id, class: "tile" },
    html("dt", {}, title),
    html(
      "dd",
      { class: value.length > 13 ? "figure long" : "figure" },
      value,
      unit && [" ", aside(unit)],
    ),
    html("dd", { class: "quiet" }, detail),
  );
}

function savingTile() {
  const saving = savingWords();
  return (
    saving &&
    tile(
      "saving",
      saving.isLoss ? "Extra over baseline" : "Saving over baseline",
      saving.amount,
      joined([saving.share, saving.vehicles], ", "),
    )
  );
}

function proofWords() {
  const rivals = known(plan.vehicles_bound)
    ? " with no more vehicles"
    : plan.vehicle_use === "all" && plan.vehicles_used > 1
      ? ` that keeps ${counted(plan.vehicles_used, "vehicle")} at work`
      : "";
  if (plan.quality === "optimal") {
    const less = byTime ? "in less time" : byKm ? "in fewer kilometres" : "for less";
    const terms = known(plan.replan_at) && [
      ", once the loads under way are kept",
      plan.change_cost > 0 ? ` and each move counts as ${money(plan.change_cost)}` : "",
    ];
    return `No plan${rivals} carries these loads ${less}${terms ? terms.join("") : ""}.`;
  }
  if (!known(figures.possible_saving)) return "The plan keeps every limit, but has no bound.";
  const servesMost =
    known(plan.loads_bound) && plan.loads_bound <= loadsServed() && !figures.priorities_apply;
  const further =
    plan.unassigned_loads && !servesMost ? " A plan that carries more is not ruled out." : "";
  const share =
    plan.changeable_gap > plan.gap
      ? `${percent(plan.gap)}, or ${percent(plan.changeable_gap)} of what planning can change`
      : percent(plan.gap);
  return `A better plan${rivals} could save at most ${mostSaved()} (${share}).${further}`;
}

function baselineWords() {
  if (!baseline) return null;
  if (!baseline.comparable) {
    return " The baseline does not carry the same loads, so no saving is claimed.";
  }
  return !baseline.keeps_limits && " The baseline breaks limits that this plan keeps.";
}

function showAnswer() {
  const left = plan.unassigned_loads;
  const basis = { km: "distance", minutes: "driving time", cost: "driving cost" };
  reveal(
    "tiles",
    byTime && tile("total-time", "Working time", duration(plan.objective_value), proofBadge()),
    known(plan.total_cost) &&
      tile(
        "total",
        `Total ${COST.toLowerCase()}`,
        amount(plan.total_cost),
        !byTime && proofBadge(),
        plan.currency,
      ),
    savingTile(),
    known(figures.empty_share) &&
      tile(
        "empty-share",
        "Running empty",
        percent(figures.empty_share),
        `of the ${basis[figures.empty_share_basis]}`,
      ),
    tile(
      "vehicles-used",
      "Vehicles used",
      whole(plan.vehicles_used),
      known(plan.vehicles_bound) ? fewestWords() : `of ${whole(plan.vehicles_available)} available`,
    ),
    tile(
      "loads-carried",
      "Loads carried",
      whole(plan.loads),
      joined([
        plan.carrier_loads > 0 && `${whole(plan.carrier_loads)} more with carriers`,
        `${left ? whole(left) : "none"} left out`,
      ]),
    ),
  );
  reveal("proof", proofWords(), baselineWords());
}

const COST_PARTS = [
  { field: "loaded_cost", title: "Loaded", kind: "loaded", always: true },
  { field: "positioning_cost", title: "Empty, to the first load", kind: "empty" },
  { field: "empty_cost", title: "Empty, between loads", kind: "empty", always: true },
  { field: "return_cost", title: "Empty, back to base", kind: "empty" },
  { field: "vehicle_cost", title: "Vehicles’ fixed costs", kind: "other" },
  { field: "time_cost", title: "Pay by the hour", kind: "other" },
  { field: "late_cost", title: "Being late", kind: "other" },
  { field: "carrier_cost", title: "Carriers’ charges", kind: "other" },
];

function costTable() {
  const compared = baseline?.comparable && known(baseline.total_cost) ? baseline : null;
  const parts = COST_PARTS.filter(
    part => part.always || plan[part.field] || compared?.[part.field],
  );
  const share = part => plan[part.field] / plan.total_cost;
  const change = part => plan[part.field] - compared[part.field];
  const bar = part =>
    part.kind && html("i", { class: `share ${part.kind}`, style: `width:${100 * share(part)}%` });
  return table(
    [
      { title: "", cell: part => part.title },
      plan.total_cost > 0 && { title: "", style: "bars", cell: bar },
      plan.total_cost > 0 && {
        title: "Share",
        style: `number${compared ? " wide" : ""}`,
        cell: part => percent(share(part)),
      },
      {
        title: compared ? "This plan" : (plan.currency ?? COST),
        style: "number",
        cell: part => amount(plan[part.field]),
      },
      compared && {
        title: "Baseline",
        style: "number",
        cell: part => amount(compared[part.field]),
      },
      compared && {
        title: "Change",
        style: "number wide",
        cell: part =>
          (change(part) > 0 ? "+" : change(part) < 0 ? "−" : "") + amount(Math.abs(change(part))),
      },
    ],
    parts,
    { total: { field: "total_cost", title: "Total" } },
  );
}

function showBreakdown() {
  const listing = (title, format, parts) => {
    const given = Object.entries(parts).filter(([, value]) => value > 0);
    return (
      given.length > 0 &&
      html(
        "p",
        { class: "quiet" },
        html("strong", {}, title),
        " ",
        given.map(([name, value]) => `${format(value)}\u00a0${name}`).join(" · "),
      )
    );
  };
  reveal(
    "costs",
    known(plan.total_cost) ? costTable() : note("The cost table does not price every leg."),
    !byKm && listing("Distance", distance, { loaded: plan.loaded_km, empty: plan.empty_km }),
    listing("Time", duration, {
      loaded: plan.loaded_minutes,
      empty: plan.empty_minutes,
      handling: plan.handling_minutes,
      waiting: plan.waiting_minutes,
    }),
  );
}

// The columns that some row has a figure for.
function measureColumns(rows, { km, minutes, cost }) {
  const column = (title, value, format, style = "number wide") =>
    rows.some(row => known(value(row))) && { title, style, cell: row => format(value(row)) };
  return [
    !byKm && column("km", km, whole),
    column("Time", minutes, duration, byTime ? "number" : undefined),
    column(byKm ? "km" : COST, cost, amount, "number"),
  ];
}

function showEmptyLanes() {
  if (!emptyLanes.length) return;
  const columns = [
    { title: "Lane", cell: laneName },
    { title: "Trips", style: "number", cell: lane => whole(lane.trips) },
    ...measureColumns(emptyLanes, {
      km: lane => lane.km,
      minutes: lane => lane.minutes,
      cost: lane => lane.cost,
    }),
  ];
  reveal("empty-lanes", table(columns, emptyLanes.slice(0, TOP_LANES)));
}

function showVehicleCosts() {
  const total = (...parts) => (parts.every(known) ? sum(parts) : null);
  const columns = [
    { title: "Vehicle", cell: route => route.vehicle },
    { title: "Loads", style: "number", cell: route => whole(route.loads) },
    ...measureColumns(routes, {
      km: route => total(route.loaded_km, route.empty_km),
      minutes: route => total(route.loaded_minutes, route.empty_minutes, route.handling_minutes),
      cost: route => route.total_cost,
    }),
  ];
  reveal("vehicle-costs", longTable(columns, routes, 25));
}

const costsView = {
  id: "costs",
  title: byKm ? "Totals" : "Costs",
  exists: plan?.loads + plan?.carrier_loads > 0,
  build() {
    showAnswer();
    showBreakdown();
    showFleet();
    showEmptyLanes();
    showVehicleCosts();
    const utc = makeZone("UTC");
    reveal(
      "stamp",
      ` on ${utc.date(plan.planned_at)} at ${utc.clock(plan.planned_at)} UTC.`,
      needsMoreThan(MONEY_DECIMALS) &&
        " Amounts are rounded here; the exports have all four decimals.",
    );
  },
};
