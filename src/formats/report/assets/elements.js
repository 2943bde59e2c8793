// Builds elements. Text only ever enters the page as text nodes and attribute values.

const byId = id => document.getElementById(id);

const present = children => children.flat(Infinity).filter(child => child || child === 0);

// An attribute that is a function listens for the event of its name.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (known(value)) element.setAttribute(name, value);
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

function replace(element, ...children) {
  element.replaceChildren();
  return fill(element, {}, children);
}

const listen = (id, listeners) => fill(byId(id), listeners, []);

// Leaves the browser's own shortcuts alone.
const keyListener = actions => event => {
  if (Object.hasOwn(actions, event.key) && !(event.ctrlKey || event.metaKey || event.altKey)) {
    event.preventDefault();
    actions[event.key]();
  }
};

const button = (click, attributes, ...children) =>
  html("button", { type: "button", click, ...attributes }, ...children);
const link = (click, ...children) => button(click, { class: "link" }, ...children);
const option = (value, title) => html("option", { value }, title);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Pairs of a name and a value; one without a value is left out.
const facts = pairs =>
  html(
    "dl",
    { class: "facts" },
    pairs
      .filter(pair => pair && pair[1])
      .map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))),
  );

const textRuler = html("canvas").getContext("2d");
const FONT_FAMILY = getComputedStyle(document.body).fontFamily;

function textPixels(text, font) {
  if (textRuler.setTo !== font) textRuler.font = `${(textRuler.setTo = font)} ${FONT_FAMILY}`;
  return textRuler.measureText(text).width;
}

const note = text => html("p", { class: "quiet" }, text);
const aside = text => text && html("small", {}, text);

// A column is {title, cell(row), style}, where style is its class; a false one is left out.
// The first column names its row.
function tableRow(columns, row, style) {
  const cell = (column, i) =>
    html(
      i ? "td" : "th",
      { class: column.style, scope: i ? null : "row", "data-title": column.label },
      column.cell(row),
    );
  return html("tr", { class: style }, columns.filter(Boolean).map(cell));
}

function table(columns, rows, { style, total, rowStyle } = {}) {
  const heading = column =>
    html("th", { class: column.style, scope: "col", "aria-sort": column.sort }, column.title);
  return html(
    "table",
    { class: style },
    html("thead", {}, html("tr", {}, columns.filter(Boolean).map(heading))),
    html(
      "tbody",
      {},
      rows.map(row => tableRow(columns, row, rowStyle?.(row))),
    ),
    total && html("tfoot", {}, tableRow(columns, total)),
  );
}

// Adds a long list to `box` a part at a time. Returns the button that asks for more, if any.
function inParts(box, items, size, draw) {
  let shown = 0;
  const addPart = () => {
    const part = items.slice(shown, (shown += size)).map(draw);
    fill(box, {}, part);
    more.textContent = `Show more (${whole(items.length - shown)} left)`;
    more.hidden = shown >= items.length;
    return part[0];
  };
  const more = button(() => fill(addPart(), { tabindex: -1 }, []).focus(), { class: "more" });
  addPart();
  return more;
}

function longTable(columns, rows, size, options = {}) {
  const made = table(columns, [], options);
  const draw = row => tableRow(columns, row, options.rowStyle?.(row));
  return [html("div", { class: "scrolls" }, made), inParts(made.tBodies[0], rows, size, draw)];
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
  addEventListener("viewchange", redraw);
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
