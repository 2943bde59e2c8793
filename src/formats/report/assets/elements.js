// Builds elements. Text only ever enters the page as text nodes and attribute values.

const byId = id => document.getElementById(id);

const present = children => children.flat(2).filter(child => child || child === 0);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (known(value)) element.setAttribute(name, value);
  }
  present(children).forEach(child => element.append(child));
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Reveals one of the page's parts, and adds to it.
function reveal(id, ...children) {
  byId(id).hidden = false;
  return fill(byId(id), {}, children);
}

const note = text => html("p", { class: "quiet" }, text);
const aside = text => text && html("small", {}, text);

// A column is {title, cell(row), style}, where style is its class; a false one is left out.
// The first column names its row.
function table(columns, rows, { style, total, rowStyle } = {}) {
  const shown = columns.filter(Boolean);
  const line = row =>
    html(
      "tr",
      { class: rowStyle?.(row) },
      shown.map((column, i) =>
        html(i ? "td" : "th", { class: column.style, scope: i ? null : "row" }, column.cell(row)),
      ),
    );
  return html(
    "table",
    { class: style },
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        shown.map(column => html("th", { class: column.style, scope: "col" }, column.title)),
      ),
    ),
    html("tbody", {}, rows.map(line)),
    total && html("tfoot", {}, line(total)),
  );
}

const FIRST_ROWS = 10;

// Shows a long list's first rows, and the rest on request.
function folded(rows, noun, makeTable) {
  const list = makeTable(rows);
  if (rows.length <= FIRST_ROWS) return list;
  const rest = [...list.tBodies[0].rows].slice(FIRST_ROWS);
  rest.forEach(row => row.classList.add("beyond"));
  const button = html("button", { type: "button" }, `Show all ${counted(rows.length, noun)}`);
  button.addEventListener("click", () => {
    rest.forEach(row => row.classList.remove("beyond"));
    rest[0].tabIndex = -1;
    rest[0].focus();
    button.remove();
  });
  return [list, button];
}

// Draws a chart for its box's width, now and when that changes, so that its text keeps its size.
function chart(box, draw) {
  let drawn = 0;
  const redraw = () => {
    if (box.clientWidth && box.clientWidth !== drawn) {
      drawn = box.clientWidth;
      box.replaceChildren(draw(drawn));
    }
  };
  redraw();
  addEventListener("resize", redraw);
  matchMedia("print").addEventListener("change", redraw);
}

// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map(factor => factor * power).find(step => step >= least);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

function extent(values) {
  return values.reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}
