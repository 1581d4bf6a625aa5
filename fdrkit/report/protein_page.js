"use strict";
// Drawing every row of a large study at each keystroke would make the search lag.
const ROWS_AT_A_TIME = 200;
const MOST_NAMES_LISTED = 50;
const LONG_NAME = 24;
const UNIPROT_VARIANT = /^([opq]\d[a-z\d]{3}\d|[a-nr-z]\d(?:[a-z][a-z\d]{2}\d){1,2})[-.]\d+$/;
const VERSIONED = /^([a-z]{2}_\d+|ens[a-z]*\d+)\.\d+$/;
const TAG = /^(con__|contam_|contaminant_|cont_|crap[-_])/;
const WITH_COUNT = /^(.*) \((\d+)\)$/;
// How a name can belong to a row, the closest first.
const [OWN, SHARED, ISOFORM, PARTIAL] = [0, 1, 2, 3];

const element = (id) => document.getElementById(id);
const [search, choice, more, body] = [...["search", "choice", "more"].map(element), document.querySelector("tbody")];
const table = JSON.parse(element("groups").textContent);
const place = Object.fromEntries(table.columns.map((name, at) => [name, at]));
const get = (row, key) => row[place[key]] ?? null;
const parts = (cell) => (cell ? String(cell).split(";") : []);
const thousands = (number) => number.toLocaleString("en-US");
const percent = (q) => (q < 0.001 ? "<0.1%" : (100 * q).toPrecision(q < 0.995 ? 2 : 3) + "%");
const plain = (q) => (q < 0.001 ? q.toExponential(1) : q.toPrecision(2));
const isTest = "called" in place;
const outcome = isTest ? "called" : "accepted";
const columns = [
  { heading: isTest ? "Feature" : "Protein group", key: "protein_group", notes: notesOnGroup },
  { heading: "Gene", key: "name" },
  { heading: "Search", key: "list" },
  { heading: isTest ? "Called" : "Passes", key: outcome, write: (yes) => (yes ? "Yes" : "No"), notes: (row) => [get(row, "reason")] },
  ...JSON.parse(element("comparisons").textContent).map(comparisonColumn),
  { heading: "log2 change", key: "change", write: (change) => change.toFixed(2), isNumber: true },
  { heading: isTest ? "q-value" : "Identification q-value", key: "q", write: isTest ? plain : percent, isNumber: true },
  { heading: document.currentScript.dataset.second + " q-value", key: "second_q", write: plain, isNumber: true },
  { heading: "Peptides", key: "n_peptides", write: thousands, isNumber: true },
  { heading: "Unique peptides", key: "n_unique_peptides", write: thousands, isNumber: true },
  { heading: "Runs", key: "n_runs", write: thousands, isNumber: true },
].filter((column) => column.isKept || table.data.some((row) => ![null, ""].includes(get(row, column.key))));
let [found, order] = [[], null];

// A change stands above its own comparison's outcome and q-value.
function comparisonColumn(name, number) {
  const notes = (row) => {
    const [status, q] = [get(row, `status ${number}`) ?? "not tested", get(row, `q ${number}`)];
    return [status[0].toUpperCase() + status.slice(1) + (q === null ? "" : `, q = ${plain(q)}`)];
  };
  const write = (change) => (change > 0 ? "+" : "") + change.toFixed(2);
  return { heading: name, key: `change ${number}`, write, notes, isNumber: true, isKept: true };
}

// sp|P04406|G3P_HUMAN is known as itself, as P04406 and as G3P_HUMAN.
function spellings(name) {
  const whole = name.trim().toLowerCase().replace(/^>/, "");
  if (!/[|_.-]/.test(whole)) return [whole];
  const pieces = whole.split("|").filter((piece, at, all) => piece && (at > 0 || all.length === 1 || piece.replace(TAG, "").length > 3));
  return [whole, ...pieces.map((piece) => piece.replace(TAG, "").replace(VERSIONED, "$1"))];
}

const withoutIsoform = (keys) => keys.filter((key) => UNIPROT_VARIANT.test(key)).map((key) => key.replace(UNIPROT_VARIANT, "$1"));
const index = new Map();
const texts = table.data.map((row) => {
  const enter = (keys, hit) => keys.forEach((key) => index.get(key)?.push(hit) ?? index.set(key, [hit]));
  const some = parts(get(row, "partial_members")).map((entry) => entry.match(WITH_COUNT) ?? [entry, entry, "only some"]);
  const genes = parts(get(row, "other_genes")).map((entry) => entry.match(WITH_COUNT) ?? [entry, entry, "all"]);
  const named = parts(get(row, "members") ?? get(row, "protein_group")).concat(parts(get(row, "name")));
  const own = named.filter((name) => !some.some((one) => one[1] === name)).map((name) => [name, name]);
  for (const [, name, count] of [...own, ...some, ...genes]) {
    const keys = spellings(name);
    enter(keys, { row, name, count, kind: count ? SHARED : OWN });
    if (/[-.]/.test(name)) enter(withoutIsoform(keys), { row, name, count, kind: ISOFORM });
  }
  return [...named, get(row, "partial_members"), get(row, "other_genes")].join(";").toLowerCase();
});

function hitsOf(word) {
  const keys = spellings(word);
  const exact = keys.flatMap((key) => index.get(key) ?? []);
  const related = exact.length ? [] : withoutIsoform(keys).flatMap((key) => index.get(key) ?? []);
  return [...exact, ...related.map((hit) => ({ ...hit, kind: ISOFORM }))];
}

