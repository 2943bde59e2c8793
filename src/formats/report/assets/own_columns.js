// The orders' own columns in lists and on paper, where the reader chooses which are shown: a
// driver needs the notes, but perhaps not the price.

const MOST_COLUMNS_ON_PAPER = 4; // more share one cell, so that none is cut off

const shownOwn = new Set(ownNames.keys());

const ownWords = load =>
  ownNames.map(
    (name, i) =>
      shownOwn.has(i) &&
      load.order.own[i] && [
        html("span", { class: "pair" }, html("small", {}, name), " ", load.order.own[i]),
        " ",
      ],
  );

const detailsColumn = loadOf =>
  shownOwn.size > 0 && { title: "Details", style: "own", cell: row => ownWords(loadOf(row)) };

function ownColumns(rows, isOnPaper) {
  const columns = ownNames.flatMap((title, i) => {
    const text = row => row.order.own[i];
    const [, letters] = extent(rows.map(row => text(row)?.length ?? 0));
    const style = letters > 30 ? "own long" : "own short";
    return shownOwn.has(i) && letters > 0
      ? { title, label: title, style, cell: text, key: text }
      : [];
  });
  return isOnPaper && columns.length > MOST_COLUMNS_ON_PAPER
    ? [detailsColumn(row => row)]
    : columns;
}

function offerOwnColumns() {
  if (!ownNames.length) return;
  const choice = (name, i) => {
    const change = ({ target }) => {
      shownOwn[target.checked ? "add" : "delete"](i);
      refreshViews();
    };
    return html("label", {}, html("input", { type: "checkbox", checked: "", change }), name);
  };
  const menu = reveal("own-columns", html("div", {}, ownNames.map(choice)));
  listen("own-columns", { keydown: keyListener({ Escape: () => (menu.open = false) }) });
  addEventListener("click", ({ target }) => (menu.open &&= menu.contains(target)));
}
