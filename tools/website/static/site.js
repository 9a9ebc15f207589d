
// Feeds each LabView of a page from files. It follows view.js and motion.js, in one script.
// `spec.boxes` lists what was drawn: in each box, every combination of the positions listed.

async function unpackFrame(base64) {
  const gzipped = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  const { svg, ...frame } = await new Response(gzipped.stream().pipeThrough(new DecompressionStream("gzip"))).json();
  return { ...frame, src: `data:image/svg+xml,${encodeURIComponent(svg)}` };
}

class SiteLab {
  frames = new Map();

  constructor(root) {
    this.spec = JSON.parse(root.dataset.spec);
    this.folder = root.dataset.frames;
    const view = (this.view = new LabView(root, { ...this.spec, random: false }));
    if (this.spec.random) this.newDraw = view.addButton("New draw", () => view.goTo(this.nextDraw()));
    view.status.append(element("div", { className: "ep-note", textContent: this.spec.note }));
    view.onmove = () => this.moved();
    view.layOut();
    // On a phone the panels are in a strip, which opens at the widest.
    const [widest] = [...view.picture.children].sort((one, other) => other.offsetWidth - one.offsetWidth);
    view.picture.scrollLeft = widest ? widest.offsetLeft - view.picture.offsetLeft : 0;
    for (const link of document.querySelectorAll(`a[href="#${root.id}"][data-settings]`))
      link.onclick = (event) => (event.preventDefault(), view.follow(new URLSearchParams(link.dataset.settings)));
    this.moved();
    for (const sign of ["focusin", "pointerenter"])
      root.addEventListener(sign, () => this.readAhead((this.inUse = true)), { once: true });
    // The front page's sale plays until the reader touches anything.
    this.mayPlay = this.spec.plays && !wantsCalm();
    for (const sign of ["pointerdown", "focusin", "input"])
      root.addEventListener(sign, (event) => this.takeOver(event), true);
  }

  isDrawn(state) {
    return this.spec.boxes.some((box) => box.every((positions, n) => positions.includes(state[n])));
  }

  nextDraw() {
    const { state } = this.view;
    const seeds = [...new Set(this.spec.boxes.flatMap((box) => box.at(-1)))];
    const draws = seeds.map((seed) => state.with(-1, seed)).filter((s) => this.isDrawn(s));
    return draws[(draws.findIndex((draw) => draw.at(-1) === state.at(-1)) + 1) % draws.length];
  }

  // The drawn state that keeps the controls just set, and disturbs the others least.
  nearest(state, held) {
    const cost = (other) =>
      other.reduce((sum, at, n) => sum + (at !== state[n]) + Math.abs(at - state[n]) / 1000, 0);
    return this.spec.boxes
      .filter((box) => held.every((n) => box[n].includes(state[n])))
      .map((box) => box.map((positions, n) => (positions.includes(state[n]) ? state[n] : positions[0])))
      .reduce((best, other) => (cost(other) < cost(best) ? other : best));
  }

  async moved() {
    const { view } = this;
    const { state } = view;
    if (!this.isDrawn(state)) return this.putBack(state);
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
    const drawn = this.nearest(state, this.view.held);
    const changes = drawn.flatMap((position, n) => {
      const control = this.spec.controls[n];
      if (position === state[n]) return [];
      return control ? `${control.name} went to ${control.texts[position]}` : "the draw changed";
    });
    this.view.goTo(drawn);
    this.view.say(`That setting was not drawn ahead, so ${changes.join(", and ")}.`);
  }

  // The next notch of each control, once the reader has come to the lab.
  readAhead() {
    const { state } = this.view;
    const isNext = (near) => near.every((position, n) => Math.abs(position - state[n]) <= 1);
    for (const near of this.view.tracks()) if (isNext(near) && this.isDrawn(near)) this.load(near).catch(() => {});
  }

  load(state) {
    const name = state.join("-");
    if (!this.frames.has(name)) {
      const script = element("script", { src: `${this.folder}${name}.js` });
      const loading = new Promise((resolve, reject) => {
        script.onload = () => resolve(unpackFrame(script.frame));
        script.onerror = () => reject(this.frames.delete(name));
      });
      this.frames.set(name, loading.finally(() => script.remove()));
      document.head.append(script);
    }
    return this.frames.get(name);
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

// Sphinx's search fails if it highlights a word in the title of one of the theme's icons.
for (const title of document.querySelectorAll("svg title")) title.classList.add("nohighlight");
// After a search for "Claim C.4", it would also highlight every c on the page.
if (localStorage.sphinx_highlight_terms)
  localStorage.sphinx_highlight_terms = localStorage.sphinx_highlight_terms.replace(/(^| )[a-z](?= |$)/g, "");
