// @ts-check
// Every name from the data reaches the page as textContent or canvas text, never as markup.

/**
 * @typedef {string | number | boolean | null} Cell
 * @typedef {{header: string[], rows: Cell[][]}} TableData
 * @typedef {{slots: number, blocks: number[][], reserved: number[][], colours: string[]}} SpectrumData
 * @typedef {object} Data
 * @property {Record<string, TableData>} tables By element id. Row i of "lightpaths" is lightpath i.
 * @property {number[][]} [routes] Each lightpath's fibres: 2l runs from a to b on link l, and 2l+1 back.
 * @property {string[]} [nodes]
 * @property {{id: string, a: number, b: number}[]} [links]
 * @property {SpectrumData} [spectrum]
 */

/** @template {Element} T @param {new () => T} type @param {string} selector @param {ParentNode} [within] @returns {T} */
function find(type, selector, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @type {Data} */
const data = JSON.parse(find(HTMLScriptElement, "#data").text);
const { routes = [], nodes = [], links = [] } = data;

// The chosen lightpath, and the link to whose lightpaths the table is kept; -1 is none.
const chosen = { lightpath: -1, link: -1 };
/** @type {((from: string) => void)[]} */
const watchers = [];

/** @param {Partial<typeof chosen>} change @param {string} from The view in which the choice was made. */
function choose(change, from) {
  Object.assign(chosen, change);
  for (const watcher of watchers) watcher(from);
}

const chosenLinks = () => routes[chosen.lightpath]?.map((fibre) => fibre >> 1) ?? (chosen.link < 0 ? [] : [chosen.link]);
const linkName = (/** @type {number} */ l) => `${nodes[links[l].a]} – ${nodes[links[l].b]}`;

/** @type {Record<string, number | undefined>} */
const decimals = { "length (km)": 1, "latency (ms)": 2, "centre (THz)": 5 };

/** @param {Cell} cell @param {string} heading */
function show(cell, heading) {
  if (typeof cell === "number" && decimals[heading]) return cell.toFixed(decimals[heading]);
  if (typeof cell === "number") return String(Math.abs(cell) >= 1000 ? +cell.toFixed(1) : +cell.toPrecision(5));
  return typeof cell === "boolean" ? (cell ? "yes" : "no") : (cell ?? "");
}

/** @param {number} lightpath */
function describe(lightpath) {
  const { header, rows } = data.tables.lightpaths;
  return header.flatMap((name, i) => {
    const cell = rows[lightpath][i];
    if (cell === null || cell === "" || cell === false) return [];
    return cell === true ? name : typeof cell === "number" ? `${name} ${show(cell, name)}` : cell;
  }).join(" · ");
}

/** Shows a page of rows at a time, so that its size does not matter. @param {Element} root @param {TableData} table */
function mountTable(root, { header, rows }) {
  const pageRows = 100;
  const choosable = root.id === "lightpaths";
  const search = find(HTMLInputElement, "input", root), body = find(HTMLTableSectionElement, "tbody", root);
  const previous = find(HTMLButtonElement, ".previous", root), next = find(HTMLButtonElement, ".next", root);
  const scroll = find(HTMLElement, ".scroll", root);
  const numeric = header.map((_, i) => rows.some((row) => typeof row[i] === "number"));
  const order = rows.map((_, i) => i), collator = new Intl.Collator(undefined, { numeric: true });
  /** @type {string[] | undefined} */
  let texts;
  let matches = order, start = 0, link = -1;

  function filter() {
    const terms = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (terms.length) texts ??= rows.map((row) => row.map((cell, i) => show(cell, header[i])).join(" ").toLowerCase());
    matches = order.filter((i) => terms.every((term) => texts?.[i].includes(term)) && (link < 0 || routes[i].some((fibre) => fibre >> 1 === link)));
    turnTo(0);
  }

  /** @param {number} first */
  function turnTo(first) {
    start = first;
    body.replaceChildren();
    for (const i of matches.slice(start, start + pageRows)) {
      const row = body.insertRow();
      rows[i].forEach((cell, column) => Object.assign(row.insertCell(), { textContent: show(cell, header[column]), className: numeric[column] ? "number" : "" }));
      if (!choosable) continue;
      row.classList.toggle("lit", i === chosen.lightpath);
      activate(row, () => choose({ lightpath: i === chosen.lightpath ? -1 : i }, "table"));
    }
    const end = start + body.rows.length;
    find(HTMLElement, ".range", root).textContent = matches.length ? `${start + 1}–${end} of ${matches.length}` : "none";
    previous.disabled = start === 0;
    next.disabled = end >= matches.length;
    scroll.scrollTop = 0;
  }

  const headings = find(HTMLTableSectionElement, "thead", root).insertRow();
  header.forEach((name, column) => {
    const heading = Object.assign(headings.appendChild(document.createElement("th")), { textContent: name, className: numeric[column] ? "number" : "" });
    activate(heading, () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings.cells) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      order.sort((a, b) => sign * (numeric[column] ? Number(rows[a][column]) - Number(rows[b][column]) : collator.compare(show(rows[a][column], name), show(rows[b][column], name))));
      filter();
    });
  });
  search.oninput = filter;
  previous.onclick = () => turnTo(start - pageRows);
  next.onclick = () => turnTo(start + pageRows);
  turnTo(0);

  if (choosable) watchers.push((from) => {
    const hidden = chosen.lightpath >= 0 && !matches.includes(chosen.lightpath);
    if (hidden) search.value = "";
    if (hidden || link !== chosen.link) {
      link = chosen.link;
      filter();
    }
    const at = matches.indexOf(chosen.lightpath);
    if (at >= 0 && from !== "table") {
      turnTo(at - (at % pageRows));
      scroll.scrollTop = body.rows[at - start].offsetTop - 2 * headings.offsetHeight;
    }
    [...body.rows].forEach((row, i) => row.classList.toggle("lit", start + i === at));
  });
}

