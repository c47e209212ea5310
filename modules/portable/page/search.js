// The page of a portable archive. archive.js sets `archive`, and each file of search data calls addDocuments.
/* global archive, texts, fold, parseQuery, matches, hitsIn */
/* exported addDocuments */
"use strict";

/** @typedef {{name: string, path: string, annotated?: string}} Link */
/** @typedef {{field: string, type: string, values: string[]}} Value */
/** @typedef {{version: number, at: string, by: string, comment?: string, files: [Link, ...Link[]]}} Version */
/**
 * @typedef {object} Listed
 * @property {string} name
 * @property {string} cabinet
 * @property {number} number
 * @property {string} folder
 * @property {string} stored_at
 * @property {string} stored_by
 * @property {boolean} [held]
 * @property {string} [retained_until]
 * @property {Value[]} [values]
 * @property {[Version, ...Version[]]} versions The newest first.
 * @property {string} [text]
 */
/** @typedef {{doc: Listed, folded: Map<string, string>}} Entry */

const PAGE = 50, SNIPPET = 240, NAME = ":name", TEXT = ":text";
const LOCALES = { en: "en-GB", de: "de-DE" };
/** @type {Entry[]} */
const entries = [];
let language = navigator.language.startsWith("de") ? "de" : "en", shown = PAGE, loading = true, incomplete = false;

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {(key: string, ...values: (string|number)[]) => string} */
const say = (key, ...values) => (texts[language]?.[key] ?? key).replace(/%s/g, () => String(values.shift()));

/** @type {(tag: string, properties: Record<string, string>, ...children: (Node|string)[]) => HTMLElement} */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(path: string, ...label: (Node|string)[]) => HTMLElement} */
const link = (path, ...label) => element("a", { href: path.split("/").map(encodeURIComponent).join("/"), target: "_blank", rel: "noopener", dir: "auto" }, ...label);

/** @type {Record<string, Record<string, Intl.DateTimeFormat>>} */
const formats = Object.fromEntries(Object.entries(LOCALES).map(([key, locale]) => [key, {
  date: new Intl.DateTimeFormat(locale, { day: "2-digit", month: "2-digit", year: "numeric", timeZone: "UTC" }),
  datetime: new Intl.DateTimeFormat(locale, { day: "2-digit", month: "2-digit", year: "numeric", hour: "2-digit", minute: "2-digit", timeZoneName: "short" }),
}]));

/**
 * Writes a value as a language does. Decimals stay text, so that no digit is lost.
 * @param {string} type
 * @param {string} value
 * @param {string} [tongue]
 * @returns {string}
 */
function written(type, value, tongue = language) {
  if (type === "decimal") {
    const [whole = "", fraction] = value.split("."), [group = "", point = ""] = tongue === "de" ? ".," : ",.";
    return whole.replace(/\B(?=(\d{3})+$)/g, group) + (fraction ? point + fraction : "");
  }
  const format = formats[tongue]?.[type];
  return format && !Number.isNaN(Date.parse(value)) ? format.format(new Date(value)) : value;
}

/** @param {Listed[]} docs */
function addDocuments(docs) {
  for (const doc of docs) {
    const names = [doc.name, doc.number, ...doc.versions[0].files.map((file) => file.name)];
    const folded = new Map([[NAME, fold(names.join(" "))], [TEXT, fold(doc.text ?? "")]]);
    for (const { field, type, values } of doc.values ?? []) {
      folded.set(`=${field}`, fold([...new Set(values.flatMap((value) => [value, written(type, value, "en"), written(type, value, "de")]))].join(" ")));
    }
    entries.push({ doc, folded });
  }
}

/** @type {(text: string, terms: Term[]) => (Node|string)[]} */
function marked(text, terms) {
  let at = 0;
  const parts = hitsIn(text, terms, 50).flatMap(([start, end]) => {
    const before = text.slice(at, start);
    at = end;
    return [before, element("mark", {}, text.slice(start, end))];
  });
  return [...parts, text.slice(at)];
}

/** @type {(entry: Entry, terms: Term[]) => HTMLElement[]} */
function snippet({ doc, folded }, terms) {
  const [hit] = hitsIn(doc.text ?? "", terms.filter((term) => folded.get(TEXT)?.includes(term.needle)), 1);
  if (!hit || !doc.text) return [];
  const start = Math.max(0, hit[0] - SNIPPET / 3), end = hit[1] + SNIPPET;
  const text = (start > 0 ? "…" : "") + doc.text.slice(start, end) + (end < doc.text.length ? "…" : "");
  return [element("p", { className: "snippet", dir: "auto" }, ...marked(text, terms))];
}

