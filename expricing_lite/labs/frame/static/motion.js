// Play, its scrubber and Pin. They draw over a finished picture, from what motion.py recorded.

const SALE_MS = 8000;
const CALM_JUMPS = 10; // with reduced motion, Play shows this many moments and nothing between
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const wantsCalm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const mix = (from, to, share) => from + share * (to - from);

// The shares of a panel that motion.py packed.
function unpack(text) {
  const bytes = atob(text);
  return Array.from({ length: bytes.length / 2 }, (_, n) => {
    const code = 256 * bytes.charCodeAt(2 * n) + bytes.charCodeAt(2 * n + 1);
    return code ? (code - 1) / 32767 - 0.5 : NaN;
  });
}

function rounded(x) {
  const digits = Math.abs(x) >= 100 ? 3 : 2;
  const plain = x === 0 || (Math.abs(x) >= 1e-3 && Math.abs(x) < 1e7);
  return plain ? (+x.toPrecision(digits)).toLocaleString("en", { maximumFractionDigits: 5 }) : x.toExponential(1).replace(/e\+?(.*)/, (_, power) => `·10${[...power].map((sign) => RAISED[sign] ?? "⁻").join("")}`);
}

class Motion {
  panels = [];
  at = 1; // how far Play has come; at 1 the picture is bare

  constructor(view) {
    this.view = view;
    const button = (textContent, onclick) => element("button", { type: "button", className: "ep-play", textContent, onclick });
    this.player = button("Play", () => (this.playing ? this.pause() : this.play()));
    this.scrubber = element("input", { type: "range", max: 200, value: 200, ariaLabel: "Moment of the sale" });
    this.scrubber.oninput = () => (this.pause(), this.goTo(this.scrubber.value / this.scrubber.max));
    this.pinner = button("Pin", () => this.pin());
    this.bar = element("span", { className: "ep-motion", hidden: true }, this.player, this.scrubber, this.pinner);
    this.readout = element("div", { className: "ep-moment", hidden: true });
    this.note = element("div", { className: "ep-pinned", hidden: true });
  }

  show(frame) {
    const unpacked = (line) => ({ ...line, x: line.x && unpack(line.x), y: unpack(line.y) });
    this.panels = (frame.motion ?? []).map((panel) => ({ ...panel, lines: panel.lines.map(unpacked) }));
    this.playable = this.panels.some((panel) => panel.span);
    this.bar.hidden = !this.panels.length && !this.pinned;
    this.player.hidden = this.scrubber.hidden = !this.playable;
    this.pinner.hidden = !this.pinned && !this.panels.some((panel) => panel.lines.some((line) => line.pin));
    this.layer("ghosts", (panel, width, height) => this.ghosts(panel, width, height));
    this.note.hidden = !this.pinned;
    if (this.pinned) this.describePin();
    this.goTo(this.at);
  }

  play(again = false) {
    let began = performance.now() - (this.at % 1) * SALE_MS;
    const step = () => {
      const at = Math.min((performance.now() - began) / SALE_MS, 1);
      this.goTo(wantsCalm() ? Math.floor(at * CALM_JUMPS) / CALM_JUMPS : at);
      if (again && performance.now() - began > 1.5 * SALE_MS) began = performance.now();
      const inSight = this.bar.checkVisibility?.({ visibilityProperty: true }) ?? true;
      if ((at < 1 || again) && inSight) this.playing = requestAnimationFrame(step);
      else this.pause();
    };
    this.player.textContent = "Pause";
    step();
  }

  pause() {
    this.playing = cancelAnimationFrame(this.playing);
    this.player.textContent = "Play";
  }

  rewind() {
    this.pause();
    this.goTo(1);
  }

  reset() {
    this.rewind();
    if (this.pinned) this.pin();
  }

