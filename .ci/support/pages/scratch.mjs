// A scratch folder, and the program run on files in it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const scratch = mkdtempSync(join(tmpdir(), 'jointphot-pages-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

export const at = (...parts) => join(scratch, ...parts);

/** Runs a command line, split at its spaces, with some further arguments. It must end with the given status. */
export function jointphot(line, more = [], status = 0) {
  const done = spawnSync(resolve(process.env.JOINTPHOT), [...line.split(' '), ...more], { encoding: 'utf8', env: { ...process.env, JOINTPHOT_OFFLINE: '1' } });
  if (done.status !== status) throw new Error(`jointphot ${line} ended with status ${done.status}: ${done.error ?? done.stderr}`);
}

/** Runs on data-samples, and gives the path of the page. */
export function samplePage(...options) {
  jointphot('run data-samples --prf data-samples/prf --mask-transit 2.9,1655.45,0.12 --neighbours --out', [at('sample'), ...options]);
  return at('sample/reports/simulated.html');
}
