// The form's fields. Each stands for a dotted key of the scenario, and shows that key's errors.

import { element } from "./dom.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const FROM_FILE = "as in the file";
let made = 0;

export class Field {
  #faults = new Map();

  constructor(label, control, key = null) {
    const id = `field-${(made += 1)}`;
    Object.assign(this, { control, key });
    this.error = element("p", { class: "error", id: `${id}-error` });
    this.root = element("div", { class: "field" }, element("label", { for: id }, label), control, this.error);
    control.id = id;
    control.setAttribute("aria-describedby", this.error.id);
  }

  /** A message is shown once, after all the keys that it is about. */
  blame(message, key) {
    const keys = this.#faults.get(message) ?? [];
    this.#faults.set(message, key && key !== this.key ? [...keys, key] : keys);
    const lines = [...this.#faults].map(([text, about]) => (about.length ? `${about.join(", ")}: ${text}` : text));
    this.error.textContent = lines.join("\n");
    this.control.ariaInvalid = true;
  }

  clear() {
    this.#faults.clear();
    this.error.textContent = "";
    this.control.ariaInvalid = null;
  }
}

/** `choices` are [value, label] pairs. With no `scenario`, the setting is left to an uploaded file. */
export class Setting extends Field {
  constructor(scenario, key, label, choices) {
    const given = scenario ? `${key.split(".").reduce((section, part) => section[part], scenario)}` : "";
    const options = choices && [...(scenario ? [] : [["", FROM_FILE]]), ...choices];
    const control = options
      ? element("select", {}, ...options.map(([value, text]) => new Option(text, value)))
      : element("input", { type: "text", placeholder: scenario ? given : FROM_FILE, autocomplete: "off" });
    super(label, control, key);
    if (!options && key !== "name") control.inputMode = "decimal";
    control.value = this.given = given;
  }

  get changed() {
    return ![this.given, ""].includes(this.control.value.trim());
  }

  /** The gateway reads the value as YAML and judges it, so free text travels in quotes. */
  get assignment() {
    const text = this.control.value.trim();
    const bare = this.control.tagName === "SELECT" || (this.key !== "name" && NUMBER.test(text));
    return `${this.key}=${bare ? text : JSON.stringify(text)}`;
  }
}