/** @type {(doc: Listed) => HTMLElement} */
function files(doc) {
  const versions = doc.versions.map((v) => element("li", {},
    say("version", v.version, written("datetime", v.at), v.by) + (v.comment ? `: ${v.comment}` : ""),
    element("ul", {}, ...v.files.map((file) => element("li", {}, link(file.path, file.name))))));
  return element("details", {}, element("summary", {}, say("files")),
    element("ul", {}, ...versions, element("li", {}, link(`${doc.folder}/document.json`, say("indexData")))),
    doc.text ? "" : element("p", { className: "quiet" }, say("unsearchable")));
}

/** @type {(entry: Entry, terms: Term[], within: string) => HTMLElement} */
function result(entry, terms, within) {
  const { doc } = entry, termsFor = (/** @type {string} */ key) => (within === "" || within === key ? terms : []);
  const facts = [
    say("number", doc.cabinet, doc.number), say("stored", written("datetime", doc.stored_at), doc.stored_by),
    doc.held && say("held"), doc.retained_until && say("retained", written("datetime", doc.retained_until)),
  ];
  const values = (doc.values ?? []).map(({ field, type, values }) => element("div", {}, element("dt", { dir: "auto" }, field),
    element("dd", { dir: "auto" }, ...marked(values.map((value) => written(type, value)).join("; "), termsFor(`=${field}`)))));
  const current = doc.versions[0].files;
  const annotated = current.flatMap((file) => (file.annotated ? [element("p", {}, link(file.annotated, say("annotated", file.name)))] : []));
  return element("li", {},
    element("h2", {}, link(current[0].path, ...marked(doc.name, termsFor(NAME)))),
    element("p", { className: "quiet" }, facts.filter(Boolean).join(" · ")),
    element("dl", {}, ...values), ...snippet(entry, termsFor(TEXT)), ...annotated, files(doc));
}

function search() {
  const terms = parseQuery(byId("query").value), within = byId("field").value, cabinet = byId("cabinet").value;
  const found = entries.filter(({ doc, folded }) =>
    (cabinet === "" || doc.cabinet === cabinet) && matches(within === "" ? [...folded.values()] : [folded.get(within) ?? ""], terms));
  byId("count").textContent = loading ? say("loading") : say("count", found.length, entries.length);
  byId("results").replaceChildren(...found.slice(0, shown).map((entry) => result(entry, terms, within)));
  byId("more").hidden = found.length <= shown;
}

/** @type {(id: string, options: string[][]) => void} */
function offer(id, options) {
  const select = byId(id), chosen = select.value;
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

function render() {
  document.documentElement.lang = language;
  byId("title").textContent = document.title = archive.title || say("title");
  byId("made").textContent = say("made", written("datetime", archive.made_at), archive.made_by, archive.organization);
  byId("language").textContent = say("other");
  byId("fingerprint").textContent = archive.fingerprint;
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.getAttribute("data-text") ?? "");
  byId("notice").textContent = [incomplete && say("incomplete"), archive.left_out && say("leftOut", archive.left_out)].filter(Boolean).join(" ");
  byId("notice").hidden = byId("notice").textContent === "";
  const proofs = archive.cabinets.flatMap((c) => (c.evidence ? [link(c.evidence, say("evidence", c.name))] : []));
  byId("proofs").replaceChildren(...[link("index.csv", "index.csv"), link("SHA256SUMS", "SHA256SUMS"), ...proofs].map((a) => element("li", {}, a)));
  const fields = new Set(entries.flatMap(({ doc }) => (doc.values ?? []).map((value) => value.field)));
  offer("field", [["", say("everything")], [NAME, say("name")], [TEXT, say("text")], ...[...fields].map((field) => [`=${field}`, field])]);
  offer("cabinet", [["", say("cabinets")], ...archive.cabinets.map((c) => [c.name, c.name])]);
  byId("cabinet").parentElement?.toggleAttribute("hidden", archive.cabinets.length < 2);
  search();
}

async function start() {
  byId("packed").hidden = true;
  byId("page").hidden = false;
  let waiting = 0;
  byId("search").addEventListener("input", () => {
    shown = PAGE;
    clearTimeout(waiting);
    waiting = setTimeout(search, 120);
  });
  byId("search").addEventListener("submit", (event) => { event.preventDefault(); clearTimeout(waiting); search(); });
  byId("more").addEventListener("click", () => { shown += PAGE; search(); });
  byId("language").addEventListener("click", () => { language = language === "de" ? "en" : "de"; render(); });
  render();
  byId("query").focus();
  for (const src of archive.data) {
    const arrived = await new Promise((resolve) => {
      document.head.append(Object.assign(document.createElement("script"), { src, onload: () => resolve(true), onerror: () => resolve(false) }));
    });
    incomplete ||= !arrived;
  }
  loading = false;
  render();
  document.documentElement.dataset.ready = "";
}

start();