/** Lets the mouse and the keyboard work an element. @param {HTMLElement} element @param {() => void} action */
function activate(element, action) {
  element.tabIndex = 0;
  element.onclick = action;
  element.onkeydown = (event) => {
    if (event.key === "Enter") action();
  };
}

/** The edges of the physical map are links; those of the virtual one are lightpaths. @param {Element} map */
function mountMap(map) {
  const virtual = map.id === "virtual";
  const edges = [...find(SVGGElement, ".edges", map).children], marks = [...find(SVGGElement, ".nodes", map).children];
  map.addEventListener("click", (event) => {
    const edge = edges.findIndex((each) => each.contains(/** @type {Node} */ (event.target)));
    choose(virtual ? { lightpath: edge, link: -1 } : { lightpath: -1, link: edge }, "map");
  });
  watchers.push(() => {
    for (const lit of map.querySelectorAll(".lit")) lit.classList.remove("lit");
    const route = chosenLinks();
    map.classList.toggle("choosing", virtual ? chosen.lightpath >= 0 : route.length > 0);
    if (virtual) return edges[chosen.lightpath]?.classList.add("lit");
    for (const l of route) for (const part of [edges[l], marks[links[l].a], marks[links[l].b]]) part.classList.add("lit");
  });
}

/** @param {Element} bar */
function mountChoice(bar) {
  const text = find(HTMLElement, "span", bar), clear = find(HTMLButtonElement, "button", bar);
  clear.onclick = () => choose({ lightpath: -1, link: -1 }, "bar");
  addEventListener("keydown", (event) => event.key === "Escape" && clear.click());
  watchers.push(() => {
    clear.hidden = chosen.lightpath < 0 && chosen.link < 0;
    bar.classList.toggle("made", !clear.hidden);
    if (chosen.lightpath >= 0) text.textContent = describe(chosen.lightpath);
    else if (chosen.link >= 0) text.textContent = `The table lists the lightpaths on link ${links[chosen.link].id}, ${linkName(chosen.link)}.`;
    else text.textContent = "Choose a lightpath to light its route, or a link on the map to list its lightpaths.";
  });
}

