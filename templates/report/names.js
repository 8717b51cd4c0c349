  // Finding a place by what people type. The report and the public's page share this.
  // No pattern here may look behind: that would stop the whole script on an older iPhone.

  // How a place fits, the best first.
  const FIT = {
    name: 0, // its name, ID or postcode
    qualified: 1, // its name with its state, postcode or neighbour: "Hamburg-Altona" for Altona
    alias: 2, // "München" for "Munich (München)"
    firstWords: 3, // "Frankfurt" or "Frankfurt a. M." for "Frankfurt am Main"
    laterWords: 4, // "Homburg" for "Bad Homburg"
    firstLetters: 5,
    part: 6, // more was typed than the plan has: "Lingen (Ems)" for Lingen
    letters: 7,
    state: 8,
    typo: 9,
  };
  const LETTERS = { ß: "ss", ł: "l", ø: "o", đ: "d", ı: "i", æ: "a", œ: "o" };
  const SHORT_FORMS = new Map([
    ...["sankt", "saint", "sainte", "ste", "san", "santa", "santo", "sta", "sto", "sao", "sint"].map((word) => [word, "st"]),
    ["mount", "mt"], ["mont", "mt"], ["fort", "ft"], ["gross", "gr"], ["klein", "kl"],
  ]);
  // These join a name to its addition, and one writer has them where another has brackets.
  const LINKS = new Set(
    "am an auf bei beim dem den der im in ob vor near on the under upon de del des di du en la le les sous sur aan op nad".split(" "),
  );
  const SHORT_LINK = /[\s(](?:[abdiov]\.\s*)+(?=\p{L})/gu; // as in "Neustadt a. d. Aisch"

  const plain = (text) =>
    text.toLowerCase().normalize("NFKD").replace(/[\u0300-\u036f]/g, "").replace(/[ßłøđıæœ]/g, (letter) => LETTERS[letter]);
  const split = (text) => text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  // München, Munchen and Muenchen are one word.
  const loose = (text) => plain(text).replace(/([aou])e/g, "$1");
  const letters = (text) => split(loose(text)).join("");
  const code = (text) => split(plain(text)).join("");
  const umlauts = (text) => text.toLowerCase().normalize("NFKD").match(/[aou][e\u0308]/g)?.length ?? 0;

  function wordsOf(text) {
    const words = split(loose(text).replace(SHORT_LINK, " "));
    const isLink = (word, at) => LINKS.has(word) && at > 0 && at < words.length - 1;
    return words.filter((word, at) => !isLink(word, at)).map((word) => SHORT_FORMS.get(word) ?? word);
  }

  // Each as its first and last code. A cell may hold "45127, 45128", "45127 45128", "45127-45359" or "SW1A 1AA".
  function postcodesIn(cell) {
    return cell.replace(/(\d{4})\s+(?=\d{4})/g, "$1,").split(/[,;/|\n]/).filter(code).map((text) => {
      const [, first, last] = /^\s*(\d{4,})\s*[-–]\s*(\d{4,})\s*$/.exec(text) ?? [];
      return first && first.length === last.length ? [first, last] : [code(text), code(text)];
    });
  }

  // Digits are compared as numbers, since Excel drops a leading zero.
  const hasPostcode = ({ postcodes }, text) =>
    postcodes.some(([first, last]) => text === first || (/^\d+$/.test(text) && +first <= +text && +text <= +last));

  // `where` begins with the state. `size` only orders the places. A station gives way to a town that fits as well.
  function searchable({ name, id, where, postcode, size, isStation }) {
    const [, before, bracketed] = /^(.+?)\s*\((.+)\)$/.exec(name) ?? [];
    const [words, context] = [wordsOf(name), wordsOf(where)];
    const others = bracketed ? [wordsOf(before), wordsOf(bracketed)] : [];
    const isAlias = bracketed && letters(bracketed) !== letters(where);
    return {
      name, size, isStation, words, others, context,
      key: words.join(""),
      alias: isAlias ? others[1].join("") : "",
      letters: letters(name),
      id: code(id),
      postcodes: postcodesIn(postcode),
    };
  }

  function question(text) {
    const words = wordsOf(text);
    // What follows a bracket, a comma or a link only says where the place is.
    const own = split(/^\P{L}*[^(,/]*/u.exec(loose(text))[0].replace(SHORT_LINK, " am "));
    const link = own.findIndex((word, at) => at > 0 && LINKS.has(word));
    return {
      words,
      key: words.join(""),
      letters: letters(text),
      code: code(text),
      shortened: loose(text).match(/\p{L}+(?=\.)/gu) ?? [],
      ownWords: link < 0 ? own.length : link,
    };
  }

  const indexOfRun = (run, words) =>
    run.length ? words.findIndex((_, start) => run.every((word, at) => words[start + at] === word)) : -1;

  // With the fit comes whether it may be taken for the answer, if no other place fits as well.
  function fitOf(place, typed) {
    const { words } = typed;
    if (place.key === typed.key || place.letters === typed.letters) return [FIT.name, true];
    if (place.id === typed.code || hasPostcode(place, typed.code)) return [FIT.name, true];
    const starts = [place.words, ...place.others].map((name) => {
      const start = indexOfRun(name, words);
      const rest = start < 0 ? [] : words.filter((_, at) => at < start || at >= start + name.length);
      const tellsWhere = (word) => place.context.includes(word) || hasPostcode(place, word);
      return { start, isQualified: rest.length > 0 && (rest.every(tellsWhere) || hasPostcode(place, rest.join(""))) };
    });
    if (starts.some(({ isQualified }) => isQualified)) return [FIT.qualified, true];
    if (place.alias === typed.key) return [FIT.alias, true];
    const isWordAt = (word, at) => place.words[at] === word || (at > 0 && typed.shortened.includes(word) && place.words[at]?.startsWith(word));
    if (words.every(isWordAt)) return [FIT.firstWords, true];
    if (indexOfRun(words, place.words) > 0) return [FIT.laterWords, false];
    const beginsAlike = place.letters.startsWith(typed.letters) || (words.length > 1 && place.key.startsWith(typed.key));
    if (beginsAlike || [place.id, ...place.postcodes.flat()].some((each) => each.startsWith(typed.code))) return [FIT.firstLetters, false];
    // "Neu Isenburg" is not Isenburg, and "Frankfurt am Main" is not "Frankfurt (Oder)".
    if (starts.some(({ start }) => start >= 0 && start < typed.ownWords)) {
      return [FIT.part, starts[0].start === words.findIndex((word) => !/^\d+$/.test(word))];
    }
    if (words.length > 1 && words.some((word) => hasPostcode(place, word))) return [FIT.part, hasPostcode(place, words[0])];
    const isSomewhere = (word) => place.letters.includes(word) || place.context.some((each) => each.startsWith(word));
    if (place.letters.includes(typed.letters) || (place.key.includes(words[0]) && words.every(isSomewhere))) return [FIT.letters, false];
    return indexOfRun(words, place.context) === 0 ? [FIT.state, false] : [];
  }

  // One letter is wrong, missing or too many, or two are swapped.
  function isTypo(a, b) {
    let at = 0;
    while (at < a.length && a[at] === b[at]) at++;
    const agree = (skipA, skipB) => a.slice(at + skipA) === b.slice(at + skipB);
    return agree(1, 1) || agree(0, 1) || agree(1, 0) || (a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2));
  }

  // `hits` are positions in `places`, the best first. The first `rivals` fit equally well, and the largest leads.
  function find(places, text) {
    const typed = question(text);
    if (!typed.key) return { hits: [] };
    let hits = places.flatMap((place, at) => {
      const [fit, mayAnswer] = fitOf(place, typed);
      return fit === undefined ? [] : [{ at, place, fit, mayAnswer }];
    });
    if (!hits.length && /^\D{4,}$/.test(typed.key)) {
      const isNear = ({ key, alias, words }) => [key, alias, words[0] ?? ""].some((each) => isTypo(each, typed.key));
      hits = places.flatMap((place, at) => (isNear(place) ? [{ at, place, fit: FIT.typo }] : []));
    }
    const best = hits.reduce((least, { fit }) => Math.min(least, fit), Infinity);
    let rivals = hits.filter(({ fit }) => fit === best);
    const prefer = (test) => rivals.some(test) && (rivals = rivals.filter(test));
    prefer(({ place }) => !place.isStation);
    // Whoever types Münster does not mean Munster, but the reverse may be true.
    if (best === FIT.name && umlauts(text)) prefer(({ place }) => umlauts(place.name) === umlauts(text));
    // A village called Neustadt must not pass for the city whose name only begins so.
    const largest = rivals.reduce((most, { place }) => Math.max(most, place.size), -Infinity);
    const isLarger = ({ fit, place }) => fit > best && fit <= FIT.laterWords && place.size > largest;
    const leading = new Set([...rivals, ...(rivals[0]?.place.isStation ? [] : hits.filter(isLarger))]);
    const order = (hit) => (leading.has(hit) ? -1 : hit.fit);
    hits.sort((a, b) => order(a) - order(b) || b.place.size - a.place.size);
    return {
      hits: hits.map(({ at }) => at),
      rivals: best <= FIT.laterWords || best === FIT.part ? leading.size : 0,
      isAnswered: leading.size === 1 && hits[0].mayAnswer,
      isGuess: best === FIT.part,
      isState: best === FIT.state,
    };
  }

