"use strict";

const find = (selector) => document.querySelector(selector);
const number = (n) => n.toLocaleString("en");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

// Strings among the children become text nodes, so nothing from the results is parsed as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child));
  return made;
}

const address = (path) => "./" + path.split("/").map(encodeURIComponent).join("/");

function readLines(id) {
  const source = document.getElementById(id);
  source.remove();
  return source.textContent.split("\n").filter((line) => line).map((line) => JSON.parse(line));
}

// ---- The data ----

const models = new Map(readLines("model-data").map((model) => [model.file, { ...model, surfaces: 0, errors: 0 }]));

function readRows() {
  let file = "";
  return readLines("row-data").map((short) => {
    file = short.f ?? file;
    if (!models.has(file)) models.set(file, { file, surfaces: 0, errors: 0 });
    const model = models.get(file);
    const { n: name, s: source = "", q: equation, d: degree = 0, k: mapDegree = 0, a: approximate } = short;
    const { b: basis = [], m: minimal, e: code = "", t: message = "" } = short;
    model.surfaces++;
    if (code) model.errors++;
    return {
      model, file, name, source, equation, degree, mapDegree, approximate, basis, minimal, code, message,
      basisSum: basis.reduce((sum, d) => sum + d, 0),
      text: `${name} ${file} ${source} ${code} ${message}`.toLowerCase(),
    };
  });
}

const rows = readRows();

// A model goes by its file's name, or by the whole path where that is ambiguous.
function labelModels() {
  const baseName = (model) => model.file.split(/[\\/]/).pop();
  const uses = new Map();
  for (const model of models.values()) uses.set(baseName(model), (uses.get(baseName(model)) ?? 0) + 1);
  for (const model of models.values()) model.label = (uses.get(baseName(model)) === 1 && baseName(model)) || model.file || "(no file)";
}

function tally(key) {
  const counts = new Map();
  for (const row of rows) if (row[key]) counts.set(row[key], (counts.get(row[key]) ?? 0) + 1);
  return [...counts];
}

// ---- The lists ----

// pager returns a function that shows a list in a section, one page at a time.
function pager(section, container, pageSize, render) {
  let items = [];
  const place = element("span", { ariaLive: "polite" });
  const buttons = [["«", "First"], ["‹", "Previous"], ["›", "Next"], ["»", "Last"]].map(([sign, name]) =>
    element("button", { title: `${name} page`, ariaLabel: `${name} page` }, sign));
  find(`${section} nav`).append(place, ...buttons);

  function turnTo(page) {
    const last = Math.max(Math.ceil(items.length / pageSize) - 1, 0);
    const shown = items.slice(page * pageSize, (page + 1) * pageSize);
    find(`${section} ${container}`).replaceChildren(...shown.map(render));
    const range = `${number(page * pageSize + 1)}–${number(page * pageSize + shown.length)}`;
    place.textContent = items.length ? `${range} of ${number(items.length)}` : "None";
    [0, Math.max(page - 1, 0), Math.min(page + 1, last), last].forEach((target, i) =>
      Object.assign(buttons[i], { hidden: last === 0, disabled: target === page, onclick: () => turnTo(target) }));
  }

  return (list) => {
    items = list;
    turnTo(0);
  };
}

function modelCard(model) {
  const picture = model.picture
    ? element("a", { href: address(model.picture) }, element("img", { src: address(model.picture), alt: `Picture of ${model.file}` }))
    : element("div", { className: "blank" }, "No picture");
  const name = element("button", { title: `Show only ${model.file}`, onclick: () => choose(model) }, model.label);
  const facts = element("small", {}, counted(model.surfaces, "record"));
  if (model.errors) facts.append(" · ", element("span", { className: "bad" }, counted(model.errors, "error")));
  if (model.mesh) facts.append(" · ", element("a", { href: address(model.mesh) }, "mesh"));
  return element("li", {}, picture, element("div", { className: "caption" }, name, facts));
}

