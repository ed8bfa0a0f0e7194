// Building elements. Strings only ever become text nodes, so no name can turn into markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** The descendants that have a `data-part`, by that name. */
export function partsOf(root) {
  const parts = [...root.querySelectorAll("[data-part]")];
  return Object.fromEntries(parts.map((part) => [part.dataset.part, part]));
}

/** Unchanged text is left alone, or a screen reader would announce it again. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Show a message, or hide its place if it is empty. */
export function say(target, text) {
  setText(target, text);
  target.hidden = !text;
}

/** Fill a select from [value, label] pairs, without disturbing an open list that is up to date. */
export function setOptions(select, options, value) {
  const shown = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(shown) !== JSON.stringify(options)) {
    select.replaceChildren(...options.map(([each, label]) => new Option(label, each)));
  }
  if (select.value !== value) select.value = value;
}

export function swatch(colour) {
  return element("span", { class: "swatch", style: `background: ${colour}` });
}
