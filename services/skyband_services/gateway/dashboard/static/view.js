// What the user has chosen to look at. The runs and the slot are also in the page's address.

const IN_ADDRESS = ["run", "beside", "slot"];

export class View {
  run = null; // null follows the current run
  beside = null;
  slot = null; // null keeps to the newest
  replay = null; // when, and from which slot, a replay began
  above = false;
  operator = "";
  links = "handovers";
  drone = null; // {operator, id}
  #timer = 0;

  constructor(changed) {
    this.changed = changed;
    Object.assign(this, fromAddress());
    addEventListener("hashchange", () => this.set({ ...fromAddress(), replay: null }));
  }

  set(choices) {
    Object.assign(this, choices);
    this.changed();
    // Browsers limit how often the address may change.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#toAddress(), 300);
  }

  #toAddress() {
    const chosen = IN_ADDRESS.filter((key) => this[key] !== null);
    const url = new URL(document.URL);
    url.hash = chosen.map((key) => `${key}=${this[key]}`).join("&");
    history.replaceState(null, "", url);
  }
}

function fromAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const whole = (text) => (/^\d{1,15}$/.test(text) ? Number(text) : null);
  return Object.fromEntries(IN_ADDRESS.map((key) => [key, whole(given.get(key))]));
}
