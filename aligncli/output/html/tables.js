// The dynamic-programming tables, the terms of a cell, and the player of --steps.

const TIED = 1e-9;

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

// The terms of one cell's recurrence. Each has a text, a value, and the cell that it reads. As in explain/terms.py.
function termsOf(data, name, i, j) {
  const { values, gaps, sign, recurrence } = data;
  const term = (table, x, y, label, change) => {
    const source = values[table][x][y];
    const sum = `${show(source)} ${change < 0 || Object.is(change, -0) ? "−" : "+"} ${show(Math.abs(change))}`;
    const text = `${table}(${x}, ${y})${label}`;
    return { text, sum: label ? sum : "", value: source === null ? null : source + change, table, x, y };
  };
  const paired = () => {
    const [x, y] = [data.a[i - 1], data.b[j - 1]];
    return term("best", i - 1, j - 1, ` + ${sign > 0 ? "s" : "c"}(${x}, ${y})`, data.pairs[i - 1][j - 1]);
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
  if (recurrence === "general") return (data.live?.[`${name} ${i} ${j}`] ?? lengths(down, Infinity)).flatMap(opening);
  return lengths(down, 1).flatMap((k) => [gap(name, down, k, "extend", gaps[2] - gaps[1]), ...opening(k)]);
}

const winsAt = (value) => (term) => term.value !== null && Math.abs(term.value - value) < TIED;

// The ways by which a cell's value came. With one table, or in the table of a gap, they have a length.
function arrowsOf(data, name, i, j) {
  const value = data.values[name][i][j];
  if (value === null) return "";
  const arrow = ({ table, x, y }) => {
    if (x === undefined) return "";
    if (x === i && y === j) return i && j || table !== "pair" ? { pair: "↖", delete: "↑", insert: "←" }[table] : "";
    const length = i - x + j - y;
    return x < i && y < j ? "↖" : (x < i ? "↑" : "←") + (length > 1 ? length : "");
  };
  return [...new Set(termsOf(data, name, i, j).filter(winsAt(value)).map(arrow))].slice(0, 3).join("");
}

function drawTable(parent, data, name) {
  const figure = element(parent, "figure", "", "grid");
  element(figure, "figcaption", data.titles[name]);
  const table = element(element(figure, "div", "", "scroller"), "table");
  table.dataset.name = name;
  const heading = (row, index, letter) => element(element(row, "th", letter), "small", index);
  const head = element(table, "tr");
  element(head, "th");
  ["", ...data.b].forEach((letter, j) => heading(head, j, letter));
  const withArrows = data.a.length * data.b.length <= 2500; // more would be slow, and are seen one at a time
  const cells = data.values[name].map((values, i) => {
    const row = element(table, "tr");
    heading(row, i, i ? data.a[i - 1] : "");
    return values.map((value, j) => {
      const cell = element(row, "td", show(value, 2));
      if (withArrows) cell.dataset.arrows = arrowsOf(data, name, i, j);
      return cell;
    });
  });
  for (const [i, j] of data.marked[name]) cells[i][j].classList.add("path");
  return cells;
}

function setUpTables(root) {
  const data = JSON.parse(root.querySelector("script").textContent);
  const names = Object.keys(data.titles);
  const player = data.effort && element(root, "div", "", "player");
  const help = "Choose a cell to see its terms, and the cells that they read. A bold, shaded cell is on an optimal path.";
  element(root, "p", help, "quiet");
  const board = element(root, "div", "", "board");
  const grids = element(board, "div", "", "grids"), aside = element(board, "aside");
  aside.setAttribute("aria-live", "polite");
  const cells = Object.fromEntries(names.map((name) => [name, drawTable(grids, data, name)]));
  let chosen, outlined = [];

  function choose(name, i, j) {
    chosen = [name, i, j];
    for (const cell of outlined) cell.classList.remove("chosen", "source", "rival");
    outlined = [];
    const outline = (cell, kind) => outlined.push(cell) && cell.classList.add(kind);
    outline(cells[name][i][j], "chosen");
    const value = data.values[name][i][j];
    const terms = value === null ? [] : termsOf(data, name, i, j).filter((term) => Number.isFinite(term.value));
    const verdict = terms.length ? `= ${show(value)}, the ${data.sign > 0 ? "greatest" : "least"} of` : "is unreachable";
    aside.replaceChildren();
    element(aside, "p", `${name}(${i}, ${j}) ${verdict}`, "strong");
    const list = element(aside, "table");
    for (const term of terms) {
      const wins = winsAt(value)(term), row = element(list, "tr", "", wins ? "winner" : "");
      for (const text of [term.text, term.sum && `= ${term.sum}`, `= ${show(term.value)}`]) element(row, "td", text);
      if (term.table) outline(cells[term.table][term.x][term.y], wins ? "source" : "rival");
    }
    const live = terms.length && data.live?.[`${name} ${i} ${j}`];
    if (live) element(aside, "p", `Live candidates: gaps of ${live.join(", ")}.`, "quiet");
  }

  grids.tabIndex = 0;
  grids.onclick = ({ target }) => {
    if (target.tagName !== "TD") return;
    choose(target.closest("table").dataset.name, target.parentElement.rowIndex - 1, target.cellIndex - 1);
  };
  grids.onkeydown = (event) => {
    const move = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    const [name, i, j] = move ? [chosen[0], chosen[1] + move[0], chosen[2] + move[1]] : [];
    if (!cells[name]?.[i]?.[j]) return;
    event.preventDefault();
    choose(name, i, j);
    cells[name][i][j].scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  choose("best", data.a.length, data.b.length);
  if (player) setUpPlayer(player, data, cells, choose);
}

function setUpPlayer(player, data, cells, choose) {
  const order = [...Object.keys(cells).slice(1), "best"];
  const steps = data.values.best
    .flatMap((row, i) => row.flatMap((_, j) => order.map((name) => [name, i, j])))
    .filter(([name, i, j]) => data.values[name][i][j] !== null);
  let at = steps.length - 1, timer = 0;
  element(player, "p", data.effort);
  const nav = element(player, "nav");
  const pause = () => {
    clearInterval(timer);
    timer = 0;
    play.textContent = "Play";
  };
  const go = (step) => {
    const to = clamp(step, 0, steps.length - 1);
    for (let k = Math.min(at, to) + 1; k <= Math.max(at, to); k++) {
      const [name, i, j] = steps[k];
      cells[name][i][j].classList.toggle("unfilled", k > to);
    }
    slider.value = at = to;
    place.textContent = `step ${at + 1} of ${steps.length}`;
    player.parentElement.classList.toggle("filling", at < steps.length - 1);
    choose(...steps[at]);
    if (at === steps.length - 1) pause();
  };
  const jump = (text, to) => button(nav, text, () => (pause(), go(to())));
  jump("Start", () => 0);
  jump("Back", () => at - 1);
  const play = button(nav, "Play", () => {
    if (timer) return pause();
    if (at === steps.length - 1) go(0);
    play.textContent = "Pause";
    timer = setInterval(() => go(at + 1), 700);
  });
  jump("Next", () => at + 1);
  jump("End", () => Infinity);
  const slider = Object.assign(element(nav, "input"), { type: "range", min: 0, max: steps.length - 1, ariaLabel: "Step" });
  slider.oninput = () => (pause(), go(+slider.value));
  const place = element(nav, "span", "", "quiet");
  go(0);
}
