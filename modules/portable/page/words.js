// Finds words in English and German text. Browsers load no modules from a file: address, so the page's scripts share one scope.
/* exported parseQuery, matches, hitsIn */
"use strict";

/** @typedef {{needle: string, excluded: boolean}} Term */

/**
 * Spells a text without case, accents and punctuation, with a space around each word. Müller, Mueller and Muller come out alike.
 * @param {string} text
 * @returns {string}
 */
function fold(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/[\p{M}\u00ad]/gu, "").replace(/ß/g, "ss").replace(/([aou])e/g, "$1");
  return ` ${plain} `.replace(/[^\p{L}\p{N}]+/gu, " ");
}

/**
 * Takes an English or German ending off a folded word, as long as four letters remain.
 * @param {string} word
 * @returns {string}
 */
function stem(word) {
  return word.replace(/^([a-z]{4,}?)(?:ies|ing|ern|e[dmnrs]?|s|y)$/, "$1");
}

/**
 * Reads words, "phrases" and -exclusions. A word matches within a longer one, as German compounds need,
 * but a number or a very short word only at the start of one. Phrases and exclusions match whole words.
 * @param {string} query
 * @returns {Term[]}
 */
function parseQuery(query) {
  return [...query.matchAll(/(-?)(?:["„“]([^"“”]*)["“”]?|(\S+))/g)].flatMap(([, minus, phrase, word = ""]) => {
    const folded = fold(phrase ?? word), bare = folded.trim(), excluded = minus !== "";
    if (bare === "") return [];
    if (phrase !== undefined || excluded) return [{ needle: folded, excluded }];
    return [{ needle: /^(\d|[a-z0-9]{1,3}( |$))/.test(bare) ? ` ${bare}` : stem(bare), excluded }];
  });
}

/**
 * @param {string[]} folded
 * @param {Term[]} terms
 * @returns {boolean}
 */
function matches(folded, terms) {
  return terms.every((term) => folded.some((text) => text.includes(term.needle)) !== term.excluded);
}

/**
 * Returns the start and end of the first words in a text that a term matches.
 * @param {string} text
 * @param {Term[]} terms
 * @param {number} limit
 * @returns {[number, number][]}
 */
function hitsIn(text, terms, limit) {
  const needles = terms.filter((term) => !term.excluded).map((term) => ({ text: term.needle, words: term.needle.trim().split(" ").length }));
  /** @type {[number, number][]} */
  const hits = [];
  /** @type {{start: number, folded: string}[]} */
  const recent = [];
  for (const word of needles.length ? text.matchAll(/[\p{L}\p{N}\p{M}\u00ad]+/gu) : []) {
    recent.push({ start: word.index, folded: fold(word[0]).trim() });
    const needle = needles.find((n) => ` ${recent.slice(-n.words).map((w) => w.folded).join(" ")} `.includes(n.text));
    if (!needle) continue;
    const start = Math.max(recent.slice(-needle.words)[0]?.start ?? 0, hits.at(-1)?.[1] ?? 0);
    if (hits.push([start, word.index + word[0].length]) === limit) break;
  }
  return hits;
}
