"use strict";

const TIED = 1e-9;

function element(parent, tag, text = "", className = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  child.className = className;
  return child;
}

function show(value) {
  return value === null ? "·" : String(Number(value.toFixed(6)));
}

// The name and cost of a gap of k letters that ends in cell (i, j), where more than its length matters.
function placedGap(data, down, k, i, j) {
  const kinds = data.prices[down ? "delete" : "insert"];
  const [end, place, last] = down ? [i, j, data.b.length] : [j, i, data.a.length];
  const where = place === 0 ? "start" : place === last ? "end" : "inner";
  const price = (kind) => {
    const parts = [kind.lengths[k], kind.opening[end - k], kind.closing[end], kind.across[place]];
    const possible = k >= kind.shortest && parts.every(Number.isFinite);
    return [`${kind.name}(${k})`, possible ? Math.max(parts.reduce((x, y) => x + y), 0) : Infinity];
  };
  const plain = price(kinds[where] ?? kinds.inner);
  const intron = where === "inner" && kinds.intron ? price(kinds.intron) : plain;
  return intron[1] < plain[1] - TIED ? intron : plain;
}

// The terms of one cell's recurrence. Each has a text, a value, and the cell that it reads.
function termsOf(data, name, i, j) {
  const { values, gaps, sign, recurrence } = data;
  const term = (table, x, y, label, change) => {
    const source = values[table][x][y];
    const sum = `${show(source)} ${change < 0 || Object.is(change, -0) ? "−" : "+"} ${show(Math.abs(change))}`;
    const text = `${table}(${x}, ${y})${label}`;
    return { text, sum: label ? sum : "", value: source === null ? null : source + change, x, y };
  };
  const paired = () => {
    const [x, y] = [data.a[i - 1], data.b[j - 1]];
    const score = Array.isArray(data.pairs) ? data.pairs[i - 1][j - 1] : data.pairs[x + y];
    return term("best", i - 1, j - 1, ` + ${sign > 0 ? "s" : "c"}(${x}, ${y})`, score);
  };
  const gap = (table, down, k, label = `g(${k})`, cost = gaps[k]) => {
    const letters = [...(down ? data.a.slice(i - k, i) : data.b.slice(j - k, j))];
    const costs = new Map(Object.entries(data.letters[down ? "delete" : "insert"]));
    const own = letters.reduce((total, letter) => total + (costs.get(letter) ?? 0), 0);
    const minus = sign > 0 ? " − " : " + ";
    const text = minus + label + (own ? `${minus}letters` : "");
    return term(table, down ? i - k : i, down ? j : j - k, text, -sign * (cost + own));
  };
  const lengths = (down, longest) => Array.from({ length: Math.min(down ? i : j, longest) }, (_, k) => k + 1);

  const start = { text: "start here", sum: "", value: 0 };
  const border = i === 0 || j === 0;
  if (border && values.pair[i][j] !== null) return name === "best" || name === "pair" ? [start] : [];
  if (name === "pair") return border ? [] : [paired()];
  if (name === "best") {
    const afresh = data.local ? [start] : [];
    if (recurrence === "affine" || recurrence === "general") {
      return [...["pair", "delete", "insert"].map((state) => term(state, i, j, "", 0)), ...afresh];
    }
    const longest = recurrence === "linear" ? 1 : Infinity;
    const gapped = [true, false].flatMap((down) => lengths(down, longest).map((k) => gap("best", down, k)));
    return [...(border ? [] : [paired()]), ...gapped, ...afresh];
  }
  const down = name === "delete";
  const placed = (k) => (data.prices ? placedGap(data, down, k, i, j) : []);
  const opening = (k) => ["pair", down ? "insert" : "delete"].map((table) => gap(table, down, k, ...placed(k)));
  if (recurrence === "general") return lengths(down, Infinity).flatMap(opening);
  return lengths(down, 1).flatMap((k) => [gap(name, down, k, "extend", gaps[2] - gaps[1]), ...opening(k)]);
}

function setUpTables(root) {
  const data = JSON.parse(root.querySelector("script").textContent);
  const [nav, grid, aside] = ["nav", ".grid", "aside"].map((selector) => root.querySelector(selector));
  let name, cells, chosen = [data.a.length, data.b.length];

  function choose(i, j) {
    chosen = [i, j];
    for (const cell of grid.querySelectorAll(".chosen, .source")) cell.classList.remove("chosen", "source");
    cells[i][j].classList.add("chosen");
    const value = data.values[name][i][j];
    const terms = termsOf(data, name, i, j).filter((term) => term.value !== null);
    const verdict = terms.length ? `= ${show(value)}, the ${data.sign > 0 ? "greatest" : "least"} of` : "is unreachable";
    aside.replaceChildren();
    element(aside, "p", `${name}(${i}, ${j}) ${verdict}`, "strong");
    const list = element(aside, "table");
    for (const term of terms) {
      const wins = Math.abs(term.value - value) < TIED;
      const row = element(list, "tr", "", wins ? "winner" : "");
      for (const text of [term.text, term.sum && `= ${term.sum}`, `= ${show(term.value)}`]) element(row, "td", text);
      if (wins && term.x !== undefined) cells[term.x][term.y].classList.add("source");
    }
  }

  function draw(table) {
    name = table;
    for (const button of nav.children) button.setAttribute("aria-pressed", button.value === name);
    const body = document.createElement("table");
    const head = element(body, "tr");
    for (const letter of [" ", " ", ...data.b]) element(head, "th", letter);
    cells = data.values[name].map((values, i) => {
      const row = element(body, "tr");
      element(row, "th", i ? data.a[i - 1] : " ");
      return values.map((value) => element(row, "td", show(value)));
    });
    for (const [i, j] of data.marked[name]) cells[i][j].classList.add("path");
    grid.replaceChildren(body);
    choose(...chosen);
  }

  for (const [table, title] of Object.entries(data.titles)) {
    const button = element(nav, "button", title.split(":")[0]);
    Object.assign(button, { value: table, title, onclick: () => draw(table) });
  }
  element(nav, "span", "Choose a cell to see its terms. Shaded cells are on an optimal path.", "quiet");
  grid.tabIndex = 0;
  grid.onclick = ({ target }) => {
    if (target.tagName === "TD") choose(target.parentElement.rowIndex - 1, target.cellIndex - 1);
  };
  grid.onkeydown = (event) => {
    const move = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    const [i, j] = move ? [chosen[0] + move[0], chosen[1] + move[1]] : [];
    if (!cells[i]?.[j]) return;
    event.preventDefault();
    choose(i, j);
    cells[i][j].scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  draw("best");
}

function goToPosition(event) {
  const area = event.target, box = area.getBoundingClientRect();
  const position = ((event.clientX - box.left) / box.width) * area.dataset.letters;
  const blocks = [...area.closest("section").querySelectorAll(".blocks pre")];
  const block = blocks.findLast((each) => each.dataset.after <= position) ?? blocks[0];
  for (const each of blocks) each.classList.toggle("chosen", each === block);
  block.scrollIntoView({ block: "nearest" });
}

document.querySelectorAll(".tables").forEach(setUpTables);
for (const area of document.querySelectorAll("svg rect")) area.onclick = goToPosition;
