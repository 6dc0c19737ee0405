// Checks that use a page as a reader would. Each failure is a line in the console.

function expect(isTrue, what) {
  if (!isTrue) console.error(`expected: ${what}`);
}

const select = (selector, within = document) => [...within.querySelectorAll(selector)];
const isShown = node => node.getClientRects().length > 0;
const tableWith = heading => select(".table").filter(isShown).find(box => select("th", box).some(th => th.textContent === heading));
const headingOf = (box, name) => select("th", box).find(th => th.textContent === name);
const columnOf = (box, name) => select("tbody tr", box).map(row => row.cells[headingOf(box, name).cellIndex].textContent);

async function run(checks) {
  for (const fold of select("details:not([data-corpus], .toolbar *)")) {
    fold.open = true;
    fold.dispatchEvent(new Event("toggle"));
  }
  await checks().catch(error => console.error(String(error)));
  expect(performance.getEntriesByType("resource").length === 0, "no request");
  expect(select("img, iframe, [onerror], [src], a:not([href^='#'])").length === 0, "no foreign element");
  console.log("done");
}

function enter(control, properties, event) {
  Object.assign(control, properties).dispatchEvent(new Event(event, { bubbles: true }));
}

function sorts() {
  const box = tableWith("Rank");
  box.querySelector(".more").click();
  expect(columnOf(box, "Rank").length === 150, "every row after Show more");
  const scale = { B: 1, KiB: 1024, MiB: 1024 ** 2 };
  const value = text => Number(text.match(/[\d,.]+/)[0].replaceAll(",", "")) * (scale[text.split(" ")[1]] ?? 1);
  for (const name of ["Bytes", "Compress MB/s", "Peak memory"]) {
    for (const sign of [1, -1]) {
      headingOf(box, name).querySelector("button").click();
      box.querySelector(".more").click();
      const cells = columnOf(box, name);
      expect(cells.pop() === "–", `the failed setup last by ${name}`);
      const values = cells.map(value);
      expect(values.every((v, at) => at === 0 || sign * (v - values[at - 1]) >= 0), `${name} in order ${sign}`);
    }
  }
  headingOf(box, "Setup").click();
  expect(columnOf(box, "Setup").slice(1, 3).join() === "arith:rate=1,arith:rate=2", "names in natural order");
}

function filters(jobs) {
  const box = tableWith("Input bytes");
  const [search, count] = select("input, output", box);
  expect(count.value === `${jobs.toLocaleString("en")} rows`, `${jobs} rows, not ${count.value}`);
  headingOf(box, "Bytes").click();
  enter(search, { value: "ZSTD level=0 file2" }, "input");
  const setups = columnOf(box, "Setup");
  expect(setups.length > 0 && setups.every(setup => setup === "zstd:level=0"), "only rows with every word");
  enter(box.querySelector("select"), { value: "file2" }, "change");
  expect(columnOf(box, "File").join() === "file2" && count.value.startsWith("1 of"), "one row of one file");
  enter(search, { value: "absent" }, "input");
  expect(columnOf(box, "File").length === 0, "no row");
}

// The last file's rows are not in the document at first, so this reads the waiting data too.
function showsFile(name, setups) {
  const box = tableWith("Input bytes");
  enter(box.querySelector("select"), { selectedIndex: 4 }, "change");
  box.querySelector(".more").click();
  const files = columnOf(box, "File");
  expect(files.length === setups && files.every(file => file === name), `${name}, not ${files[0]}`);
}

function isLegible() {
  expect(select("svg").length > 0, "charts");
  for (const svg of select("svg").filter(isShown)) {
    const frame = svg.getBoundingClientRect();
    const texts = select("text", svg).map(text => [text.textContent, text.getBoundingClientRect()]);
    texts.forEach(([text, a], at) => {
      expect(a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom, `${text} whole`);
      const touches = ([, b]) =>
        Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
      expect(!texts.slice(0, at).some(touches), `${text} clear of other text`);
    });
  }
}

// Chromium's window is never as narrow as a phone, so the body is narrowed too.
function fitsPhone() {
  document.body.style.width = "360px";
  expect(document.body.scrollWidth <= 360, `no sideways scrolling, but ${document.body.scrollWidth} pixels`);
  const edge = document.body.getBoundingClientRect().right;
  const isWhole = cell => cell.getBoundingClientRect().right <= edge && cell.scrollWidth <= cell.clientWidth + 1;
  expect(select("td").every(isWhole), "every cell whole");
}

