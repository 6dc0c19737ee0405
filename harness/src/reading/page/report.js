
// A report's controls: the corpus on show, the codecs hidden, and the limits and aims of `harness choose`.

const LIMITS = [
  { flag: "--min-compress", label: "Compress at least", unit: "MB/s", scale: 1, isMet: (figure, least) => figure >= least },
  { flag: "--min-decompress", label: "Decompress at least", unit: "MB/s", scale: 1, isMet: (figure, least) => figure >= least },
  { flag: "--max-memory", label: "Memory at most", unit: "MiB", scale: 2 ** 20, isMet: (figure, most) => figure <= most },
];
const AIMS = [
  { flag: "--link", label: "Link", unit: "Mbit/s", suffix: "Mbit/s" },
  { flag: "--storage-price", label: "Storage price", unit: "a GB" },
  { flag: "--cpu-price", label: "Processor price", unit: "a core-hour" },
  { flag: "--reads", label: "Reads", unit: "", placeholder: "1", step: 1 },
];
const MOST_DOUBTED_RIVALS = 3;

const corpora = [...document.querySelectorAll("[data-corpus]")].map(pane => {
  const data = pane.querySelector(".setups");
  const { codecs, own, candidates } = JSON.parse(data.textContent);
  return {
    pane,
    data,
    own,
    ranking: data.nextElementSibling,
    codecOf: new Map(Object.entries(codecs)),
    candidates: candidates.map(([name, isDeployable, terms, figures]) => ({ name, isDeployable, terms, figures })),
  };
});
const hiddenCodecs = new Set();
let corpus = corpora[0];
let choice = { beyond: new Set() };

// The sums of `Aim::score`. It is NaN for a setup whose times cannot be ranked.
function score([size, withDictionary, wall, processor], [link, storage, cpu, reads = 1]) {
  const work = times => (times ? times[0] + reads * times[1] : NaN);
  if (link !== undefined) return work(wall) + (reads * 8 * withDictionary) / (link * 1e6);
  if (storage !== undefined) return (storage * withDictionary) / 1e9 + (cpu * work(processor ?? wall)) / 3600;
  return size;
}

// As `harness choose` does. The setups come smallest first, with the limits that it would doubt.
function choose(setups, limits, aim, onlyDeployable) {
  const scored = setups.filter(it => it.isDeployable || !onlyDeployable).map(it => ({ ...it, score: score(it.terms, aim) }));
  const candidates = scored.filter(it => !isNaN(it.score)).sort((a, b) => a.score - b.score);
  const missed = ({ figures }) => limits.filter(({ kind, value }) => !figures[kind] || !LIMITS[kind].isMet(figures[kind][0], value));
  const isDoubted = ({ figures }) => ({ kind, value }) => !figures[kind] || (figures[kind][1] < value && value < figures[kind][2]);
  const best = candidates.find(it => !missed(it).length);
  const rivals = candidates.filter(it => (!best || it.score < best.score) && missed(it).every(isDoubted(it)));
  const doubted = [...(best && limits.some(isDoubted(best)) ? [best] : []), ...rivals.slice(0, MOST_DOUBTED_RIVALS)];
  const names = list => list.map(it => it.name);
  const beyond = setups.filter(it => missed(it).length || (onlyDeployable && !it.isDeployable));
  return { best: best?.name, doubted: names(doubted), beyond: new Set(names(beyond)) };
}

const numberInput = ({ flag, step = "any", placeholder = "any" }) => element("input", { type: "number", name: flag, min: 0, step, placeholder });
const [inputs, aimInputs] = [LIMITS, AIMS].map(fields => fields.map(numberInput));
const deployable = element("input", { type: "checkbox", name: "--deployable" });
const answer = element("output");
const labelled = (fields, boxes) => fields.map(({ label, unit }, at) => element("label", {}, `${label} `, boxes[at], ` ${unit}`));
const form = element("div", { className: "limits", oninput: update },
  ...labelled(LIMITS, inputs), element("label", {}, deployable, " Deployable only"),
  element("details", {}, element("summary", {}, "Aim for the least time or cost, and not the smallest size"), ...labelled(AIMS, aimInputs)),
  answer);

// What `harness choose` would refuse.
function mistake([link, storage, cpu, reads]) {
  if ([...inputs, aimInputs[0]].some(input => input.validity.badInput || (input.value && !(input.valueAsNumber > 0)))) return "A limit or a link must be a number above 0.";
  if (aimInputs.some(input => !input.validity.valid)) return "Prices and reads cannot be negative, and reads are whole.";
  if ((storage === undefined) !== (cpu === undefined)) return "Give both prices.";
  if (link !== undefined && storage !== undefined) return "Give a link or prices, not both.";
  if (reads !== undefined && (link ?? storage) === undefined) return "Reads need a link or prices.";
}

