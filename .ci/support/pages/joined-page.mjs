import assert from 'node:assert/strict';
import { BLUE, assertSound, ink, limits, text } from './inspect.mjs';
import { at, jointphot } from './scratch.mjs';

const PAGE = at('out/reports/joined/tic99000000001.html');
const near = (actual, expected, tolerance) => assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
const lowest = places => places.reduce((a, b) => (b[1] > a[1] ? b : a));

async function choose(tab, name, value) {
  await tab.run((name, value) => Object.assign(document.querySelector(`select[name=${name}]`), { value }).dispatchEvent(new Event('change')), name, value);
  await tab.drawn();
}

export const checks = {
  async 'three sectors are drawn where they were observed, wide and narrow'(tab) {
    jointphot('simulate --sectors 3 --days 4 --transit 0.02,2.9,0.12 --out', [at('star')]);
    jointphot('run --mask-transit 2.9,1655.45,0.12 --prf', [at('star/prf'), at('star'), '--out', at('out')]);
    for (const width of [380, 1200]) {
      await tab.open(PAGE, width);
      assert.equal(await text(tab, 'h1'), 'TIC 99000000001, sectors 13–15');
      assert.equal((await ink(tab, '#sector-view', BLUE)).filter(places => places.length > 100).length, 3);
      await assertSound(tab);
    }
    // Each sector spans five days, and they start 27.4 days apart.
    const [from, to] = await limits(tab), [places] = await ink(tab, '#joined-view', BLUE);
    const days = places.map(([across]) => from + across * (to - from) - 1654 + 0.3);
    assert.deepEqual([...new Set(days.map(day => Math.floor(day / 27.4)))].sort(), [0, 1, 2]);
    assert.ok(days.every(day => day % 27.4 < 5.6));
  },

  async 'the transits of all the sectors fold together'(tab) {
    const [places] = await ink(tab, '#fold-view', BLUE);
    near(lowest(places)[0], 0.5, 0.11);
    assert.ok(places.every(([across, down]) => Math.abs(across - 0.5) > 0.04 || down > 0.7), 'a sector is out of transit at mid-transit');
  },

  async 'a row of the table zooms to its sector, and the menus change every panel'(tab) {
    const whole = await limits(tab);
    await tab.click('#members tbody tr:nth-child(2) button');
    const zoomed = await limits(tab);
    near(zoomed[0], 1681.4, 0.2);
    near(zoomed[1], 1686.4, 0.2);
    await tab.click('#joined-view .u-over', 2);
    assert.deepEqual(await limits(tab), whole);
    for (const [name, value] of [['curve', 1], ['means', 180]]) {
      const before = await ink(tab, '#sector-view', BLUE);
      await choose(tab, name, value);
      (await ink(tab, '#sector-view', BLUE)).forEach((places, i) => assert.notDeepEqual(places, before[i]));
    }
    await assertSound(tab);
  },

  async 'links lead to a sector, to the index and back'(tab) {
    await tab.follow('#members tbody tr:nth-child(3) a');
    assert.equal(await text(tab, 'h1'), 'TIC 99000000001, sector 15');
    await tab.open(PAGE);
    await tab.follow('nav a:last-child');
    await assertSound(tab);
    await tab.follow('#joined a');
    assert.equal(await text(tab, 'h1'), 'TIC 99000000001, sectors 13–15');
  },
};
