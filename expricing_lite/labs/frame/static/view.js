// A lab on a page: its controls, picture and verdict. It does not know where frames come from.
// Whoever does sets `onmove` and `onstop`, and calls `show`, `wait` and `say`.

const STACK_BELOW = 800; // in a narrower picture the type would be under 11 pixels
const PLAY_MS = 900;
const FADE_MS = 300;

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Jupyter has its own use for nearly every plain key, and Notebook 7 takes them on their way down.
window.expricingKeys ??= (event) => {
  const modified = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
  const ours = event.target.closest?.(".ep-lab") && !/^(Page|Escape)/.test(event.key);
  if (ours && !modified) event.stopPropagation();
};
window.addEventListener("keydown", window.expricingKeys, true);

class LabView {
  onmove = () => {};
  onstop = () => {};
  images = [];
  held = []; // the places of the controls that the reader set last

  constructor(root, spec) {
    Object.assign(this, { root, spec, state: [...spec.start], setters: [] });
    const controls = spec.controls.map((control, place) => this.makeControl(control, place));
    this.buttons = element("div", { className: "ep-row ep-buttons" });
    for (const { label, moves } of spec.presets) {
      const preset = this.addButton("", () => this.move(moves));
      Object.assign(preset, { innerHTML: label, className: "ep-preset" });
    }
    if (spec.random)
      this.addButton("New draw", () => this.goTo([...this.state.slice(0, -1), this.state.at(-1) + 1]));
    if (controls.length) this.addButton("Reset", () => (this.motion.reset(), this.goTo(spec.start)));

    this.motion = new Motion(this);

    this.bar = element("progress", { max: 1, ariaLabel: "Work done" });
    const stop = element("button", { textContent: "Stop", onclick: () => this.onstop() });
    this.busy = element("div", { className: "ep-busy", hidden: true }, this.bar, stop);
    this.message = element("div", { className: "ep-message", role: "status" });
    this.picture = element("div", { className: "ep-picture" });
    this.verdict = element("div", { className: "ep-verdict", ariaLive: "polite" });
    const caption = element("div", { className: "ep-caption", innerHTML: spec.caption });
    this.status = element("div", { className: "ep-status" }, this.message, this.verdict, this.motion.note, caption);
    root.replaceChildren(
      element("div", { className: "ep-row ep-controls" }, ...controls),
      this.buttons,
      element("div", { className: "ep-view" }, this.picture, this.motion.readout, this.busy),
      this.status,
    );
    this.buttons.append(this.motion.bar);
    this.goTo(this.state);
    new ResizeObserver(() => requestAnimationFrame(() => this.layOut())).observe(root);
  }

  addButton(textContent, onclick) {
    return this.buttons.insertBefore(element("button", { type: "button", textContent, onclick }), this.motion?.bar ?? null);
  }

  makeControl({ kind, label, name, texts, values }, place) {
    const numbers = typeof values?.[0] === "number" && values;
    const move = (position) => this.move(this.state.map(() => null).with(place, position));
    const box = element("label", { className: `ep-${kind}` }, element("span", { innerHTML: label }));
    let input;
    if (kind === "text") {
      input = element("input", { type: "text", onchange: () => move(input.value) });
    } else if (kind === "choice") {
      const options = texts.map((text, position) => new Option(text, position));
      input = element("select", { onchange: () => move(+input.value) }, ...options);
    } else {
      const range = { type: "range", min: 0, max: texts.length - 1 };
      input = element("input", { ...range, oninput: () => move(+input.value) });
      if (numbers) Object.assign(input, { ariaValueMin: numbers[0], ariaValueMax: numbers.at(-1) });
    }
    input.ariaLabel = name;
    box.append(input);
    const readout = element("span", { className: "ep-readout", ariaHidden: "true" });
    this.setters.push((position) => {
      input.value = position;
      if (input.type !== "range") return;
      readout.textContent = input.ariaValueText = texts[position];
      if (numbers) input.ariaValueNow = numbers[position];
    });
    if (input.type !== "range") return box;
    readout.style.minWidth = `${Math.max(...texts.map((text) => text.length))}ch`;
    box.append(readout);
    return kind === "steps" ? element("span", {}, box, this.makePlayer(input, move)) : box;
  }

  makePlayer(slider, move) {
    let timer = null;
    const pause = () => {
      timer = clearInterval(timer);
      button.textContent = "Play";
    };
    const step = () => {
      if (slider.value === slider.max || !slider.offsetParent) pause();
      else if (!this.root.classList.contains("ep-stale")) move(+slider.value + 1);
    };
    const play = () => {
      move(slider.value === slider.max ? 0 : +slider.value + 1);
      timer = setInterval(step, PLAY_MS);
      button.textContent = "Pause";
    };
    const button = element("button", { type: "button", textContent: "Play", className: "ep-play" });
    button.onclick = () => (timer ? pause() : play());
    return button;
  }

