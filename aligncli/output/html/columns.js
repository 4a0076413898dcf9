// One alignment, from the data of output/html/data.py: running totals by column, and any stretch of it as text.

class Columns {
  constructor(number) {
    Object.assign(this, PAGE.alignments[number]);
    this.scheme = PAGE.schemes[this.scheme];
    this.names = this.names.map((name) => PAGE.shared[name]);
    [this.top, this.bottom] = [this.a, this.b].map((part) => part && PAGE.shared[part[0]].slice(part[1]));
    const runs = [...this.cigar.matchAll(/(\d+)(\D)/g)].map(([, size, kind]) => [+size, kind]);
    this.size = runs.reduce((total, [size]) => total + size, 0);
    this.kinds = runs.map(([size, kind]) => kind.repeat(size)).join("");

    // Before each column: the letters of A and B, the equal pairs, the columns that count for identity, and the score.
    // A gap's first column has all of its price.
    [this.i, this.j, this.same, this.counted] = Array.from({ length: 4 }, () => new Int32Array(this.size + 1));
    this.total = new Float64Array(this.size + 1);
    this.gapList = [];
    let k = 0;
    for (const [size, kind] of runs) {
      const gap = "DIN".includes(kind), score = gap ? this.gaps[this.gapList.length] : 0;
      if (gap) this.gapList.push({ column: k, size, kind, score });
      const [inA, inB, equal, counts] = [kind !== "I", !"DN".includes(kind), kind === "=", !"NM".includes(kind)];
      for (const end = k + size; k < end; k++) {
        this.i[k + 1] = this.i[k] + inA;
        this.j[k + 1] = this.j[k] + inB;
        this.same[k + 1] = this.same[k] + equal;
        this.counted[k + 1] = this.counted[k] + counts;
        this.total[k + 1] = this.total[k] + (gap ? score * (k + size === end) : this.pairScore(k));
      }
    }
  }

  pairScore(k) {
    const { codes, pairs } = this.scheme;
    return this.a ? pairs[codes[this.top[this.i[k]]]][codes[this.bottom[this.j[k]]]] : pairs[0][+(this.kinds[k] !== "=")];
  }

  // Of the letter after so many of the alignment's, in the sequence as given.
  inA(letters) {
    const place = this.before[0] + letters;
    return (this.scheme.circular ? (place + this.lengths[0]) % this.lengths[0] : place) + 1;
  }

  inB(letters) {
    const place = this.before[1] + letters;
    return this.minus ? this.lengths[1] - place : place + 1;
  }

  identity(start, end) {
    const counted = this.counted[end] - this.counted[start];
    return counted ? (this.same[end] - this.same[start]) / counted : null;
  }

  gapsIn(start, end) {
    return this.gapList.filter(({ column, size }) => column < end && column + size > start);
  }

  markOf(k) {
    const kind = this.kinds[k], similar = kind === "X" && !this.scheme.distance && this.pairScore(k) > 0;
    return similar ? [":", "similar"] : { "=": ["|", "identical"], X: [".", "different"], M: ["?", "quiet"] }[kind] ?? [" ", "gap"];
  }

  // As output/blocks.py lays out a long alignment.
  block(parent, start, end, costs) {
    const pre = element(parent, "pre"), digits = String(Math.max(...this.lengths)).length;
    pre.dataset.column = start;
    const line = (name, first, letter, last) => {
      element(pre, "span", `${name.padEnd(1)} ${String(first).padStart(digits)}  `, "quiet");
      for (let k = start, span; k < end; k++) {
        const role = this.markOf(k)[1];
        if (span?.className !== role) span = element(pre, "span", "", role);
        span.textContent += letter(k);
      }
      element(pre, "span", `  ${last}\n`, name ? "quiet" : "strong");
    };
    const row = (name, used, letters, place) => {
      const letter = (k) => (used[k + 1] > used[k] ? letters[used[k]] : this.kinds[k] === "N" ? "." : "-");
      line(name, place(Math.min(used[start], used[end] - 1)), letter, place(used[end] - 1));
    };
    const subtotal = (Math.round(100 * this.total[end]) - Math.round(100 * this.total[start])) / 100;
    row("A", this.i, this.top, (letters) => this.inA(letters));
    line("", "", (k) => this.markOf(k)[0], costs ? (subtotal < 0 ? "" : "+") + show(subtotal, 2) : "");
    row("B", this.j, this.bottom, (letters) => this.inB(letters));
    const lanes = [];
    for (const { column, size, score } of costs ? this.gapsIn(start, end).filter((gap) => gap.column >= start) : []) {
      const at = digits + 4 + column - start, free = lanes.findIndex((lane) => lane.length < at);
      const lane = free < 0 ? lanes.push("") - 1 : free;
      lanes[lane] = `${lanes[lane].padEnd(at)}└${size} for ${show(score, 2)}`;
    }
    element(pre, "span", lanes.join("\n"), "gap");
    return pre;
  }
}
