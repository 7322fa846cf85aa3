// Makes the pictures of the pages in docs/images again, from simulated data. docs/reports.md gives the command.
import { copyFileSync, mkdirSync } from 'node:fs';
import { openTab } from './browser.mjs';
import { at, jointphot, samplePage, scratch } from './scratch.mjs';

const WIDTH = 1080;
const tab = await openTab(scratch);

/** Saves the page from the top of one element to the bottom of another. */
async function picture(name, first, last = first) {
  const [top, bottom] = await tab.run((first, last) => [document.querySelector(first).getBoundingClientRect().top, document.querySelector(last).getBoundingClientRect().bottom], first, last);
  await tab.screenshot(`docs/images/${name}.png`, Math.floor(top) - (first === 'header' ? 14 : 4), Math.ceil(bottom));
}

try {
  await tab.open(samplePage(), WIDTH);
  await picture('report', 'header', '#time-view .chart:last-of-type');
  await picture('report-fold', '#fold-view');
  await picture('report-stamp', '#stamp-view', '#neighbour-view');

  await tab.open(samplePage('--mask-transit', '4.1,1656.87,0.164'), WIDTH);
  await picture('report-difference', '#differences .verdict', '#differences .difference-view:last-of-type');
  await picture('report-noise', '#verdict');

  mkdirSync(at('stars'));
  for (let i = 0; i < 15; i++) {
    const magnitude = (8 + i / 2).toFixed(1);
    jointphot(`simulate --days 8 --neighbour none --transit none --sky-ramp 0 --seed ${i} --magnitude ${magnitude} --out`, [at('star')]);
    copyFileSync(at('star/simulated_tp.fits'), at(`stars/star${magnitude.padStart(4, '0')}_tp.fits`));
  }
  jointphot('run --prf', [at('star/prf'), at('stars'), '--out', at('simulated stars')]);
  await tab.open(at('simulated stars/index.html'), WIDTH);
  await picture('report-index', 'header', '.targets tbody tr:nth-child(3)');
} finally {
  await tab.close();
}
