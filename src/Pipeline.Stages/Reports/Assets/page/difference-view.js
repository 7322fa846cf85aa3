// For each masked transit: the difference image with the signal's position, and the nearby stars' folded curves.

const STAR_FOLD_BINS = 21;

function showDifferenceView(target) {
  document.querySelectorAll('.difference-view').forEach((parent, i) => {
    const difference = target.differences[i], { signal, events } = difference, image = singlesOf(difference.image);
    if (!events) return;
    const title = `Difference image, ${events} ${events === 1 ? 'event' : 'events'}`;
    const picture = stampPicture(title, target.stamp, image, residualScale(image), grid => (signal ? signalShapes(grid, signal) : []));
    picture.append(toolbar(...starKeys(target.stamp), ...(signal ? [legendKey(COLOURS.neighbour, '⊗', 'Signal, with its 2 σ circle')] : [])));
    const folds = element('div', { className: 'folds' });
    parent.append(element('div', { className: 'stamps' }, picture), folds);
    showStarFolds(folds, target, difference);
  });
}

function signalShapes({ cell, x, y }, signal) {
  const circle = { cx: x(signal.x), cy: y(signal.y), r: 2 * signal.error * cell, fill: 'none' }, d = `M${circle.cx - 6} ${circle.cy - 6}l12 12m0 -12l-12 12`;
  return [['#FFF', 3], [COLOURS.neighbour, 1.5]].flatMap(([stroke, width]) =>
    [shape('path', { d, stroke, 'stroke-width': width }), shape('circle', { ...circle, stroke, 'stroke-width': width })]);
}

/** A curve less a straight line through each event's flanks, out to some days from mid-transit. It is NaN elsewhere, and for an event that lacks a flank. */
function lessFlanks({ time, marks }, flux, { period, epoch, flankStart }, reach) {
  const levelled = new Float64Array(time.length).fill(NaN), events = new Map();
  time.forEach((day, i) => {
    const number = Math.round((day - epoch) / period), days = day - epoch - number * period;
    if (Math.abs(days) > reach || !Number.isFinite(flux[i])) return;
    if (!events.has(number)) events.set(number, []);
    events.get(number).push({ i, days });
  });
  for (const points of events.values()) {
    const flanks = points.filter(({ i, days }) => Math.abs(days) > flankStart && !(marks[i] & MASKED));
    if (!flanks.some(({ days }) => days < 0) || !flanks.some(({ days }) => days > 0)) continue;
    const mean = value => flanks.reduce((sum, point) => sum + value(point), 0) / flanks.length;
    const middle = mean(({ days }) => days), level = mean(({ i }) => flux[i]);
    const slope = mean(({ i, days }) => (days - middle) * (flux[i] - level)) / mean(({ days }) => (days - middle) ** 2);
    points.forEach(({ i, days }) => (levelled[i] = flux[i] - level - slope * (days - middle)));
  }
  return levelled;
}

function showStarFolds(parent, target, difference) {
  const { period, duration, flankStart } = difference, reach = Math.min(flankStart + Math.max(duration, 3 * target.cadence), period / 2);
  const x = { min: -24 * reach, max: 24 * reach, room: 5, label: 'Hours from mid-transit' }, hours = foldedHours(target.time, difference);
  const stars = difference.stars.map(star => {
    const flux = star.star ? target.neighbours.find(neighbour => neighbour.star === star.star).flux : target.curves[0].flux;
    return { ...star, means: binMeans(hours, lessFlanks(target, flux, difference, reach), x, STAR_FOLD_BINS) };
  });
  const levels = stars.flatMap(star => star.means.map(bin => bin.y));
  const y = { ...padded(...extent(levels), 0.12), label: 'Change (e⁻/s)', isEmpty: !levels.length };
  const figures = stars.map(star => element('figure', {}, element('figcaption', {}, element('strong', {}, star.label), element('br'), star.depth)));
  // The grid must have all its cells before a plot can take its width from one.
  parent.append(...figures);
  stars.forEach((star, i) => chart(figures[i], {
    height: 100,
    axes: () => ({ x, y }),
    draw(pen, frame) {
      pen.band(xPixel(frame, -12 * duration), xPixel(frame, 12 * duration), '#5B7FA6');
      drawMeans(pen, frame, star.means, { role: 'joint', colour: star.star ? COLOURS.neighbour : COLOURS.joint });
    },
  }));
}
