// Instants as the clocks of a time zone show them, wherever the page is read.

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");

// A "wall" time is the instant at which clocks in UTC would show the same.
const wallDate = wall => new Date(wall * 1000);
const twoDigits = number => String(number).padStart(2, "0");
const wallClock = wall =>
  `${twoDigits(wallDate(wall).getUTCHours())}:${twoDigits(wallDate(wall).getUTCMinutes())}`;
const wallMonth = wall => MONTHS[wallDate(wall).getUTCMonth()];
const wallYear = wall => wallDate(wall).getUTCFullYear();
const wallWeekday = wall =>
  `${WEEKDAYS[wallDate(wall).getUTCDay()]}\u00a0${wallDate(wall).getUTCDate()}`;
const wallDay = wall => `${wallWeekday(wall)}\u00a0${wallMonth(wall)}`;

// Gives a zone's offset at an instant. Null if the browser does not know the zone.
function offsetFinder(timeZone) {
  let format;
  try {
    format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return null;
  }
  const ask = instant => {
    const [, sign, h = 0, m = 0, s = 0] = /GMT(?:(.)(\d+):(\d+)(?::(\d+))?)?/.exec(
      format.format(instant * 1000),
    );
    return (sign === "+" ? 1 : -1) * (h * HOUR + m * MINUTE + Number(s));
  };
  // Asking is slow, and on most days the answer holds all day.
  const atMidnight = new Map();
  const onDay = day => atMidnight.get(day) ?? atMidnight.set(day, ask(day * DAY)).get(day);
  return instant => {
    const day = Math.floor(instant / DAY);
    return onDay(day) === onDay(day + 1) ? onDay(day) : ask(instant);
  };
}

// A zone that the browser lacks is shown as UTC, and is called so.
function makeZone(name) {
  const finder = offsetFinder(name);
  const offsetAt = finder ?? (() => 0);
  const wall = instant => instant + offsetAt(instant);
  const dayOf = instant => Math.floor(wall(instant) / DAY);
  let signs;
  const zone = {
    name: finder ? name : "UTC",
    wall,
    // As in "CST" or "GMT-3".
    sign: instant =>
      (signs ??= new Intl.DateTimeFormat("en", { timeZone: zone.name, timeZoneName: "short" }))
        .formatToParts(instant * 1000)
        .find(part => part.type === "timeZoneName").value,
    dayOf,
    // A time that the clocks skip gives the one that far after the change.
    instant(shown) {
      const [before, after] = [shown - DAY, shown + DAY].map(near => shown - offsetAt(near));
      return wall(before) !== shown && wall(after) === shown ? after : before;
    },
    midnight: day => zone.instant(day * DAY),
    clock: instant => wallClock(wall(instant)),
    day: instant => wallDay(wall(instant)),
    date: instant => `${zone.day(instant)}\u00a0${wallYear(wall(instant))}`,
    moment: instant => `${zone.day(instant)} ${zone.clock(instant)}`,
    // Leaves out the day where it is that of `context`, an instant or null.
    near: (instant, context) =>
      known(context) && dayOf(instant) === dayOf(context)
        ? zone.clock(instant)
        : zone.moment(instant),
  };
  return zone;
}

const planZone = makeZone(plan?.time_zone ?? "UTC");

const zoneOfName = new Map([[planZone.name, planZone]]);

function zoneAt(code) {
  const name = places.get(code)?.time_zone ?? planZone.name;
  return zoneOfName.get(name) ?? zoneOfName.set(name, makeZone(name)).get(name);
}

// Times at places are local, so they name their zone wherever a plan has more than one.
const hasZones = [...places.keys()].some(code => zoneAt(code).name !== planZone.name);
const zoneSign = (zone, instant) => hasZones && [" ", html("small", {}, zone.sign(instant))];

// The end of a short span needs no day: 22:00–06:00 is plain enough.
function spanWords(zone, from, to, context) {
  const start = zone.near(from, context);
  if (!(to > from)) return start;
  const isShort = to - from < DAY / 2 || zone.dayOf(from) === zone.dayOf(to);
  return isShort ? `${start}–${zone.clock(to)}` : `${start} to ${zone.moment(to)}`;
}

function windowWords(zone, { from, until }, context) {
  if (known(from) && known(until)) return spanWords(zone, from, until, context);
  if (known(from)) return `from ${zone.near(from, context)}`;
  return known(until) && `by ${zone.near(until, context)}`;
}