function applyLimits() {
  const limits = inputs.flatMap((input, kind) => (input.value ? [{ kind, value: input.valueAsNumber * LIMITS[kind].scale }] : []));
  const aim = aimInputs.map(input => (input.value ? input.valueAsNumber : undefined));
  const flags = [
    ...limits.map(({ kind }) => `${LIMITS[kind].flag} ${inputs[kind].valueAsNumber}${LIMITS[kind].unit}`),
    ...AIMS.flatMap(({ flag, suffix = "" }, at) => (aim[at] === undefined ? [] : [`${flag} ${aim[at]}${suffix}`])),
    ...(deployable.checked ? [deployable.name] : []),
  ];
  if (mistake(aim) || !flags.length) {
    choice = { beyond: new Set() };
    return answer.replaceChildren(mistake(aim) ?? "Set a limit to find the smallest setup within it.");
  }
  choice = choose(corpus.candidates, limits, aim, deployable.checked);
  const { best, doubted } = choice;
  answer.replaceChildren(
    element("strong", {}, best === undefined ? "No setup is within the limits." : `Choose ${best}.`),
    hiddenCodecs.has(corpus.codecOf.get(best)) ? " Its codec is hidden." : "",
    element("span", {}, doubted.length ? ` Not sure: another run could put these on the other side of a limit: ${doubted.join(", ")}.` : ""),
    element("code", {}, `harness choose RUN ${flags.join(" ")}`));
}

const codecNames = [...new Set(corpora.flatMap(it => [...it.codecOf.values()]))].sort(byName);
const codecBoxes = codecNames.map(name => element("input", {
  type: "checkbox",
  value: name,
  onchange: ({ target }) => showCodecs(other => (other === name ? target.checked : !hiddenCodecs.has(other))),
}));
const codecCount = element("summary");
const codecMenu = element("details", {}, codecCount, element("div", { className: "codecs" },
  element("button", { onclick: () => showCodecs(() => true) }, "Show all"),
  ...codecNames.map((name, at) => element("span", {},
    element("label", {}, codecBoxes[at], name),
    element("button", { ariaLabel: `Only ${name}`, onclick: () => showCodecs(other => other === name) }, "only")))));

function showCodecs(isShown) {
  const hidden = codecNames.filter(name => !isShown(name));
  hiddenCodecs.clear();
  hidden.forEach(name => hiddenCodecs.add(name));
  update();
}

view.classOf = (setup, box) => {
  const codec = corpus.codecOf.get(setup);
  if (hiddenCodecs.has(codec)) return "off";
  if (box !== corpus.ranking) return "";
  return [codec === corpus.own && "own", setup === choice.best && "chosen", choice.beyond.has(setup) && "beyond"].filter(Boolean).join(" ");
};

function update() {
  applyLimits();
  codecBoxes.forEach(box => (box.checked = !hiddenCodecs.has(box.value)));
  codecCount.textContent = `Codecs: ${hiddenCodecs.size ? `${codecNames.length - hiddenCodecs.size} of` : "all"} ${codecNames.length}`;
  for (const mark of document.querySelectorAll("svg [data-codec]")) mark.classList.toggle("off", hiddenCodecs.has(mark.dataset.codec));
  for (const mark of corpus.pane.querySelectorAll("svg [data-setup]")) mark.classList.toggle("beyond", choice.beyond.has(mark.dataset.setup));
  view.redraws.forEach(redraw => redraw());
  const [box, chosen] = [".scroll", ".chosen"].map(selector => corpus.ranking.querySelector(selector));
  if (chosen) box.scrollTop = chosen.offsetTop - box.clientHeight / 3;
}

function pick(index) {
  corpus = corpora[index];
  for (const { pane } of corpora) {
    pane.hidden = pane !== corpus.pane;
    pane.toggleAttribute("open", !pane.hidden);
    pane.classList.add("picked");
  }
  corpus.data.before(form);
  enlivenVisible();
  update();
}

function switchCorpus() {
  pick(picker.selectedIndex);
  if (corpus.pane.getBoundingClientRect().bottom < innerHeight / 2) scrollTo(0, 0);
}

const picker = element("select", { onchange: switchCorpus }, ...corpora.map(({ pane }) => new Option(pane.dataset.corpus)));
const toolbar = element("div", { className: "toolbar" }, element("label", { hidden: corpora.length < 2 }, "Corpus ", picker), codecMenu);
document.querySelector("main").prepend(toolbar);
corpora[0].pane.after(...corpora.slice(1).map(it => it.pane));
document.addEventListener("click", ({ target }) => codecMenu.contains(target) || (codecMenu.open = false));
document.addEventListener("keydown", ({ key }) => key === "Escape" && (codecMenu.open = false));
pick(0);
