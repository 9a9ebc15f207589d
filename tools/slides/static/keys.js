// What a key means while presenting.

const CLICKER = { PageDown: "forward", PageUp: "back", Escape: "leave", F5: "nothing" };
const ARROWS = {
  ArrowRight: "forward",
  ArrowDown: "forward",
  ArrowLeft: "back",
  ArrowUp: "back",
  Home: "first",
  End: "last",
};
const LETTERS = { n: "notes", s: "shortRoute", f: "fullScreen", b: "blank", ".": "blank" };
const STEPPED = "input[type=range], input[type=radio], select, [role=slider]";
const TYPED = `textarea, [contenteditable=true],
  input:not([type=range], [type=radio], [type=checkbox], [type=button], [type=file])`;

// The name of the stage's action, or undefined if the key belongs to whatever has the focus.
export function meaning(event) {
  const { key, shiftKey } = event;
  const [target] = event.composedPath();
  const inside = (selector) => target.closest?.(selector);
  if (event.ctrlKey || event.metaKey || event.altKey) return undefined;
  if (inside(".jp-Dialog, .lm-Menu, .jp-ModalCommandPalette")) return undefined;
  // F5 is a clicker's "start the show" button, and would reload the page.
  if (key in CLICKER) return CLICKER[key];
  if (inside(TYPED)) return undefined;
  if (key === " ") return shiftKey ? "back" : "forward";
  if (key in ARROWS) return inside(STEPPED) ? undefined : ARROWS[key];
  return inside("select") ? undefined : LETTERS[key.toLowerCase()];
}
