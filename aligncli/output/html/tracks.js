// A long alignment: three tracks on one axis that zooms, a list of gaps, and the letters at the chosen place.

const GAP_NAMES = { D: "missing in B", I: "added in B", N: "intron" };
const LINES_SHOWN = 24, GAPS_LISTED = 200, NARROWEST_VIEW = 20;

function setUpLong(root, number, withLetters, costs) {
  const columns = new Columns(number), word = columns.scheme.distance ? "cost" : "score";
  let from = 0, to = columns.size, chosen = 0, shown = [0, 0];

  const nav = element(root, "nav", "", "zoom");
  const view = (start, size) => {
    size = clamp(Math.round(size), Math.min(NARROWEST_VIEW, columns.size), columns.size);
    from = clamp(Math.round(start), 0, columns.size - size);
    to = from + size;
    draw();
  };
  const zoom = (factor) => {
    const size = (to - from) * factor, middle = chosen > from && chosen < to ? chosen : (from + to) / 2;
    view(middle - size / 2, size);
  };
  button(nav, "Zoom in", () => zoom(1 / 4));
  button(nav, "Zoom out", () => zoom(4));
  button(nav, "Left", () => view(from - (to - from) / 2, to - from));
  button(nav, "Right", () => view(from + (to - from) / 2, to - from));
  button(nav, "All", () => view(0, columns.size));
  const range = element(nav, "span", "", "range");
  const canvas = Object.assign(element(root, "canvas", "", "tracks"), { role: "img" });
  canvas.ariaLabel = `Identity, gaps and running ${word} along A`;
  const readout = element(root, "p", "Click to see the letters there. Drag to zoom.", "quiet readout");
  const legend = element(root, "p", "", "legend");
  const keys = [["▮ identity", "identical"], ["▲ added in B", "different"], ["▼ missing in B", "gap"]];
  if (columns.cigar.includes("N")) keys.push(["▬ intron", "quiet"]);
  for (const [text, role] of [...keys, [`╱ running ${word}`, "similar"], ["▯ the letters below", "quiet"]]) {
    element(legend, "span", text, role);
  }
  const board = element(root, "div", "", "board");
  const left = element(board, "div", "", "letters"), right = element(board, "div", "", "gap-list");
  const paging = element(left, "nav"), blocks = withLetters ? element(left, "div", "", "blocks") : null;
  if (withLetters) {
    button(paging, "Earlier", () => goTo(2 * shown[0] - shown[1]));
    button(paging, "Later", () => goTo(shown[1]));
  }
  listDifferences(root, number, (column) => goTo(column, true), board);
  listGaps(right, columns, word, (column) => goTo(column, true));

  const MARGIN = 62, HEIGHT = 290;
  const room = () => Math.max(canvas.clientWidth - MARGIN - 8, 1);
  const columnAt = (event) => clamp(Math.floor(from + ((event.offsetX - MARGIN) / room()) * (to - from)), from, to - 1);

  function draw(dragged) {
    const pen = canvas.getContext("2d"), scale = devicePixelRatio, width = room(), style = getComputedStyle(root);
    Object.assign(canvas, { width: canvas.clientWidth * scale, height: HEIGHT * scale });
    pen.scale(scale, scale);
    pen.font = "12px system-ui, sans-serif";
    const use = (name) => (pen.fillStyle = pen.strokeStyle = style.getPropertyValue(`--${name}`));
    const x = (column) => MARGIN + ((clamp(column, from, to) - from) / (to - from)) * width;
    const label = (text, across, down, align = "right") => (use("quiet"), (pen.textAlign = align), pen.fillText(text, across, down));
    const count = Math.max(Math.min(Math.floor(width / 3), Math.floor((to - from) / (to - from > 300 ? 10 : 1))), 1);
    const edges = Array.from({ length: count + 1 }, (_, k) => from + Math.round((k * (to - from)) / count));

    const shares = edges.slice(1).map((end, k) => columns.identity(edges[k], end));
    const least = Math.min(...shares.filter((share) => share !== null), 0.99);
    const lowest = Math.max(Math.floor(100 * (least - (1 - least) / 4)), 0) / 100;
    use("identical");
    shares.forEach((share, k) => {
      const height = share === null ? 0 : (70 * (share - lowest)) / (1 - lowest);
      pen.fillRect(x(edges[k]), 88 - height, x(edges[k + 1]) - x(edges[k]) + 0.4, height);
    });
    label("100%", MARGIN - 5, 26), label(`${Math.round(100 * lowest)}%`, MARGIN - 5, 88);

    const gaps = columns.gapsIn(from, to), longest = gaps.reduce((most, gap) => Math.max(most, gap.size), 1);
    for (const { column, size, kind } of gaps) {
      const height = kind === "N" ? 6 : 4 + (22 * Math.log(size)) / Math.log(longest + 1);
      use({ D: "gap", I: "different", N: "quiet" }[kind]);
      pen.fillRect(x(column), { D: 138, I: 138 - height, N: 135 }[kind], Math.max(x(column + size) - x(column), 1), height);
    }
    label("added", MARGIN - 5, 128), label("missing", MARGIN - 5, 156);

    const totals = edges.map((edge) => columns.total[edge]), [low, high] = [Math.min(...totals), Math.max(...totals)];
    use("similar");
    pen.lineWidth = 2;
    pen.beginPath();
    totals.forEach((total, k) => pen.lineTo(x(edges[k]), 262 - (72 * (total - low)) / (high - low || 1)));
    pen.stroke();
    label(show(high, 0), MARGIN - 5, 198), label(show(low, 0), MARGIN - 5, 262);

    for (const [text, down] of [["Identity", 13], ["Gaps", 106], [`Running ${word}`, 184]]) label(text, MARGIN + 4, down, "left");
    use("rule");
    for (const down of [88, 138, 263]) pen.fillRect(MARGIN, down, width, 1);
    for (let k = 0, ticks = Math.max(Math.floor(width / 130), 1); k <= ticks; k++) {
      const column = from + Math.round((k * (to - 1 - from)) / ticks);
      label(grouped(columns.inA(columns.i[column])), x(column), 280, k ? (k < ticks ? "center" : "right") : "left");
    }
    label("in A", MARGIN - 12, 280);
    const [start, end] = dragged ?? shown;
    use("ink");
    pen.lineWidth = 1;
    if (start < to && end > from) pen.strokeRect(x(start), 0.5, Math.max(x(end) - x(start), 1), 264);
    range.textContent = `A ${grouped(columns.inA(columns.i[from]))} to ${grouped(columns.inA(columns.i[to] - 1))}`;
  }

  function goTo(column, follow = false) {
    chosen = clamp(column, 0, columns.size - 1);
    if (blocks) {
      const each = clamp(Math.floor((left.clientWidth / 7.9 - 26) / 10) * 10, 20, 120);
      const start = chosen - (chosen % each);
      shown = [start, Math.min(start + each * LINES_SHOWN, columns.size)];
      blocks.replaceChildren();
      for (let k = start; k < shown[1]; k += each) columns.block(blocks, k, Math.min(k + each, columns.size), costs);
      blocks.scrollTop = 0;
    } else {
      shown = [chosen, chosen + 1];
      showBlock(root.closest("section"), columns.before[0] + columns.i[chosen]);
    }
    follow && (chosen < from || chosen >= to) ? view(chosen - (to - from) / 2, to - from) : draw();
  }

  let pressed = null;
  const span = (event) => [Math.min(pressed.column, columnAt(event)), Math.max(pressed.column, columnAt(event)) + 1];
  canvas.onpointerdown = (event) => (pressed = { column: columnAt(event), x: event.offsetX });
  canvas.onpointerleave = () => pressed && ((pressed = null), draw());
  canvas.onpointermove = (event) => {
    const k = columnAt(event), places = `A ${grouped(columns.inA(columns.i[k]))}, B ${grouped(columns.inB(columns.j[k]))}`;
    readout.textContent = `${places}: ${word} so far ${show(columns.total[k + 1], 2)}`;
    if (pressed) draw(span(event));
  };
  canvas.onpointerup = (event) => {
    if (!pressed) return;
    const [start, end] = span(event), dragged = Math.abs(event.offsetX - pressed.x) > 5;
    pressed = null;
    if (dragged) view(start, end - start);
    goTo(start);
  };
  new ResizeObserver(() => (blocks ? goTo(chosen) : draw())).observe(canvas);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => draw());
  blocks ? goTo(0) : draw();
}

