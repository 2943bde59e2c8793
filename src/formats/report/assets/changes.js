// The view of changes: how a plan that was made again differs from the one before.

const CHANGE_TITLES = { added: "Added", removed: "Removed", moved: "Moved", retimed: "New time" };

function changesTable() {
  const side = (title, vehicle, time) => ({
    title,
    label: title,
    cell: row => joined([row[vehicle], known(row[time]) && planZone.moment(row[time])]),
  });
  const columns = [
    {
      title: "Order",
      style: "code",
      cell: row => [orderName(row), " ", aside(`load ${row.load_no}`)],
    },
    { title: "Change", label: "Change", cell: row => CHANGE_TITLES[row.change] },
    side("Before", "old_vehicle", "old_load_at"),
    side("Now", "new_vehicle", "new_load_at"),
  ];
  return [
    table(columns, changes, { style: "cards" }),
    note(`Times are those of loading, in ${planZone.name}.`),
    omittedNote(changes),
  ];
}

const changesView = {
  id: "changes",
  title: ["Changes ", html("span", { class: "count" }, whole(changes.length + changes.omitted))],
  exists: changes.length > 0,
  build: () => reveal("changes-view", changesTable()),
};
