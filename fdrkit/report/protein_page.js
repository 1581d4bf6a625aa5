"use strict";
// Drawing every row of a large study at each keystroke would make the search lag.
const ROWS_AT_A_TIME = 200;
const LONG_NAME = 24;
const UNIPROT = /[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2}/.source;
// An accession of UniProt, RefSeq or Ensembl, whatever tag or species stands around it. Only an isoform is kept with it.
const ACCESSION = new RegExp(`(?<![A-Za-z\\d])(?:(?:${UNIPROT})(?:-\\d+)?|[A-Z]P_\\d+|ENS[A-Z]*\\d+)(?![A-Z\\d])`, "g");
const ISOFORM_NUMBER = new RegExp(`^(${UNIPROT})-\\d+$`, "i");
const WHOLE_UNIPROT = new RegExp(`^(?:${UNIPROT})(?:-\\d+)?$`, "i");
const ENTRY = /[A-Z\d]{1,10}_[A-Z\d][A-Z]{2}[A-Z\d]{0,2}/.source;
const WHOLE_ENTRY = new RegExp(`^${ENTRY}$`, "i");
// Matches may overlap, since a tag in capitals looks like the first half of one.
const ENTRY_WITHIN = new RegExp(`(?<![A-Za-z\\d])(?=(${ENTRY})(?![A-Za-z\\d]))`, "g");
// The sp of sp|P04406|G3P_HUMAN, with any tag before it.
const DATABASE = /^(.*[_-])?[a-z]{2,3}$/;
const WORD_BREAK = /[^\p{L}\p{N}]+/u;
const WITH_COUNT = /^(.*) \((\d+)\)$/;
// How a name can belong to a row, the closest first.
const [OWN, MEMBER, ISOFORM, SHARING, PARTIAL] = [0, 1, 2, 3, 4];

