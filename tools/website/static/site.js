
// Feeds each LabView of a page from files. It follows view.js and motion.js, in one script.
// `spec.boxes` lists what was drawn: in each box, every combination of the positions listed.

class LayeredView extends LabView {
  paint() {
    super.paint();
    for (const image of this.images) {
      image.style.backgroundImage = `url("${this.frame.margins}")`;
      image.style.backgroundPosition = image.style.objectPosition;
    }
  }
}

class SiteLab {
  packs = new Map();

  constructor(root) {
    this.spec = JSON.parse(root.dataset.spec);
    this.folder = root.dataset.frames;
    const view = (this.view = new LayeredView(root, { ...this.spec, random: false }));
    if (this.spec.random) this.newDraw = view.addButton("New draw", () => view.goTo(this.nextDraw()));
    view.status.append(element("div", { className: "ep-note", textContent: this.spec.note }));
    view.onmove = () => this.moved();
    view.layOut();
    this.moved();
    for (const sign of ["focusin", "pointerenter"])
      root.addEventListener(sign, () => this.readAhead((this.inUse = true)), { once: true });
    // The front page's sale plays until the reader touches anything.
    this.mayPlay = this.spec.plays && !wantsCalm();
    for (const sign of ["pointerdown", "focusin", "input"])
      root.addEventListener(sign, (event) => this.takeOver(event), true);
  }

  // The frame's place in the list that publish.py wrote, or -1 if it was not drawn.
  number(state) {
    let before = 0;
    for (const box of this.spec.boxes) {
      const places = box.map((positions, control) => positions.indexOf(state[control]));
      if (!places.includes(-1))
        return before + places.reduce((sum, place, control) => sum * box[control].length + place, 0);
      before += box.reduce((size, positions) => size * positions.length, 1);
    }
    return -1;
  }

  nextDraw() {
    const { state } = this.view;
    const seeds = [...new Set(this.spec.boxes.flatMap((box) => box.at(-1)))];
    const draws = seeds.map((seed) => state.with(-1, seed)).filter((s) => this.number(s) >= 0);
    return draws[(draws.findIndex((draw) => draw.at(-1) === state.at(-1)) + 1) % draws.length];
  }

  // The drawn state that keeps the control just moved, and disturbs the others least.
  nearest(state, moved) {
    const cost = (other) =>
      other.reduce((sum, at, n) => sum + (at !== state[n]) + Math.abs(at - state[n]) / 1000, 0);
    return this.spec.boxes
      .filter((box) => box[moved].includes(state[moved]))
      .map((box) => box.map((positions, n) => (positions.includes(state[n]) ? state[n] : positions[0])))
      .reduce((best, other) => (cost(other) < cost(best) ? other : best));
  }

  async moved() {
    const { view } = this;
    const { state } = view;
    if (this.number(state) < 0) return this.putBack(state);
    if (this.newDraw) {
      this.newDraw.disabled = `${this.nextDraw()}` === `${state}`;
      this.newDraw.title = this.newDraw.disabled ? "No other draw was made at these settings" : "";
    }
    view.wait();
    const frame = await this.load(state).catch(() => null);
    if (view.state !== state) return; // the reader has moved on
    if (!frame) return view.say("⚠ This picture could not be loaded. Move a control to try again.");
    view.show(frame);
    if (this.mayPlay && !view.motion.playing) view.motion.play(true);
    if (this.inUse) this.readAhead();
  }

  putBack(state) {
    const drawn = this.nearest(state, this.view.lastMove.place);
    const changes = drawn.flatMap((position, n) => {
      const control = this.spec.controls[n];
      if (position === state[n]) return [];
      return control ? `${control.name} went to ${control.texts[position]}` : "the draw changed";
    });
    this.view.goTo(drawn);
    this.view.say(`That setting was not drawn ahead, so ${changes.join(", and ")}.`);
  }

  readAhead() {
    for (const state of this.view.neighbours())
      if (this.number(state) >= 0) this.load(state).catch(() => {});
  }

  // Both layers are ready before either is shown.
  async load(state) {
    const number = this.number(state);
    const pack = await this.pack(Math.floor(number / this.spec.pack));
    const record = pack[number % this.spec.pack];
    const [src, margins] = record.layers.map((name) => this.folder + name);
    const images = [src, margins].map((address) => element("img", { src: address }));
    await Promise.all(images.map((image) => image.decode()));
    return { ...record, src, margins, images };
  }

  pack(number) {
    if (!this.packs.has(number)) {
      const script = element("script", { src: this.folder + this.spec.packs[number] });
      const loading = new Promise((resolve, reject) => {
        script.onload = () => resolve(script.frames);
        script.onerror = () => reject(this.packs.delete(number));
      });
      this.packs.set(number, loading.finally(() => script.remove()));
      document.head.append(script);
    }
    return this.packs.get(number);
  }

  takeOver({ target }) {
    const { motion } = this.view;
    if (this.mayPlay && target !== motion.player) {
      motion.pause();
      if (target !== motion.scrubber) motion.goTo(1);
    }
    this.mayPlay = false;
  }
}

for (const root of document.querySelectorAll(".ep-lab[data-frames]")) new SiteLab(root);
