// What the panels against time show. They draw through a pen, which is a canvas on the page and SVG in a saved figure.
// A pen has strokes(strokes, colour, size), band(left, right, colour), area(corners, colour), arrows(columns, up, colour) and text(x, y, words).
// A view is { min, max, clip, minutes }: its times, whether outliers may fall off the scale, and the length of its means, if any.

const FLAG_LEGEND = 'Doubtful cadence';
const SLOW_LEGEND = 'Slow error';

// The band of the correction's slow error follows the corrected flux's means over this long.
const SLOW_DAYS = 0.125;

/** The paper's figure. A panel is { label, empty, lines }, and a line is { curve, values, scale }. */
function mainPanels(target) {
  // The less noisy curves go on top, where the noisier ones' wider clouds still show around them. Ours wins a close call,
  // and its uncorrected flux lies beneath it.
  const width = curve => (curve.noise ?? 1) * (curve.role === 'joint' ? 0.8 : 1), curves = target.curves.toSorted((a, b) => width(b) - width(a));
  const lines = (order, name) => order.filter(curve => curve[name]).map(curve => ({ curve, values: curve[name], scale: (name === 'flux' && curve.scale) || 1 }));
  return [
    { label: 'Flux (e⁻/s)', empty: 'No flux', lines: lines(curves, 'flux'), windows: true, flags: true, slow: target.slow },
    { label: 'Detrended flux (relative)', empty: 'No detrended flux', lines: lines(curves, 'flat'), windows: true },
    { label: 'Sky (e⁻/s/pixel)', empty: 'No sky estimate', lines: lines(target.curves.toReversed(), 'sky') },
  ];
}

function wholeSpan({ time, cadence }) {
  const first = time[0], last = time.at(-1);
  return last > first ? padded(first, last, 0.01) : { min: first - (cadence || 0.02), max: first + (cadence || 0.02) };
}

function timeAxis({ min, max }) {
  return { min, max, label: 'Time (BTJD = BJD − 2457000)', isTime: true };
}

function meansText(minutes) {
  return `Means of ${minutes < 60 ? `${minutes} min` : `${minutes / 60} h`}`;
}

function legendText(curve) {
  return curve.scale ? `${curve.label} × ${significant(curve.scale, 4)}` : curve.label;
}

/** A panel's lines as a view shows them, each with its own `time`. */
function linesInView(target, panel, view) {
  return panel.lines.filter(line => line.curve.shown).map(line => {
    const means = (line.means ??= {});
    const { time, values } = view.minutes ? (means[view.minutes] ??= averaged(target.time, line.values, view.minutes / 1440)) : { time: target.time, values: line.values };
    const start = firstFrom(time, view.min), end = firstFrom(time, view.max);
    return { ...line, time: time.subarray(start, end), values: values.subarray(start, end) };
  });
}

/** Unless the view clips, the axis reaches every point in it. */
function panelAxis(target, panel, view) {
  const limits = linesInView(target, panel, view).map(({ values, scale }) => (view.clip ? bulkOf(values) : extent(values)).map(limit => limit * scale));
  const [min, max] = extent(...limits);
  return { ...padded(min, max, 0.1), label: panel.label, isEmpty: !(min <= max) };
}

/** The limits of all but the outlying values, judged from a sample. */
function bulkOf(values) {
  const stride = Math.ceil(values.length / 4000), [min, max] = extent(values);
  const [low, high] = quantiles(Array.from({ length: Math.floor(values.length / stride) || 0 }, (_, i) => values[i * stride]), 0.03, 0.97);
  return high > low ? [Math.max(min, low - 0.4 * (high - low)), Math.min(max, high + 0.4 * (high - low))] : [min, max];
}

function xPixel(frame, x) {
  return (frame.width * (x - frame.x.min)) / (frame.x.max - frame.x.min);
}

function yPixel(frame, y) {
  return (frame.height * (frame.y.max - y)) / (frame.y.max - frame.y.min);
}

/** Draws points as dots, which are larger where they are few. Those off the scale become arrows at its edge. */
function drawPoints(pen, frame, xs, ys, colour) {
  const { strokes, above, below } = thin(xs, ys, frame), crowding = strokes.length / 3 / frame.width;
  pen.strokes(strokes, colour, crowding < 0.15 ? 5 : crowding < 0.6 ? 3.6 : crowding < 2.5 ? 3 : 2.2);
  pen.arrows(above, true, colour);
  pen.arrows(below, false, colour);
}

function drawPanel(pen, frame, target, panel, view) {
  if (panel.windows) drawWindows(pen, frame, target.windows, panel.flags);
  if (panel.flags) drawFlags(pen, frame, target);
  for (const { curve, time, values, scale } of linesInView(target, panel, view)) {
    drawPoints(pen, { ...frame, y: { min: frame.y.min / scale, max: frame.y.max / scale } }, time, values, curve.colour);
  }
  if (panel.slow?.shown && target.curves[0].shown) drawSlowError(pen, frame, target, panel.slow);
  if (frame.y.isEmpty) pen.text(frame.width / 2, frame.height / 2, panel.empty);
}

/** One standard error to either side, in a piece for each stretch of data. */
function drawSlowError(pen, frame, target, slow) {
  const { time, values } = (slow.means ??= averaged(target.time, target.curves[0].flux, SLOW_DAYS));
  const start = Math.max(firstFrom(time, frame.x.min) - 1, 0), end = Math.min(firstFrom(time, frame.x.max) + 1, time.length);
  let outline = [];
  for (let i = start; i < end; i++) {
    const error = slow.errors[Math.floor(firstFrom(target.time, time[i]) / slow.stride)], x = xPixel(frame, time[i]);
    if (Number.isFinite(error)) outline = [[x, yPixel(frame, values[i] + error)], ...outline, [x, yPixel(frame, values[i] - error)]];
    if (i === end - 1 || time[i + 1] - time[i] > 3 * SLOW_DAYS) {
      if (outline.length) pen.area(outline, COLOURS.slow);
      outline = [];
    }
  }
}

function drawWindows(pen, frame, windows, named) {
  windows.forEach((window, i) => {
    const left = Math.max(0, xPixel(frame, window.start)), right = Math.min(frame.width, xPixel(frame, window.end));
    if (right <= left) return;
    pen.band(left, right, i % 2 ? '#9A7B4F' : '#5B7FA6');
    if (named && right - left > 14) pen.text((left + right) / 2, 12, right - left > 70 ? `window ${window.name}` : window.name);
  });
}

function drawFlags(pen, frame, { time, marks }) {
  const columns = new Set();
  for (let i = firstFrom(time, frame.x.min), end = firstFrom(time, frame.x.max); i < end; i++) {
    if (marks[i] & DOUBTFUL) columns.add(Math.floor(xPixel(frame, time[i])) + 0.5);
  }
  pen.strokes([...columns].flatMap(x => [x, frame.height - 5, frame.height - 1]), COLOURS.flag, 1.2);
}

function hasFlags(target) {
  return target.marks.some(mark => mark & DOUBTFUL);
}
