// Opens the folds that hide what a reader has asked for: a link's target, or a page to print.

/** Resolves once the equations and figures have their sizes, so that a scroll ends where it aims. */
const laidOut = new Promise((resolve) => addEventListener("load", resolve))
  .then(() => window.MathJax?.startup?.promise)
  .then(() => document.fonts.ready);

/**
 * Open every fold around an element, and say whether any was closed.
 * @param {Element} element
 */
function unfold(element) {
  const fold = element.closest("details:not([open]), .toggle-hidden");
  if (!fold) return false;
  if (fold instanceof HTMLDetailsElement) fold.open = true;
  else fold.querySelector("button")?.click(); // A solution, which sphinx-togglebutton folds
  if (fold.parentElement) unfold(fold.parentElement);
  return true;
}

/** @type {(hash: string, page: Document) => Element | null} */
const targetOf = (hash, page) => page.getElementById(decodeURIComponent(hash.slice(1)));

function showTarget() {
  const target = targetOf(location.hash, document);
  if (target && unfold(target)) target.scrollIntoView({ behavior: "instant" });
}

laidOut.then(showTarget);
addEventListener("hashchange", showTarget);
addEventListener("click", ({ target }) => {
  // A link to the address that is already showing changes no hash.
  if (target instanceof Element && target.closest("a")?.href === location.href) showTarget();
});

// Side roads and proofs are printed. Solutions open by themselves, and folded code stays folded.
addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("details.sd-dropdown:not([open])");
  for (const fold of closed) fold.toggleAttribute("open", true);
  const restore = () => {
    for (const fold of closed) fold.toggleAttribute("open", false);
  };
  addEventListener("afterprint", restore, { once: true });
});
