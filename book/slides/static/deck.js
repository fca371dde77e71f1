// Lets the live figures share a page with reveal.js. It runs after them, and before reveal.js starts.

const SLIDER_KEYS = /^(Arrow|Home$|End$)/;

/**
 * Whether a key is meant for the control that has the focus. Page Up and Page Down, which a
 * presenter's clicker sends, never are.
 * @param {KeyboardEvent} event
 */
function isTaken(event) {
  const [control] = event.composedPath();
  if (control instanceof HTMLInputElement) return SLIDER_KEYS.test(event.key);
  return event.defaultPrevented || event.key === " ";
}

/**
 * Work a figure's controls in turn: "step" presses that button, and "snr=5" moves that slider.
 * @param {ShadowRoot} root
 * @param {string | null} moves
 */
function work(root, moves) {
  for (const [, name, value] of (moves ?? "").matchAll(/(\w+)=?(\S*)/g)) {
    const control = /** @type {HTMLInputElement} */ (root.querySelector(`[name=${name}]`));
    control.value = value;
    control.dispatchEvent(new Event(value ? "input" : "click"));
  }
}

for (const stage of document.querySelectorAll(".stage")) {
  const host = /** @type {HTMLElement} */ (stage.firstElementChild);
  const root = /** @type {ShadowRoot} */ (host.shadowRoot);
  host.replaceChildren(); // Or reveal.js reads the figure's script out to screen readers.
  root.append(/** @type {HTMLTemplateElement} */ (stage.lastElementChild).content);
  work(root, stage.getAttribute("data-start"));
  if (/print-pdf/i.test(location.search)) work(root, stage.getAttribute("data-printed"));
  host.addEventListener("keydown", (event) => {
    if (isTaken(event)) event.stopPropagation();
  });
  document.addEventListener("slidechanged", () => {
    const play = root.querySelector("[name=play]");
    if (play?.textContent === "Pause") play.dispatchEvent(new Event("click"));
  });
}

// A control on a slide that has gone must not keep the keys.
document.addEventListener("slidechanged", () => {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
});
