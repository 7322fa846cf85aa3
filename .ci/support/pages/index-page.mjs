import { execFileSync } from 'node:child_process';
import assert from 'node:assert/strict';
import { copyFileSync, cpSync, linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { BLUE, ORANGE, assertSound, column, ink, text } from './inspect.mjs';
import { at, jointphot } from './scratch.mjs';

const MAGNITUDES = [11, 9, 13];
const RENUMBER = `
import pathlib, sys
from astropy.io import fits
for path in pathlib.Path(sys.argv[1]).glob("s?/*.fits"):
    with fits.open(path, memmap=False) as hdus:
        for hdu in hdus:
            if "TICID" in hdu.header:
                hdu.header["TICID"] += 10 * int(path.parent.name[1:])
        hdus.writeto(path, overwrite=True, checksum=True)
`;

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

  async 'the verdict leads the index, and is the one of the tables and the pages'(tab) {
    mkdirSync(at('pairs'));
    for (let i = 0; i < 6; i++) {
      jointphot(`simulate --days 4 --cadence 1800 --seed ${i} --magnitude ${9.2 + 0.4 * i} --out`, [at(`pairs/s${i}`)]);
    }

    // Every simulated target has one TIC number, and a star counts once.
    execFileSync('/usr/bin/python3', ['-c', RENUMBER, at('pairs')]);
    jointphot('run --prf', [at('pairs/s0/prf'), at('pairs'), '--out', at('compared')]);
    const [, all] = readFileSync(at('compared/comparison.csv'), 'utf8').split('\n'), [against, , stars] = all.split(','), ratio = all.split(',').at(-2);
    const [, , name, furthest] = readFileSync(at('compared/disagreements.csv'), 'utf8').split('\n')[1].split(',');
    assert.deepEqual([against, stars], ['simulated SAP', '6']);
    for (const width of [380, 1200]) {
      await tab.open(at('compared/index.html'), width);
      await assertSound(tab);
    }
    assert.equal(await text(tab, 'main section .verdict strong'), all.match(/"(.*)"/)[1]);
    assert.match(await text(tab, '.groups tbody tr'), new RegExp(`^all\\s+6\\s+${Number(ratio).toFixed(3)} ± `));
    assert.ok((await text(tab, '.targets')).includes(Number(furthest).toFixed(3)));
    assert.equal(await text(tab, '.disagreements button'), name);
    await tab.follow('.disagreements button');
    assert.ok((await text(tab, '#verdict')).includes(`a ratio of ${Number(furthest).toFixed(3)}`));
    await assertSound(tab);
  },

  async 'results of the first release are plotted, with no verdict'(tab) {
    cpSync('tests/Pipeline.Host.Tests/State/format-1', at('released'), { recursive: true });
    jointphot('report', [at('released')]);
    await tab.open(at('released/index.html'));
    assert.match(await text(tab, '#batch-verdict'), /^No target has a target_ppm/);
    assert.ok((await ink(tab, '#batch-plot', BLUE))[0].length > 3);
    await assertSound(tab);
    await tab.follow('.targets a');
    assert.match(await text(tab, '#verdict'), /cannot be ranked/);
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

  async 'a larger batch shows a sample, and loads the rest by TIC number'(tab) {
    for (let i = 20000; i < 25300; i++) linkSync(at(`few/lightcurves/t${MAGNITUDES[i % 3]}_jointphot_lc.fits`), at(`many/star${i}_jointphot_lc.fits`));
    jointphot('report', [at('many')]);
    await tab.open(at('many/index.html'));
    assert.match(await text(tab, '#counts'), /^25,300 targets: 25,300 ok\. .* show 25,000\./);
    await tab.type('input[name=search]', 'TIC 99000000001');
    for (let tries = 0; tries < 100 && await text(tab, '#position') !== '1 to 100 of 25,300'; tries++) await setTimeout(100);
    assert.equal(await text(tab, '#position'), '1 to 100 of 25,300');
    await assertSound(tab);
  },
};
