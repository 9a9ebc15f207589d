// The slides, on a layer of their own above JupyterLab.
//
// Text is rendered afresh from the cells' sources, and the notebook is only read. So it does not
// matter which of its cells are folded, being edited, or left out of the page by windowing.
import { fit } from "./fit.js";
import { meaning } from "./keys.js";
import { NotesWindow } from "./notes.js";
import { outline, tagged } from "./outline.js";

const BUTTONS = [
  ["leave", "×", "Leave the slides (Esc)"],
  ["fullScreen", "F", "Full screen (F)"],
  ["notes", "N", "Speaker notes, in a window of their own (N)"],
  ["shortRoute", "S", "Short route: leave out the optional slides (S)"],
  ["back", "‹", "Back (←, Page Up)"],
  ["forward", "›", "Forward (→, Space, Page Down)"],
];

export class Stage {
  constructor(jupyter, panel, leave, short) {
    this.jupyter = jupyter;
    this.panel = panel;
    this.short = short;
    this.actions = {
      forward: () => this.move(1),
      back: () => this.move(-1),
      first: () => this.show(0),
      last: () => this.show(this.steps.at(-1) ?? 0),
      shortRoute: () => {
        this.short = !this.short;
        this.show(this.step);
      },
      notes: () => this.speaker.open(),
      blank: () => this.root.node.classList.toggle("ep-blank"),
      fullScreen: () =>
        document.fullscreenElement ? document.exitFullscreen() : document.body.requestFullscreen(),
      nothing: () => {},
      leave,
    };
    this.speaker = new NotesWindow(this.onKey);
    this.loans = new Map();
    // Maths, pictures and labs all arrive late, and a lab's lines may grow.
    this.sizes = new ResizeObserver(() => requestAnimationFrame(() => fit(this.slide.box.node)));
    this.root = this.box("ep-stage");
    Object.assign(this.root.node, { tabIndex: -1, role: "region", ariaLabel: "Slides" });
    document.body.dataset.jpDeckMode = "presenting";
    jupyter.Widget.attach(this.root, document.body);
    this.slides = outline(panel.content.widgets);
    this.slides.forEach((slide) => this.build(slide));
    this.addButtons();
    // On the way down from the window, so before JupyterLab or a focused control sees the key.
    window.addEventListener("keydown", this.onKey, true);
    window.addEventListener("keyup", this.onKey, true);
  }

  onKey = (event) => {
    const action = meaning(event);
    if (!action) return;
    event.preventDefault(); // on keyup too, which is when Space fires a button
    event.stopImmediatePropagation();
    if (event.type === "keydown") this.actions[action]();
  };

  // The slide on screen stays on the route, so that switching routes never turns it.
  get route() {
    return this.slides.filter((slide) => !(this.short && slide.optional) || slide === this.slide);
  }

  get steps() {
    return [...new Set(this.route.flatMap(({ parts }) => parts.map((part) => part.step)))];
  }

  get finished() {
    return this.step === this.steps.at(-1);
  }

  // Run All leaves the last cell active, which is no wish to begin at the end.
  stepOfActiveCell() {
    const { activeCellIndex: active, widgets } = this.panel.content;
    if (active === widgets.length - 1 || active > this.slides.at(-1)?.parts.at(-1).index) return 0;
    return this.slides.findLast(({ parts }) => parts[0].index <= active)?.parts[0].step ?? 0;
  }

  move(by) {
    // The first press after blanking only brings the slide back.
    const { steps } = this;
    const place = steps.indexOf(this.step) + (this.root.hasClass("ep-blank") ? 0 : by);
    this.show(steps[place] ?? this.step);
  }

  show(wanted) {
    this.root.removeClass("ep-blank");
    this.root.node.focus();
    const slide = this.slides.findLast(({ parts }) => parts[0].step <= wanted);
    if (!slide) return;
    const step = (this.step = Math.min(wanted, slide.parts.at(-1).step));
    if (slide !== this.slide) this.turnTo(slide);
    const shown = slide.parts.filter((part) => part.step <= step);
    const replaced = shown.filter((part) => part.box.hasClass("ep-beside")).slice(0, -1);
    for (const part of slide.parts) {
      part.box.toggleClass("jp-deck-mod-visible", shown.includes(part));
      part.box.toggleClass("ep-replaced", replaced.includes(part));
    }
    if (step === slide.parts[0].step) slide.box.node.scrollTop = 0;
    else shown.at(-1).box.node.scrollIntoView({ block: "nearest" });
    this.tellPlace();
  }

  turnTo(slide) {
    this.returnOutputs();
    this.slide?.box.removeClass("ep-current");
    this.slide?.parts.forEach((part) => part.box.removeClass("jp-deck-mod-visible"));
    this.slide = slide;
    slide.box.addClass("ep-current");
    slide.parts.forEach((part) => this.borrowOutput(part));
    fit(slide.box.node);
    this.sizes.disconnect();
    const contents = slide.parts.flatMap(({ box }) => [box.node, ...box.node.children]);
    for (const node of [slide.box.node, ...contents]) this.sizes.observe(node);
  }