const element = (id) => document.getElementById(id);
const [search, choice, more, body] = [...["search", "choice", "more"].map(element), document.querySelector("tbody")];
const [table, about] = ["groups", "about"].map((id) => JSON.parse(element(id).textContent));
const place = Object.fromEntries(table.columns.map((name, at) => [name, at]));
const get = (row, key) => row[place[key]] ?? null;
const parts = (cell) => (cell ? String(cell).split(";") : []);
const thousands = (number) => number.toLocaleString("en-US");
const percent = (q) => (q < 0.001 ? "<0.1%" : (100 * q).toPrecision(q < 0.995 ? 2 : 3) + "%");
const bounded = (q, row) => (get(row, "is_bound") && q >= 0.001 ? "≤" : "") + percent(q);
const plain = (q) => (q < 0.001 ? q.toExponential(1) : q.toPrecision(2));
const isTest = "called" in place;
const outcome = isTest ? "called" : "accepted";
const columns = [
  { heading: isTest ? "Feature" : "Protein group", key: "protein_group", notes: notesOnGroup },
  { heading: "Gene", key: "name" },
  { heading: "Search", key: "list" },
  { heading: isTest ? "Called" : "Passes", key: outcome, write: (yes) => (yes ? "Yes" : "No"), notes: (row) => [get(row, "reason")] },
  ...about.comparisons.map(comparisonColumn),
  { heading: "log2 change", key: "change", write: (change) => change.toFixed(2), isNumber: true },
  { heading: isTest ? "q-value" : "Identification q-value", key: "q", write: isTest ? plain : bounded, isNumber: true },
  { heading: about.secondMethod + " q-value", key: "second_q", write: plain, isNumber: true },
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

// sp|P04406|G3P_HUMAN is known as itself, as P04406 and as G3P_HUMAN, and O00762_HUMAN also as O00762.
function spellings(name) {
  const whole = name.trim().replace(/^>/, "").toLowerCase();
  if (!WORD_BREAK.test(whole) && !/[a-z]/.test(name)) return [whole];
  const pieces = whole.includes("|") ? whole.split("|").filter((piece, at) => piece && (at > 0 || !DATABASE.test(piece))) : [];
  return [...new Set([whole, ...pieces, ...(name.match(ACCESSION) ?? []).map((accession) => accession.toLowerCase())])];
}

const withoutIsoform = (keys) => keys.filter((key) => ISOFORM_NUMBER.test(key)).map((key) => key.replace(ISOFORM_NUMBER, "$1"));
const wordsOf = (name) => name.toLowerCase().split(WORD_BREAK).filter(Boolean);
const enter = (map, keys, hit) => keys.forEach((key) => map.get(key)?.push(hit) ?? map.set(key, [hit]));
// A hit without a row is a name that the input has and the table lacks.
const [bySpelling, byWord] = [new Map(), new Map()];
const [withAccession, withEntryName] = [new Set(), new Set()];

function learn(hit) {
  const { name, row } = hit;
  const entryNames = name.includes("_") ? [...name.matchAll(ENTRY_WITHIN)].map(([, entry]) => entry.toLowerCase()) : [];
  const forms = entryNames.length ? [...new Set([...spellings(name), ...entryNames])] : spellings(name);
  // An entrapment protein is named after the real one that it was made from.
  const keys = row && get(row, "is_entrapment") ? [name.toLowerCase()] : forms;
  enter(bySpelling, keys, hit);
  if (name.includes("-")) enter(bySpelling, withoutIsoform(keys), { ...hit, kind: Math.max(hit.kind, ISOFORM) });
  if (WORD_BREAK.test(name)) enter(byWord, wordsOf(name), hit);
  if (row && keys.some((key) => WHOLE_UNIPROT.test(key))) withAccession.add(row);
  if (row && entryNames.length) withEntryName.add(row);
}

const texts = table.data.map((row) => {
  const counted = (key, otherwise) => parts(get(row, key)).map((entry) => entry.match(WITH_COUNT)?.slice(1) ?? [entry, otherwise]);
  const counts = new Map([...counted("partial_members", "only some"), ...counted("other_genes", "all")]);
  const own = [get(row, "members") ?? get(row, "protein_group"), get(row, "name"), get(row, "aliases")].flatMap(parts);
  const [named, sharing] = [new Set([...own, ...counts.keys()]), parts(get(row, "sharing"))];
  for (const name of named) learn({ row, name, count: counts.get(name), kind: counts.has(name) ? MEMBER : OWN });
  for (const name of sharing) if (!named.has(name)) learn({ row, name, kind: SHARING });
  return [...named, ...sharing].join(";").toLowerCase();
});
for (const name of about.unlisted) learn({ name, kind: SHARING });

// The names that hold these words whole and in this order, as ALBU_HUMAN_UPS holds ALBU_HUMAN.
function longerNames(word) {
  const words = wordsOf(word);
  const rarest = words.map((one) => byWord.get(one) ?? []).sort((one, other) => one.length - other.length)[0] ?? [];
  return rarest.filter(({ name }) => ` ${wordsOf(name).join(" ")} `.includes(` ${words.join(" ")} `));
}

function hitsOf(word) {
  const keys = spellings(word === word.toLowerCase() ? word.toUpperCase() : word);
  const under = (some) => some.flatMap((key) => bySpelling.get(key) ?? []);
  // A long id that the input has as a whole means that protein alone, whatever pieces it has in common with others.
  const exact = under(bySpelling.has(keys[0]) ? keys.slice(0, 1) : keys);
  const forms = exact.length ? exact : under(withoutIsoform(keys)).map((hit) => ({ ...hit, kind: Math.max(hit.kind, ISOFORM) }));
  const hits = forms.length ? forms : longerNames(word).map((hit) => ({ ...hit, kind: PARTIAL }));
  // Shared peptides are worth telling only of a protein that has no group.
  return hits.some((hit) => hit.kind <= MEMBER) ? hits.filter((hit) => hit.kind !== SHARING) : hits;
}

// Spaces part the names of a pasted list, unless they stand within a name of the input.
function askedFor() {
  const cells = search.value.replace(/^(>\S+).*$/gm, "$1").split(/[\n\t,;"]+/).map((cell) => cell.trim());
  return [...new Set(cells.flatMap((cell) => (bySpelling.has(cell.toLowerCase()) ? [cell] : cell.split(/\s+/))).filter(Boolean))];
}

// "no gene names" or "few entry names", if the input is short of this kind of name.
function lackingKind(word) {
  const amount = ({ size }) => (size >= about.shareOfMost * table.data.length ? "" : size ? "few" : "no");
  const lack = (some, kind) => some && `${some} ${kind}`;
  const keys = spellings(word.toUpperCase());
  if (keys.some((key) => WHOLE_UNIPROT.test(key))) return lack(amount(withAccession), "UniProt accessions");
  if (word.toUpperCase().match(ACCESSION)) return "";
  if (keys.some((key) => WHOLE_ENTRY.test(key))) return lack(amount(withEntryName), "entry names");
  return lack(about.genes, "gene names");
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
  if (kind === PARTIAL) return "Partial match" + (name ? `: ${name}` : "");
  if (kind === SHARING) return `${name} only shares peptides with this ${isTest ? "feature" : "group"}`;
  const total = get(row, "n_peptides");
  const share = count && `${name} has ${count} of this group's ${total > 1 ? thousands(total) + " " : ""}peptides`;
  return [kind === ISOFORM && `Another form: ${name}`, share].filter(Boolean).join(". ");
}

const isUnseen = ({ row, name }) => name && !["protein_group", "members", "name"].some((key) => String(get(row, key)).includes(name));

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
      if (value === null || write) add(cell, "span", value === null ? "–" : write(value, hit.row), key === outcome && (value ? "yes" : "no"));
      // A line breaks between names, and not within one.
      else for (const name of String(value).split(/(?<=;)/)) add(cell, "span", name, name.length > LONG_NAME ? "name long" : "name");
      if (key === "protein_group" && hit.kind > OWN) add(cell, "small", noteOnHit(hit), "match");
      if (key === "protein_group" && hit.kind === OWN && isUnseen(hit)) add(cell, "small", `Also named ${hit.name}`);
      for (const note of notes(hit.row).filter(Boolean)) add(cell, "small", note);
    }
  }
  more.hidden = body.rows.length >= found.length;
}

