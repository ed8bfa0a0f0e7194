// Building elements. Strings only ever become text nodes, so no name can turn into markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) setAttribute(made, name, value);
  made.append(...children);
  return made;
}

/** The page's security policy allows styles only through their object. */
function setAttribute(target, name, value) {
  if (name === "style") target.style.cssText = value;
  else target.setAttribute(name, value);
}

/** Like `replaceChildren`, but only what differs is touched, so the browser has less to paint again. */
export function patch(target, ...children) {
  const old = [...target.childNodes];
  const alike = (a, b) => a.nodeName === b.nodeName && `${a.getAttributeNames?.()}` === `${b.getAttributeNames?.()}`;
  if (old.length !== children.length || !old.every((each, i) => alike(each, children[i]))) return target.replaceChildren(...children);
  children.forEach((child, i) => {
    if (old[i].isEqualNode(child)) return;
    if (child instanceof Text) return setText(old[i], child.data);
    for (const { name, value } of child.attributes) if (old[i].getAttribute(name) !== value) setAttribute(old[i], name, value);
    patch(old[i], ...child.childNodes);
  });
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
