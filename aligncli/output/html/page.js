document.querySelectorAll(".tables").forEach(setUpTables);
for (const root of document.querySelectorAll(".long")) {
  setUpLong(root, root.dataset.result, root.dataset.letters === "1", root.dataset.costs === "1");
}
for (const area of document.querySelectorAll("svg.along .frame")) {
  area.onclick = (event) => {
    const box = area.getBoundingClientRect();
    const share = (event.clientX - box.left) / box.width;
    showBlock(area.closest("section"), (1 - share) * (area.dataset.from ?? 0) + share * area.dataset.letters);
  };
}

const listing = document.getElementById("listing");
if (listing) {
  setUpListing(listing);
  document.getElementById("hits").append(...document.querySelectorAll("#dot-plots figure"));
  const follow = (link) => /^#r\d+$/.test(link) && open(+link.slice(2));
  addEventListener("click", ({ target }) => follow(target.closest("svg a")?.getAttribute("href")));
  addEventListener("hashchange", () => follow(location.hash));
  follow(location.hash);
}
