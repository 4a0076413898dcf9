// Links the dot plot of two genomes with their table of blocks, and sorts that table.

function setUpBlocks(scroller) {
  const plot = document.querySelector("svg.genomes"), frame = plot.querySelector(".frame").getBBox();
  const cross = plot.appendChild(document.createElementNS(plot.namespaceURI, "path"));
  cross.classList.add("cross");

  addEventListener("click", ({ target }) => {
    const number = target.closest("[data-block]")?.dataset.block;
    if (!number) return;
    const own = `[data-block="${number}"]`, block = plot.querySelector(own), row = scroller.querySelector(own);
    for (const each of document.querySelectorAll(".chosen")) each.classList.remove("chosen");
    for (const each of document.querySelectorAll(own)) each.classList.add("chosen");
    document.getElementById("chosen").textContent = block.querySelector("title").textContent;
    const box = block.getBBox(), x = box.x + box.width / 2, y = box.y + box.height / 2;
    cross.setAttribute("d", `M${frame.x} ${y}h${frame.width}M${x} ${frame.y}v${frame.height}`);
    if (!scroller.contains(target)) scroller.scrollTop = row.offsetTop - scroller.clientHeight / 2;
  });

  const heads = scroller.querySelectorAll("th"), body = scroller.querySelector("tbody");
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const byNumber = (x, y) => x.replace(/[,%]/g, "") - y.replace(/[,%]/g, "");
  heads.forEach((head, column) => {
    head.onclick = () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1, compare = head.matches(".words") ? byName : byNumber;
      for (const each of heads) each.removeAttribute("aria-sort");
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      const keyed = [...body.rows].map((row) => [row.cells[column].textContent, row]);
      body.replaceChildren();
      for (const [, row] of keyed.sort(([x], [y]) => sign * compare(x, y))) body.append(row);
    };
  });
}

document.querySelectorAll("#blocks").forEach(setUpBlocks);
