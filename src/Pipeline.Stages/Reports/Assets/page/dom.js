// Builds elements. Text only ever enters a page as a text node or a property, never as markup.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(words, onclick, title = '') {
  return element('button', { type: 'button', onclick, title }, words);
}

function checkbox(checked, onChange, ...label) {
  return element('label', {}, element('input', { type: 'checkbox', checked, onchange: event => onChange(event.target.checked) }), ...label);
}

/** A menu of [value, words] pairs. */
function menu(name, choices, onChange) {
  const options = choices.map(([value, words]) => element('option', { value }, words));
  return element('select', { name, ariaLabel: name, onchange: event => onChange(event.target.value) }, ...options);
}

function numberInput(name, onchange) {
  return element('input', { type: 'number', step: 'any', name, ariaLabel: name, onchange });
}

/** A legend's sample of a mark, as a character in its colour. */
function swatch(colour, shape = '●') {
  const sample = element('span', { className: 'swatch', ariaHidden: 'true' }, shape);
  sample.style.color = colour;
  return sample;
}

function legendKey(colour, shape, words) {
  return element('span', {}, swatch(colour, shape), words);
}

function toolbar(...children) {
  return element('div', { className: 'toolbar' }, ...children);
}

function saveFile(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
