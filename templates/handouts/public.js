// "Where do I go?" It only copies from the page's lists.
(() => {
  "use strict";
{% include "report/finder.js" %}
  const MOST_UNFOLDED = 40;
  const entries = Array.from(document.getElementById("places").children);
  const lists = document.querySelectorAll(".list");
  const parts = (at, selector) => Array.from(entries[at].children).filter((part) => part.matches(selector));
  const copies = (at, selector) => parts(at, selector).flatMap((part) => [part.cloneNode(true), " "]);

  // A station's line in the list, with all that is said of that station.
  function card(line) {
    const copy = line.cloneNode(true);
    const link = copy.querySelector("a");
    const [, ...details] = document.querySelector(link.hash).cloneNode(true).children;
    link.replaceWith(element("b", link.textContent));
    return element("div", element("p", ...copy.childNodes), ...details);
  }

  finder({
    places: () =>
      entries.map(({ firstChild, dataset }, at) => ({
        name: firstChild.textContent,
        id: dataset.id,
        where: parts(at, "small")[0]?.textContent ?? "",
        postcode: dataset.postcode ?? "",
        size: -Number(dataset.rank ?? 0),
      })),
    heading: (at) => copies(at, "b, small"),
    body: (at) => [...copies(at, "p"), ...parts(at, "div").map(card)],
    spoken: (at) => parts(at, "*").map((part) => part.textContent).join("\n"),
    nothing: {{ script_text("No place has that name. Try fewer letters, or look through all places below.") | tojson }},
  });

  const unfold = () => lists.forEach((list) => (list.open = true));
  for (const list of lists) {
    list.open = entries.length <= MOST_UNFOLDED;
    list.classList.add("ready");
  }
  document.getElementById("places").addEventListener("click", ({ target }) => target.hash && unfold());
  addEventListener("beforeprint", unfold);
})();
