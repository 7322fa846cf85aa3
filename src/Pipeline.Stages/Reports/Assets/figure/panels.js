// What the panels against time show. They draw through a pen, which is a canvas on the page and SVG in a saved figure.
// A pen has strokes(strokes, colour, size), band(left, right, colour), arrows(columns, up, colour) and text(x, y, words).

const FLAG_LEGEND = 'Scattered light or poor fit';

/** The paper's figure. A panel is { label, empty, lines }, and a line is { curve, values, scale }. */
function mainPanels(target) {
  // The quieter curves go on top, where the noisier ones' wider clouds still show around them.
  const curves = target.curves.toSorted((a, b) => (b.noise ?? 0) - (a.noise ?? 0));
  const lines = (order, name) => order.filter(curve => curve[name]).map(curve => ({ curve, values: curve[name], scale: (name === 'flux' && curve.scale) || 1 }));
  return [
    { label: 'Reduced flux (e⁻/s)', empty: 'No flux', lines: lines(curves, 'flux'), windows: true, flags: true },
    { label: 'Detrended flux (relative)', empty: 'No detrended flux', lines: lines(curves, 'flat'), windows: true },
    { label: 'Sky (e⁻/s/pixel)', empty: 'No sky estimate', lines: lines(target.curves.toReversed(), 'sky') },
  ];
}

function wholeSpan({ time, cadence }) {
  const first = time[0], last = time.at(-1);
  return last > first ? padded(first, last, 0.01) : { min: first - (cadence || 0.02), max: first + (cadence || 0.02) };
}

function timeAxis({ min, max }) {
  return { min, max, label: 'Time (BJD − 2457000, days)', isTime: true };
}

function legendText(curve) {
  return curve.scale ? `${curve.label} × ${significant(curve.scale, 4)}` : curve.label;
}

/** A panel's y axis for a view, { min, max, clip }. Unless it clips, the axis reaches every point in view. */
function panelAxis(target, panel, view) {
  const start = firstFrom(target.time, view.min), end = firstFrom(target.time, view.max);
  const limits = panel.lines.filter(line => line.curve.shown).map(({ values, scale }) => {
    const seen = values.subarray(start, end);
    return (view.clip ? bulkOf(seen) : extent(seen)).map(limit => limit * scale);
  });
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

function drawPanel(pen, frame, target, panel) {
  const start = firstFrom(target.time, frame.x.min), end = firstFrom(target.time, frame.x.max), time = target.time.subarray(start, end);
  if (panel.windows) drawWindows(pen, frame, target.windows, panel.flags);
  if (panel.flags) drawFlags(pen, frame, time, target.marks.subarray(start, end));
  for (const { curve, values, scale } of panel.lines.filter(line => line.curve.shown)) {
    drawPoints(pen, { ...frame, y: { min: frame.y.min / scale, max: frame.y.max / scale } }, time, values.subarray(start, end), curve.colour);
  }
  if (frame.y.isEmpty) pen.text(frame.width / 2, frame.height / 2, panel.empty);
}

function drawWindows(pen, frame, windows, named) {
  windows.forEach((window, i) => {
    const left = Math.max(0, xPixel(frame, window.start)), right = Math.min(frame.width, xPixel(frame, window.end));
    if (right <= left) return;
    pen.band(left, right, i % 2 ? '#9A7B4F' : '#5B7FA6');
    if (named && right - left > 14) pen.text((left + right) / 2, 12, right - left > 70 ? `window ${window.name}` : window.name);
  });
}

function drawFlags(pen, frame, time, marks) {
  const columns = new Set();
  for (let i = marks.findIndex(mark => mark & DOUBTFUL); i >= 0 && i < time.length; i++) {
    if (marks[i] & DOUBTFUL) columns.add(Math.floor(xPixel(frame, time[i])) + 0.5);
  }
  pen.strokes([...columns].flatMap(x => [x, frame.height - 5, frame.height - 1]), COLOURS.flag, 1.2);
}

function hasFlags(target) {
  return target.marks.some(mark => mark & DOUBTFUL);
}
