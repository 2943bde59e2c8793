// Draws a picture {flows, places, focus} over Natural Earth's outlines.
//
// Positions are in the units of the frame that came with the outlines. A camera {x, y, zoom, width,
// height} says which of them is in the middle, and how many pixels a unit takes.

const frame = data.map;
const KM_PER_DEGREE = 111.2;
const MAP_MARGIN = 34;
const CLOSEST_FIT = 0.12; // degrees across, for a picture whose places lie together
const MOST_FLOWS = 150; // of each kind; more would hide each other
const MOST_LABELS = 80;
const LABEL = { height: 13, longest: 24 };

const radians = degrees => (degrees * Math.PI) / 180;
const northing = latitude => Math.asinh(Math.tan(radians(clamp(latitude, -85, 85)))) / radians(1);

for (const place of frame ? places.values() : []) {
  if (known(place.latitude) && known(place.longitude)) {
    const east = ((place.longitude - frame.longitude + 540) % 360) - 180;
    place.x = east * frame.units_per_degree;
    place.y = (northing(frame.latitude) - northing(place.latitude)) * frame.units_per_degree;
  }
}

const isMapped = code => known(places.get(code)?.x);
const isDrawable = lane =>
  lane.origin !== lane.destination && isMapped(lane.origin) && isMapped(lane.destination);
const endsOf = lanes =>
  [...new Set(lanes.flatMap(lane => [lane.origin, lane.destination]))]
    .filter(isMapped)
    .map(code => places.get(code));

function lanesPicture(loaded, empty) {
  const busiest = (lanes, kind) =>
    lanes
      .filter(isDrawable)
      .sort((a, b) => b.trips - a.trips)
      .slice(0, MOST_FLOWS)
      .map(lane => ({ ...lane, kind }));
  const flows = [...busiest(empty, "empty"), ...busiest(loaded, "loaded")];
  return { flows, places: endsOf([...flows].sort((a, b) => b.trips - a.trips)) };
}

// Adds up the legs that share a lane.
function lanesOf(legs) {
  const lanes = [...groupBy(legs, leg => JSON.stringify([leg.origin, leg.destination])).values()];
  return lanes.map(same => ({
    origin: same[0].origin,
    destination: same[0].destination,
    trips: same.length,
    numbers: same.map(leg => leg.seq),
  }));
}

const approachOf = load => ({ origin: load.empty_from, destination: load.origin });

// With `load`, that load and the way to it stand out, and the picture is fitted to them.
function routePicture(route, load) {
  // A vehicle that next sets out from somewhere else has gone home between two shifts.
  const nextStart = i =>
    route.stops[i + 1]?.empty_from ?? (isWhole(route) ? route.end_location : null);
  const back = route.stops.map((stop, i) => ({
    origin: stop.destination,
    destination: nextStart(i) ?? stop.destination,
  }));
  const picture = lanesPicture(
    lanesOf(route.stops),
    lanesOf([...route.stops.map(approachOf), ...back]),
  );
  picture.isRoute = true;
  if (!load) return picture;
  const own = lanesPicture(lanesOf([load]), lanesOf([approachOf(load)]));
  const focus = endsOf([load, approachOf(load)]);
  return {
    isRoute: true,
    flows: [...picture.flows.map(flow => ({ ...flow, isFaint: true })), ...own.flows],
    places: focus.length ? [...new Set([...focus, ...picture.places])] : [],
    focus,
  };
}

function fitPicture(picture, width, height) {
  const shown = picture.focus ?? picture.places;
  const [left, right] = extent(shown.map(place => place.x));
  const [top, bottom] = extent(shown.map(place => place.y));
  const least = CLOSEST_FIT * frame.units_per_degree;
  const fit = (room, span) => (room - 2 * MAP_MARGIN) / Math.max(span, least);
  const zoom = Math.min(fit(width - 30, right - left), fit(height, bottom - top));
  return { x: (left + right) / 2, y: (top + bottom) / 2, zoom, width, height };
}

const onScreen = (camera, { x, y }) => [
  camera.width / 2 + (x - camera.x) * camera.zoom,
  camera.height / 2 + (y - camera.y) * camera.zoom,
];

function drawGround(camera) {
  const [x, y] = onScreen(camera, { x: 0, y: 0 });
  const inside = frame.reach - 20; // lines that leave the frame run along its edge
  const side = 2 * inside;
  return (
    known(frame.land) &&
    svg(
      "g",
      { transform: `translate(${x} ${y}) scale(${camera.zoom})` },
      svg(
        "svg",
        {
          class: "ground",
          x: -inside,
          y: -inside,
          width: side,
          height: side,
          viewBox: `${-inside} ${-inside} ${side} ${side}`,
        },
        svg("rect", { class: "sea", x: -inside, y: -inside, width: side, height: side }),
        ["land", "rivers", "states", "borders"].map(
          layer => frame[layer] && svg("path", { class: layer, d: frame[layer] }),
        ),
      ),
    )
  );
}

