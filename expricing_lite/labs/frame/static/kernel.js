// Feeds a LabView from the kernel, whose side is live.py. It asks for one picture at a time: the
// wanted one first, and then the rest of each slider's track, so that a drag needs no kernel.

const KEPT_BYTES = 48e6; // of pictures, for all the labs of a page
const PATIENCE_S = 0.25; // longer work shows a progress bar
const SLOW_S = 0.7; // two pictures that take so long, or one twice as long, end the drawing ahead
const SETTLE_MS = 120; // after a move, before drawing ahead
const REST_MS = 600; // after a move, before the cell's plain picture follows
const LOST_MS = 2000; // an interrupt can lose a question, so it is asked again
const page = (window.expricingPage ??= { id: `${Math.random()}`, labs: new Set(), frames: new Map(), bytes: 0 });

class KernelLab {
  id = Math.random();
  asked = 0;
  slowness = 0; // since the last move, in whole SLOW_S
  tried = new Set(); // states asked for ahead, since the last move

  constructor(model, el) {
    this.model = model;
    this.root = el.appendChild(element("div", { className: "ep-lab", hidden: true }));
    const view = (this.view = new LabView(this.root, model.get("spec")));
    view.goTo((this.resting = model.get("left_at")));
    view.onmove = () => this.moved();
    view.onstop = () => this.fail("Stopped. Move a control to go on.");
    view.addButton("Save picture", () => ((this.saving = view.state), this.ask())).className = "ep-save";
    this.isNew = !model.get("first_page");
    if (this.isNew) this.store("first_page", page.id);
    else if (model.get("first_page") !== page.id)
      view.status.append(element("b", { textContent: "This page was reloaded. Until you run the cell again, saving keeps its earlier picture." }));
    model.on("msg:custom", (answer) => this.hear(answer));
    this.sight = new IntersectionObserver((seen) => ((this.inSight = seen.at(-1).isIntersecting), this.ask()));
    this.sight.observe(this.root);
    page.labs.add(this);
    this.ask();
  }

  close() {
    [this.timer, this.silence].forEach(clearTimeout);
    this.sight.disconnect();
    page.labs.delete(this);
    this.question = null;
  }

  store(name, value) {
    this.model.set(name, value);
    this.model.save_changes();
  }

  key = (state) => JSON.stringify([this.id, state]);
  kept = (state) => page.frames.get(this.key(state));

  keep(state, frame) {
    page.frames.set(this.key(state), frame);
    page.bytes += frame.src.length;
    for (const [oldest, { src }] of page.frames) {
      if (page.bytes <= KEPT_BYTES || page.frames.size === 1) break;
      page.frames.delete(oldest);
      page.bytes -= src.length;
    }
  }

  moved() {
    const frame = this.kept(this.view.state);
    Object.assign(this, { failed: false, slowness: frame?.slowness ?? 0, movedAt: performance.now() });
    this.mayRest = document.body.dataset.jpDeckMode !== "presenting"; // which must change nothing
    this.tried.clear();
    if (frame) this.view.show(frame);
    else this.view.wait();
    this.ask();
  }

  fail(message) {
    this.failed = true;
    this.view.wait();
    this.view.progress(null);
    this.view.say(`⚠ ${message}`);
  }

  // The most urgent question, if there is one.
  next() {
    const { state } = this.view, calm = performance.now() - (this.movedAt ?? 0);
    if (this.saving) return { task: "save", state: this.saving };
    if (this.failed) return;
    if (!this.kept(state)) return { task: "draw", state, patience: PATIENCE_S };
    const { playing } = this.view.motion; // which needs the cores
    if (calm < REST_MS || playing) this.timer = setTimeout(() => this.ask(), SETTLE_MS);
    else if (this.mayRest && `${this.resting}` !== `${state}`) return { task: "rest", state };
    // Only one lab of a page draws ahead at a time, so a cell waits for one picture at most.
    const busy = [...page.labs].some((lab) => lab.question && !lab.unanswered);
    if (calm < SETTLE_MS || playing || busy || this.slowness > 1 || !this.inSight || document.hidden) return;
    const ahead = this.view.tracks().find((near) => !this.kept(near) && !this.tried.has(this.key(near)));
    return ahead && { task: "draw", state: ahead, patience: SLOW_S, ahead: true };
  }

