  // Finding a place by its name. München, Munchen and Muenchen are one word.
  const LETTERS = { ß: "ss", ł: "l", ø: "o", đ: "d", ı: "i", æ: "a", œ: "o" };
  const plain = (text) =>
    text.toLowerCase().normalize("NFKD").replace(/[\u0300-\u036f]/g, "").replace(/[ßłøđıæœ]/g, (letter) => LETTERS[letter])
      .replace(/[\s,.'’\-–/()]+/g, " ").trim();
  const loose = (text) => text.replace(/([aou])e/g, "$1");

  // A name such as "Munich (München)" also answers to what is in its brackets.
  const searchable = (names, ids, states) =>
    names.map((name, at) => ({
      key: plain(name),
      name: loose(plain(name)),
      other: loose(plain(/\((.+)\)$/.exec(name)?.[1] ?? "")),
      code: plain(ids[at]),
      state: loose(plain(states[at])),
    }));

  // Those that fit, each with a rank. Below 1, it is the very name.
  function ranked(places, typed) {
    const wanted = loose(typed);
    const words = wanted.split(" ");
    return places.flatMap(({ key, name, other, code, state }, at) => {
      let rank = -1;
      if (key === typed || code === typed) rank = 0;
      else if (name === wanted || other === wanted) rank = 0.5;
      else if (`${name} `.startsWith(`${wanted} `)) rank = 1;
      else if (name.startsWith(wanted) || code.startsWith(typed)) rank = 2;
      else if (name.includes(words[0]) && words.every((word) => name.includes(word) || state.includes(word))) rank = 3;
      else if (state === wanted) rank = 4;
      return rank < 0 ? [] : [{ at, rank }];
    });
  }

