// What the figures share. Each script is given its `root` element and its `data`.

function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const box = (name, ...children) => make("div", { class: name }, ...children);
const repeat = (count, build) => Array.from({ length: count }, (_, k) => build(k));
const pip = (kind) => make("span", { class: `wta-pip wta-${kind}` });
const readout = () =>
  make("div", { class: "wta-readout", "aria-live": "polite", "aria-atomic": "true" });

// A labelled slider whose `index` picks one of `values`.
function slider(name, values, start, changed) {
  const range = { type: "range", min: 0, max: values.length - 1, value: start };
  const input = make("input", { ...range, autocomplete: "off", "aria-label": name });
  const shown = make("b", { "aria-hidden": "true" });
  const control = {
    input,
    element: make("label", {}, make("span", {}, name), input, shown),
    set(index) {
      input.value = control.index = index;
      shown.textContent = values[index];
      input.setAttribute("aria-valuetext", values[index]);
    },
  };
  input.addEventListener("input", () => {
    control.set(input.valueAsNumber);
    changed();
  });
  control.set(start);
  return control;
}

const panel = (sliders) => box("wta-controls", ...sliders.map((s) => s.element));

// Put the live figure in the place of the picture.
function mount(...children) {
  root.querySelector(".wta-fallback, .wta-live").replaceWith(box("wta-live", ...children));
}
