// The lecturer's own window: the notes of the slide on screen, and a clock.

export class NotesWindow {
  constructor(onKey) {
    this.onKey = onKey;
    this.changes = new MutationObserver(() => this.copy()); // maths is typeset a moment late
  }

  open() {
    if (this.window?.closed === false) return this.window.focus();
    this.window = window.open("", "", "popup,width=720,height=540");
    if (!this.window) return;
    const page = this.window.document;
    page.title = "Speaker notes";
    page.body.className = "ep-speaker";
    page.body.innerHTML = "<header><b></b><time>0:00</time></header><main></main><footer></footer>";
    page.head.append(page.createElement("style"));
    this.window.addEventListener("keydown", this.onKey);
    const began = Date.now();
    this.window.setInterval(() => {
      const seconds = Math.round((Date.now() - began) / 1000);
      const padded = String(seconds % 60).padStart(2, "0");
      page.querySelector("time").textContent = `${Math.floor(seconds / 60)}:${padded}`;
    }, 1000);
    this.copy();
  }

  // `next` is the text that the next click shows, or words for what has no text.
  follow(notes, place, next) {
    Object.assign(this, { notes, place, next });
    this.changes.disconnect();
    for (const node of [notes, next].filter((each) => each instanceof Node))
      this.changes.observe(node, { childList: true, subtree: true });
    this.copy();
  }

  copy() {
    if (this.window?.closed !== false) return;
    const page = this.window.document;
    page.querySelector("style").textContent = [...document.styleSheets].map(rules).join("\n");
    page.querySelector("header b").textContent = this.place;
    page.querySelector("footer").replaceChildren(...this.nextLine(page));
    const main = page.querySelector("main");
    main.replaceChildren(...page.importNode(this.notes, true).children);
    for (const fold of main.querySelectorAll("details")) fold.open = true;
  }

  nextLine(page) {
    if (typeof this.next === "string") return [this.next];
    const opening = this.next.querySelector("h1, h2, h3, h4, summary, p, li, th");
    if (!opening?.textContent.trim()) return ["Next: a picture"];
    return ["Next: ", ...page.importNode(opening, true).childNodes];
  }

  close() {
    this.changes.disconnect();
    this.window?.close();
  }
}

// MathJax and the theme add their rules by script and by @import, so copying tags would miss them.
function rules(sheet) {
  try {
    const text = (rule) => (rule.styleSheet ? rules(rule.styleSheet) : rule.cssText);
    return [...sheet.cssRules].map(text).join("\n");
  } catch {
    return ""; // a sheet from another origin cannot be read
  }
}
