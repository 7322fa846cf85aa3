import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { BLUE, assertSound, ink, text } from './inspect.mjs';
import { at, jointphot } from './scratch.mjs';

const [PIXELS, CATALOG] = ['data-samples/simulated_field.tpf', 'data-samples/simulated_field_stars.csv'];
const truth = readFileSync(CATALOG, 'utf8').trim().split('\n').slice(1).map(line => line.split(','))
  .map(([id, , , magnitude, x, y]) => ({ label: `TIC ${id}`, magnitude: Number(magnitude), x: Number(x), y: Number(y) }));
const SIDE = 20, BINARY = truth[1], STEADY = truth[2], ON_TOP = truth[27];

const count = (tab, selector) => tab.run(selector => document.querySelectorAll(selector).length, selector);
const kindOf = (tab, star) => tab.run(label => document.querySelector(`[data-star="${label}"]`).getAttribute('class'), star.label);

async function choose(tab, name, value) {
  await tab.run((name, value) => Object.assign(document.querySelector(`select[name=${name}]`), { value }).dispatchEvent(new Event('change')), name, value);
  await tab.drawn();
}

/** Clicks where the simulator put a star, whatever the page has drawn there. */
async function clickOn(tab, star) {
  await tab.press(await tab.point('.field-map image', (star.x + 0.5) / SIDE, 1 - (star.y + 0.5) / SIDE));
  await tab.drawn();
}

export const checks = {
  async 'the index leads to the field, which has a mark for every star, wide and narrow'(tab) {
    jointphot(`run ${PIXELS} --prf data-samples/prf --catalog ${CATALOG} --all-stars 16 --out`, [at('out')]);
    for (const width of [380, 1300]) {
      await tab.open(at('out/index.html'), width);
      await tab.follow('#fields a');
      assert.equal(await count(tab, '.field-map [data-star]'), truth.length);
      await assertSound(tab);
    }
    assert.deepEqual([await kindOf(tab, BINARY), await kindOf(tab, STEADY)], ['variable', 'steady']);
  },

  async 'the image is darkest under the brightest star'(tab) {
    const place = await tab.run(async () => {
      const image = Object.assign(new Image(), { src: document.querySelector('.field-map image').getAttribute('href') });
      await image.decode();
      const copy = new OffscreenCanvas(image.width, image.height).getContext('2d');
      copy.drawImage(image, 0, 0);
      const greys = copy.getImageData(0, 0, image.width, image.height).data.filter((_, i) => i % 4 === 0);
      return greys.indexOf(Math.min(...greys));
    });
    const brightest = truth.reduce((a, b) => (b.magnitude < a.magnitude ? b : a));
    assert.ok(Math.hypot((place % SIDE) - brightest.x, SIDE - 1 - Math.floor(place / SIDE) - brightest.y) < 1.2);
  },

  async 'a click on the eclipsing binary shows its eclipse at the simulated time, and leads to its page'(tab) {
    await clickOn(tab, BINARY);
    assert.equal(await text(tab, '#field-star h2'), BINARY.label);

    // The data span 8 days, and the eclipses are at 2.87 and 6.97. The star on top of it has its own, at 2.4 and 5.9.
    const [places] = await ink(tab, '#field-star', BLUE), days = places.filter(([, down]) => down > 0.3).map(([across]) => 8 * (1.02 * across - 0.01));
    const eclipses = [2.4, 2.87, 5.85, 6.97], eclipseAt = day => eclipses.find(middle => Math.abs(day - middle) < 0.12);
    assert.deepEqual([...new Set(days.map(eclipseAt))].sort(), eclipses);
    await clickOn(tab, BINARY);
    assert.equal(await text(tab, '#field-star h2'), ON_TOP.label);
    await clickOn(tab, BINARY);
    await tab.follow('#field-star nav a');
    assert.match(await text(tab, 'h1'), new RegExp(BINARY.label));
    await assertSound(tab);
  },

  async 'the filter, the search, the steps and the zoom choose stars'(tab) {
    await tab.open(at('out/reports/simulated_field_stars.html'));
    const variables = await count(tab, '.field-map .variable');
    await choose(tab, 'Show', 'variable');
    assert.equal(await count(tab, '.field-map [data-star]'), variables);
    await choose(tab, 'Show', 'all');
    await tab.type('input[type=search]', STEADY.label.slice(4));
    assert.deepEqual([await text(tab, '#field-star h2'), await count(tab, '.field-map [data-star]')], [STEADY.label, 1]);
    await tab.type('input[type=search]', 'TIC');
    await tab.click('.buttons button:last-child');
    const fainter = truth.filter(star => star.magnitude > STEADY.magnitude).reduce((a, b) => (b.magnitude < a.magnitude ? b : a));
    assert.equal(await text(tab, '#field-star h2'), fainter.label);
    await choose(tab, 'Zoom', 4);
    await tab.type('input[type=search]', STEADY.label);
    await tab.type('input[type=search]', 'TIC');
    const box = part => tab.run(part => document.querySelector(`.field-map ${part}`).getBoundingClientRect().toJSON(), part);
    const [ring, image] = [await box('.chosen'), await box('image')];
    assert.ok(Math.abs(SIDE * (ring.x + ring.width / 2 - image.x) / image.width - 0.5 - STEADY.x) < 0.05, 'the magnified star is off its pixels');
    await assertSound(tab);
  },

  async 'a file name stays text, and a star without a light curve says why'(tab) {
    const name = '<img src=x onerror=alert(1)> #%41 é', folder = at('odd/lightcurves', `${name}_stars`);
    copyFileSync(PIXELS, at(`${name}.fits`));
    jointphot(`run --prf data-samples/prf --catalog ${CATALOG} --stars 99000000002,99000000003 --out`, [at('odd'), at(`${name}.fits`)]);
    writeFileSync(`${folder}/tic99000000003_s0013_jointphot_lc.fits`, 'spoiled');
    jointphot('merge', [at('odd')], 1);
    await tab.open(at('odd/index.html'));
    await tab.follow('#fields a');
    assert.equal(await text(tab, 'h1'), `Stars of ${name}.fits`);
    const links = await tab.run(() => [...document.querySelectorAll('#field-star nav a')].map(link => link.href));
    assert.deepEqual(links.map(link => existsSync(fileURLToPath(link))), [true, true]);
    await clickOn(tab, STEADY);
    assert.equal(await kindOf(tab, STEADY), 'absent');
    assert.match(await text(tab, '#field-star'), /deleted or changed/);
    await assertSound(tab);
  },
};