  // `moves` is a state, with null for each control that stays.
  move(moves) {
    this.held = [...moves.keys()].filter((place) => moves[place] !== null);
    this.goTo(this.state.map((position, place) => moves[place] ?? position));
  }

  goTo(state) {
    this.state = [...state];
    this.setters.forEach((set, place) => set(state[place]));
    this.say("");
    this.onmove(this.state);
  }

  // The lab's start, with the changes that a link's URLSearchParams name.
  follow(changes) {
    const state = [...this.spec.start];
    this.spec.controls.forEach(({ key, values }, place) => {
      const text = changes.get(key);
      const position = values ? values.findIndex((value) => value === (typeof value === "number" ? +text : text)) : text;
      if (changes.has(key) && position !== -1) state[place] = position;
    });
    if (changes.has("seed")) state[state.length - 1] = +changes.get("seed");
    this.motion.rewind();
    this.goTo(state);
    this.bringIntoSight();
  }

  // All of the lab if it fits, and otherwise its controls.
  bringIntoSight() {
    for (const part of [this.root, this.root.firstChild]) part.scrollIntoView({ block: "nearest" });
  }

  // The states that one control can reach, the likeliest first: sliders, the one in hand, the nearest.
  tracks() {
    const moves = this.spec.controls.flatMap(({ kind, texts = [] }, place) =>
      texts.map((_, position) => {
        const rank = Math.abs(position - this.state[place]) / (`${this.held}` === `${place}` ? 4 : 1);
        return [rank + (kind === "choice" ? 100 : 0), this.state.with(place, position)];
      }),
    );
    return moves.sort(([one], [other]) => one - other).map(([, state]) => state);
  }

  // A narrow page shows the one picture several times, each cropped to a panel.
  layOut() {
    const width = this.root.clientWidth;
    if (!width || width === this.width) return;
    this.width = width;
    const narrow = width < STACK_BELOW;
    const edges = narrow ? this.spec.edges : [0, this.spec.size[0]];
    this.root.dataset.panels = this.spec.edges.length - 1;
    this.root.classList.toggle("ep-narrow", narrow);
    if (edges.length - 1 !== this.images.length) {
      this.picture.replaceChildren(...edges.slice(1).map((right, part) => this.makeCrop(edges[part], right)));
      this.images = [...this.picture.querySelectorAll("img")];
      if (this.frame) this.paint();
    }
    this.status.style.minHeight = "";
  }

  makeCrop(left, right) {
    const [across, down] = this.spec.size, width = right - left;
    const image = element("img", { alt: "", decoding: "sync" });
    image.style.aspectRatio = `${width} / ${down}`;
    // A whole picture that a slide has shrunk stands in the middle, as its overlay does.
    image.style.objectPosition = `${width < across ? (100 * left) / (across - width) : 50}% 0`;
    const overlay = `<svg viewBox="${left} 0 ${width} ${down}" aria-hidden="true"><g class="ep-ghosts"/><g class="ep-cursors"/></svg>`;
    const crop = element("div", { className: "ep-crop", innerHTML: overlay, style: `--ep-crop: ${width}px` });
    crop.prepend(image);
    return crop;
  }

  show(frame) {
    Object.assign(this, { frame, shownState: this.state });
    if (this.verdictHtml !== frame.verdict) this.verdict.innerHTML = this.verdictHtml = frame.verdict;
    this.paint();
    this.fading = clearTimeout(this.fading);
    this.root.classList.remove("ep-stale", "ep-faded");
    this.busy.hidden = true;
    // The lines under the picture may grow but not shrink, so that the page below holds still.
    requestAnimationFrame(() => (this.status.style.minHeight = `${this.status.offsetHeight}px`));
  }

  paint() {
    for (const image of this.images) image.src = this.frame.src;
    if (this.images.length) this.images[0].alt = this.frame.alt;
    this.motion.show(this.frame);
  }

  // Fades the picture, which no longer belongs to the controls, unless the next comes soon.
  // A delayed CSS transition would keep the browser compositing while the kernel needs the cores.
  wait() {
    this.root.classList.add("ep-stale");
    this.fading ??= setTimeout(() => this.root.classList.add("ep-faded"), FADE_MS);
  }

  progress(share) {
    this.busy.hidden = share == null;
    this.bar.value = share ?? 0;
  }

  say(text) {
    this.message.textContent = text;
  }
}
