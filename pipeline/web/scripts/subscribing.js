// The offer of a grid's calendar.
import { button, el } from "./dom.js";

/** @import { Language } from "./language.js" */

/**
 * @param {Language} language
 * @param {string} address
 */
function toCopy(language, address) {
  const field = el("input", { value: address, readonly: true });
  field.addEventListener("focus", () => field.select());
  const said = el("span", { role: "status" });
  const copy = async () => {
    await navigator.clipboard.writeText(address);
    said.textContent = language.say("Copied.");
  };
  return [
    el("label", {}, language.say("Or give your calendar this address:"), field),
    // Without https there is no clipboard.
    navigator.clipboard && el("p", {}, button(language.say("Copy"), copy), " ", said),
  ];
}

/**
 * Only a calendar on a web site can be subscribed to.
 * @param {Language} language
 * @param {string} path Of its file, from the page's folder.
 */
export function calendarOffer(language, path) {
  const href = path.split("/").map(encodeURIComponent).join("/");
  if (!location.protocol.startsWith("http")) return el("a", { href }, language.say("Calendar"));
  const address = new URL(href, location.href).href;
  const subscribe = el("a", { href: address.replace(/^\w+/, "webcal") }, language.say("Subscribe"));
  const ways = [
    el("p", {}, subscribe),
    el("p", {}, language.say("A subscribed calendar follows later changes.")),
    toCopy(language, address),
    el("p", {}, el("a", { href, download: "" }, language.say("Download a copy"))),
  ];
  return [
    el("button", { type: "button", popovertarget: "subscribing" }, language.say("Calendar")),
    el("div", { id: "subscribing", popover: "auto" }, ways),
  ];
}
