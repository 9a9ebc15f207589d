// Feeds a LabView from the kernel, through the two hidden widgets that notebook.py puts beside it.
// Frames stay in the page, so a visited or neighbouring setting shows without a trip to the kernel.

const KEPT_CHARACTERS = 16e6; // of frames, for all the labs of a page
const DECODED_AHEAD = 12;
const ASK_AGAIN_MS = 100;
const LOST_MS = 1000; // a question with no answer by then is asked again
const TRIES_BEFORE_COMPLAINT = 4;
const page = (window.expricingPage ??= { id: `${Math.random()}`, frames: new Map(), used: 0 });
page.asking ??= new Map(); // for each showing, the view whose question is out

class KernelLab {
  constructor(box) {
    Object.assign(this, { box, id: Math.random(), number: 0, errands: { hello: true }, waiting: new Set(), decoded: [] });
    this.root = box.querySelector(".ep-lab");
    this.view = new LabView(this.root, JSON.parse(this.root.dataset.spec));
    this.questions = box.querySelector(".ep-questions input");
    const answers = box.querySelector(".ep-answers");
    const watch = { childList: true, subtree: true };
    new MutationObserver(() => this.hear(answers.textContent)).observe(answers, watch);
    new IntersectionObserver(() => this.ask()).observe(box);
    this.ask();
  }

  // Until the kernel has answered, the reader sees the still picture.
  goLive({ state, reloaded }) {
    const { view } = this;
    this.greeted = true;
    this.resting = `${state}`;
    view.goTo(state);
    view.onmove = () => this.moved();
    view.onresize = () => this.resized();
    view.onstop = () => this.fail("Stopped. Move a control to go on.");
    if (view.spec.controls.length)
      view.addButton("Save picture", () => this.ask({ save: view.state })).className = "ep-save";
    if (view.spec.controls.length && reloaded)
      view.status.append(element("b", { textContent: "This page was reloaded. Run the cell to make the lab fully live: until then, saving keeps its earlier picture." }));
    this.scale = 1;
    new IntersectionObserver((seen) => {
      this.inSight = seen.at(-1).isIntersecting;
      this.more = true;
      this.resized();
    }).observe(this.root);
  }

  reveal() {
    let output = this.box;
    while (output && !output.previousElementSibling?.querySelector(".ep-still"))
      output = output.parentElement;
    output?.classList.add("ep-output");
    output?.parentElement.classList.add("ep-outputs");
    this.root.hidden = false;
    this.view.layOut();
  }

  key = (state) => JSON.stringify([this.id, this.scale, state]);
  kept = (state) => page.frames.get(this.key(state));

  keep(key, frame) {
    page.used += frame.src.length - (page.frames.get(key)?.src.length ?? 0);
    page.frames.delete(key);
    page.frames.set(key, frame);
    for (const [oldest, { src }] of page.frames) {
      if (page.used <= KEPT_CHARACTERS) break;
      page.frames.delete(oldest);
      page.used -= src.length;
    }
  }

  // Decoding is most of a neighbour's wait. The browser keeps the pixels while the image lives.
  decode(frame) {
    const image = element("img", { src: frame.src });
    image.decode().catch(() => {});
    this.decoded = [image, ...this.decoded].slice(0, DECODED_AHEAD);
  }

  moved() {
    Object.assign(this, { failed: false, more: true, hasMoved: true });
    // Presenting must leave the notebook as it is.
    this.mayRest = document.body.dataset.jpDeckMode !== "presenting";
    const frame = this.kept(this.view.state);
    // Once settled, a new size only sharpens the picture, with no drafts and no progress bar.
    this.settled = Boolean(frame);
    if (frame) {
      this.view.show(frame);
      this.askSoon(40); // once it is painted
    } else {
      this.view.wait();
      this.ask();
    }
  }

  resized() {
    clearTimeout(this.resizing);
    this.resizing = setTimeout(() => {
      if (!this.inSight) return;
      if (this.scale !== this.view.scale()) this.more = true;
      this.scale = this.view.scale();
      if (this.kept(this.view.state)) this.view.show(this.kept(this.view.state));
      this.ask();
    }, 80);
  }

