// Two small things for the notebook view, which work with no kernel and before a notebook is trusted.
import { tagged } from "./outline.js";

export function tend(panel) {
  const { content } = panel;
  let pending;
  const look = () => {
    pending = null;
    for (const cell of content.widgets) {
      cell.toggleClass("ep-slide-only", tagged(cell, "slide-only"));
      cell.outputArea?.widgets.forEach(({ node }, place) => {
        // JupyterLab drops a picture's alt text.
        const alt = cell.model.outputs.get(place)?.metadata["image/png"]?.alt;
        if (alt) node.querySelector("img")?.setAttribute("alt", alt);
        // A lab saved with no kernel behind it is only a complaint, and its still picture says more.
        if (node.previousElementSibling?.querySelector(".ep-still"))
          node.querySelector(":scope > .jupyter-widgets:not(:has(*), :empty)")?.replaceChildren();
      });
    }
  };
  const soon = () => (pending ??= setTimeout(look, 50));
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => !target.closest?.(".ep-lab, .cm-editor"))) soon();
  }).observe(content.node, { childList: true, subtree: true });
  content.model?.contentChanged.connect(soon);
}