// Flows bend to their right, so that the two directions of a lane lie apart.
function flowArrow(flow, camera, busiest, isRoute) {
  const [x1, y1] = onScreen(camera, places.get(flow.origin));
  const [x2, y2] = onScreen(camera, places.get(flow.destination));
  const [dx, dy] = [x2 - x1, y2 - y1];
  const bend = flow.kind === "loaded" ? 0.1 : 0.2;
  const width = isRoute
    ? flow.kind === "loaded"
      ? 3
      : 2
    : 0.5 + (Math.min(busiest, 5) * flow.trips) / busiest;
  const [x, y] = [(x1 + x2 - dy * bend) / 2, (y1 + y2 + dx * bend) / 2];
  const size = 2.5 + width * 0.8;
  const length = Math.hypot(dx, dy);
  const numbers = isRoute && flow.kind === "loaded" && !flow.isFaint && flow.numbers;
  return svg(
    "g",
    { class: joined(["flow", flow.kind, flow.isFaint && "faint"], " ") },
    svg("title", {}, `${laneName(flow)}: ${counted(flow.trips, `${flow.kind} trip`)}`),
    svg("path", {
      "stroke-width": width,
      d: `M${x1} ${y1}Q${(x1 + x2) / 2 - dy * bend} ${(y1 + y2) / 2 + dx * bend} ${x2} ${y2}`,
    }),
    length > 6 * size &&
      svg("polygon", {
        points: `${size},0 ${-size},${size * 0.8} ${-size},${-size * 0.8}`,
        transform: `translate(${x} ${y}) rotate(${Math.atan2(dy, dx) / radians(1)})`,
      }),
    numbers &&
      length > 40 &&
      svg(
        "text",
        { class: "label", x: x - (14 * dy) / length, y: y + 4 + (14 * dx) / length },
        numbers.slice(0, 3).join(", ") + (numbers.length > 3 ? "…" : ""),
      ),
  );
}

// Labels go beside their points in the order given, and one that has no free side is left off.
function labeller(camera, points) {
  const taken = points.map(([x, y]) => [x - 3, y - 3, x + 3, y + 3]);
  const isFree = ([left, top, right, bottom]) =>
    left >= 0 &&
    right <= camera.width &&
    top >= 0 &&
    bottom <= camera.height - 24 &&
    taken.every(box => right < box[0] || left > box[2] || bottom < box[1] || top > box[3]);
  return (name, [x, y], style, clearance = 0) => {
    const letters = [...name];
    const text =
      letters.length > LABEL.longest ? `${letters.slice(0, LABEL.longest).join("")}…` : name;
    const [w, h] = [textPixels(text, "600 11px") + 2, LABEL.height];
    const centred = clamp(x - w / 2, 2, camera.width - w - 2);
    const box = [
      [x + 6, y - h / 2],
      [x - 6 - w, y - h / 2],
      [centred, y - 5 - h],
      [centred, y + 5],
    ]
      .map(([left, top]) => [left, top, left + w, top + h])
      .find(([a, b, c, d]) => isFree([a - clearance, b - clearance, c + clearance, d + clearance]));
    if (!box) return null;
    taken.push(box);
    return svg("text", { class: style, x: box[0] + w / 2, y: box[3] - 3 }, text);
  };
}

function scaleBar(camera) {
  const latitude = Math.atan(
    Math.sinh(radians(northing(frame.latitude) - camera.y / frame.units_per_degree)),
  );
  const pixelsPerKm = (camera.zoom * frame.units_per_degree) / (KM_PER_DEGREE * Math.cos(latitude));
  const km = roundStep(40 / pixelsPerKm);
  return [
    svg("path", { class: "rule", d: `M12 ${camera.height - 17}v5h${km * pixelsPerKm}v-5` }),
    svg("text", { x: 18 + km * pixelsPerKm, y: camera.height - 11 }, `${decimal(km)} km`),
  ];
}

function drawMap(picture, camera) {
  const isSeen = ([x, y]) => x >= 0 && x <= camera.width && y >= 0 && y <= camera.height;
  const seen = picture.places.filter(place => isSeen(onScreen(camera, place)));
  const label = labeller(
    camera,
    seen.map(place => onScreen(camera, place)),
  );
  const names = seen
    .slice(0, MOST_LABELS)
    .map(place => label(place.code, onScreen(camera, place), "label"));
  // Towns are there for bearings, so they keep well clear of the plan's places and of each other.
  const towns = frame.towns
    .map(([name, x, y]) => [name, onScreen(camera, { x, y })])
    .filter(([, at]) => isSeen(at))
    .slice(0, (camera.width * camera.height) / 12000)
    .map(([name, at]) => {
      const text = label(name, at, "town", 14);
      return text && [svg("circle", { class: "town", cx: at[0], cy: at[1], r: 1.5 }), text];
    });
  const [, busiest] = extent(picture.flows.map(flow => flow.trips));
  const spot = place => {
    const [cx, cy] = onScreen(camera, place);
    return svg(
      "circle",
      { class: "spot", cx, cy, r: seen.length > 60 ? 2.5 : 4 },
      svg("title", {}, place.name ?? place.code),
    );
  };
  return svg(
    "svg",
    {
      viewBox: `0 0 ${camera.width} ${camera.height}`,
      role: "img",
      "aria-label": `Map of ${counted(picture.flows.length, "lane")}`,
    },
    drawGround(camera),
    towns,
    picture.flows.map(flow => flowArrow(flow, camera, busiest, picture.isRoute)),
    seen.map(spot),
    names,
    scaleBar(camera),
  );
}
