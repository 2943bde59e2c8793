// What makes a load stand out. Each flag has a sign, so that none depends on colour.

const TIGHT_MINUTES = 15;

// How much later the load could run and still start loading and unloading inside its windows.
function slackOf(load) {
  const margins = [load.pickup, load.delivery]
    .filter(visit => isTimed && known(visit.window.until))
    .map(visit => (visit.window.until - visit.from) / MINUTE);
  return margins.length ? Math.min(...margins) : null;
}

loads.forEach(load => (load.slack = slackOf(load)));

const FLAGS = [
  {
    id: "tight",
    sign: "!",
    title: `Under ${TIGHT_MINUTES} min of slack`,
    test: load => known(load.slack) && load.slack < TIGHT_MINUTES,
  },
]
  .map(flag => ({ ...flag, count: loads.filter(flag.test).length }))
  .filter(flag => flag.count > 0);

const flagsOf = load => FLAGS.filter(flag => flag.test(load));
const flagSign = flag =>
  html("b", { class: `sign ${flag.id}`, title: flag.title, "aria-hidden": true }, flag.sign);

// Slack is never rounded up.
const slackWords = load => known(load.slack) && duration(Math.floor(load.slack));
