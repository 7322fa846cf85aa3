import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BLUE, DARK, GREEN, ORANGE, PALE, assertSound, column, ink, limits, text } from './inspect.mjs';
import { at, jointphot, samplePage } from './scratch.mjs';

const PANEL = '#time-view .u-over';
const saveSvg = async tab => readFileSync(await tab.download(() => tab.click('#time-view button[title="The figure as it is now"]')), 'utf8');
const near = (actual, expected, tolerance) => assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
const lowest = places => places.reduce((a, b) => (b[1] > a[1] ? b : a));
const timeAt = ([from, to], [across]) => from + across * (to - from);

export const checks = {
  async 'the sample is drawn, wide and narrow'(tab) {
    const page = samplePage();
    for (const width of [380, 1200]) {
      await tab.open(page, width);
      for (const [selector, colour, plots] of [['#time-view', BLUE, 3], ['#time-view', ORANGE, 3], ['#time-view', DARK, 2], ['#fold-view', BLUE, 1], ['#noise-view', BLUE, 1]]) {
        assert.equal((await ink(tab, selector, colour)).filter(places => places.length > 100).length, plots, `${selector} in ${colour}`);
      }
      assert.equal(await tab.run(() => document.querySelectorAll('#stamp-view rect title').length), 3 * 11 * 11);
      await assertSound(tab);
    }
    near(lowest((await ink(tab, '#fold-view', BLUE))[0])[0], 0.5, 0.11);
  },

  async 'the corrected curve leads, with the fitted flux beneath it'(tab) {
    assert.match(await text(tab, '#time-view .toolbar'), /^●\s*Corrected[^]*Fitted/);
    await tab.click('#time-view input[type=checkbox]');
    assert.deepEqual((await ink(tab, '#time-view', PALE)).map(places => places.length > 100), [true, false, false]);
    await tab.click('#time-view input[type=checkbox]');
  },

  async 'the panels zoom together, the neighbours with them'(tab) {
    const whole = await limits(tab), span = whole[1] - whole[0];
    await tab.drag(await tab.point(PANEL, 0.3), await tab.point(PANEL, 0.5));
    const zoomed = await limits(tab);
    near(zoomed[0], whole[0] + 0.3 * span, 0.03);
    near(zoomed[1], whole[0] + 0.5 * span, 0.03);
    // The sample's gap starts at 1660.
    const panels = [...await ink(tab, '#time-view', BLUE), (await ink(tab, '#neighbour-view', GREEN))[1]];
    panels.forEach(places => near(Math.max(...places.map(place => timeAt(zoomed, place))), 1660, 0.02));
    await tab.click(PANEL, 2);
    assert.deepEqual(await limits(tab), whole);
    await tab.click('#time-view input[type=checkbox]');
    assert.deepEqual(await ink(tab, '#time-view', BLUE), [[], [], []]);
    await tab.click('#time-view input[type=checkbox]');
    await assertSound(tab);
  },

  async 'the saved figure is the one that the command line saves'(tab) {
    await tab.type('input[name=from]', '1655');
    await tab.type('input[name=to]', '1656');
    jointphot('report --range 1655:1656 --svg', [at('figure.svg'), at('sample')]);
    const saved = await saveSvg(tab);
    assert.equal(saved, readFileSync(at('figure.svg'), 'utf8'));
    assert.match(saved, />1655\.5<\/text>/);
    await assertSound(tab);
  },

  async 'a page saved with --html needs no other file'(tab) {
    jointphot('report --html', [at('alone/star.html'), at('sample')]);
    await tab.open(at('alone/star.html'));
    assert.ok((await ink(tab, '#time-view', BLUE))[0].length > 100);
    assert.equal(tab.requests.filter(url => url.startsWith('file:')).length, 1);
    await assertSound(tab);
  },

  async 'an eclipse is shown on its own star, in the difference image and the folded curves'(tab) {
    jointphot('simulate --cadence 1800 --days 24 --transit 0.01,2.9,0.12 --neighbour 2,-1,13,0.4,1.7 --out', [at('blend')]);
    jointphot('run --prf', [at('blend/prf'), at('blend'), '--out', at('blend-out')]);
    await tab.open(at('blend-out/reports/simulated.html'));
    assert.match(await text(tab, '.finding'), /^A neighbour varies: .* 2\.\d\d pixels \(4\d arcsec\)/);
    assert.equal(await tab.run(() => document.querySelectorAll('#stamp-view .variable').length), 3);
    assert.ok((await ink(tab, '#neighbour-view', GREEN))[1].length > 100);

    jointphot('run --mask-transit 1.7,1655.19,0.068 --prf', [at('blend/prf'), at('blend'), '--out', at('blend-out')]);
    for (const width of [380, 1200]) {
      await tab.open(at('blend-out/reports/simulated.html'), width);
      await assertSound(tab);
    }
    assert.match(await text(tab, '#differences .verdict'), /is not on the target/);
    const [circle, diamond] = await tab.run(() => ['circle', '.variable'].map(mark => {
      const box = document.querySelector(`#differences ${mark}`).getBoundingClientRect();
      return [box.left + box.width / 2, box.top + box.height / 2];
    }));
    circle.forEach((place, axis) => near(place, diamond[axis], 3));
    const [across, down] = lowest((await ink(tab, '.folds', GREEN))[1]);
    near(across, 0.5, 0.17);
    assert.ok(down > 0.8 && lowest((await ink(tab, '.folds', BLUE))[0])[1] < 0.4);

    await tab.open(at('blend-out/index.html'));
    await tab.click('.targets td:last-child summary');
    assert.match(await text(tab, '.targets td:last-child'), /neighbour varies, signal_off_target[^]*It lies 2\.\d\d pixels/);
    await assertSound(tab);
  },

  async 'one cadence in 120,000 shows, at a size that stays quick'(tab) {
    jointphot('simulate --cadence 20 --days 27.8 --pixels 5 --neighbour none --cosmic-rays 0 --sky-ramp 0 --transit 0.2,20,0.0002 --out', [at('long')]);
    jointphot('run --model isolated --prf', [at('long/prf'), at('long'), '--out', at('long-out')]);
    await tab.open(at('long-out/reports/simulated.html'));
    assert.match(await text(tab, 'header'), /120,096 cadences/);
    const whole = await limits(tab), [reduced, detrended] = await ink(tab, '#time-view', BLUE);
    [reduced, detrended].forEach(places => near(timeAt(whole, lowest(places)), 1664, 0.1));
    assert.ok(lowest(reduced)[1] > 0.85);
    assert.ok((await saveSvg(tab)).match(/M[\d.]+ [\d.]+v/g).length < 60000);
    await assertSound(tab);
  },

  async 'hostile headers and file names stay text'(tab) {
    const name = `javascript:x#<img src=x onerror=alert(1)>"'&%41?`, origin = '</script><img src=x>';
    const card = words => words.padEnd(80), reference = readFileSync('data-samples/simulated_lc.fits', 'latin1');
    const edited = reference.replace(/ORIGIN  =.{71}/, card(`ORIGIN  = '${origin}'`)).replace(/CHECKSUM=.{71}/, card('')).replace(/DATASUM =.{71}/, card(''));
    mkdirSync(at('hostile'));
    writeFileSync(at('hostile/star_lc.fits'), edited, 'latin1');
    writeFileSync(at('hostile', `${name}_tp.fits`), readFileSync('data-samples/simulated_tp.fits'));
    writeFileSync(at('hostile', `${name}bad_tp.fits`), origin);
    jointphot('run --prf data-samples/prf', [at('hostile'), '--out', at('<img src=x>')], 1);
    await tab.open(at('<img src=x>/index.html'));
    assert.deepEqual(await column(tab, 1), [`${name}bad`, name]);
    await assertSound(tab);
    await tab.follow('.targets a');
    assert.ok((await text(tab, '#inputs')).includes(`${name}_tp.fits`));
    assert.ok((await text(tab, '#time-view')).includes(origin));
    const words = await tab.run(svg => [...new DOMParser().parseFromString(svg, 'image/svg+xml').querySelectorAll('text')].map(one => one.textContent), await saveSvg(tab));
    assert.ok(words.some(one => one.startsWith(origin)));
    await assertSound(tab);
  },

  async 'odd and real stamps give sound pages'(tab) {
    const data = process.env.JOINTPHOT_TEST_DATA;
    if (!data) return 'skipped: JOINTPHOT_TEST_DATA is not set';
    jointphot('run --neighbours --prf', [join(data, 'prf'), join(data, 'odd'), join(data, 'spoc'), join(data, 'cutouts', '*tic92475268*'), '--reference', data, '--out', at('real')], 1);
    const pages = readdirSync(at('real/reports')).filter(name => name.endsWith('.html'));
    assert.ok(pages.length >= 7);
    for (const page of pages) {
      await tab.open(at('real/reports', page));
      assert.ok(await tab.run(() => document.querySelector('#warnings').getBoundingClientRect().bottom <= document.querySelector('#time-view').getBoundingClientRect().top));
      assert.ok((await ink(tab, '#time-view', BLUE))[0].length + (await ink(tab, '#time-view', ORANGE))[0].length > 10, page);
      await assertSound(tab);
    }
  },
};
