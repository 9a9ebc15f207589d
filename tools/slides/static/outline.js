// Which cells make which slide.

export const tagged = (cell, tag) => cell.model.getMetadata("tags")?.includes(tag) ?? false;

// Each slide is {parts, notes, optional}. A part is {cell, index, step}: it appears at that press
// of the key. A cell of type "-" appears with the part before it. A cell with no type, such as one
// that a student added, goes where the cell above it went.
export function outline(cells) {
  const slides = [];
  let step = -1;
  let above = "slide";
  cells.forEach((cell, index) => {
    const given = cell.model.getMetadata("slideshow")?.slide_type;
    const typed = ["slide", "subslide", "fragment", "-", "skip", "notes"].includes(given);
    const type = (above = typed ? given : above);
    if (type === "skip") return;
    if (type === "notes") return slides.at(-1)?.notes.push(cell);
    const opens = !slides.length || given === "slide" || given === "subslide";
    if (opens) slides.push({ parts: [], notes: [], optional: tagged(cell, "optional") });
    if (opens || given === "fragment") step += 1;
    slides.at(-1).parts.push({ cell, index, step });
  });
  return slides;
}
