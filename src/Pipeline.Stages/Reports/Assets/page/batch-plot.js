// The index's plot of noise against magnitude.

// A point this many pixels from the mouse is the one meant.
const PICKING_PIXELS = 12;

// All but the last are in ppm of the target's own flux. The last is all that the first release's results have.
const MEASURES = {
  target: 'One-hour noise, target_ppm',
  cdpp: 'One-hour CDPP',
  cadence: 'Noise in one cadence',
  hour: 'One-hour noise, diluted',
};

/** The noise of a target's 'joint' (our main curve), 'aperture' or 'reference' curve, or its 'floor'. */
function noiseOf(target, role, measure) {
  if (role === 'floor') return measure === 'cadence' ? target.cadenceFloor : target.hourFloor;
  return target[role]?.[measure];
}

/**
 * The floor under a typical sky, as [magnitude, log ppm]. A flux's variance is the star's own plus a constant from the sky, so the
 * curve has a level, and a knee where the two are equal. They are fitted to the targets' own floors by least absolute deviation.
 */
function floorLine(targets, measure) {
  const known = targets.filter(target => noiseOf(target, 'floor', measure) > 0), stride = Math.ceil(known.length / 300);
  const sample = known.filter((_, i) => i % stride === 0), [bright, faint] = extent(known.map(target => target.magnitude));
  if (!known.length) return [];
  const curve = (magnitude, knee) => 0.2 * magnitude + 0.5 * Math.log10(1 + 10 ** (0.4 * (magnitude - knee)));
  const fits = Array.from({ length: 49 }, (_, i) => {
    const knee = 6 + i / 4, offsets = sample.map(target => Math.log10(noiseOf(target, 'floor', measure)) - curve(target.magnitude, knee)), [level] = quantiles(offsets, 0.5);
    return { knee, level, misfit: offsets.reduce((sum, offset) => sum + Math.abs(offset - level), 0) };
  });
  const { knee, level } = fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
  return Array.from({ length: 41 }, (_, i) => bright - 0.1 + (i / 40) * (faint - bright + 0.2)).map(magnitude => [magnitude, level + curve(magnitude, knee)]);
}

/** Returns a function that shows some targets by one of the MEASURES. `pick` is given a target that was clicked. */
function batchPlot(parent, all, pick) {
  const names = [...new Set(all.map(target => target.referenceLabel).filter(Boolean))];
  const series = [['joint', 'jointphot'], ['aperture', 'Aperture'], ...(names.length ? [['reference', `Reference (${names.join(', ')})`]] : [])]
    .map(([role, label]) => ({ role, label, shown: true, points: [] }));
  const readout = element('output'), holder = element('div'), omitted = element('p', { className: 'caption' });
  let measure = 'target', floor = [], zoomed = null, hovered = null;
  const toggle = one => checked => {
    one.shown = checked;
    plot.redraw();
  };
  parent.append(
    toolbar(...series.map(one => checkbox(true, toggle(one), swatch(COLOURS[one.role], SHAPES[one.role]), one.label)), legendKey(COLOURS.flag, '╌', 'Typical Cramér-Rao floor')),
    holder, readout, omitted);
  const shown = () => series.filter(one => one.shown);
  const plot = chart(holder, { height: 380, box: true, axes, draw, hover, zoom });
  holder.onclick = () => hovered && pick(hovered);

  function axes() {
    const points = [...shown().flatMap(one => one.points), ...floor], [left, right] = extent(points.map(([x]) => x)), [low, high] = extent(points.map(([, y]) => y));
    const { x, y } = zoomed ?? { x: padded(left - 0.2, right + 0.2, 0.01), y: padded(low - 0.05, high + 0.05, 0.03) };
    return {
      x: { ...x, label: 'TESS magnitude, from the fitted flux', isEmpty: !points.length },
      y: { ...y, log: true, label: `${MEASURES[measure]} (ppm)`, isEmpty: !points.length },
    };
  }

  function draw(pen, frame) {
    const pixels = points => points.map(([x, y]) => [xPixel(frame, x), yPixel(frame, y)]);
    const isInside = ([x, y]) => x >= 0 && x <= frame.width && y >= 0 && y <= frame.height;
    for (const { role, points } of shown().toReversed()) {
      const inside = pixels(points).filter(isInside);
      if (inside.length > MOST_EXACT_POINTS) pen.strokes(inside.flatMap(([x, y]) => [x, y, y]), COLOURS[role], 2, 0.5);
      else pen.markers(inside, SHAPES[role], COLOURS[role], inside.length > 300 ? 2.2 : 3.8, 0.85);
    }
    pen.line(pixels(floor), COLOURS.flag, [6, 4]);
    if (frame.y.isEmpty) pen.text(frame.width / 2, frame.height / 2, 'No target here has this figure');
  }

  function hover(frame, mouse) {
    let least = PICKING_PIXELS;
    hovered = null;
    for (const [x, y, target] of mouse ? shown().flatMap(one => one.points) : []) {
      const distance = Math.hypot(xPixel(frame, x) - mouse[0], yPixel(frame, y) - mouse[1]);
      if (distance < least) [least, hovered] = [distance, target];
    }
    holder.classList.toggle('picking', hovered !== null);
    const figure = one => `${one.label} ${significant(noiseOf(hovered, one.role, measure))} ppm`;
    readout.value = hovered ? [hovered.name, ...[...shown(), { role: 'floor', label: 'Floor' }].filter(one => noiseOf(hovered, one.role, measure)).map(figure)].join(' · ') : '';
  }

  function zoom(limits) {
    [zoomed, hovered] = [limits, null];
    plot.redraw();
  }

  return (targets, chosenMeasure) => {
    measure = chosenMeasure;
    // Without a detrended joint curve, the fitted flux is too near zero to give a magnitude.
    const measured = targets.filter(target => noiseOf(target, 'joint', measure) > 0), missing = targets.filter(target => target.status === 'ok').length - measured.length;
    omitted.textContent = missing ? `Not plotted, as our curve has no such figure: ${fixed(missing)} of the targets with a light curve.` : '';
    floor = floorLine(measured, measure);
    for (const one of series) {
      one.points = measured.filter(target => noiseOf(target, one.role, measure) > 0).map(target => [target.magnitude, Math.log10(noiseOf(target, one.role, measure)), target]);
    }
    zoom(null);
  };
}
