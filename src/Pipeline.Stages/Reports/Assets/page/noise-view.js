// Noise against bin length.

// The scatter of fewer means than this is too unsure to plot.
const LEAST_BINS = 8;

// In minutes. One hour is among them, so that the plot passes through the table's figure.
const BIN_LENGTHS = [1, 2, 4, 10, 20, 30, 60, 120, 240, 480];

function showNoiseView(target) {
  const parent = document.getElementById('noise-view'), curves = target.curves.filter(curve => curve.flat && curve.role !== 'other');
  // As in the table, the curves are measured on the cadences that they all have, outside masked transits.
  const isCommon = target.marks.map((mark, i) => !(mark & MASKED) && curves.every(curve => Number.isFinite(curve.flat[i])));
  const common = values => values.filter((_, i) => isCommon[i]);
  const time = common(target.time), minutes = target.cadence * 1440;
  const sizes = [...new Set([1, ...BIN_LENGTHS.map(length => Math.round(length / minutes))])].filter(size => size >= 1 && size <= time.length);
  const lines = curves.map(curve => {
    const flat = common(curve.flat);
    const bins = sizes.map(size => ({ size, ...binnedNoise(time, flat, target.cadence, size) })).filter(bin => bin.count >= LEAST_BINS && bin.noise > 0);
    return { curve, points: bins.map(bin => [Math.log10(bin.size * minutes), Math.log10(1e6 * bin.noise * (curve.dilution ?? 1))]) };
  }).filter(line => line.points.length);
  if (!lines.length) {
    parent.replaceChildren(element('p', { className: 'absent' }, 'There are too few detrended cadences to bin.'));
    return;
  }

  const points = lines.flatMap(line => line.points), span = extent(points.map(([x]) => x));
  const bound = target.boundPpm > 0 ? span.map(x => [x, Math.log10(target.boundPpm / Math.sqrt(10 ** x / minutes))]) : [];
  parent.append(toolbar(
    ...lines.map(({ curve }) => legendKey(curve.colour, SHAPES[curve.role], curve.label)),
    ...(bound.length ? [legendKey(COLOURS.bound, '╌', 'Cramér-Rao bound')] : [])));
  chart(parent, {
    height: 250,
    axes: () => ({
      x: { ...padded(span[0] - 0.05, span[1] + 0.05, 0.02), log: true, label: 'Bin length (minutes)' },
      y: { ...padded(...extent([...points, ...bound].map(([, y]) => y)), 0.08), log: true, label: 'Binned scatter (ppm)' },
    }),
    draw(pen, frame) {
      const pixels = line => line.map(([x, y]) => [xPixel(frame, x), yPixel(frame, y)]);
      pen.line(pixels(bound), COLOURS.bound, [6, 4]);
      for (const { curve, points } of lines.toReversed()) {
        pen.line(pixels(points), curve.colour);
        pen.markers(pixels(points), SHAPES[curve.role], curve.colour, 3.5);
      }
    },
  });
}
