// Drives headless Chromium over its DevTools pipe, which needs no package and opens no port.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const FLAGS = [
  '--headless', '--remote-debugging-pipe', '--disable-gpu', '--disable-dev-shm-usage', '--hide-scrollbars', '--disable-lcd-text', '--no-first-run', '--no-default-browser-check',
  '--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-default-apps', '--disable-extensions', '--disable-breakpad',
  '--disable-domain-reliability', '--no-pings', '--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND',
  // Chromium's sandbox refuses to start as root.
  ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
];

/** Starts a browser with one tab. Its profile and its downloads go in a scratch folder. */
export async function openTab(scratch) {
  const child = spawn(process.env.CHROMIUM ?? 'chromium', [...FLAGS, `--user-data-dir=${join(scratch, 'profile')}`, 'about:blank'], { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
  const replies = new Map(), waiting = new Set(), errors = [], requests = [];
  let unread = '', lastId = 0, sessionId;
  child.on('exit', status => replies.forEach(reply => reply({ error: { message: `Chromium ended with status ${status}` } })));
  child.stdio[4].setEncoding('utf8').on('data', chunk => {
    const messages = (unread + chunk).split('\0');
    unread = messages.pop();
    messages.map(text => JSON.parse(text)).forEach(receive);
  });

  function receive(message) {
    const { id, method, params } = message;
    replies.get(id)?.(message);
    waiting.forEach(listener => listener(method, params));
    if (method === 'Runtime.exceptionThrown') errors.push(params.exceptionDetails.exception?.description ?? params.exceptionDetails.text);
    if (method === 'Runtime.consoleAPICalled') errors.push(params.args.map(argument => argument.value).join(' '));
    if (method === 'Log.entryAdded' && params.entry.level === 'error') errors.push(params.entry.text);
    if (method === 'Network.requestWillBeSent') requests.push(params.request.url);
  }

  const send = (method, params = {}) => new Promise((resolve, reject) => {
    replies.set(++lastId, ({ result, error }) => (error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result)));
    child.stdio[3].write(`${JSON.stringify({ id: lastId, method, params, sessionId: method.startsWith('Browser.') ? undefined : sessionId })}\0`);
  });

  const event = (name, matches = () => true) => new Promise(resolve => {
    waiting.add(function listener(method, params) {
      if (method === name && matches(params) && waiting.delete(listener)) resolve(params);
    });
  });

  const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
  ({ sessionId } = await send('Target.attachToTarget', { targetId, flatten: true }));
  await Promise.all(['Page', 'Runtime', 'Log', 'Network'].map(domain => send(`${domain}.enable`)));
  await send('Browser.setDownloadBehavior', { behavior: 'allowAndName', downloadPath: scratch, eventsEnabled: true });

  const mouse = (type, [x, y], clickCount = 1) => send('Input.dispatchMouseEvent', { type, x, y, button: type === 'mouseMoved' ? 'none' : 'left', clickCount });
  const tab = {
    /** Exceptions, console output and refused loads since the last `open`. */
    errors,
    /** The addresses asked for since the last `open`. */
    requests,
    /** Calls a function in the page, and gives its result. */
    async run(action, ...values) {
      const { result, exceptionDetails } = await send('Runtime.evaluate', { expression: `(${action})(...${JSON.stringify(values)})`, awaitPromise: true, returnByValue: true });
      if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
      return result.value;
    },
    drawn: () => tab.run(() => new Promise(resolve => requestAnimationFrame(() => requestAnimationFrame(resolve)))),
    async open(path, width = 1200, height = 900) {
      errors.length = requests.length = 0;
      await send('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 1, mobile: false });
      await tab.navigating(() => send('Page.navigate', { url: pathToFileURL(path).href }));
    },
    async navigating(action) {
      await Promise.all([event('Page.loadEventFired'), action()]);
      await tab.drawn();
    },
    follow: selector => tab.navigating(async () => tab.press(await tab.point(selector))),
    /** Scrolls to an element, and gives the window's pixel at shares of its width and height. */
    point: (selector, across = 0.5, down = 0.5) => tab.run((selector, across, down) => {
      const found = document.querySelector(selector);
      found.scrollIntoView({ block: 'nearest' });
      // A link that wraps has a box for each line, and nothing to click between them.
      const [box] = found.getClientRects();
      return [box.left + across * box.width, box.top + down * box.height];
    }, selector, across, down),
    async press(point, clickCount = 1) {
      await mouse('mouseMoved', point);
      await mouse('mousePressed', point, clickCount);
      await mouse('mouseReleased', point, clickCount);
    },
    async click(selector, clickCount = 1) {
      await tab.press(await tab.point(selector), clickCount);
      await tab.drawn();
    },
    async drag(from, to) {
      await mouse('mouseMoved', from);
      await mouse('mousePressed', from);
      await send('Input.dispatchMouseEvent', { type: 'mouseMoved', x: to[0], y: to[1], button: 'left', buttons: 1 });
      await mouse('mouseReleased', to);
      await tab.drawn();
    },
    /** Replaces an input's text, and leaves the input. */
    async type(selector, text) {
      await tab.run(selector => document.querySelector(selector).select() ?? document.querySelector(selector).focus(), selector);
      await send('Input.insertText', { text });
      await tab.run(() => document.activeElement.blur());
      await tab.drawn();
    },
    /** Gives the path of the file that an action saves. */
    async download(action) {
      const [{ guid }] = await Promise.all([event('Browser.downloadProgress', progress => progress.state === 'completed'), action()]);
      return join(scratch, guid);
    },
    /** Saves a band of the page, between two heights in pixels, as PNG. */
    async screenshot(path, top, bottom) {
      const width = await tab.run(() => innerWidth);
      const { data } = await send('Page.captureScreenshot', { captureBeyondViewport: true, clip: { x: 0, y: top, width, height: bottom - top, scale: 1 } });
      writeFileSync(path, Buffer.from(data, 'base64'));
    },
    close: () => Promise.all([once(child, 'exit'), send('Browser.close').catch(() => {})]),
  };
  return tab;
}
