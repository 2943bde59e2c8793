// Fills the page, leaving hidden each section that the plan has nothing for.

showNotices();
showLeftOut();
if (plan) {
  reveal("stamp", `Planned on ${fullDate(plan.planned_at)} at ${clock(plan.planned_at)} UTC`);
  showAnswer();
  showCosts();
  showVehicles();
  showMap();
  showEmptyLanes();
  showFleet();
}
showMessages();

if (needsMoreThan(MONEY_DECIMALS)) {
  reveal("rounding", "Amounts are rounded here to two decimals; the exports have all four.");
}
reveal(
  "contents",
  [...document.querySelectorAll("section[data-link]:not([hidden])")].map(section =>
    html("a", { href: `#${section.id}` }, section.dataset.link),
  ),
);