  goTo(at) {
    this.at = at;
    this.scrubber.value = at * this.scrubber.max;
    this.readout.hidden = at >= 1 || !this.playable;
    this.scrubber.ariaValueText = "the whole sale";
    if (this.readout.hidden) return this.layer("cursors", () => "");
    const readings = [element("span", { textContent: `${Math.round(100 * at)}% of the sale` })];
    this.layer("cursors", (panel, width, height) => {
      if (!panel.span) return "";
      const left = mix(...panel.span, at) * width, rest = panel.span[1] * width - left + 2;
      let marks = `<rect x="${left}" y="-2" width="${rest}" height="${height}" fill="white" opacity=".88"/>
        <path d="M${left} 0v${height}" stroke="black" stroke-width="1.5"/>`;
      for (const { x, y, color, label } of panel.lines) {
        if (x) continue;
        const share = y[Math.round(at * (y.length - 1))];
        if (label) readings.push(this.reading(panel, share, color, label));
        if (!isNaN(share))
          marks += `<circle cx="${left}" cy="${(1 - Math.min(Math.max(share, 0), 1)) * height}" r="7" fill="${color}" stroke="white"/>`;
      }
      return marks;
    });
    this.readout.replaceChildren(...readings);
    this.scrubber.ariaValueText = readings.map((reading) => reading.textContent.replace("● ", "")).join("; ");
  }

  reading(panel, share, color, label) {
    const [low, high] = panel.ends[1], scaled = mix(low, high, share), blur = Math.abs(high - low) / 2e4;
    const height = panel.scales[1] === "log" ? 10 ** scaled : Math.abs(scaled) < blur ? 0 : scaled;
    const beyond = share > 1.499 ? "over " : share < -0.499 ? "under " : "";
    const text = isNaN(share) ? "none" : beyond + rounded(height);
    return element("span", {}, element("i", { textContent: "● ", style: `color: ${color}` }), `${label}: ${text}`);
  }

  // Fills one layer of each crop's overlay. `marks` works in the pixels of a panel.
  layer(name, marks) {
    const [across, down] = this.view.spec.size;
    const drawn = this.panels.map((panel) => {
      const [left, bottom, width, height] = panel.box.map((share, n) => share * (n % 2 ? down : across));
      const inside = marks(panel, width, height);
      return inside && `<svg x="${left}" y="${down - bottom - height}" width="${width}" height="${height}">${inside}</svg>`;
    });
    for (const layer of this.view.picture.querySelectorAll(`.ep-${name}`)) layer.innerHTML = drawn.join("");
  }

  pin() {
    const { frame, shownState, verdict } = this.view;
    const seen = verdict.querySelector(".ep-seen")?.cloneNode(true);
    seen?.firstChild.remove();
    this.pinned = this.pinned ? null : { panels: this.panels, state: shownState, result: seen?.innerHTML ?? "" };
    this.pinner.textContent = this.pinned ? "Unpin" : "Pin";
    this.show(frame);
  }

  // The pinned lines, carried from the axes that they had to the present ones. A line of the whole
  // sale keeps its shares of the sale, however many requests there now are.
  ghosts(panel, width, height) {
    const old = this.pinned?.panels.find(({ place, scales }) => place === panel.place && `${scales}` === `${panel.scales}`);
    const carried = (share, axis) => {
      const [low, high] = panel.ends[axis];
      return (mix(...old.ends[axis], share) - low) / (high - low);
    };
    return (old?.lines ?? []).filter(({ pin, x }) => pin && (x || panel.span)).map(({ x, y, color, dots }) => {
      const across = (n) => (x ? carried(x[n], 0) : mix(...panel.span, n / (y.length - 1)));
      const points = y.map((share, n) => [across(n) * width, (1 - carried(share, 1)) * height]);
      // A NaN breaks the line, and a dot is a line of no length.
      const path = points.map(([left, top], n) =>
        isNaN(left + top) ? "" : dots || isNaN(y[n - 1]) ? `M${left} ${top}h0` : `L${left} ${top}`);
      return `<path d="${path.join("")}" fill="none" stroke="${color}" stroke-width="${dots ? 16 : 5}"
        stroke-linejoin="round" stroke-linecap="round" opacity=".3"/>`;
    }).join("");
  }

  describePin() {
    const { state, result } = this.pinned;
    const differences = state.flatMap((position, place) => {
      const control = this.view.spec.controls[place];
      if (position === this.view.shownState[place]) return [];
      return control ? `${control.name} = ${control.texts?.[position] ?? position}` : "another draw";
    });
    const head = element("b", { textContent: `Pinned, in pale${differences.length ? `, at ${differences.join(", ")}` : ""}.` });
    this.note.replaceChildren(head, element("span", { innerHTML: result }));
  }
}