/** Paints only the rows and slots in view, on a canvas that stays put while its box scrolls. @param {SpectrumData} spectrum */
function mountSpectrum({ slots, blocks, reserved, colours }) {
  const box = find(HTMLElement, "#spectrum"), extent = find(HTMLElement, "div", box), canvas = find(HTMLCanvasElement, "canvas", box);
  const zoom = find(HTMLInputElement, "#zoom"), routeOnly = find(HTMLInputElement, "#route-only");
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const axisHeight = 18, everyLink = links.map((_, l) => l);
  /** @type {number[][]} */
  const onFibre = Array.from({ length: 2 * links.length }, () => []);
  routes.forEach((route, i) => {
    for (const fibre of route) {
      onFibre[fibre].push(i);
      if (blocks[i][3]) onFibre[fibre ^ 1].push(i);
    }
  });
  /** @type {number[][][]} */
  const reservedOn = links.map(() => []);
  for (const [l, ...range] of reserved) reservedOn[l].push(range);
  pen.font = "10px system-ui, sans-serif";
  const gutter = 12 + Math.min(150, everyLink.slice(0, 500).reduce((widest, l) => Math.max(widest, pen.measureText(linkName(l)).width), 20));
  let rows = everyLink, rowHeight = 0, slotWidth = 0;

  /** @param {number} [middle] The slot to put in the middle; unset, the one that is there. */
  function arrange(middle = (box.scrollLeft + (box.clientWidth - gutter) / 2) / slotWidth) {
    rows = routeOnly.checked && chosenLinks().length ? chosenLinks() : everyLink;
    rowHeight = Math.max(12, Math.min(40, 2 * Math.floor((box.clientHeight - axisHeight) / rows.length / 2)));
    extent.style.height = `${axisHeight + rows.length * rowHeight}px`;
    const fit = Math.max(1, box.clientWidth - gutter - 8) / slots;
    slotWidth = fit * Math.max(2, 24 / fit) ** (zoom.valueAsNumber / 100);
    extent.style.width = `${Math.floor(gutter + slots * slotWidth + 8)}px`;
    if (zoom.valueAsNumber > 0) box.scrollLeft = middle * slotWidth - (box.clientWidth - gutter) / 2;
    paint();
  }

  function paint() {
    const width = box.clientWidth, height = Math.min(box.clientHeight, axisHeight + rows.length * rowHeight), lit = chosenLinks();
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const left = gutter - box.scrollLeft, top = axisHeight - box.scrollTop, lane = (rowHeight - 2) / 2;
    /** @param {string} colour @param {number[]} range @param {number} y @param {number} tall */
    const fill = (colour, [first, count], y, tall) => {
      const x = left + first * slotWidth, wide = count * slotWidth;
      pen.fillStyle = colour;
      if (count > 0 && x < width && x + wide > gutter) pen.fillRect(x, y, wide > 3 ? wide - 0.6 : wide, tall);
    };
    for (let row = Math.floor(box.scrollTop / rowHeight); row < rows.length && top + row * rowHeight < height; row++) {
      const l = rows[row], y = top + row * rowHeight, isLit = lit.includes(l);
      fill(isLit ? "#ffeedd" : "#f4f6f9", [0, slots], y, 2 * lane);
      for (const range of reservedOn[l]) fill(colours[0], range, y, 2 * lane);
      for (const side of [0, 1]) {
        pen.globalAlpha = chosen.lightpath < 0 ? 1 : 0.5;
        for (const i of onFibre[2 * l + side]) fill(colours[blocks[i][2]], blocks[i], y + side * lane, lane - 0.5);
        pen.globalAlpha = 1;
        if (!onFibre[2 * l + side].includes(chosen.lightpath)) continue;
        const [first, count] = blocks[chosen.lightpath];
        fill("#1b2433", [first, count], y + side * lane, lane - 0.5);
        pen.strokeRect(left + first * slotWidth, y + side * lane, count * slotWidth, lane - 0.5);
      }
      pen.clearRect(0, y, gutter, rowHeight);
      Object.assign(pen, { font: `${isLit ? "bold " : ""}10px system-ui, sans-serif`, fillStyle: isLit ? "#b85400" : "#5d6879", textAlign: "right" });
      const name = linkName(l);
      pen.fillText(name.length > 36 ? `${name.slice(0, 35)}…` : name, gutter - 6, y + lane + 3.5, gutter - 6);
    }
    pen.clearRect(0, 0, width, axisHeight);
    Object.assign(pen, { font: "10px system-ui, sans-serif", fillStyle: "#5d6879", textAlign: "left" });
    const power = 10 ** Math.floor(Math.log10(50 / slotWidth));
    const step = Math.max(1, power * ([1, 2, 5].find((factor) => factor * power * slotWidth >= 50) ?? 10));
    for (let slot = Math.ceil(box.scrollLeft / slotWidth / step) * step; slot < slots && left + slot * slotWidth < width; slot += step) {
      pen.fillRect(left + slot * slotWidth, 5, 1, axisHeight - 7);
      pen.fillText(String(slot), left + slot * slotWidth + 4, 13);
    }
  }

  /** @param {MouseEvent} event @returns {typeof chosen} The lightpath under the pointer, or the link whose name is. */
  function under({ offsetX, offsetY }) {
    const y = (offsetY + box.scrollTop - axisHeight) / rowHeight, slot = (offsetX + box.scrollLeft - gutter) / slotWidth;
    const link = offsetY < axisHeight ? -1 : (rows[Math.floor(y)] ?? -1);
    if (link < 0 || offsetX < gutter) return { lightpath: -1, link };
    const fibre = onFibre[2 * link + (y % 1 < 0.5 - 1 / rowHeight ? 0 : 1)], slack = 1 / slotWidth;
    const near = (/** @type {number} */ by) => fibre.find((i) => slot >= blocks[i][0] - by && slot < blocks[i][0] + blocks[i][1] + by);
    return { lightpath: near(0) ?? near(slack) ?? -1, link: -1 };
  }

  canvas.onclick = (event) => choose(under(event), "spectrum");
  canvas.onmousemove = (event) => {
    const { lightpath, link } = under(event);
    canvas.title = lightpath >= 0 ? describe(lightpath) : link >= 0 ? `${links[link].id}: ${linkName(link)}` : "";
  };
  box.onscroll = paint;
  zoom.oninput = routeOnly.onchange = () => arrange(blocks[chosen.lightpath]?.[0]);
  new ResizeObserver(() => arrange()).observe(box);
  watchers.push((from) => {
    arrange(from === "spectrum" ? undefined : blocks[chosen.lightpath]?.[0]);
    if (from === "spectrum" || !chosenLinks().length) return;
    box.scrollTop = (Math.min(...chosenLinks().map((l) => rows.indexOf(l))) - 2) * rowHeight;
    paint();
  });
}

for (const root of document.querySelectorAll(".table")) mountTable(root, data.tables[root.id]);
document.querySelectorAll(".map").forEach(mountMap);
document.querySelectorAll("#choice").forEach(mountChoice);
if (data.spectrum) mountSpectrum(data.spectrum);
// plan.html#7 opens with the seventh lightpath chosen.
const linked = Number(location.hash.slice(1)) - 1;
choose(routes[linked] ? { lightpath: linked } : {}, "address");
