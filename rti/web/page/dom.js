// Making elements and wording numbers. A string only ever becomes a text node or an attribute.

export const byId = (id) => document.getElementById(id);

// The content security policy allows styles only through the style object.
function setAttribute(element, name, value) {
  if (name === "style") element.style.cssText = value;
  else element.setAttribute(name, value);
}

const isPresent = (value) => value !== false && value !== null && value !== undefined;

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes))
    if (isPresent(value)) setAttribute(element, name, value);
  element.append(...children.flat().filter(isPresent));
  return element;
}

export const html = (tag, attributes, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function adjust(old, wanted) {
  if (old.nodeName !== wanted.nodeName) {
    old.replaceWith(wanted);
  } else if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== wanted.data) old.data = wanted.data;
  } else {
    for (const name of old.getAttributeNames())
      if (!wanted.hasAttribute(name)) old.removeAttribute(name);
    for (const { name, value } of wanted.attributes)
      if (old.getAttribute(name) !== value) setAttribute(old, name, value);
    show(old, ...wanted.childNodes);
  }
}

// Makes these the children, in place where it can, so that focus, selection and transitions last.
export function show(parent, ...children) {
  const old = [...parent.childNodes];
  const wanted = children.flat().filter(isPresent)
    .map((child) => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((child, i) => (old[i] ? adjust(old[i], child) : parent.append(child)));
  for (const extra of old.slice(wanted.length)) extra.remove();
}

export const figures = (...pairs) =>
  html("div", { class: "figures" },
    pairs.map(([value, label]) => html("div", {}, html("b", {}, value), label)));

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export const whole = (number) => number.toLocaleString("en");
export const rough = (number) =>
  (Math.abs(number) < 1e15 ? compact.format(number) : number.toExponential(1));
export const precise = (number, digits = 8) => String(Number(number.toPrecision(digits)));
export const counted = (number, one, many = `${one}s`) =>
  `${whole(number)} ${number === 1 ? one : many}`;
export const duration = (seconds) =>
  (seconds < 120 ? `${seconds.toFixed(1)} s` : `${Math.round(seconds / 60)} min`);
export const sum = (items, amount) => items.reduce((total, item) => total + amount(item), 0);
