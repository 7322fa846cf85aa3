// The detrended curves folded on an ephemeris, which the reader may change.

const FOLD_BINS = 41;

function showFoldView(target) {
  const parent = document.getElementById('fold-view'), curves = target.curves.filter(curve => curve.flat && curve.role !== 'other');
  if (!parent) return;
  if (!curves.length) {
    parent.replaceChildren(element('p', { className: 'absent' }, 'There is no detrended flux to fold.'));
    return;
  }

  const inputs = Object.fromEntries(['period', 'epoch', 'duration'].map(name => [name, numberInput(name, fold)]));
  const choices = target.ephemerides.map(({ period }, i) => [i, `P = ${period} d`]), keys = toolbar();
  let plot = null, wholeOrbit = false;
  parent.append(toolbar(
    ...(choices.length > 1 ? [menu('ephemeris', choices, choose)] : []),
    element('label', {}, 'Period (d) ', inputs.period), element('label', {}, 'Epoch (BTJD) ', inputs.epoch), element('label', {}, 'Duration (d) ', inputs.duration),
    checkbox(false, checked => {
      wholeOrbit = checked;
      fold();
    }, 'Whole orbit')), keys);
  if (choices.length) choose(0);

  function choose(index) {
    Object.entries(inputs).forEach(([name, input]) => (input.value = target.ephemerides[index][name]));
    fold();
  }

  function fold() {
    const period = inputs.period.valueAsNumber, duration = inputs.duration.valueAsNumber, typed = inputs.epoch.valueAsNumber;
    plot?.remove();
    plot = null;
    keys.replaceChildren();
    if (!(period > 0)) return;
    // Catalogues quote whole Julian dates. With no epoch, the fold starts at the first cadence.
    const epoch = typed > 2400000 ? typed - 2457000 : Number.isFinite(typed) ? typed : target.time[0];
    const hours = foldedHours(target.time, { period, epoch }), reach = 24 * (duration > 0 && !wholeOrbit ? Math.min(2.5 * duration, period / 2) : period / 2);
    const home = { min: -reach, max: reach };
    let x = home, means;
    keys.append(...curves.map(curve => legendKey(curve.colour, SHAPES[curve.role], curve.label)), ...(duration > 0 ? ['Shaded: the duration'] : []));
    plot = chart(parent, {
      height: 260,
      axes() {
        means = curves.map(curve => binMeans(hours, curve.flat, x, wholeOrbit ? 3 * FOLD_BINS : FOLD_BINS));
        const cloud = bulkOf(curves[0].flat.filter((_, i) => hours[i] >= x.min && hours[i] <= x.max));
        return {
          x: { ...x, label: 'Time from mid-transit (hours)' },
          y: { ...padded(...extent(cloud, means.flat().map(bin => bin.y)), 0.08), label: 'Detrended flux (relative)', isEmpty: !means.flat().length },
        };
      },
      draw(pen, frame) {
        if (duration > 0) pen.band(xPixel(frame, -12 * duration), xPixel(frame, 12 * duration), '#5B7FA6');
        if (frame.y.isEmpty) pen.text(frame.width / 2, frame.height / 2, 'No cadence falls at these phases');
        drawPoints(pen, frame, hours, curves[0].flat, '#B9D7E8');
        for (let i = curves.length - 1; i >= 0; i--) drawMeans(pen, frame, means[i], curves[i]);
      },
      zoom(limits) {
        x = limits?.x ?? home;
        plot.redraw();
      },
    });
  }
}

function drawMeans(pen, frame, means, curve) {
  const bars = means.filter(bin => bin.error > 0).flatMap(bin => [xPixel(frame, bin.x), yPixel(frame, bin.y + bin.error), yPixel(frame, bin.y - bin.error)]);
  pen.strokes(bars, curve.colour, 1.3);
  pen.markers(means.map(bin => [xPixel(frame, bin.x), yPixel(frame, bin.y)]), SHAPES[curve.role], curve.colour, frame.width / means.length < 9 ? 2.4 : 3.5);
}
