// The selected object's decoded values.
import { byId, counted, html, show, svg } from "./dom.js";
import { markIcon } from "./marks.js";

// Control characters stay escaped.
const unescaped = (text) => text.replace(/\\(?:u([0-9a-f]{4})|.)/gi, (escape, digits) => {
  const character = digits && String.fromCharCode(parseInt(digits, 16));
  return character && !/\p{C}/u.test(character) ? character : escape;
});

// Spaces the JSON out without parsing it, which would round 64-bit integers.
function readable(json) {
  return json.replace(/("(?:[^"\\]|\\.)*"?)(: ?)?|, ?/g, (_, text, colon) => {
    if (!text) return ", ";
    return colon ? `${unescaped(text.slice(1, -1))}: ` : unescaped(text);
  });
}

function valueOf({ value, cut, units, problem, bytes }) {
  if (problem) return html("span", { class: "quiet" }, `${counted(bytes, "byte")}: ${problem}`);
  if (value === undefined) return html("span", { class: "quiet" }, "no value");
  return [
    html("code", {}, readable(value)),
    cut && html("span", { class: "quiet" }, `… of ${counted(bytes, "byte")}`),
    units && html("span", { class: "quiet" }, ` ${units}`),
  ];
}

// `object` is the map's, and `details` the server's once they have come.
export function showObject(object, details, close) {
  const panel = byId("inspector");
  panel.onclick = (event) => event.target.closest("button") && close();
  if (!object) {
    show(panel, html("p", { class: "quiet" }, "Click an object on the map to see its values."));
    return;
  }
  const title = details?.name || object.layer.name;
  const origin = details?.registered_by && ` from ${details.registered_by}`;
  show(panel,
    html("h2", {}, markIcon(object.layer.mark),
      html("span", { class: "name", title }, title),
      html("button", { "aria-label": "Close" },
        svg("svg", { viewBox: "0 0 16 16" }, svg("path", { d: "M4 4l8 8M12 4l-8 8" })))),
    html("p", { class: "quiet" }, details?.name ? `${object.layer.name} ` : "", `0x${object.id}`, origin),
    details?.gone && html("p", { class: "gone" }, "This object no longer exists."),
    html("dl", {}, (details?.attributes ?? []).map((attribute) =>
      html("div", { title: attribute.owner && `Owned by ${attribute.owner}` },
        html("dt", { class: "quiet" }, attribute.name),
        html("dd", {}, valueOf(attribute))))));
}
