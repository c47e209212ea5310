// Puts suggestions under the index inputs, and lets a click on a word of the page fill the input that has the focus.
import { all, make } from "./dom.js";
import { getJSON, pause } from "./server.js";
import { t } from "./texts.js";

/** @typedef {{input: string, type: string, value?: string, confidence?: number, origin?: string, exact?: boolean, page?: number, box: [number, number, number, number]}} Help */
/** @typedef {HTMLInputElement | HTMLTextAreaElement} Input */

/** @param {HTMLElement} hint */
export default function (hint) {
  /** @type {Map<Element | null, {input: Input, type: string}>} */
  const inputs = new Map();
  offerWords(inputs);
  void follow(hint, inputs);
}

/**
 * Asks until the document has been read.
 * @param {HTMLElement} hint
 * @param {Map<Element | null, {input: Input, type: string}>} inputs
 */
async function follow(hint, inputs) {
  for (let delay = 1000; ; delay = Math.min(delay * 1.5, 15000)) {
    /** @type {{pending: boolean, fields: Help[]} | undefined} */
    const answer = await getJSON(hint.dataset.source ?? "").catch(() => undefined);
    for (const help of answer?.fields ?? []) {
      const input = hint.closest("form")?.elements.namedItem(help.input);
      if (!(input instanceof HTMLInputElement || input instanceof HTMLTextAreaElement) || input.disabled) continue;
      inputs.set(input, { input, type: help.type });
      if (help.value && !answer?.pending) suggest(input, help, hint);
    }
    hint.hidden = inputs.size === 0 || !document.querySelector(".page");
    if (!answer?.pending) return;
    await pause(delay);
  }
}

/**
 * @param {Input} input
 * @param {string} value
 */
function fill(input, value) {
  input.value = value;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

/**
 * @param {Input} input
 * @param {Help} help
 * @param {HTMLElement} hint
 */
function suggest(input, help, hint) {
  const value = help.value ?? "";
  if (help.exact && "fill" in hint.dataset && input.value === "") input.value = value;
  const take = make("button", "chip", make("span", "", value));
  Object.assign(take, { type: "button", tabIndex: -1, title: t("Take this value (Alt+Enter)") });
  const line = make("p", "suggestion", take, make("span", "", `${help.confidence} %, ${help.origin}`));
  // A guess does not argue with a value that someone has saved. It appears once that value is changed.
  const settled = "stored" in hint.dataset && input.defaultValue !== "" && !(help.exact && input.defaultValue !== value);
  const compare = () => {
    line.classList.toggle("taken", input.value === value);
    line.hidden = settled && input.value === input.defaultValue;
  };
  take.addEventListener("click", () => { fill(input, value); input.focus(); });
  input.addEventListener("keydown", (event) => {
    if (!(event instanceof KeyboardEvent) || event.key !== "Enter" || !event.altKey || line.hidden) return;
    event.preventDefault();
    fill(input, value);
  });
  for (const name of ["input", "change"]) input.addEventListener(name, compare);
  compare();
  document.getElementById(`${input.id}-notes`)?.append(line);
  if (help.page) showPlace(input, line, help, hint.dataset.file ?? "");
}

/**
 * Frames the value on its page while its input has the focus or the pointer is on its line.
 * @param {Input} input
 * @param {HTMLElement} line
 * @param {Help} help
 * @param {string} file
 */
function showPlace(input, line, { page, box: [x, y, w, h] }, file) {
  if ((new URLSearchParams(location.search).get("file") ?? file) !== file) return;
  const frame = make("div", "suggestion-place");
  Object.assign(frame.style, { left: `${100 * x}%`, top: `${100 * y}%`, width: `${100 * w}%`, height: `${100 * h}%` });
  const show = () => { if (!line.hidden) document.getElementById(`page-${page}`)?.append(frame); };
  const link = make("a", "", t("page %d", page ?? 0));
  Object.assign(link, { href: `#page-${page}`, tabIndex: -1 });
  link.addEventListener("click", (event) => {
    event.preventDefault();
    show();
    frame.scrollIntoView({ block: "nearest" });
  });
  line.append(link);
  line.addEventListener("pointerenter", show);
  line.addEventListener("pointerleave", () => { if (document.activeElement !== input) frame.remove(); });
  input.addEventListener("focus", show);
  input.addEventListener("blur", () => frame.remove());
  if (document.activeElement === input) show();
}

/**
 * A click replaces the value, and with Shift adds to it. Dragging still selects text.
 * @param {Map<Element | null, {input: Input, type: string}>} inputs
 */
function offerWords(inputs) {
  /** @type {{input: Input, type: string} | undefined} */
  let focused;
  document.addEventListener("pointerdown", () => { focused = inputs.get(document.activeElement); }, true);
  document.addEventListener("click", async (event) => {
    const word = event.target;
    if (!focused || !(word instanceof HTMLElement) || !word.matches(".word") || (!event.shiftKey && getSelection()?.toString())) return;
    const { input, type } = focused;
    const words = all(word.closest(".words") ?? word, ".word", HTMLElement);
    const at = words.indexOf(word);
    const textOf = (/** @type {number} */ from, /** @type {number} */ to) => words.slice(Math.max(0, from), to).map((w) => w.textContent?.trim()).join(" ");
    const query = new URLSearchParams({ type, before: textOf(at - 8, at), text: textOf(at, at + 9) });
    input.focus({ preventScroll: true });
    const value = String(await getJSON(`/clicked-value?${query}`).catch(() => "")) || textOf(at, at + 1);
    const joint = type === "keywords" ? ", " : " ";
    fill(input, event.shiftKey && input.value ? input.value + joint + value : value);
  });
}
