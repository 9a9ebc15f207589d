// What a bundler would write: JupyterLab hands `init` its modules, then asks `get` for the plugin.
(() => {
  const here = document.currentScript.src;
  const NEEDED = [
    "@jupyterlab/apputils",
    "@jupyterlab/attachments",
    "@jupyterlab/notebook",
    "@lumino/widgets",
  ];
  const SHEETS = ["slides.css", "formulas.css", "notebook.css"];
  const FILES = [
    "remoteEntry.js", "plugin.js", "stage.js", "outline.js", "keys.js", "notes.js", "fit.js",
    "notebook.js", ...SHEETS,
  ];
  let shared;

  // The server has these cached for a year, since a bundler would rename a file that changed.
  const refresh = async (name) => (await fetch(new URL(name, here), { cache: "no-cache" })).text();

  async function borrow(name) {
    const versions = Object.values(shared[name]);
    return (await (versions.find((version) => version.loaded) ?? versions[0]).get())();
  }

  (window._JUPYTERLAB ??= {})["expricing-slides"] = {
    init(scope) {
      shared = scope;
    },
    async get() {
      await Promise.all(FILES.map(refresh));
      for (const href of SHEETS.map((name) => new URL(name, here)))
        document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
      const { plugin } = await import(new URL("plugin.js", here));
      const modules = await Promise.all(NEEDED.map(borrow));
      const [{ CommandToolbarButton, ICommandPalette }, { AttachmentsResolver }] = modules;
      const [, , { INotebookTracker }, { Panel, Widget }] = modules;
      const jupyter = {
        AttachmentsResolver, CommandToolbarButton, ICommandPalette, INotebookTracker, Panel, Widget,
      };
      return () => ({ __esModule: true, default: plugin(jupyter) });
    },
  };
})();
