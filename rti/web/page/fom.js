// The merged FOM: classes with their members, and datatypes.
import { byId, counted, html, show, whole } from "./dom.js";
import { markIcon } from "./marks.js";

const MOST_LISTED = 200;
const MOST_OPEN = 12;

const line = (name, type, kind, title) =>
  html("div", { class: "member", title },
    html("span", { class: "name" }, name),
    html("span", { class: "name quiet" }, type),
    kind && html("span", { class: `kind ${kind}` }, kind));

function memberLine(member, owner) {
  const facts = [
    member.declaredIn !== owner.name && `from ${member.declaredIn}`,
    member.order && `${member.order} order`,
    member.group && `group ${member.group}`,
    member.min && `at least ${member.min}`,
    member.max && `at most ${member.max}`,
  ];
  return line(member.name, member.dataType ?? "opaque", member.kind, facts.filter(Boolean).join(", "));
}

function datatypeLines(type) {
  return [
    ...(type.fields ?? []).map((field) => line(field.name, field.dataType)),
    ...(type.enumerators ?? []).map((each) => line(each.name, String(each.value))),
    type.element && line("elements", `${type.element} × ${type.cardinality}`),
    type.bits && line("bits", String(type.bits)),
    type.units && line("units", type.units),
    type.opaque && line("opaque", type.opaque),
  ];
}

const membersOf = (item) => item.attributes ?? item.parameters ?? item.fields ?? [];
const classLines = (item) => membersOf(item).map((member) => memberLine(member, item));

export class FomView {
  #model = null;
  #markOf;
  #icons = new Map();

  constructor(markOf) {
    this.#markOf = markOf;
    byId("fom-filter").oninput = () => this.#list();
  }

  set(model) {
    if (JSON.stringify(model) === JSON.stringify(this.#model)) return;
    this.#model = model;
    this.#list();
  }

  showMarks() {
    for (const [name, icon] of this.#icons) show(icon, markIcon(this.#markOf(name)));
  }

  #entry(item, open, linesOf) {
    const icon = item.attributes && html("span", { style: "display: contents" });
    if (icon) this.#icons.set(item.name, icon);
    const entry = html("details", { open: open && "" },
      html("summary", {}, icon,
        html("span", { class: "name", title: item.name }, item.name),
        item.kind && html("span", { class: "quiet" }, item.kind)),
      html("div", {}));
    // A large model has many thousands of members, so they are made when first seen.
    entry.ontoggle = () => show(entry.lastChild, linesOf(item));
    return entry;
  }

  #section(title, items, linesOf) {
    const wanted = byId("fom-filter").value.trim().toLowerCase();
    const matches = (each) => each.name.toLowerCase().includes(wanted);
    const found = items.filter((item) => matches(item) || membersOf(item).some(matches));
    const open = found.length <= MOST_OPEN && (linesOf === classLines || wanted !== "");
    if (found.length === 0) return [];
    const more = found.length - MOST_LISTED;
    return [
      html("h3", {}, title),
      ...found.slice(0, MOST_LISTED).map((item) => this.#entry(item, open, linesOf)),
      ...(more > 0 ? [html("p", { class: "quiet" }, `${whole(more)} more; filter to find them.`)] : []),
    ];
  }

  #list() {
    const { objectClasses = [], interactionClasses = [], dataTypes = [] } = this.#model ?? {};
    this.#icons.clear();
    byId("fom").replaceChildren(
      ...this.#section("Objects", objectClasses, classLines),
      ...this.#section("Interactions", interactionClasses, classLines),
      ...this.#section("Datatypes", dataTypes, datatypeLines));
    if (this.#model && !byId("fom").firstChild) byId("fom").append(html("h3", {}, "Nothing found"));
    show(byId("fom-summary"),
      this.#model && counted(objectClasses.length + interactionClasses.length, "class", "classes"));
    this.showMarks();
  }
}
