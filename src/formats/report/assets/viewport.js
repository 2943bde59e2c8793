// The part of the board that is on screen. The board scrolls natively over its full size, and only
// the rows and hours near the screen are drawn.

const ROW_PIXELS = 36; // as in board.css
const SPARE_ROWS = 6;
const WIDEST_BOARD = 8e6; // browsers cut off elements that are much wider
const SHORTEST_SPAN = isTimed ? HOUR / 2 : 3;

const margin = isTimed ? Math.max((planTo - planFrom) / 80, 5 * MINUTE) : 0.1;
const viewport = {
  from: planFrom - margin,
  to: planTo + margin,
  scale: 0,
  vehicles: [], // a row each
  rows: new Map(), // those that are drawn, by vehicle
  stretch: null, // that is drawn
  decorate: () => {}, // called when rows have been added
};

const namePixels = () => parseFloat(getComputedStyle(byId("board")).scrollPaddingLeft);
const trackPixels = () => Math.max(byId("board").clientWidth - namePixels(), 1);

function visibleSpan() {
  const from = viewport.from + byId("board").scrollLeft / viewport.scale;
  return { from, to: from + trackPixels() / viewport.scale };
}

function drawStretch({ from, to }) {
  const spare = (to - from) / 2;
  const stretch = (viewport.stretch = {
    from: Math.max(from - spare, viewport.from),
    to: Math.min(to + spare, viewport.to),
    origin: viewport.from,
    scale: viewport.scale,
  });
  const marks = axisMarks(planZone, stretch);
  replace(
    byId("axis"),
    html(
      "div",
      { class: "name" },
      isTimed &&
        html("small", { title: "Time zone" }, planZone.name.split("/").at(-1).replaceAll("_", " ")),
    ),
    html("div", { class: "track" }, axisLabels(marks, stretch)),
  );
  replace(byId("rules"), axisRules(marks, stretch));
  replace(byId("rows"));
  viewport.rows.clear();
}

function drawViewport() {
  const board = byId("board");
  if (!board.clientWidth) return;
  const seen = visibleSpan();
  const { stretch, rows } = viewport;
  const slip = 2 / viewport.scale;
  const isDrawn =
    stretch &&
    seen.from + slip >= stretch.from &&
    Math.min(seen.to, viewport.to) - slip <= stretch.to;
  if (!isDrawn) drawStretch(seen);
  const first = Math.max(Math.floor(board.scrollTop / ROW_PIXELS) - SPARE_ROWS, 0);
  const wanted = viewport.vehicles.slice(first, first + innerHeight / ROW_PIXELS + 2 * SPARE_ROWS);
  for (const [vehicle, row] of rows) {
    if (!wanted.includes(vehicle) && rows.delete(vehicle)) row.remove();
  }
  let below = null;
  for (let i = wanted.length - 1; i >= 0; i--) {
    if (!rows.has(wanted[i])) {
      const row = vehicleRow(wanted[i], viewport.stretch);
      row.style.top = `${(first + i) * ROW_PIXELS}px`;
      rows.set(wanted[i], byId("rows").insertBefore(row, below));
    }
    below = rows.get(wanted[i]);
  }
  board.classList.toggle("at-top", board.scrollTop === 0);
  viewport.decorate();
}

function redrawViewport() {
  viewport.stretch = null;
  drawViewport();
}

function setRows(shown) {
  viewport.vehicles = shown;
  byId("rows").style.height = `${shown.length * ROW_PIXELS}px`;
  byId("board").scrollTop = 0;
  viewport.stretch = null;
}

// Shows `length` of the axis, with the instant `anchor` at the share `at` of the way across.
function showLength(length, anchor, at) {
  const whole = viewport.to - viewport.from;
  const shown = clamp(length, Math.min(SHORTEST_SPAN, whole), whole);
  viewport.scale = Math.min(trackPixels() / shown, WIDEST_BOARD / whole);
  byId("canvas").style.width = `${Math.floor(namePixels() + whole * viewport.scale)}px`;
  byId("board").scrollLeft = (anchor - viewport.from) * viewport.scale - at * trackPixels();
  redrawViewport();
}

const showSpan = ({ from, to }) => showLength(to - from, from, 0);

// Scrolls as little as it takes to show a vehicle's row and, if one is given, a load.
function scrollToShow(vehicle, load) {
  const board = byId("board");
  const top = viewport.vehicles.indexOf(vehicle) * ROW_PIXELS;
  // On a phone the details lie over the board's foot.
  const cover = byId("details").getBoundingClientRect();
  const box = board.getBoundingClientRect();
  const bottom =
    cover.height && cover.left < box.right - 1 ? Math.min(cover.top, box.bottom) : box.bottom;
  const room = Math.max(bottom - box.top - byId("axis").offsetHeight, 2 * ROW_PIXELS);
  board.scrollTop = clamp(board.scrollTop, top + 1.9 * ROW_PIXELS - room, top - ROW_PIXELS / 2);
  if (load) {
    const [left, right] = [load.from, load.to].map(at => (at - viewport.from) * viewport.scale);
    const edge = trackPixels() / 10;
    board.scrollLeft = clamp(board.scrollLeft, right + edge - trackPixels(), left - edge);
  }
  drawViewport();
}
