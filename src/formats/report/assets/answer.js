// The top of the page: the headline figures, what was left out, and the cost breakdown.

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
  fleet_full: "the fleet is fully used",
  time_limit: "planning ran out of time",
};

function showNotices() {
  const notice = (title, text) =>
    reveal("notices", html("p", { class: "notice" }, html("strong", {}, title), " ", text));
  if (!plan) notice("There is no plan.", batch.error ?? "The batch failed.");
  if (figures.caution) notice("Take care.", figures.caution);
  if (plan && loads.length < plan.loads) {
    const complete = routes.filter(isWhole).length;
    notice(
      "This large plan is summarised.",
      `The totals cover all of it. The timelines, the search and the sheets cover the first ` +
        `${whole(loads.length)} of ${counted(plan.loads, "load")}, which complete ` +
        `${whole(complete)} of ${counted(plan.vehicles_used, "route")}. The CSV export has them all.`,
    );
  }
}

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

// A promise of "at most" is rounded up.
function mostSaved() {
  const scale = byTime ? 1 : 10 ** MONEY_DECIMALS;
  return objective(Math.ceil(figures.possible_saving * scale - 1e-6) / scale);
}

function proofBadge() {
  if (plan.quality === "optimal") return html("span", { class: "badge" }, "✓ Proven optimal");
  return known(figures.possible_saving) ? `within ${mostSaved()} of the best` : "a valid plan";
}

function savingTile() {
  const timed = known(figures.saving_minutes) && (byTime || !known(figures.saving_cost));
  const saved = timed ? figures.saving_minutes : figures.saving_cost;
  if (!known(saved)) return null;
  const share = timed ? figures.saving_minutes_share : figures.saving_cost_share;
  const words = saved < 0 ? "more" : "less";
  return tile(
    "saving",
    saved < 0 ? "Extra over baseline" : "Saving over baseline",
    (timed ? duration : amount)(Math.abs(saved)),
    known(share) && (saved ? `${percent(Math.abs(share))} ${words}` : "no difference"),
    !timed && plan.currency,
  );
}

function verdict() {
  if (plan.loads === 0) return "The batch has no orders.";
  const rivals =
    plan.vehicle_use === "all" && plan.vehicles_used > 1
      ? ` that keeps ${counted(plan.vehicles_used, "vehicle")} at work`
      : "";
  if (plan.quality === "optimal") {
    return `No plan${rivals} carries these loads ${byTime ? "in less time" : "for less"}.`;
  }
  if (!known(figures.possible_saving)) return "The plan keeps every limit, but has no bound.";
  const further = plan.unassigned_loads ? " A plan that carries more is not ruled out." : "";
  return `A better plan${rivals} could save at most ${mostSaved()} (${percent(plan.gap)}).${further}`;
}

function baselineVerdict() {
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
      tile("total", "Total cost", amount(plan.total_cost), !byTime && proofBadge(), plan.currency),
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
      `of ${whole(plan.vehicles_available)} available`,
    ),
    tile(
      "loads-carried",
      "Loads carried",
      whole(plan.loads),
      left
        ? html("a", { href: "#left-out", class: "badge warning" }, `${whole(left)} left out`)
        : "none left out",
    ),
  );
  reveal("verdict", verdict(), baselineVerdict());
  reveal("answer");
}

function leftOutTable(rows) {
  return table(
    [
      { title: "Order", cell: row => [orderName(row), " ", aside(counted(row.loads, "load"))] },
      { title: "Lane", cell: row => `${row.origin ?? "?"} → ${row.destination ?? "?"}` },
      { title: "Why", cell: row => row.detail },
    ],
    rows,
    { style: "left-out" },
  );
}

function showLeftOut() {
  if (!reasons.length) return;
  reveal(
    "left-out",
    html(
      "ul",
      { class: "reasons" },
      reasons.map(({ reason, loads }) =>
        html(
          "li",
          {},
          html("strong", {}, counted(loads, "load")),
          `: ${REASON_WORDS[reason] ?? reason}`,
        ),
      ),
    ),
    folded(leftOut, "row", leftOutTable),
    leftOut.omitted > 0 && note(`The JSON export has ${whole(leftOut.omitted)} more.`),
  );
}

const COST_PARTS = [
  { field: "loaded_cost", title: "Loaded", kind: "loaded", always: true },
  { field: "positioning_cost", title: "Empty, to the first load", kind: "empty" },
  { field: "empty_cost", title: "Empty, between loads", kind: "empty", always: true },
  { field: "return_cost", title: "Empty, back to base", kind: "empty" },
  { field: "vehicle_cost", title: "Vehicles’ fixed costs", kind: "handling" },
];

function costTable() {
  const compared = baseline?.comparable && known(baseline.total_cost) ? baseline : null;
  const parts = COST_PARTS.filter(
    part => part.always || plan[part.field] || compared?.[part.field],
  );
  const share = part => plan[part.field] / plan.total_cost;
  const change = part => plan[part.field] - compared[part.field];
  const bar = part =>
    part.kind && html("i", { class: `bar ${part.kind}`, style: `width:${100 * share(part)}%` });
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
        title: compared ? "This plan" : (plan.currency ?? "Cost"),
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

function showCosts() {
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
  if (plan.loads === 0) return;
  reveal(
    "costs",
    known(plan.total_cost) ? costTable() : note("The cost table does not price every leg."),
    listing("Distance", km => `${whole(km)}\u00a0km`, {
      loaded: plan.loaded_km,
      empty: plan.empty_km,
    }),
    listing("Time", duration, {
      loaded: plan.loaded_minutes,
      empty: plan.empty_minutes,
      handling: plan.handling_minutes,
      waiting: plan.waiting_minutes,
    }),
  );
}

function showMessages() {
  if (!messages.length) return;
  reveal(
    "messages",
    folded(messages, "message", rows =>
      table(
        [
          {
            title: "Kind",
            style: "tight",
            cell: row => (row.severity === "error" ? "Error" : "Warning"),
          },
          { title: "Message", cell: row => row.message },
        ],
        rows,
      ),
    ),
    messages.omitted > 0 && note(`The JSON export has ${whole(messages.omitted)} more.`),
  );
}
