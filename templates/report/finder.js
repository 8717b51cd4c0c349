{% include "report/common.js" %}
{% include "report/names.js" %}
  // The search box with its hits. The page supplies:
  //   places()     all that can be found, as `searchable` takes them
  //   heading(at)  the nodes that name one of them
  //   body(at)     the nodes of its answer
  //   spoken(at)   that answer in short, for a screen reader
  //   nothing      what to say when nothing fits
  function finder(page) {
    const MOST_AT_FIRST = 10;
    const TEXT = {
      which: {{ script_n("{n} place fits. Which do you mean?", "{n} places fit. Which do you mean? The largest is first.") | tojson }},
      alike: {{ script_n("Nothing has exactly that name. {n} is like it: open it if you mean it.", "Nothing has exactly that name. {n} are like it: open the one you mean.") | tojson }},
      inState: {{ script_n("{n} place lies there.", "{n} places lie there. The largest is first.") | tojson }},
      guess: {{ script_text("Nothing has exactly that name. Check that this is the place you mean.") | tojson }},
      noPostcodes: {{ script_text("This plan has no postcodes. Type the name of the place.") | tojson }},
      all: {{ script_n("Show {n} result", "Show all {n} results") | tojson }},
    };
    const [query, tally, found] = ["query", "tally", "found"].map((id) => document.getElementById(id));
    let index;

    function entry(at, isOpen) {
      const node = element("details", element("summary", ...page.heading(at)));
      const fill = () => node.children.length > 1 || node.append(...page.body(at));
      node.addEventListener("toggle", fill);
      node.open = isOpen;
      if (isOpen) fill();
      return node;
    }

    function showAllButton(hits) {
      const button = element("button", sayN(TEXT.all, hits.length));
      button.addEventListener("click", () => {
        button.remove();
        for (const at of hits.slice(MOST_AT_FIRST)) found.append(entry(at, false));
        found.children[MOST_AT_FIRST].firstChild.focus();
      });
      return button;
    }

    function verdict(text, { hits, rivals, isAnswered, isGuess, isState }) {
      if (isAnswered) {
        const spoken = Object.assign(element("span", page.spoken(hits[0])), { className: "spoken" });
        return isGuess ? [TEXT.guess, " ", spoken] : [spoken];
      }
      if (rivals > 1) return [sayN(TEXT.which, rivals)];
      if (hits.length) return [sayN(isState ? TEXT.inState : TEXT.alike, hits.length)];
      const wantsPostcode = /^\d[\d\s-]{3,}$/.test(text) && !index.some(({ postcodes }) => postcodes.length);
      return wantsPostcode ? [page.nothing, " ", TEXT.noPostcodes] : [page.nothing];
    }

    function search() {
      const text = query.value.trim();
      found.replaceChildren();
      if (!text) return tally.replaceChildren();
      index ??= page.places().map(searchable);
      const result = find(index, text);
      found.append(...result.hits.slice(0, MOST_AT_FIRST).map((at, n) => entry(at, n === 0 && result.isAnswered)));
      if (result.hits.length > MOST_AT_FIRST) found.append(showAllButton(result.hits));
      tally.replaceChildren(...verdict(text, result));
    }

    query.addEventListener("input", search);
    search(); // what was typed while the page was loading

    return function showOnly(at, name) {
      query.value = name;
      tally.replaceChildren();
      found.replaceChildren(entry(at, true));
      found.querySelector("summary").focus();
    };
  }

