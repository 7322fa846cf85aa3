import assert from 'node:assert/strict';
import { copyFileSync, linkSync, mkdirSync, writeFileSync } from 'node:fs';
import { BLUE, ORANGE, assertSound, column, ink, text } from './inspect.mjs';
import { at, jointphot } from './scratch.mjs';

const MAGNITUDES = [11, 9, 13];
const sortBy = (tab, name) => tab.click(`th button[title="Sort by ${name}"]`);

export const checks = {
  async 'the index plots, sorts, searches and links'(tab) {
    mkdirSync(at('stars'));
    for (const magnitude of MAGNITUDES) {
      jointphot(`simulate --days 2 --cadence 1800 --pixels 7 --neighbour none --magnitude ${magnitude} --out`, [at('star')]);
      copyFileSync(at('star/simulated_tp.fits'), at(`stars/t${magnitude}_tp.fits`));
    }
    writeFileSync(at('stars/wrong_tp.fits'), 'not FITS');
    jointphot('run --prf', [at('star/prf'), at('stars'), '--out', at('few')], 1);
    await tab.open(at('few/index.html'), 380);
    await assertSound(tab);
    await tab.open(at('few/index.html'));
    assert.equal(await text(tab, '#counts'), '4 targets: 3 ok, 1 failed.');
    assert.ok((await ink(tab, '#batch-plot', ORANGE))[0].length > 10);
    await sortBy(tab, 'Floor ppm');
    assert.deepEqual(await column(tab, 1), ['t9', 't11', 't13', 'wrong']);
    await sortBy(tab, 'Floor ppm');
    assert.deepEqual(await column(tab, 1), ['t13', 't11', 't9', 'wrong']);
    await tab.type('input[name=search]', 'FITS file');
    assert.deepEqual(await column(tab, 1), ['wrong']);
    await tab.type('input[name=search]', 't13');
    await tab.click('#batch-plot label:nth-child(2) input');
    const [[across, down]] = (await ink(tab, '#batch-plot', BLUE))[0];
    await tab.navigating(async () => tab.press(await tab.point('#batch-plot .u-over', across, down)));
    assert.match(await text(tab, 'header'), /t13_tp\.fits/);
    await tab.follow('nav a:last-child');
    assert.match(await text(tab, '#counts'), /^4 targets/);
    await assertSound(tab);
  },

  async 'the index holds 20,000 targets, and shows a hundred at a time'(tab) {
    mkdirSync(at('many'));
    for (let i = 0; i < 20000; i++) linkSync(at(`few/lightcurves/t${MAGNITUDES[i % 3]}_jointphot_lc.fits`), at(`many/star${i}_jointphot_lc.fits`));
    jointphot('report', [at('many')]);
    await tab.open(at('many/index.html'));
    assert.equal(await text(tab, '#position'), '1 to 100 of 20,000');
    assert.ok((await ink(tab, '#batch-plot', BLUE))[0].length > 3);
    await sortBy(tab, 'Target');
    await sortBy(tab, 'Target');
    await tab.click('button[title="Next rows"]');
    assert.deepEqual(await column(tab, 1), Array.from({ length: 100 }, (_, i) => `star${19899 - i}`));
    await tab.type('input[name=search]', 'star12345');
    await tab.click('.targets summary');
    assert.equal(await text(tab, '.targets code'), 'jointphot report . --target=star12345');
    await assertSound(tab);
  },
};
