// Sorts and filters every table. All rows are kept as text, and only those on show are in the
// document, so a table of 100,000 rows stays quick.
"use strict";

const PAGE = matchMedia("(max-width: 700px)").matches ? 10 : 100;
const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, TiB: 2 ** 40, PiB: 2 ** 50, EiB: 2 ** 60, "µs": 1e3, ms: 1e6, s: 1e9 };
const byName = new Intl.Collator("en", { numeric: true }).compare;

// A report sets `classOf`, which may mark a setup's rows or hide them, and calls the `redraws`.
const view = { classOf: () => "", redraws: [] };

// The number that a cell starts with, in its smallest unit. NaN if it is unknown.
function amount(text) {
  const [number, unit] = text.replaceAll(",", "").split(" ");
  return parseFloat(number) * (UNITS[unit] ?? 1);
}

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function readRows(box) {
  const shown = [...box.querySelector("tbody").rows].map(row => [...row.cells].map(cell => cell.textContent));
  const rest = box.querySelector("script")?.textContent ?? "";
  const lines = rest.replaceAll("&lt;", "<").replaceAll("&amp;", "&").split("\n").slice(0, -1);
  return shown.concat(lines.map(line => line.split("\t")));
}

// Unknown values go last in both directions.
function sorted(rows, column, isNumber, sign) {
  if (!isNumber) return rows.slice().sort((a, b) => sign * byName(a[column], b[column]));
  const keyed = rows.map(row => [amount(row[column]), row]);
  keyed.sort(([a], [b]) => isNaN(a) - isNaN(b) || sign * (a - b) || 0);
  return keyed.map(([, row]) => row);
}

function enliven(box) {
  const headings = [...box.querySelectorAll("th")];
  const all = readRows(box);
  const search = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter rows" });
  const count = element("output");
  const more = element("button", { className: "more" }, "Show more");
  const menus = [];
  const setup = headings.findIndex(heading => heading.textContent === "Setup");
  const pane = box.closest("[data-corpus]");
  const classOf = row => (pane && setup >= 0 ? view.classOf(row[setup], box) : "");
  let ordered = all;
  let limit = PAGE;

  function draw() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const hasWords = text => words.every(word => text.includes(word));
    const rows = ordered.filter(row => classOf(row) !== "off" &&
      menus.every(({ select, column, values }) => !select.selectedIndex || row[column] === values[select.selectedIndex - 1]) &&
      (!words.length || hasWords(row.join("\t").toLowerCase())));
    // A long setup breaks best between its parameters.
    const parts = text => text.split(/(?<=:)/).flatMap((part, at) => (at ? [element("wbr"), part] : [part]));
    const cell = (text, column) => element("td", { className: headings[column].className }, ...parts(text));
    const shown = rows.slice(0, limit).map(row => element("tr", { className: classOf(row) }, ...row.map(cell)));
    box.querySelector("tbody").replaceChildren(...shown);
    const matches = rows.length < all.length ? `${rows.length.toLocaleString("en")} of ` : "";
    count.value = `${matches}${all.length.toLocaleString("en")} rows`;
    more.hidden = rows.length <= limit;
  }

  function restart() {
    limit = PAGE;
    draw();
  }

  headings.forEach((heading, column) => {
    const name = heading.textContent;
    heading.replaceChildren(element("button", {}, name));
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      headings.forEach(other => other.removeAttribute("aria-sort"));
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      ordered = sorted(all, column, heading.className === "n", sign);
      restart();
    };
    const values = "menu" in heading.dataset ? [...new Set(all.map(row => row[column]))].sort(byName) : [];
    if (values.length > 1) {
      const select = element("select", { ariaLabel: name, onchange: restart }, new Option(`${name}: all`));
      values.forEach(value => select.add(new Option(value)));
      menus.push({ select, column, values });
    }
  });
  search.oninput = restart;
  more.onclick = () => {
    limit += 5 * PAGE;
    draw();
  };
  if ("filter" in box.dataset) {
    box.prepend(element("div", { className: "controls" }, search, ...menus.map(menu => menu.select), count));
  }
  box.append(more);
  if (pane) view.redraws.push(draw);
  draw();
}

// A folded table costs nothing until it is opened.
const waiting = new Set(document.querySelectorAll(".table"));
function enlivenVisible() {
  for (const box of waiting) {
    if (!box.closest("details:not([open])") && waiting.delete(box)) enliven(box);
  }
}
document.addEventListener("toggle", enlivenVisible, true);
enlivenVisible();

// A mark's title shows at once, and under a finger too.
const tip = document.body.appendChild(element("div", { className: "tip", role: "tooltip", hidden: true }));
function markAt(node) {
  for (; node instanceof SVGElement && node.ownerSVGElement; node = node.parentNode) {
    const title = node.querySelector(":scope > title");
    // The browser would show it a second time.
    if (title) node.ariaLabel = node.removeChild(title).textContent;
    if (node.ariaLabel) return node;
  }
}
function point({ target, clientX, clientY }) {
  const mark = markAt(target);
  tip.hidden = !mark;
  if (!mark) return;
  tip.textContent = mark.ariaLabel;
  tip.style.left = "0";
  const left = Math.min(clientX + 12, document.documentElement.clientWidth - tip.offsetWidth - 4);
  const above = clientY - tip.offsetHeight - 12;
  Object.assign(tip.style, { left: `${Math.max(left, 0)}px`, top: `${above < 0 ? clientY + 20 : above}px` });
}
for (const event of ["pointermove", "pointerdown"]) document.addEventListener(event, point);
document.addEventListener("scroll", () => (tip.hidden = true), true);

for (const figure of document.querySelectorAll("figure")) {
  if (figure.closest(".row")) continue;
  figure.classList.add("zooms");
  figure.onclick = ({ target }) => markAt(target) || figure.classList.toggle("enlarged");
}