function byColumn(hits) {
  if (!order) return hits;
  const keyed = hits.map((hit) => [get(hit.row, order.key), hit]);
  const known = keyed.filter(([value]) => value !== null).map(([value, hit]) => [value.toLowerCase?.() ?? value, hit]);
  known.sort(([one], [other]) => order.sign * (one < other ? -1 : Number(one > other)));
  return [...known, ...keyed.filter(([value]) => value === null)].map(([, hit]) => hit);
}

// The line under the box that a name belongs in, if its rows do not answer for it.
function lineFor(word, hits, isShown) {
  const close = hits.filter((hit) => hit.kind < PARTIAL);
  const listed = close.filter((hit) => hit.row);
  if (listed.length) return listed.some(isShown) ? "" : "hidden";
  if (close.length) return "unlisted";
  // A gene such as CAT can be a word of another protein's entry name.
  if (lackingKind(word)) return "unsearchable";
  if (!hits.length) return "missing";
  return hits.some((hit) => hit.row) ? "partial" : "unlisted";
}

function tell(answers) {
  const inLine = (id) => answers.filter(({ line }) => line === id);
  const kinds = [...new Set(inLine("unsearchable").map(({ word }) => lackingKind(word)))];
  const leads = {
    missing: about.isSubset ? "Not found in this subset" : "Not found",
    unsearchable: `The input has ${kinds.join(" and ")} that fdrkit could find, so these may be in it under other names`,
    partial: "Only as a part of a longer name",
    unlisted: `In the input, but ${isTest ? "left out before the test" : "in no group of this list"}`,
    hidden: "In the list, but hidden by your choice",
  };
  const asWritten = ({ word, hits: [{ name }] }) => (name.toLowerCase() === word.toLowerCase() ? word : `${word} (as ${name})`);
  for (const [id, lead] of Object.entries(leads)) {
    const names = inLine(id).map((answer) => (id === "unlisted" ? asWritten(answer) : answer.word));
    element(id).textContent = names.length ? `${lead}: ${names.join(", ")}` : "";
  }
  element("advice").textContent = [
    inLine("unlisted").length && !isTest && "A protein is in no group if its rows fail the filter or were left out, as contaminants can be.",
    inLine("missing").some(({ word }) => !word.toUpperCase().match(ACCESSION)) &&
      "An input may use another name for a gene, or none for a protein that only shares peptides. The accession is the surest search.",
  ].filter(Boolean).join(" ");
}

function find() {
  const words = askedFor();
  const isShown = ({ row }) => !choice.value || String(get(row, outcome)) === choice.value;
  const best = new Map();
  const answers = words.map((word) => {
    const hits = hitsOf(word);
    for (const hit of hits) if (hit.row && !(best.get(hit.row)?.kind <= hit.kind)) best.set(hit.row, hit);
    return { word, hits, line: lineFor(word, hits, isShown) };
  });
  // A pasted list asks for those very names. One word may be the beginning of a name.
  const piece = words.length === 1 && words[0].toLowerCase();
  const hits = [...best.values()];
  table.data.forEach((row, at) => {
    if (!words.length || (piece && texts[at].includes(piece) && !best.has(row))) hits.push({ row, kind: piece ? PARTIAL : OWN });
  });
  // The sort is stable, so a column orders the hits of each kind, and an exact one stays on top.
  found = byColumn(hits.filter(isShown)).sort((one, other) => one.kind - other.kind);
  const partial = found.filter((hit) => hit.kind === PARTIAL).length;
  element("count").textContent = `${thousands(found.length - partial)} of ${thousands(table.data.length)}` + (partial ? `, and partial matches: ${thousands(partial)}` : "");
  tell(answers);
  body.replaceChildren();
  showMore();
}

function fitBox() {
  search.style.height = "auto";
  search.style.height = `${search.scrollHeight + search.offsetHeight - search.clientHeight}px`;
}

// The address holds the search, so that going back and forward shows the same rows.
function changed() {
  const state = new URLSearchParams({ q: search.value, show: choice.value, by: order?.key ?? "", sign: order?.sign ?? "" });
  try { history.replaceState(null, "", "#" + state); } catch { /* A browser may limit how often. */ }
  show();
}

function show() {
  for (const { key, cell } of columns) cell.ariaSort = key === order?.key ? (order.sign > 0 ? "ascending" : "descending") : null;
  fitBox();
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
addEventListener("resize", fitBox);
for (const event of ["pageshow", "hashchange"]) addEventListener(event, restore);
