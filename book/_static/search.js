// Sphinx finds the pages. This quotes each one's best passage, and leads the reader to it.

const PASSAGES = "tr, p, pre, li, dt, summary, figcaption, h1, h2, h3, h4";
const NOT_WORDS = "script, style, .math, .mimo-live, .headerlink, .toctree-wrapper";
/** How many characters an excerpt has on each side of the word. */
const REACH = 120;

/**
 * Each word under `root` that Sphinx's search takes for a word of the query: those with the same
 * stem, or else those that contain it.
 * @type {(root: Element, query: string) => { term: string, range: Range }[]}
 */
function findWords(root, query) {
  const stemmer = new Stemmer();
  const words = [];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (node.parentElement?.closest(NOT_WORDS)) continue;
    for (const { 0: word, index } of (node.nodeValue ?? "").matchAll(/[\p{L}\p{N}_]+/gu)) {
      words.push({ node, index, word, stem: stemmer.stemWord(word.toLowerCase()) });
    }
  }
  const asked = splitQuery(query.toLowerCase()).filter((word) => !stopwords.includes(word));
  const found = new Map();
  for (const term of asked.map((word) => stemmer.stemWord(word))) {
    const same = words.filter(({ stem }) => stem === term);
    const hits =
      same.length || term.length < 3 ? same : words.filter(({ stem }) => stem.includes(term));
    for (const hit of hits) {
      const range = new Range();
      range.setStart(hit.node, hit.index);
      range.setEnd(hit.node, hit.index + hit.word.length);
      found.set(hit, { term, range });
    }
  }
  return [...found.values()];
}

/**
 * Mark the query's words. Returns a mark in the first passage that has the most of them, where a
 * paragraph goes before a heading, a table or code.
 * @type {(root: Element, query: string) => Element | undefined}
 */
function markWords(root, query) {
  /** @type {Map<Element, { mark: Element, terms: Set<string> }>} */
  const passages = new Map();
  for (const { term, range } of findWords(root, query)) {
    const mark = Object.assign(document.createElement("span"), { className: "highlighted" });
    range.surroundContents(mark);
    const passage = passageOf(mark);
    passages.set(passage, passages.get(passage) ?? { mark, terms: new Set() });
    passages.get(passage)?.terms.add(term);
  }
  const scored = [...passages].map(([passage, { mark, terms }]) => ({
    mark,
    score: terms.size + (passage.matches("p") ? 0.5 : 0),
  }));
  return scored.sort((a, b) => b.score - a.score)[0]?.mark;
}

/** @type {(mark: Element) => Element} */
const passageOf = (mark) => mark.closest("tr") ?? mark.closest(PASSAGES) ?? mark;

/**
 * A passage as words, marks and whole formulas, so that an excerpt is never cut inside one.
 * @type {(node: Node) => (string | Element)[]}
 */
function piecesOf(node) {
  if (!(node instanceof Element)) return node.nodeValue?.match(/\s+|\S+/g) ?? [];
  if (node.matches("span.math, .highlighted")) return [node];
  return node.matches(NOT_WORDS) ? [] : [...node.childNodes].flatMap(piecesOf);
}

/** @type {(passage: Element, mark?: Element) => HTMLElement} The words around a mark. */
function excerptOf(passage, mark) {
  const pieces = piecesOf(passage);
  const starts = [0];
  for (const piece of pieces) {
    starts.push(starts[starts.length - 1] + (typeof piece === "string" ? piece.length : 4));
  }
  const from = Math.max(mark ? starts[pieces.indexOf(mark)] - REACH : 0, 0);
  const first = starts.findIndex((start) => start >= from);
  const last = starts.findLastIndex((start) => start <= from + 2 * REACH) + 1;
  const excerpt = Object.assign(document.createElement("p"), { className: "context" });
  excerpt.append(first ? "… " : "", ...pieces.slice(first, last), last < pieces.length ? " …" : "");
  return excerpt;
}

/** Sphinx gives MathJax only to pages with equations, and the search page has none of its own. */
async function loadMathJax() {
  const script = document.createElement("script");
  script.src = `${document.documentElement.dataset.content_root}_static/mathjax/tex-chtml.js`;
  await new Promise((onload) => document.head.append(Object.assign(script, { onload })));
  await window.MathJax?.startup?.promise;
}

/** @type {(results: Element, query: string) => void} */
function improveResults(results, query) {
  let typeset = loadMathJax();
  Search.makeSearchSummary = (html, _, hash) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const root = targetOf(hash, page) ?? page.querySelector("article") ?? page.body;
    const mark = markWords(root, query);
    const quoted = mark && !mark.closest("h1, h2, h3, h4") ? mark : undefined;
    const excerpt = excerptOf(
      quoted ? passageOf(quoted) : (root.querySelector("p") ?? root),
      quoted,
    );
    typeset = typeset.then(() => window.MathJax?.typesetPromise([excerpt]));
    return excerpt;
  };
  // Sphinx would pass the words on in localStorage, to whichever page is opened next.
  new MutationObserver(() => {
    for (const link of results.querySelectorAll("a")) {
      link.search ||= `${new URLSearchParams({ highlight: query })}`;
    }
  }).observe(results, { childList: true, subtree: true });
}

/** @type {(article: Element, query: string) => Promise<void>} */
async function showWords(article, query) {
  const mark = markWords(article, query);
  history.replaceState(null, "", location.pathname + location.hash); // So Back keeps its place.
  await laidOut;
  if (!mark || location.hash) return;
  unfold(mark);
  mark.scrollIntoView({ behavior: "instant", block: "center", inline: "nearest" });
}

document.addEventListener("DOMContentLoaded", () => {
  const asked = new URLSearchParams(location.search);
  const [query, words] = [asked.get("q"), asked.get("highlight")];
  const results = document.querySelector("#search-results");
  const article = document.querySelector("article");
  if (results && query) improveResults(results, query);
  else if (article && words) showWords(article, words);
});
