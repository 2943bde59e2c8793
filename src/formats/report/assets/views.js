// The tabs, and printing.
//
// A view is {id, title, exists} and may have: build(), run before it is first seen; draw(), run
// then and after the filter changes; and paper(), which gives what is printed in its place.

let views = [];
let currentView = null;

function showView(view) {
  currentView = view;
  document.body.dataset.view = view.id;
  for (const other of views) {
    byId(`${other.id}-view`).hidden = other !== view;
    other.tab.setAttribute("aria-current", other === view);
  }
  if (!view.isBuilt) view.build?.();
  if (!view.isDrawn) view.draw?.();
  view.isBuilt = view.isDrawn = true;
  dispatchEvent(new Event("viewchange"));
}

// Goes to a view as a link does, so that the browser's Back button returns.
function openView(view) {
  if (view !== currentView) location.hash = `/${view.id}`;
  showView(view);
}

function redrawView(view) {
  view.isDrawn = false;
  openView(view);
}

function refreshViews() {
  views.forEach(view => (view.isDrawn = false));
  showView(currentView);
}

// The head of a printed page.
function paperHead(kind, title, ...lines) {
  return html(
    "div",
    { class: "paper-head" },
    html("p", { class: "eyebrow" }, `${kind} · ${batch.reference ?? `batch ${batch.id}`}`),
    html("h2", {}, title),
    lines.map(line => line && html("p", {}, line)),
    figures.caution && html("p", {}, html("strong", {}, figures.caution)),
  );
}

// Puts `head` in the table's own head, so that a list that runs over is named on each page.
function underHead(list, head) {
  const cell = html("td", { colspan: list.tHead.rows[0].cells.length }, head);
  list.tHead.prepend(html("tr", {}, cell));
  return list;
}

let paperAskedFor = null;

function printPaper(paper) {
  paperAskedFor = paper;
  print();
}

function preparePaper() {
  const paper = paperAskedFor ?? currentView.paper;
  document.body.classList.toggle("on-paper", Boolean(paper));
  replace(byId("paper"), paper?.());
  fitSheetsToPages();
}

function clearPaper() {
  paperAskedFor = null;
  document.body.classList.remove("on-paper");
  replace(byId("paper"));
}

function startViews(all) {
  views = all.filter(view => view.exists);
  if (!views.length) return;
  for (const view of views) {
    view.tab = html("a", { href: `#/${view.id}`, click: () => showView(view) }, view.title);
    reveal("tabs", view.tab);
  }
  reveal("toolbar");
  const followAddress = () =>
    showView(views.find(view => location.hash === `#/${view.id}`) ?? views[0]);
  followAddress();
  addEventListener("hashchange", followAddress);
  addEventListener("beforeprint", preparePaper);
  addEventListener("afterprint", clearPaper);
  byId("print").addEventListener("click", () => printPaper(null));
  byId("search").addEventListener("input", event => setFilter(event.target.value, filter.flag));
  addEventListener("keydown", event => {
    if (event.key === "/" && !event.target.matches("input, select")) {
      event.preventDefault();
      byId("search").select();
    }
  });
}
