// The top of the page: the verdict in one line, and what the reader must not miss.

// A promise of "at most" is rounded up.
function mostSaved() {
  const scale = byTime ? 1 : 10 ** MONEY_DECIMALS;
  return objective(Math.ceil(figures.possible_saving * scale - 1e-6) / scale);
}

function proofBadge() {
  if (plan.quality === "optimal") return html("span", { class: "badge" }, "✓ Proven optimal");
  return known(figures.possible_saving) ? `within ${mostSaved()} of the best` : "a valid plan";
}

// Against a baseline that carries the same loads, or null.
function savingWords() {
  const timed = known(figures.saving_minutes) && (byTime || !known(figures.saving_cost));
  const saved = timed ? figures.saving_minutes : figures.saving_cost;
  if (!known(saved)) return null;
  const share = timed ? figures.saving_minutes_share : figures.saving_cost_share;
  const spared = baseline.vehicles_used - plan.vehicles_used;
  const way = saved < 0 ? "more" : "less";
  return {
    isLoss: saved < 0,
    way,
    amount: (timed ? duration : money)(Math.abs(saved)),
    share: known(share) && (saved ? `${percent(Math.abs(share))} ${way}` : "no difference"),
    vehicles:
      spared !== 0 && `${counted(Math.abs(spared), "vehicle")} ${spared > 0 ? "fewer" : "more"}`,
  };
}

const fewestWords = () =>
  plan.vehicles_bound >= plan.vehicles_used
    ? "the fewest possible"
    : `at least ${whole(plan.vehicles_bound)} needed`;

const loadsServed = () => plan.loads + plan.carrier_loads;

// Null if nothing is left out, or the plan has no bound on its loads.
function loadsBoundWords() {
  if (!plan.unassigned_loads || !known(plan.loads_bound)) return null;
  if (plan.loads_bound >= loadsServed() + plan.unassigned_loads) {
    return "a plan that serves all is not ruled out";
  }
  const most = plan.loads_bound > loadsServed() ? ` than ${whole(plan.loads_bound)}` : "";
  const proviso = figures.priorities_apply ? " without giving up a higher priority" : "";
  return `no plan serves more${most}${proviso}`;
}

function verdictParts() {
  const strong = text => html("strong", {}, text);
  const saving = savingWords();
  const emptyKm = plan.positioning_cost + plan.empty_cost + plan.return_cost;
  const emptyShare = known(figures.empty_share) && percent(figures.empty_share);
  return [
    [
      strong(counted(plan.loads, "load")),
      known(plan.vehicles_bound)
        ? [" on ", strong(counted(plan.vehicles_used, "vehicle")), `, ${fewestWords()}`]
        : ` on ${whole(plan.vehicles_used)} of ${counted(plan.vehicles_available, "vehicle")}`,
    ],
    byKm && [strong(`${money(emptyKm)} empty`), emptyShare && ` (${emptyShare})`],
    [
      strong(byTime ? `${duration(plan.objective_value)} of work` : priced(plan.total_cost)),
      byKm && !byTime && " in all",
      " ",
      proofBadge(),
    ],
    !byKm && emptyShare && `${emptyShare} empty`,
    saving &&
      `${joined([`${saving.amount} ${saving.way}`, saving.vehicles], " and ")} than the baseline`,
    known(plan.replan_at) &&
      `planned again from ${planZone.moment(plan.replan_at)}, ${whole(plan.moved_loads)} moved`,
    plan.carrier_loads > 0 &&
      link(() => showOrders("carriers"), `${whole(plan.carrier_loads)} with carriers`),
    plan.unassigned_loads > 0 &&
      button(
        () => showOrders("left-out"),
        { class: "badge warning" },
        `${whole(plan.unassigned_loads)} left out`,
      ),
    loadsBoundWords(),
  ];
}

function showVerdict() {
  const notice = (title, text) =>
    reveal(
      "notices",
      html("p", { class: "notice" }, title && html("strong", {}, `${title} `), text),
    );
  if (!plan) notice("There is no plan.", batch.error ?? "The batch failed.");
  else if (plan.loads + plan.carrier_loads === 0) reveal("verdict", "The batch has no orders.");
  else
    reveal(
      "verdict",
      verdictParts().map(part => part && [html("span", {}, part), " "]),
    );
  if (figures.caution) notice("Take care.", figures.caution);
  if (figures.columns_ignored) notice(null, figures.columns_ignored);
  if (isSummarised) {
    notice(
      "This large plan is summarised.",
      `The totals cover all of it. The first ${whole(loads.length)} of ` +
        `${counted(plan.loads, "load")} are listed, which complete ` +
        `${whole(routes.filter(isWhole).length)} of ${counted(plan.vehicles_used, "route")}. ` +
        "The workbook and the CSV have them all.",
    );
  }
}

const messagesView = {
  id: "messages",
  title: [
    "Messages ",
    html("span", { class: "count" }, whole(messages.length + data.messages.omitted)),
  ],
  exists: messages.length > 0,
  build() {
    const columns = [
      { title: "Kind", style: "tight", cell: row => capitalised(row.severity) },
      { title: "Message", cell: row => row.message },
    ];
    reveal(
      "messages-view",
      table(columns, messages),
      data.messages.omitted > 0 && note(`The exports have ${whole(data.messages.omitted)} more.`),
    );
  },
};