function notesOnGroup(row) {
  const leaders = parts(get(row, "protein_group"));
  const others = parts(get(row, "members")).filter((name) => !leaders.includes(name));
  return [
    get(row, "is_contaminant") && "Contaminant",
    get(row, "is_entrapment") && "Entrapment, which cannot be in the sample",
    others.length && "Also holds " + others.slice(0, 10).join(", ") + (others.length > 10 ? ", …" : ""),
  ];
}

function noteOnHit({ row, name, count, kind }) {
  const total = get(row, "n_peptides");
  const share = count && `${name} has ${count} of this group's ${total ? thousands(total) + " " : ""}peptides`;
  return [kind === PARTIAL && "Partial match", kind === ISOFORM && `Another form: ${name}`, share].filter(Boolean).join(". ");
}

// Strings are set as text, never as markup.
function add(parent, tag, text, className) {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  if (className) child.className = className;
  return child;
}

function showMore() {
  for (const hit of found.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME)) {
    const line = add(body, "tr", "", hit.kind > OWN && "indirect");
    for (const { heading, key, write, notes = () => [], isNumber } of columns) {
      const [cell, value] = [add(line, "td", "", isNumber && "number"), get(hit.row, key)];
      cell.dataset.heading = heading;
      if (value === null || write) add(cell, "span", value === null ? "–" : write(value), key === outcome && (value ? "yes" : "no"));
      // A line breaks between names, and not within one.
      else for (const name of String(value).split(/(?<=;)/)) add(cell, "span", name, name.length > LONG_NAME ? "name long" : "name");
      if (key === "protein_group" && hit.kind > OWN) add(cell, "small", noteOnHit(hit), "match");
      for (const note of notes(hit.row).filter(Boolean)) add(cell, "small", note);
    }
  }
  more.hidden = body.rows.length >= found.length;
}

function sorted(hits) {
  if (!order) return hits.sort((one, other) => one.kind - other.kind);
  const keyed = hits.map((hit) => [get(hit.row, order.key), hit]);
  const known = keyed.filter(([value]) => value !== null).map(([value, hit]) => [value.toLowerCase?.() ?? value, hit]);
  known.sort(([one], [other]) => order.sign * (one < other ? -1 : Number(one > other)));
  return [...known, ...keyed.filter(([value]) => value === null)].map(([, hit]) => hit);
}

function find() {
  const words = [...new Set(search.value.replace(/^(>\S+).*$/gm, "$1").split(/[\s,;"]+/).filter(Boolean))];
  const isShown = (row) => !choice.value || String(get(row, outcome)) === choice.value;
  const [best, missing, hidden] = [new Map(), [], []];
  for (const word of words) {
    const hits = hitsOf(word);
    if (!hits.length) missing.push(word);
    else if (!hits.some((hit) => isShown(hit.row))) hidden.push(word);
    for (const hit of hits) if (!(best.get(hit.row)?.kind <= hit.kind)) best.set(hit.row, hit);
  }
  // A pasted list asks for those very names. One word may be the beginning of a name.
  const piece = words.length === 1 && words[0].toLowerCase();
  const hits = [...best.values()];
  table.data.forEach((row, at) => {
    if (!words.length || (piece && texts[at].includes(piece) && !best.has(row))) hits.push({ row, kind: piece ? PARTIAL : OWN });
  });
  found = sorted(hits.filter((hit) => isShown(hit.row)));
  const partial = found.filter((hit) => hit.kind === PARTIAL).length;
  const names = (some) => some.slice(0, MOST_NAMES_LISTED).join(", ") + (some.length > MOST_NAMES_LISTED ? ` and ${some.length - MOST_NAMES_LISTED} more` : "");
  element("count").textContent = `${thousands(found.length - partial)} of ${thousands(table.data.length)}` + (partial ? `, and partial matches: ${thousands(partial)}` : "");
  element("missing").textContent = missing.length ? `Not found: ${names(missing)}` : "";
  element("hidden").textContent = hidden.length ? `In the list, but hidden by your choice: ${names(hidden)}` : "";
  body.replaceChildren();
  showMore();
}

// The address holds the search, so that going back and forward shows the same rows.
function changed() {
  const state = new URLSearchParams({ q: search.value, show: choice.value, by: order?.key ?? "", sign: order?.sign ?? "" });
  try { history.replaceState(null, "", "#" + state); } catch { /* A browser may limit how often. */ }
  show();
}

function show() {
  for (const { key, cell } of columns) cell.ariaSort = key === order?.key ? (order.sign > 0 ? "ascending" : "descending") : null;
  find();
}

function restore() {
  const state = new URLSearchParams(location.hash.slice(1));
  [search.value, choice.value] = [state.get("q") ?? "", state.get("show") ?? ""];
  order = state.get("by") ? { key: state.get("by"), sign: Number(state.get("sign")) } : null;
  show();
}

for (const column of columns) {
  column.cell = add(document.querySelector("thead tr"), "th", "", column.isNumber && "number");
  add(column.cell, "button", column.heading);
  column.cell.addEventListener("click", () => {
    order = { key: column.key, sign: order?.key === column.key ? -order.sign : 1 };
    changed();
  });
}
search.addEventListener("input", changed);
choice.addEventListener("change", changed);
more.addEventListener("click", showMore);
for (const event of ["pageshow", "hashchange"]) addEventListener(event, restore);
