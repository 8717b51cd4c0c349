// Sorting, and one scenario at a time. Without scripts the tables keep their order and every scenario is shown.
(() => {
  "use strict";
  document.documentElement.classList.add("scripted"); // for a planner's own report.html without head.html
  const MARKS = {{ number_marks() | tojson }};
  const collator = new Intl.Collator({{ language() | tojson }}, { numeric: true, sensitivity: "base" });

  const numberIn = (text) =>
    parseFloat(text.replaceAll(MARKS.thousands, "").replace(MARKS.decimal, ".").replace("−", "-").replace(/[<>]/g, ""));

  function sort(table, heading) {
    const numeric = heading.classList.contains("number");
    const before = heading.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : numeric;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const body = table.tBodies[0];
    const keyed = Array.from(body.rows, (row) => {
      const text = row.cells[heading.cellIndex].textContent.trim();
      const key = numeric ? numberIn(text) : text;
      return { row, key, blank: numeric ? Number.isNaN(key) : text === "–" };
    });
    const order = numeric ? (a, b) => a - b : collator.compare;
    keyed.sort((a, b) => a.blank - b.blank || (a.blank ? 0 : order(a.key, b.key) * (descending ? -1 : 1)));
    body.replaceChildren();
    for (const { row } of keyed) body.append(row);
  }

  for (const heading of document.querySelectorAll(".sortable th")) {
    const button = document.createElement("button");
    button.title = {{ script_text("Sort by this column") | tojson }};
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sort(heading.closest("table"), heading));
    heading.append(button);
  }

  const tabs = Array.from(document.querySelectorAll(".tabs a"));
  const tabFor = (hash) => tabs.find((tab) => tab.hash === hash);

  function show(chosen) {
    for (const tab of tabs) {
      document.querySelector(tab.hash).hidden = tab !== chosen;
      if (tab === chosen) tab.setAttribute("aria-current", "true");
      else tab.removeAttribute("aria-current");
    }
  }

  function follow() {
    if (!tabFor(location.hash)) return;
    show(tabFor(location.hash));
    document.getElementById("scenarios").scrollIntoView();
  }

  show(tabs[0]);
  follow();
  addEventListener("hashchange", follow);

  // Paper cannot be unfolded.
  addEventListener("beforeprint", () => {
    for (const details of document.querySelectorAll(".attention details")) details.open = true;
  });
})();