  ask() {
    clearTimeout(this.timer);
    if (this.question || !page.labs.has(this) || !(this.question = this.next())) return;
    this.question.id = `${this.id} ${++this.asked}`;
    this.send(LOST_MS);
  }

  send(wait) {
    if (this.root.closest(".jupyter-widgets-disconnected")) return this.close();
    try {
      this.model.send(this.question);
    } catch {
      // Jupyter marks a kernel that restarts, but not one that is shut down. The still comes back.
      this.root.remove();
      return this.close();
    }
    this.silence = setTimeout(() => {
      this.unanswered = true;
      if (!this.kept(this.view.state) && !this.failed) this.view.say("Waiting for the kernel, which is busy.");
      this.send(Math.min(2 * wait, 8 * LOST_MS));
    }, wait);
  }

  hear(answer) {
    const { question, view } = this;
    if (answer.id !== question?.id) return;
    clearTimeout(this.silence);
    if (this.unanswered && !this.failed) view.say("");
    this.question = this.unanswered = null;
    if (question.task === "save") {
      this.saving = null;
      view.say(answer.note ?? `⚠ Could not save the picture. ${answer.error}`);
    } else if (question.task === "rest") this.store("left_at", (this.resting = question.state));
    else this.drawn(question, answer);
    for (const lab of [this, ...page.labs]) lab.ask();
  }

  drawn({ state, ahead }, { frame, svg, progress, error, seconds }) {
    const unfinished = progress != null, interrupted = error?.startsWith("KeyboardInterrupt");
    const slowness = unfinished || interrupted ? 2 : Math.floor((seconds ?? 0) / SLOW_S);
    this.slowness += slowness;
    if (frame) Object.assign(frame, { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, slowness });
    if (frame && !unfinished) this.keep(state, frame);
    if (ahead) this.tried.add(this.key(state));
    if (this.key(state) !== this.key(this.view.state) || this.failed) return;
    if (frame) this.view.show(frame);
    if (error) this.fail(interrupted ? "Interrupted. Move a control to go on." : error);
    else this.view.progress(progress);
    if (this.root.hidden && (frame || error)) this.reveal();
  }

  // Until the kernel has answered, the reader sees the cell's plain picture.
  reveal() {
    let output = this.root;
    while (output && !output.previousElementSibling?.querySelector(".ep-still")) output = output.parentElement;
    output?.classList.add("ep-output");
    output?.parentElement.classList.add("ep-outputs");
    this.root.hidden = false;
    this.view.layOut();
    // Shift+Enter has scrolled on to the next cell, perhaps past the controls.
    if (this.isNew && this.root.closest(".jp-Cell")?.nextElementSibling?.matches(".jp-mod-active"))
      requestAnimationFrame(() => this.view.bringIntoSight());
  }
}

// A link such as #lab=name&budget=500 takes the nearest lab of that name there.
window.expricingLinks ??= (event) => {
  const link = event.target.closest?.('a[href^="#lab="]');
  if (!link) return;
  event.preventDefault();
  event.stopPropagation();
  const wanted = new URLSearchParams(link.getAttribute("href").slice(1));
  const away = ({ root }) => {
    const from = link.getBoundingClientRect(), to = root.getBoundingClientRect();
    return Math.max(to.top - from.bottom, from.top - to.bottom);
  };
  const named = [...page.labs].filter(({ view, root }) => view.spec.name === wanted.get("lab") && root.offsetParent);
  named.sort((one, other) => away(one) - away(other))[0]?.view.follow(wanted);
};
window.addEventListener("click", window.expricingLinks, true);

export default {
  render({ model, el }) {
    const lab = new KernelLab(model, el);
    return () => lab.close();
  },
};
