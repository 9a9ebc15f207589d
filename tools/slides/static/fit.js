// Makes a slide fit the screen: its pictures give way first, and then its type.
//
// All of a slide's fragments are laid out from the start, so no click changes the result.

const TYPE_SCALES = [1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5];
const LEAST_PICTURE = 0.4; // of the screen's height

export function fit(slide) {
  const figures = [...slide.querySelectorAll(":scope > .ep-beside")];
  const text = [...slide.children].filter((part) => !figures.includes(part));
  const { scrollTop } = slide;
  slide.querySelectorAll(".ep-prose mjx-container:not([display])").forEach(keepPunctuation);
  for (const scale of TYPE_SCALES) {
    slide.style.setProperty("--ep-fit", (slide.dataset.fit = scale));
    slide.style.setProperty("--ep-head", `${titleDepth(slide)}px`);
    const fits = [
      fitPictures(slide, text),
      ...figures.map((figure) => fitPictures(figure, [...figure.children])),
      !text.some(tooWide),
    ];
    if (fits.every(Boolean)) break;
  }
  slide.scrollTop = scrollTop;
}

// A title runs across both columns, and the picture begins under it.
function titleDepth(slide) {
  const title = slide.querySelector(":scope > :first-child .ep-prose > :is(h1, h2, h3, h4):first-child");
  return title ? title.getBoundingClientRect().height : 0;
}

// Gives the pictures of a column the height that the rest leaves. Says whether the column fits.
function fitPictures(column, parts) {
  const least = LEAST_PICTURE * innerHeight;
  const pictures = parts.flatMap((part) => [...part.querySelectorAll("img")]);
  const style = getComputedStyle(column);
  const room = column.clientHeight - parseFloat(style.paddingTop) - parseFloat(style.paddingBottom);
  const excess = () => {
    const boxes = parts.map((part) => part.getBoundingClientRect()).filter((box) => box.height);
    return boxes.length ? boxes.at(-1).bottom - boxes[0].top - room : 0;
  };
  column.style.setProperty("--ep-room", `${room}px`);
  const heights = pictures.map((picture) => picture.offsetHeight).filter((height) => height > least);
  if (heights.length && excess() > 0) {
    const each = (heights.reduce((sum, height) => sum + height) - excess()) / heights.length;
    column.style.setProperty("--ep-room", `${Math.floor(Math.max(each, least))}px`);
  }
  return excess() <= 1;
}

function tooWide(part) {
  const edge = part.getBoundingClientRect().right - parseFloat(getComputedStyle(part).paddingRight);
  const sticksOut = (node) =>
    node.getBoundingClientRect().right > edge + 2 ||
    (node.matches("pre") && node.scrollWidth > node.clientWidth + 2);
  return [...part.querySelectorAll("mjx-math:not(:is(h1, h2, h3, h4) *), table, pre")].some(sticksOut);
}

// A browser would break the line between a formula and the comma that follows it.
function keepPunctuation(formula) {
  const after = formula.nextSibling;
  const marks = after?.nodeType === Node.TEXT_NODE && after.data.match(/^[.,;:?!)]+/);
  if (!marks || formula.parentNode.matches(".ep-unbroken")) return;
  const both = Object.assign(document.createElement("span"), { className: "ep-unbroken" });
  after.splitText(marks[0].length);
  formula.before(both);
  both.append(formula, after);
}
