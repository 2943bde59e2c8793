// What makes a load stand out. Each flag has a sign, so that none depends on colour.

const TIGHT_MINUTES = 15;

const FLAGS = [
  {
    id: "tight",
    sign: "!",
    title: `Under ${TIGHT_MINUTES} min of slack`,
    test: load => known(load.slack_minutes) && load.slack_minutes < TIGHT_MINUTES,
  },
  { id: "late", sign: "L", title: "Late", test: load => load.late_minutes > 0 },
]
  .map(flag => ({ ...flag, count: loads.filter(flag.test).length }))
  .filter(flag => flag.count > 0);

const flagsOf = load => FLAGS.filter(flag => flag.test(load));

// A flag that many of the loads have would drown the board, so it shows there only when chosen.
const isCommon = flag => flag.count > Math.max(20, loads.length / 5);

const flagSign = flag =>
  html("b", { class: `sign ${flag.id}`, title: flag.title, "aria-hidden": true }, flag.sign);

// Slack is never rounded up.
const slackWords = load => known(load.slack_minutes) && duration(Math.floor(load.slack_minutes));

// Lateness is never rounded down.
const lateWords = load =>
  load.late_minutes > 0 &&
  joined([duration(Math.ceil(load.late_minutes)), load.late_cost > 0 && priced(load.late_cost)]);
