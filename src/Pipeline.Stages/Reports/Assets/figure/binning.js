// Means of a curve over time or phase.

function sampleStd(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
}

/**
 * The scatter of the means of `size` cadences, and how many means there were. It is the scatter table's one-hour noise
 * (HourNoise.cs) at any length, and a test holds the two equal. All the values are finite.
 */
function binnedNoise(time, values, cadence, size) {
  let means = [];
  for (let start = 0, end; start < values.length; start = end) {
    let sum = values[start];
    const limit = time[start] + (size - 0.5) * cadence;
    for (end = start + 1; end < values.length && time[end] < limit; end++) sum += values[end];
    if (end - start >= 0.75 * size) means.push(sum / (end - start));
  }
  if (means.length >= 20) {
    const [median] = quantiles(means, 0.5);
    const [deviation] = quantiles(means.map(mean => Math.abs(mean - median)), 0.5);
    means = means.filter(mean => Math.abs(mean - median) <= 5 * 1.4826 * deviation);
  }
  return { noise: means.length < 3 ? NaN : sampleStd(means), count: means.length };
}

/** Each time's distance from the nearest event of an ephemeris, in hours. */
function foldedHours(time, { period, epoch }) {
  return time.map(day => 24 * (day - epoch - period * Math.round((day - epoch) / period)));
}

/** The mean and its standard error, as { x, y, error }, in each of some equal bins of an axis that has a value. */
function binMeans(xs, ys, axis, count) {
  const step = (axis.max - axis.min) / count, bins = Array.from({ length: count }, () => []);
  for (let i = 0; i < xs.length; i++) {
    if (Number.isFinite(ys[i])) bins[Math.floor((xs[i] - axis.min) / step)]?.push(ys[i]);
  }
  return bins
    .map((bin, i) => ({ x: axis.min + (i + 0.5) * step, y: bin.reduce((sum, y) => sum + y, 0) / bin.length, error: sampleStd(bin) / Math.sqrt(bin.length) }))
    .filter(bin => Number.isFinite(bin.y));
}