  tellPlace() {
    const { route, steps, slide, short } = this;
    const number = route.indexOf(slide) + 1;
    const place = `Slide ${number} of ${route.length}${short ? ", short route" : ""}`;
    Object.assign(this.counter, { textContent: number, title: place });
    this.buttons.shortRoute.ariaPressed = short;
    const at = steps.indexOf(this.step);
    this.root.node.style.setProperty("--ep-progress", at / (steps.length - 1 || 1));
    const next = route.flatMap(({ parts }) => parts).filter((part) => part.step === steps[at + 1]);
    this.speaker.follow(slide.notesBox.node, place, preview(next));
  }

  close() {
    window.removeEventListener("keydown", this.onKey, true);
    window.removeEventListener("keyup", this.onKey, true);
    delete document.body.dataset.jpDeckMode;
    if (document.fullscreenElement) document.exitFullscreen();
    this.sizes.disconnect();
    this.speaker.close();
    this.returnOutputs();
    this.root.dispose();
  }

  box(className, parent) {
    const box = new this.jupyter.Panel();
    box.addClass(className);
    parent?.addWidget(box);
    return box;
  }

  build(slide) {
    slide.box = this.box("ep-slide", this.root);
    for (const part of slide.parts) {
      part.box = this.box("ep-part", slide.box);
      part.box.node.dataset.cell = part.index;
      for (const tag of ["beside", "show-input"]) part.box.toggleClass(`ep-${tag}`, tagged(part.cell, tag));
      this.render(part.cell, part.box);
    }
    slide.notesBox = this.box("ep-notes", this.root);
    slide.notes.forEach((cell) => this.render(cell, slide.notesBox));
  }

  render(cell, box) {
    const { model } = cell;
    let { rendermime } = this.panel.content;
    let text = model.sharedModel.getSource();
    const isProse = model.type === "markdown";
    if (isProse) {
      const from = { parent: rendermime.resolver, model: model.attachments };
      rendermime = rendermime.clone({ resolver: new this.jupyter.AttachmentsResolver(from) });
    } else {
      const folded = tagged(cell, "hide-input") || model.getMetadata("jupyter")?.source_hidden;
      if (folded && !tagged(cell, "show-input")) return;
      text = `~~~~~~~~${model.type === "code" ? "python" : ""}\n${text}\n~~~~~~~~`;
    }
    const view = rendermime.createRenderer("text/markdown");
    view.addClass(isProse ? "ep-prose" : "ep-code");
    box.addWidget(view);
    view.renderModel(rendermime.createModel({ data: { "text/markdown": text } })).then(() => {
      // A cell that is one fold is an answer, and the click that shows it has asked for it.
      view.node.querySelector(":scope > details:first-child")?.setAttribute("open", "");
      view.node.classList.add("ep-rendered");
    });
  }

  // A lab on a slide is the notebook's own, moved here, so it keeps its settings and its pictures.
  borrowOutput(part) {
    const { cell, box } = part;
    const area = cell.outputArea;
    if (!area || area.parent === box) return;
    this.loans.set(area, { home: area.parent, at: area.parent?.widgets?.indexOf(area) });
    box.addWidget(area);
    // A cell that JupyterLab has yet to lay out claims its output when its turn comes.
    if (cell.isPlaceholder())
      cell.ready.then(() => this.loans.has(area) && this.borrowOutput(part));
  }

  returnOutputs() {
    for (const [area, { home, at }] of this.loans) {
      if (home && !home.isDisposed) home.insertWidget(at, area);
      else area.parent = null;
    }
    this.loans.clear();
  }

  addButtons() {
    const bar = document.createElement("nav");
    this.buttons = {};
    for (const [action, textContent, title] of BUTTONS) {
      const button = Object.assign(document.createElement("button"), { textContent, title });
      button.ariaLabel = title;
      button.onclick = this.actions[action];
      this.buttons[action] = bar.appendChild(button);
    }
    this.counter = bar.appendChild(document.createElement("output"));
    this.root.node.append(bar);
  }
}

// For the lecturer's "Next" line: the text that these parts show, or else what kind of thing they are.
function preview(parts) {
  if (!parts.length) return "The end";
  const prose = parts.find(({ cell }) => cell.model.type === "markdown");
  if (prose) return prose.box.node;
  const outputs = parts.flatMap(({ cell }) => cell.model.outputs?.toJSON() ?? []);
  const kinds = outputs.flatMap((output) => Object.keys(output.data ?? {})).join();
  if (kinds.includes("widget-view")) return "Next: the lab";
  return kinds.includes("image/") ? "Next: a picture" : "Next: a computation";
}
