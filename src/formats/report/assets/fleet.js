// The fleet-size curve: the best plan for each number of vehicles.

const CURVE = { height: 260, top: 36, right: 20, bottom: 44 };

function drawCurve(width, sizes, isShort) {
  const [fewest, most] = extent(sizes.map(option => option.vehicles));
  const [low, high] = extent(sizes.map(option => option.objective_value));
  const step = roundStep(Math.max((high - low) / 4, high / 1000, 0.01));
  const [floor, ceiling] = [Math.floor(low / step) * step, (Math.floor(high / step) + 1) * step];
  const levels = multiples(step, floor - step / 2, ceiling + step / 2);
  const left = 16 + 7 * decimal(ceiling).length;
  const base = CURVE.height - CURVE.bottom;
  const x = vehicles =>
    left + ((vehicles - fewest + 0.5) / (most - fewest + 1)) * (width - left - CURVE.right);
  const y = value => base - ((value - floor) / (ceiling - floor)) * (base - CURVE.top);
  const at = option => [x(option.vehicles), y(option.objective_value)];
  const own = sizes.find(option => option.vehicles === plan.vehicles_used);
  const radius = Math.min(Math.max(width / sizes.length / 4, 2.5), 5);

  return svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${CURVE.height}`,
      role: "img",
      "aria-label": "The fleet-size curve; its figures are in the table below",
    },
    svg(
      "text",
      { x: 0, y: 10 },
      byTime ? "Minutes" : `Total ${COST.toLowerCase()} ${plan.currency ?? ""}`,
    ),
    levels.map(level => [
      svg("path", { class: "grid", d: `M${left} ${y(level)}H${width}` }),
      svg("text", { x: left - 8, y: y(level) + 4, "text-anchor": "end" }, decimal(Math.abs(level))),
    ]),
    multiples(roundStep(Math.max(((most - fewest) * 45) / width, 1)), fewest, most).map(vehicles =>
      svg("text", { x: x(vehicles), y: base + 18, "text-anchor": "middle" }, whole(vehicles)),
    ),
    svg(
      "text",
      { x: (left + width) / 2, y: base + 38, "text-anchor": "middle" },
      "Vehicles at work",
    ),
    svg("polyline", { class: "curve", points: sizes.map(at).join(" ") }),
    sizes.map(option =>
      svg(
        "circle",
        {
          class: isShort(option) ? "point short" : "point",
          cx: at(option)[0],
          cy: at(option)[1],
          r: radius,
        },
        svg(
          "title",
          {},
          `${counted(option.vehicles, "vehicle")}: ${objective(option.objective_value)}`,
        ),
      ),
    ),
    [
      svg("circle", { class: "rule", cx: at(own)[0], cy: at(own)[1], r: radius + 4 }),
      svg(
        "text",
        { class: "label", x: Math.min(at(own)[0], width - 30), y: at(own)[1] - 15 },
        own.objective_value === plan.objective_value ? "This plan" : "This size",
      ),
    ],
  );
}

function showFleet() {
  if (!fleetOptions.length) return;
  // A sweep that ran out of time may lack the plan's own size.
  const swept = fleetOptions.some(option => option.vehicles === plan.vehicles_used);
  const sizes = [
    ...fleetOptions,
    ...(swept ? [] : [{ ...plan, vehicles: plan.vehicles_used }]),
  ].sort((a, b) => a.vehicles - b.vehicles);
  const [fewestLeft] = extent(sizes.map(option => option.unassigned_loads));
  const isShort = option => option.unassigned_loads > fewestLeft;
  const full = sizes.filter(option => !isShort(option));
  const best = full.reduce((a, b) => (b.objective_value < a.objective_value ? b : a));
  reveal(
    "fleet-note",
    `The ${byTime ? "quickest" : byKm ? "best" : "cheapest"} fleet found that carries ` +
      `${fewestLeft ? "the most loads" : "every load"} is `,
    html("strong", {}, counted(best.vehicles, "vehicle")),
    `, at ${objective(best.objective_value)}.`,
    full[0] !== best &&
      ` The smallest is ${whole(full[0].vehicles)}, at ${objective(full[0].objective_value)}.`,
    sizes.some(isShort) && " Fleets with a hollow mark leave more loads out.",
  );
  reveal(
    "fleet",
    html(
      "details",
      {},
      html("summary", {}, "The figures"),
      table(
        [
          { title: "Vehicles", cell: option => whole(option.vehicles) },
          byTime && {
            title: "Time",
            style: "number",
            cell: option => duration(option.objective_value),
          },
          { title: COST, style: "number", cell: option => amount(option.total_cost) },
          { title: "Left out", style: "number", cell: option => whole(option.unassigned_loads) },
          {
            title: "Proven",
            style: "number",
            cell: option => (option.quality === "optimal" ? "yes" : "no"),
          },
        ],
        sizes,
      ),
    ),
  );
  chart(byId("fleet-chart"), width => drawCurve(width, sizes, isShort));
}
