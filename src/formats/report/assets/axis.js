// The marks along a stretch of the time axis.
//
// A stretch is {from, to, origin, scale}: what is drawn, the instant at the left edge of the
// element that holds it, and pixels a second. Without times, the unit is a load's slot.

const CLOCK_STEPS = [5, 10, 15, 30, 60, 120, 180, 360, 720].map(minutes => minutes * MINUTE);
const TICK_PIXELS = 44; // the room that a label needs
const WEEKDAY_PIXELS = 52;
const DATE_PIXELS = 22;

const pixelOf = (stretch, instant) => (instant - stretch.origin) * stretch.scale;

// The style that places an element from one instant to another, cut to the stretch.
function placed(stretch, from, to) {
  const left = pixelOf(stretch, Math.max(from, stretch.from));
  const width = Math.max(pixelOf(stretch, Math.min(to, stretch.to)) - left, 0);
  return `left:${left.toFixed(1)}px;width:${width.toFixed(1)}px`;
}

const overlaps = (item, stretch) => item.to >= stretch.from && item.from <= stretch.to;

// The days that touch the stretch, as {wall, from, to}.
function daysOf(zone, { from, to }) {
  return multiples(1, zone.dayOf(from), zone.dayOf(to)).map(day => ({
    wall: day * DAY,
    from: zone.midnight(day),
    to: zone.midnight(day + 1),
  }));
}

function monthsOf(zone, { from, to }) {
  const number = instant => {
    const date = wallDate(zone.wall(instant));
    return date.getUTCFullYear() * 12 + date.getUTCMonth();
  };
  const start = month => Date.UTC(Math.floor(month / 12), month % 12) / 1000;
  return multiples(1, number(from), number(to)).map(month => ({
    wall: start(month),
    from: zone.instant(start(month)),
    to: zone.instant(start(month + 1)),
  }));
}

function clockTicks(zone, stretch, step) {
  return multiples(step, zone.wall(stretch.from), zone.wall(stretch.to))
    .filter(wall => zone.wall(zone.instant(wall)) === wall)
    .map(wall => ({ at: zone.instant(wall), label: wallClock(wall) }));
}

// {bands, ticks, weekends}: the days or months of the upper line, and the marks under them.
function axisMarks(zone, stretch) {
  if (!isTimed) {
    const step = roundStep(Math.max(TICK_PIXELS / stretch.scale, 1));
    const slots = multiples(step, Math.max(stretch.from, 0), stretch.to);
    return {
      bands: [{ from: 0, to: stretch.to, label: "Loads in order of driving" }],
      ticks: slots.map(slot => ({ at: slot, label: whole(slot + 1) })),
      weekends: [],
    };
  }
  const dayPixels = DAY * stretch.scale;
  const days = dayPixels > 2 ? daysOf(zone, stretch) : [];
  const weekday = day => wallDate(day.wall).getUTCDay();
  const weekends = days.filter(day => weekday(day) % 6 === 0 && !isOneDay);
  const step = CLOCK_STEPS.find(length => length * stretch.scale >= TICK_PIXELS);
  if (step) {
    const bands = days.map(day => ({ ...day, label: wallDay(day.wall), isDay: true }));
    return { bands, ticks: clockTicks(zone, stretch, step), weekends };
  }
  const label = wall =>
    dayPixels >= WEEKDAY_PIXELS ? wallWeekday(wall) : wallDate(wall).getUTCDate();
  const ticks = days
    .filter(day => dayPixels >= DATE_PIXELS || (weekday(day) === 1 && 7 * dayPixels >= DATE_PIXELS))
    .map(day => ({ at: day.from, label: label(day.wall), isDay: true }));
  const months = monthsOf(zone, stretch).filter(
    month => 30 * dayPixels > TICK_PIXELS || wallMonth(month.wall) === "Jan",
  );
  const bands = months.map((month, i) => ({
    from: month.from,
    to: months[i + 1]?.from ?? Infinity,
    label: `${wallMonth(month.wall)} ${wallYear(month.wall)}`,
  }));
  return { bands, ticks, weekends };
}

const isInside = (instant, stretch) => instant >= stretch.from && instant <= stretch.to;

function axisLabels({ bands, ticks }, stretch) {
  const day = (mark, instant) => (mark.isDay ? instant : null);
  return [
    bands.map(band =>
      html(
        "div",
        {
          class: "band",
          style: placed(stretch, band.from, band.to),
          "data-day": day(band, band.from),
        },
        html("span", {}, band.label),
      ),
    ),
    ticks
      .filter(tick => isInside(tick.at, stretch))
      .map(tick =>
        html(
          "span",
          {
            class: "tick",
            style: `left:${pixelOf(stretch, tick.at)}px`,
            "data-day": day(tick, tick.at),
          },
          tick.label,
        ),
      ),
  ];
}

function axisRules({ bands, ticks, weekends }, stretch) {
  const rule = (at, style) =>
    isInside(at, stretch) && html("i", { class: style, style: `left:${pixelOf(stretch, at)}px` });
  return [
    weekends.map(day => html("i", { class: "weekend", style: placed(stretch, day.from, day.to) })),
    ticks.map(tick => rule(tick.at, "minor")),
    bands.map(band => rule(band.from, "major")),
  ];
}