  fail(message) {
    this.failed = true;
    this.view.wait();
    this.view.progress(null);
    this.view.say(`⚠ ${message}`);
    this.ask({ stop: true });
  }

  askSoon(delay) {
    clearTimeout(this.soon);
    this.soon = setTimeout(() => this.ask(), delay);
  }

  // One question is out at a time, so a drag never builds a backlog. Views take turns.
  ask(errand) {
    Object.assign(this.errands, errand);
    if (this.out) return;
    const other = page.asking.get(this.view.spec.showing);
    if (other?.out) return other.waiting.add(this);
    const question = this.errands, { state } = this.view;
    if (this.greeted && !this.failed) {
      if (!this.kept(state)) question.want = state;
      else {
        const ahead = this.view.neighbours().filter((near) => !this.kept(near));
        if (this.more && this.inSight && ahead.length) question.ahead = ahead;
        if (this.mayRest && this.resting !== `${state}`) this.resting = `${(question.rest = state)}`;
        if (this.hasMoved || question.ahead) question.shown = state;
        this.hasMoved = false;
      }
    }
    if (!Object.keys(question).length) return;
    this.errands = {};
    this.out = { ...question, scale: this.scale, page: page.id, view: this.id, number: `${this.id} ${++this.number}`, try: 0 };
    page.asking.set(this.view.spec.showing, this);
    this.send();
  }

  // A question can be lost to an interrupt, or be overwritten from another window.
  send() {
    if (this.box.matches(".jupyter-widgets-disconnected")) return this.release();
    if (!this.box.isConnected) {
      // Out of the page for now, and perhaps for good: the next move or sighting asks afresh.
      if (this.out.hello) this.errands.hello = true;
      return this.release();
    }
    if (++this.out.try > TRIES_BEFORE_COMPLAINT && this.root.classList.contains("ep-stale")) {
      this.view.say("⚠ The kernel is busy or gone. If it was restarted, run the cell again.");
      this.complained = true;
    }
    this.questions.value = JSON.stringify(this.out);
    this.questions.dispatchEvent(new Event("input", { bubbles: true }));
    this.silence = setTimeout(() => this.send(), LOST_MS);
  }

  release() {
    const waiting = [...this.waiting];
    this.waiting.clear();
    this.out = null;
    clearTimeout(this.silence);
    waiting.forEach((view) => view.ask());
  }

  hear(text) {
    const answer = JSON.parse(text || "{}"), { out, view } = this;
    if (!out || answer.to !== out.number) return;
    this.release();
    if (this.complained && !this.failed) view.say("");
    this.complained = false;
    if (out.hello) this.goLive(answer);
    const same = (state) => JSON.stringify(state) === JSON.stringify(view.state);
    for (const frame of answer.frames ?? []) {
      if (frame.final) this.keep(JSON.stringify([this.id, out.scale, frame.state]), frame);
      if (out.ahead && !same(frame.state)) this.decode(frame);
      if (!same(frame.state) || this.failed || (this.settled && !frame.final)) continue;
      this.settled = frame.final;
      view.show(frame);
      if (this.root.hidden) this.reveal();
    }
    if (out.ahead && same(out.shown)) this.more = answer.more;
    if (answer.note) view.say(answer.note);
    if (out.want && same(out.want) && !this.failed) {
      if (answer.error) return this.fail(answer.error);
      view.progress(this.settled ? null : answer.progress);
    }
    if (!this.kept(view.state)) this.ask();
    else this.askSoon(out.want ? 40 : ASK_AGAIN_MS);
  }
}

// The widgets beside this one may be drawn after it.
const script = document.currentScript;
(function start() {
  const box = script.closest(".ep-wired");
  if (box?.querySelector(".ep-questions input") && box.querySelector(".ep-answers")) new KernelLab(box);
  else setTimeout(start, 30);
})();
