// The commands, and the Present button in each notebook's toolbar.
import { tend } from "./notebook.js";
import { Stage } from "./stage.js";

export function plugin(jupyter) {
  return {
    id: "expricing-slides:plugin",
    description: "Presents a notebook as slides.",
    autoStart: true,
    requires: [jupyter.INotebookTracker],
    optional: [jupyter.ICommandPalette],
    activate: (app, notebooks, palette) => activate(jupyter, app, notebooks, palette),
  };
}

function activate(jupyter, { commands, docRegistry, shell }, notebooks, palette) {
  const bookmarks = new WeakMap();
  let stage = null;

  function start() {
    const panel = notebooks.currentWidget;
    if (stage || !panel) return;
    const { activeCell } = panel.content;
    const mark = bookmarks.get(panel);
    stage = new Stage(jupyter, panel, stop, mark?.short ?? false);
    shell.node.inert = true;
    panel.disposed.connect(stop);
    stage.show(mark?.activeCell === activeCell ? mark.step : stage.stepOfActiveCell());
  }

  function stop() {
    if (!stage) return;
    const { panel, short } = stage;
    const step = stage.finished ? 0 : stage.step;
    bookmarks.set(panel, { activeCell: panel.content.activeCell, step, short });
    panel.disposed.disconnect(stop);
    stage.close();
    stage = null;
    shell.node.inert = false;
    shell.currentWidget?.activate();
  }

  // The names are jupyterlab-deck's, so that shortcuts which a lecturer has bound to them work.
  commands.addCommand("deck:start", {
    label: ({ toolbar }) => (toolbar ? "Present" : "Present as Slides"),
    caption: "Present this notebook as slides (Alt+P)",
    isEnabled: () => notebooks.currentWidget !== null,
    execute: start,
  });
  commands.addCommand("deck:stop", { execute: stop });
  commands.addCommand("deck:toggle", { execute: () => (stage ? stop() : start()) });
  commands.addCommand("deck:forward", { execute: () => stage?.move(1) });
  commands.addCommand("deck:back", { execute: () => stage?.move(-1) });
  commands.addKeyBinding({
    command: "deck:start",
    keys: ["Alt P"],
    selector: ".jp-Notebook.jp-mod-commandMode",
  });
  palette?.addItem({ command: "deck:start", category: "Notebook Operations" });
  docRegistry.addWidgetExtension("Notebook", {
    createNew(panel) {
      tend(panel);
      const args = { toolbar: true };
      const button = new jupyter.CommandToolbarButton({ commands, id: "deck:start", args });
      panel.toolbar.insertItem(10, "present", button);
      return button;
    },
  });
  // A link on a slide may open another document, which the stage would hide.
  shell.currentChanged?.connect((_, { newValue }) => {
    if (newValue && newValue !== stage?.panel) stop();
  });
}
