// The table of many results, which sorts and filters, and leads to each alignment.

const ROWS_AT_ONCE = 200;

function setUpListing(root) {
  const [filter, count, head, body, more] = ["input", "span", "thead", "tbody", "p > button"].map((x) => root.querySelector(x));
  const isNumber = PAGE.heads.map(([, kind]) => kind === "number");
  const rows = PAGE.rows.map((row, k) => {
    const cells = row.map((cell, column) => (isNumber[column] ? cell : PAGE.shared[cell]));
    return { number: k + 1, cells, words: cells.filter((_, column) => !isNumber[column]).join(" ").toLowerCase() };
  });
  let shown = ROWS_AT_ONCE;

  function draw() {
    const words = filter.value.toLowerCase().split(/\s+/);
    const kept = rows.filter((row) => words.every((word) => row.words.includes(word)));
    count.textContent = `${kept.length < rows.length ? `${grouped(kept.length)} of ` : ""}${grouped(rows.length)} results`;
    more.hidden = kept.length <= shown;
    body.replaceChildren();
    for (const { number, cells } of kept.slice(0, shown)) {
      const row = element(body, "tr");
      element(element(row, "td", "", "number"), "a", number).href = `#r${number}`;
      cells.forEach((text, column) => (element(row, "td", text, PAGE.heads[column][1]).title = text));
      row.onclick = () => open(number);
    }
  }

  const line = element(head, "tr"), collator = new Intl.Collator("en", { numeric: true });
  [["#", "number"], ...PAGE.heads].forEach(([text, kind], place) => {
    const cell = element(line, "th", "", kind);
    const key = (row) => (place ? row.cells[place - 1] : String(row.number));
    const value = (row) => parseFloat(key(row).replace(/^<.*/, "0"));
    const compare = (x, y) => (kind === "number" && value(x) - value(y)) || collator.compare(key(x), key(y));
    button(cell, text, () => {
      const falling = cell.ariaSort ? cell.ariaSort === "ascending" : ["score", "identity", "coverage", "z"].includes(text);
      for (const each of line.children) each.ariaSort = null;
      cell.ariaSort = falling ? "descending" : "ascending";
      rows.sort((x, y) => (falling ? -1 : 1) * compare(x, y) || x.number - y.number);
      draw();
    });
  });
  filter.oninput = draw;
  more.onclick = () => ((shown *= 4), draw());
  draw();
}

// Goes to a result's section, which is first drawn if the page came without it.
function open(number) {
  if (!document.getElementById(`r${number}`) && PAGE.facts[number]) {
    const detail = document.getElementById("detail");
    detail.replaceChildren();
    const section = Object.assign(element(detail, "section"), { id: `r${number}` });
    element(section, "h1", PAGE.alignments[number].names.map((name) => PAGE.shared[name]).join(" and "));
    const list = element(section, "dl");
    for (const [label, text] of PAGE.facts[number].map((fact) => PAGE.shared[fact])) {
      element(list, "dt", label);
      element(list, "dd", text);
    }
    if (PAGE.alignments[number].cigar) setUpLong(element(section, "div", "", "long"), number, true, true);
  }
  document.getElementById(`r${number}`)?.scrollIntoView();
}