function outcome(row) {
  const equation = row.equation && element("code", {}, row.equation, !row.equation.endsWith("…") && " = 0");
  const error = row.code && element("div", {}, element("strong", { className: "bad" }, row.code), ` ${row.message}`);
  return element("td", {}, equation, error);
}

function tableRow(row) {
  return element("tr", {},
    element("td", {}, row.name, row.source && element("small", {}, row.source)),
    element("td", { title: row.file }, row.model.label),
    element("td", { className: "number", title: row.approximate ? "Approximate" : "" }, row.approximate && "≈ ", row.degree),
    element("td", { className: "number" }, row.mapDegree),
    element("td", { className: "basis" }, row.basis.join(", "), row.minimal && element("small", {}, " minimal")),
    outcome(row));
}

const showModels = pager("#models", "ul", 12, modelCard);
const showRows = pager("#surfaces", "tbody", 100, tableRow);

// ---- Filtering and sorting ----

let chosen = null;
let sorted = rows;

function hasStatus(row, status) {
  if (status === "done") return !row.code;
  if (status === "failed") return Boolean(row.code);
  return !status || status === `code ${row.code}`;
}

function refresh() {
  const words = find("#search").value.toLowerCase().split(/\s+/).filter((word) => word);
  const status = find("#status").value;
  const degree = Number(find("#degree").value);
  const matching = sorted.filter((row) =>
    (!chosen || row.model === chosen) && (!degree || row.degree === degree) && hasStatus(row, status) &&
    words.every((word) => row.text.includes(word)));
  const withRows = new Set(matching.map((row) => row.model));
  const byFile = (model) => !status && !degree && words.every((word) => model.file.toLowerCase().includes(word));
  const cards = chosen ? [chosen] : [...models.values()].filter((model) => withRows.has(model) || byFile(model));
  find("#models ul").classList.toggle("few", cards.length <= 3);
  showModels(cards);
  showRows(matching);
}

function choose(model) {
  chosen = model;
  Object.assign(find("#chosen"), { hidden: !model, textContent: model ? `${model.label} ✕` : "" });
  refresh();
}

// A header's clicks go round: ascending, descending, input order.
function sortBy(header) {
  const key = header.dataset.sort;
  const order = { null: "ascending", ascending: "descending", descending: null }[header.getAttribute("aria-sort")];
  find("th[aria-sort]")?.removeAttribute("aria-sort");
  sorted = rows;
  if (order) {
    header.setAttribute("aria-sort", order);
    const sign = order === "ascending" ? 1 : -1;
    const compare = typeof rows[0]?.[key] === "string" ? new Intl.Collator("en", { numeric: true }).compare : (a, b) => a - b;
    // Rows with nothing in the column go last either way.
    sorted = [...rows].sort((a, b) => !a[key] - !b[key] || sign * compare(a[key], b[key]));
  }
  refresh();
}

function start() {
  labelModels();
  const codes = tally("code").sort((a, b) => b[1] - a[1]);
  const errors = codes.reduce((sum, [, count]) => sum + count, 0);
  const option = (value, label, count) => element("option", { value }, `${label} (${number(count)})`);
  find("#summary").append(`${counted(models.size, "model")} · ${counted(rows.length, "record")} · `,
    element("span", { className: errors ? "bad" : "" }, errors ? counted(errors, "error") : "no errors"));
  find("#status").append(option("", "All results", rows.length), option("done", "Done", rows.length - errors),
    option("failed", "Errors", errors), ...codes.map(([code, count]) => option(`code ${code}`, code, count)));
  find("#degree").append(element("option", { value: "" }, "All degrees"),
    ...tally("degree").sort((a, b) => a[0] - b[0]).map(([degree, count]) => option(degree, `Degree ${degree}`, count)));
  find("#filters").addEventListener("input", refresh);
  find("#filters").addEventListener("submit", (event) => event.preventDefault());
  find("#chosen").addEventListener("click", () => choose(null));
  for (const header of document.querySelectorAll("th")) header.addEventListener("click", () => sortBy(header));
  refresh();
}

start();
