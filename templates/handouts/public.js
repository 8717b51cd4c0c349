// "Where do I go?" Text only ever enters the page as text.
(() => {
  "use strict";
{% include "report/names.js" %}
  const MOST_FOUND = 8;
  const MOST_UNFOLDED = 40;
  const [query, tally, found] = ["query", "tally", "found"].map((id) => document.getElementById(id));
  const entries = Array.from(document.getElementById("places").children);
  const lists = document.querySelectorAll(".list");
  let places;

  function element(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

  // A station's line in the list, with all that is said of that station.
  function card(line) {
    const station = document.querySelector(line.firstChild.hash).cloneNode(true);
    station.firstChild.after(...Array.from(line.childNodes).slice(1).map((node) => node.cloneNode(true)));
    return element("div", ...station.childNodes);
  }

  function answer({ at, rank }, _, all) {
    const parts = Array.from(entries[at].children);
    const copies = (selector) => parts.filter((part) => part.matches(selector)).flatMap((part) => [part.cloneNode(true), " "]);
    const node = element("details", element("summary", ...copies("b, small")), ...copies("p"));
    node.append(...parts.filter((part) => part.matches("div")).map(card));
    // A name that is merely alike stays shut, or it would pass for the answer. So do both Frankfurts.
    node.open = rank < 1 || (rank === 1 && all.filter((other) => other.rank <= 1).length === 1);
    return node;
  }

  query.addEventListener("input", () => {
    places ??= searchable(
      entries.map((entry) => entry.firstChild.textContent),
      entries.map((entry) => entry.dataset.id),
      entries.map((entry) => entry.querySelector(":scope > small")?.textContent ?? ""),
    );
    const typed = plain(query.value);
    const fitting = typed ? ranked(places, typed).sort((a, b) => a.rank - b.rank) : [];
    const more = element("button", `${tally.dataset.more} (${fitting.length})`);
    more.addEventListener("click", () => found.replaceChildren(...fitting.map(answer)));
    found.replaceChildren(...fitting.slice(0, MOST_FOUND).map(answer), ...(fitting.length > MOST_FOUND ? [more] : []));
    tally.textContent = typed && !fitting.length ? tally.dataset.none : "";
  });

  const unfold = () => lists.forEach((list) => (list.open = true));
  document.body.classList.add("scripted");
  lists.forEach((list) => (list.open = entries.length <= MOST_UNFOLDED));
  document.getElementById("places").addEventListener("click", ({ target }) => target.hash && unfold());
  addEventListener("beforeprint", unfold);
})();
