// The map of loaded and empty flows, and the lanes with the most empty running.

const KM_PER_DEGREE = 111.2;
const MAP_MARGIN = 36;
const MAP_TALLEST = 560;
const MOST_FLOWS = 75; // of each kind; more would hide each other
const MOST_LABELS = 40;
const TOP_LANES = 5;
const LABEL = { height: 14, longest: 24 };

const isMapped = code => known(places.get(code)?.latitude) && known(places.get(code)?.longitude);

// Equirectangular, true to scale at the middle latitude.
function project(shown, width) {
  const [west, east] = extent(shown.map(place => place.longitude));
  const wraps = east - west > 180; // then the short way round is across the date line
  const longitude = place => place.longitude + (wraps && place.longitude < 0 ? 360 : 0);
  const [south, north] = extent(shown.map(place => place.latitude));
  const squeeze = Math.cos((((south + north) / 2) * Math.PI) / 180);
  const [left, right] = extent(shown.map(place => longitude(place) * squeeze));
  const fit = (room, span) => (room - 2 * MAP_MARGIN) / Math.max(span, 0.001);
  const scale = Math.min(fit(width, right - left), fit(MAP_TALLEST, north - south));
  const height = Math.max((north - south) * scale + 2 * MAP_MARGIN, 200) + LABEL.height;
  const at = place => [
    width / 2 + (longitude(place) * squeeze - (left + right) / 2) * scale,
    (height - LABEL.height) / 2 - (place.latitude - (south + north) / 2) * scale,
  ];
  return { at, height, pixelsPerKm: scale / KM_PER_DEGREE };
}

// Flows bend to their right, so that the two directions of a lane lie apart.
function flowArrow(lane, kind, projection, busiest) {
  const [x1, y1] = projection.at(places.get(lane.origin));
  const [x2, y2] = projection.at(places.get(lane.destination));
  const [dx, dy] = [x2 - x1, y2 - y1];
  const bend = kind === "loaded" ? 0.12 : 0.2;
  const width = 1 + (Math.min(busiest, 4) * lane.trips) / busiest;
  const [x, y] = [(x1 + x2 - dy * bend) / 2, (y1 + y2 + dx * bend) / 2];
  const size = 2.5 + width;
  return svg(
    "g",
    { class: `flow ${kind}` },
    svg(
      "title",
      {},
      `${lane.origin} → ${lane.destination}: ${counted(lane.trips, `${kind} trip`)}`,
    ),
    svg("path", {
      "stroke-width": width,
      d: `M${x1} ${y1}Q${(x1 + x2) / 2 - dy * bend} ` + `${(y1 + y2) / 2 + dx * bend} ${x2} ${y2}`,
    }),
    Math.hypot(dx, dy) > 6 * size &&
      svg("polygon", {
        points: `${size},0 ${-size},${size * 0.8} ${-size},${-size * 0.8}`,
        transform: `translate(${x} ${y}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`,
      }),
  );
}

// Labels go beside their places in the order given, and one that has no free side is left off.
function placeLabels(shown, projection, width) {
  const ruler = html("canvas").getContext("2d");
  ruler.font = `600 12px ${getComputedStyle(document.body).fontFamily}`;
  const taken = shown.map(projection.at).map(([x, y]) => [x - 3, y - 3, x + 3, y + 3]);
  const isFree = ([left, top, right, bottom]) =>
    left >= 0 &&
    right <= width &&
    taken.every(box => right < box[0] || left > box[2] || bottom < box[1] || top > box[3]);
  return shown.slice(0, MOST_LABELS).map(place => {
    const letters = [...place.code];
    const text =
      letters.length > LABEL.longest ? `${letters.slice(0, LABEL.longest).join("")}…` : place.code;
    const [x, y] = projection.at(place);
    const [w, h] = [ruler.measureText(text).width + 2, LABEL.height];
    const centred = Math.min(Math.max(x - w / 2, 2), width - w - 2);
    const box = [
      [x + 7, y - h / 2],
      [x - 7 - w, y - h / 2],
      [centred, y - 6 - h],
      [centred, y + 6],
    ]
      .map(([left, top]) => [left, top, left + w, top + h])
      .find(isFree);
    if (!box) return null;
    taken.push(box);
    return svg("text", { class: "label", x: box[0] + w / 2, y: box[3] - 3 }, text);
  });
}

function scaleBar({ height, pixelsPerKm }) {
  const km = roundStep(40 / pixelsPerKm);
  return [
    svg("path", { class: "rule", d: `M12 ${height - 17}v5h${km * pixelsPerKm}v-5` }),
    svg("text", { x: 18 + km * pixelsPerKm, y: height - 11 }, `${decimal(km)} km`),
  ];
}

function showMap() {
  const drawable = lanes =>
    lanes
      .filter(
        lane =>
          lane.origin !== lane.destination && isMapped(lane.origin) && isMapped(lane.destination),
      )
      .sort((a, b) => b.trips - a.trips)
      .slice(0, MOST_FLOWS);
  const flows = { loaded: drawable(loadedLanes), empty: drawable(emptyLanes) };
  const all = [...flows.loaded, ...flows.empty].sort((a, b) => b.trips - a.trips);
  if (!all.length) return;
  const shown = [...new Set(all.flatMap(lane => [lane.origin, lane.destination]))].map(code =>
    places.get(code),
  );
  const total = loadedLanes.length + loadedLanes.omitted + emptyLanes.length + emptyLanes.omitted;
  reveal("flows");
  reveal(
    "map-note",
    "A thicker line has more trips. Lines join places and do not follow roads.",
    all.length < total &&
      ` The map shows ${whole(all.length)} of ${counted(total, "flow")}: ` +
        "the busiest of those between two places with coordinates.",
  );
  chart(byId("map"), width => {
    const projection = project(shown, width);
    return svg(
      "svg",
      {
        viewBox: `0 0 ${width} ${projection.height}`,
        role: "img",
        "aria-label": `Map of ${flows.loaded.length} loaded and ${flows.empty.length} empty flows`,
      },
      Object.entries(flows).map(([kind, lanes]) =>
        lanes.map(lane => flowArrow(lane, kind, projection, all[0].trips)),
      ),
      shown.map(place => {
        const [cx, cy] = projection.at(place);
        return svg(
          "circle",
          { class: "spot", cx, cy, r: 4 },
          svg("title", {}, place.name ?? place.code),
        );
      }),
      placeLabels(shown, projection, width),
      scaleBar(projection),
    );
  });
  for (const kind of Object.keys(flows)) {
    byId(`map-${kind}`).addEventListener("change", event =>
      byId("map").classList.toggle(`without-${kind}`, !event.target.checked),
    );
  }
}

function showEmptyLanes() {
  if (!emptyLanes.length) return;
  const has = field => emptyLanes.some(lane => known(lane[field]));
  reveal(
    "empty-lanes",
    table(
      [
        { title: "Lane", cell: lane => `${lane.origin} → ${lane.destination}` },
        { title: "Trips", style: "number", cell: lane => whole(lane.trips) },
        has("km") && { title: "km", style: "number wide", cell: lane => whole(lane.km) },
        has("minutes") && {
          title: "Time",
          style: has("cost") ? "number wide" : "number",
          cell: lane => duration(lane.minutes),
        },
        has("cost") && { title: "Cost", style: "number", cell: lane => amount(lane.cost) },
      ],
      emptyLanes.slice(0, TOP_LANES),
    ),
  );
}
