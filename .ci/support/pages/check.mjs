// Runs the checks of the module that is named on the command line, in order and in one tab.
import { openTab } from './browser.mjs';
import { scratch } from './scratch.mjs';

const { checks } = await import(`./${process.argv[2]}.mjs`);
const tab = await openTab(scratch);
// A page that never loads, or a file that is never saved, would leave a check waiting for ever.
setTimeout(() => {
  console.error('The checks did not end.');
  process.exit(1);
}, 150000).unref();
try {
  for (const [name, check] of Object.entries(checks)) console.log(`${name}: ${await check(tab) ?? 'ok'}`);
} finally {
  await tab.close();
}
