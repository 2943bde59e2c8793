// What makes a load stand out. Each flag has a sign, so that none depends on colour.

const TIGHT_MINUTES = 15;

// What planning again made of a load. These inform, and do not warn.
const markFlag = (id, sign, title) => ({
  id,
  sign,
  title,
  isMark: true,
  test: load => load.mark === id,
});

const FLAGS = [
  {
    id: "tight",
    sign: "!",
    title: `Under ${TIGHT_MINUTES} min of slack`,
    test: load =>
      load.mark !== "done" && known(load.slack_minutes) && load.slack_minutes < TIGHT_MINUTES,
  },
  { id: "late", sign: "L", title: "Late", test: load => load.late_minutes > 0 },
  markFlag("done", "✓", "Done or under way"),
  markFlag("locked", "=", "Locked"),
  markFlag("moved", "⇄", "Moved"),
  markFlag("new", "+", "New"),
]
  .map(flag => ({ ...flag, count: loads.filter(flag.test).length }))
  .filter(flag => flag.count > 0);

const flagsOf = load => FLAGS.filter(flag => flag.test(load));

// A warning that many of the loads have would drown the board, so it shows there only when chosen.
const isCommon = flag => !flag.isMark && flag.count > Math.max(20, loads.length / 5);

const flagSign = flag =>
  html(
    "b",
    {
      class: joined(["sign", flag.id, flag.isMark && "mark"], " "),
      title: flag.title,
      "aria-hidden": true,
    },
    flag.sign,
  );

// Slack is never rounded up.
const slackWords = load => known(load.slack_minutes) && duration(Math.floor(load.slack_minutes));

// Lateness is never rounded down.
const lateWords = load =>
  load.late_minutes > 0 &&
  joined([duration(Math.ceil(load.late_minutes)), load.late_cost > 0 && priced(load.late_cost)]);