function listGaps(parent, columns, word, goTo) {
  const gaps = columns.gapList.toSorted((x, y) => y.size - x.size).slice(0, GAPS_LISTED);
  const count = columns.gapList.length, some = count > gaps.length ? `the ${gaps.length} longest` : "the longest first";
  element(parent, "p", count > 1 ? `${grouped(count)} gaps, ${some}` : count ? "1 gap" : "No gaps", "strong");
  if (!count) return;
  const table = element(element(parent, "div", "", "scroller"), "table"), head = element(table, "tr");
  for (const text of ["in A", "length", "kind", word]) element(head, "th", text);
  for (const { column, size, kind, score } of gaps) {
    const row = element(table, "tr");
    button(element(row, "td"), grouped(columns.inA(columns.i[column] - (kind === "I"))), () => goTo(column));
    for (const text of [grouped(size), GAP_NAMES[kind], show(score, 2)]) element(row, "td", text);
  }
}

// Where A has genes: each difference with what it does to them, above the element `next`.
function listDifferences(parent, number, goTo, next) {
  const [listed, count] = PAGE.differences[number] ?? [[], 0];
  if (!count) return;
  const root = parent.insertBefore(element(parent, "div", "", "differences"), next);
  const some = count > listed.length ? `, the first ${listed.length}` : "";
  element(root, "p", count > 1 ? `${grouped(count)} differences${some}` : "1 difference", "strong");
  const table = element(element(root, "div", "", "scroller"), "table"), head = element(table, "tr");
  for (const text of ["in A", "in B", "change", "in genes"]) element(head, "th", text);
  for (const [column, inA, inB, change, role, inGenes] of listed) {
    const row = element(table, "tr");
    button(element(row, "td"), inA, () => goTo(column, inA));
    for (const [text, style] of [[inB], [change, role], [inGenes]]) element(row, "td", text, style);
  }
}

// Among the blocks that came with the page, the one that has this position of A. Translated DNA may count down.
function showBlock(section, position) {
  const blocks = [...section.querySelectorAll(".blocks pre")].sort((x, y) => x.dataset.after - y.dataset.after);
  const block = blocks.findLast((each) => each.dataset.after <= position) ?? blocks[0];
  for (const each of blocks) each.classList.toggle("chosen", each === block);
  block.scrollIntoView({ block: "nearest" });
}