function fitsDesktop() {
  const picker = document.querySelector(".toolbar select");
  for (const { index, text } of picker?.options ?? [{ text: document.title }]) {
    if (picker) enter(picker, { selectedIndex: index }, "change");
    for (const box of select(".scroll").filter(isShown)) {
      const excess = box.scrollWidth - box.clientWidth;
      expect(excess <= 0, `${select("th", box).map(th => th.textContent)} on the page of ${text}, but it is ${excess} pixels over`);
    }
  }
}

function opensWithTheAnswer() {
  const [words, chart] = select(".row > *").filter(isShown).map(node => node.getBoundingClientRect());
  const ranking = tableWith("Rank").querySelector("tbody tr:is(:nth-child(10), :last-child)").getBoundingClientRect();
  expect(words.bottom <= 720 && chart.bottom <= 720, `verdict and chart on the first screen: ${words.bottom}, ${chart.bottom}`);
  expect(ranking.bottom <= 1440, "the ranking on the second");
}

function showsTheChartUnderTheAnswer() {
  const [answer, chart] = select(".lead, .row svg").map(node => node.getBoundingClientRect());
  expect(chart.top >= answer.bottom && chart.top < answer.bottom + 30, `the chart at ${answer.bottom}, not ${chart.top}`);
  const heights = select(".row svg text").map(text => text.getBoundingClientRect().height);
  expect(Math.min(...heights) >= 11, `its text large enough to read, not ${Math.min(...heights)} pixels`);
}

// Each case has a corpus, the limits and aims, the answer and doubted setups of `harness choose`, and `--deployable`.
function choosesAlike(cases) {
  const picker = document.querySelector(".toolbar select");
  for (const [name, values, best, doubted, checked] of cases) {
    enter(picker, { value: name }, "change");
    expect(select("[data-corpus]").filter(isShown).map(pane => pane.dataset.corpus).join() === name, `only ${name}`);
    enter(document.querySelector(".limits [type=checkbox]"), { checked }, "input");
    select(".limits [type=number]").forEach((input, at) => enter(input, { value: values[at] ?? "" }, "input"));
    const [said, doubts] = select(".limits output > *").map(node => node.textContent);
    expect(said === (best ? `Choose ${best}.` : "No setup is within the limits."), `${best} at ${values}, not ${said}`);
    expect(doubts.replace(/.*: |\.$/g, "") === doubted.join(", "), `doubts of ${doubted} at ${values}, not ${doubts}`);
    expect(select(".chosen").filter(isShown).map(row => row.cells[1].textContent).join() === (best ?? ""), `the row of ${best}`);
  }
}

function hidesAndIsolates() {
  const drawn = () => new Set(select("svg [data-codec]").filter(isShown).map(mark => mark.dataset.codec));
  const ranked = () => new Set(columnOf(tableWith("Rank"), "Setup").map(setup => setup.split(":")[0]));
  const all = ranked().size;
  document.querySelector(".codecs [value=zstd]").click();
  expect([drawn(), ranked()].every(codecs => !codecs.has("zstd") && codecs.has("ppm")), "zstd hidden");
  document.querySelector(".codecs [aria-label='Only zstd']").click();
  expect([drawn(), ranked()].every(codecs => [...codecs].join() === "zstd"), "zstd alone");
  document.querySelector(".codecs > button").click();
  expect(ranked().size === all && drawn().size === all, "all again");
}

function namesTheMarkPointedAt() {
  const tip = document.querySelector(".tip");
  const point = node => node.dispatchEvent(new PointerEvent("pointermove", { bubbles: true }));
  const marks = select("svg [data-setup]").filter(mark => mark.querySelector("title"));
  expect(marks.length > 0, "marks");
  for (const mark of marks) {
    point(mark);
    expect(!tip.hidden && tip.textContent.includes(mark.dataset.setup), `${mark.dataset.setup} in ${tip.textContent}`);
  }
  point(document.body);
  expect(tip.hidden, "no tip beside a mark");
}
