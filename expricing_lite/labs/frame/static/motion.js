// Play, its scrubber and Pin. They draw over a finished picture, from what motion.py recorded.

const SALE_MS = 8000;
const CALM_JUMPS = 10; // with reduced motion, Play shows this many moments and nothing between
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

const wantsCalm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const mix = (from, to, share) => from + share * (to - from);

function unpack(text, place) {
  const code = 64 * DIGITS.indexOf(text[2 * place]) + DIGITS.indexOf(text[2 * place + 1]);
  return code ? (code - 1) / 2047 - 0.5 : NaN;
}

function interpolate(x, xs, ys) {
  const next = xs.findIndex((knot) => knot > x);
  if (next <= 0) return ys.at(next);
  return mix(ys[next - 1], ys[next], (x - xs[next - 1]) / (xs[next] - xs[next - 1]));
}

function rounded(x) {
  const digits = Math.abs(x) >= 100 ? 3 : 2;
  const plain = x === 0 || (Math.abs(x) >= 1e-3 && Math.abs(x) < 1e7);
  return plain ? (+x.toPrecision(digits)).toLocaleString("en", { maximumFractionDigits: 5 }) : x.toExponential(1);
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
    this.panels = frame.motion ?? [];
    this.leader = this.panels.find((panel) => panel.sweep);
    this.bar.hidden = !this.panels.length && !this.pinned;
    this.player.hidden = this.scrubber.hidden = !this.leader;
    this.pinner.hidden = !this.pinned && !this.panels.some((panel) => panel.ghosts.length);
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

  goTo(at) {
    this.at = at;
    this.scrubber.value = at * this.scrubber.max;
    this.readout.hidden = at >= 1 || !this.leader;
    this.scrubber.ariaValueText = "the whole sale";
    if (this.readout.hidden) return this.layer("cursors", () => "");
    const [times, places] = this.leader.sweep;
    const lead = mix(places[0], places.at(-1), at), time = interpolate(lead, places, times);
    const readings = [element("span", { textContent: `${rounded(100 * time)}% of the sale` })];
    this.layer("cursors", (panel, width, height) => {
      const cursor = panel === this.leader ? lead : panel.sweep && interpolate(time, ...panel.sweep);
      let marks = "";
      if (panel.sweep) {
        const left = cursor * width, rest = Math.max(panel.sweep[1].at(-1) * width - left + 2, 0);
        marks = `<rect x="${left}" y="-2" width="${rest}" height="${height}" fill="white" opacity=".88"/>
          <path d="M${left} 0v${height}" stroke="black" stroke-width="1.5"/>`;
      }
      for (const [xs, ys, color, label] of panel.dots) {
        const step = Math.round(at * (ys.length / 2 - 1));
        const x = xs ? unpack(xs, step) : cursor, y = unpack(ys, step);
        if (label) readings.push(this.reading(panel, y, color, label));
        if (!isNaN(x + y))
          marks += `<circle cx="${x * width}" cy="${(1 - Math.min(Math.max(y, 0), 1)) * height}" r="7" fill="${color}" stroke="white"/>`;
      }
      return marks;
    });
    this.readout.replaceChildren(...readings);
    this.scrubber.ariaValueText = readings.map((reading) => reading.textContent.replace("● ", "")).join("; ");
  }

  reading(panel, share, color, label) {
    const scaled = mix(...panel.ends[1], share), beyond = share > 1.499 ? "over " : share < -0.499 ? "under " : "";
    const text = isNaN(share) ? "none" : beyond + rounded(panel.logs[1] ? 10 ** scaled : scaled);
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

  // The pinned lines, carried from the axes that they had to the present ones.
  ghosts(panel, width, height) {
    const old = this.pinned?.panels.find(({ place, logs }) => place === panel.place && `${logs}` === `${panel.logs}`);
    const carried = (text, point, axis) => {
      const [low, high] = panel.ends[axis];
      return (mix(...old.ends[axis], unpack(text, point)) - low) / (high - low);
    };
    return (old?.ghosts ?? []).map(([xs, ys, color]) => {
      const points = Array.from({ length: xs.length / 2 }, (_, n) => [carried(xs, n, 0) * width, (1 - carried(ys, n, 1)) * height]);
      return `<polyline points="${points.filter(([x, y]) => !isNaN(x + y)).join(" ")}" fill="none"
        stroke="${color}" stroke-width="5" stroke-linejoin="round" opacity=".3"/>`;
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
