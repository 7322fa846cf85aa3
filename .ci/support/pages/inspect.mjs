// Looks at a page as its reader does: at the pixels of its plots, and the text of its table.
import assert from 'node:assert/strict';

export const [BLUE, ORANGE, DARK, GREEN, PALE] = [[0, 114, 178], [230, 159, 0], [51, 51, 51], [0, 158, 115], [140, 203, 240]];

/** For each plot under a selector, the places where it has a colour, as shares of the plotting area from its top left. */
export function ink(tab, selector, colour) {
  return tab.run((selector, colour) => [...document.querySelectorAll(`${selector} .uplot`)].map(plot => {
    const { offsetLeft: left, offsetTop: top, offsetWidth: width, offsetHeight: height } = plot.querySelector('.u-over');
    const copy = new OffscreenCanvas(width, height).getContext('2d');
    copy.drawImage(plot.querySelector('canvas'), -left, -top);
    const { data } = copy.getImageData(0, 0, width, height), places = [];
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] > 120 && colour.every((channel, c) => Math.abs(data[i + c] - channel) < 14)) places.push([((i / 4) % width) / width, Math.floor(i / 4 / width) / height]);
    }
    return places;
  }), selector, colour);
}

/** The limits of the main figure's time axis. */
export function limits(tab) {
  return tab.run(() => ['from', 'to'].map(name => document.querySelector(`input[name=${name}]`).valueAsNumber));
}

export function column(tab, number) {
  return tab.run(number => [...document.querySelectorAll(`.targets td:nth-child(${number})`)].map(cell => cell.innerText.trim()), number);
}

export function text(tab, selector) {
  return tab.run(selector => document.querySelector(selector).innerText, selector);
}

/** The page's script ran to its end, nothing was logged, nothing but the page's own files was asked for, and nothing sticks out sideways. */
export async function assertSound(tab) {
  assert.deepEqual(tab.errors, []);
  assert.deepEqual(tab.requests.filter(url => !/^(file:.*(\.html|\/jointphot-\w{8}\.(js|css)|\/by-tic\/\d\d\.js)|data:(,|image\/png;.*)|blob:.*)$/.test(url)), []);
  assert.deepEqual(
    await tab.run(() => [document.querySelectorAll('#undrawn, img').length, document.documentElement.scrollWidth > innerWidth, /NaN|undefined|Infinity/.test(document.body.innerText)]),
    [0, false, false]);
}
