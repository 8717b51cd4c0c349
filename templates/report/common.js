  // What the scripts share. Text only ever enters the page as text. The messages come from pages/speech.py.
  const MARKS = {{ number_marks() | tojson }};
  const whole = (number) => String(number).replace(/\B(?=(\d{3})+$)/g, MARKS.thousands);
  const shown = (value) => (typeof value === "number" ? whole(value) : value);
  const say = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => shown(values[name]));
  const sayN = ({ forms, choice }, n, values) => say(forms[choice[n < 200 ? n : 100 + (n % 100)]], { n, ...values });

  function element(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

