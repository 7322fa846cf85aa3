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

/** The means of a curve in bins of some days, as { time, values }. Each stands at the mean time of its cadences. */
function averaged(time, values, days) {
  const times = [], means = [];
  for (let i = 0; i < time.length;) {
    const bin = Math.floor((time[i] - time[0]) / days + 1e-3);
    let count = 0, when = 0, sum = 0;
    for (; i < time.length && Math.floor((time[i] - time[0]) / days + 1e-3) === bin; i++) {
      if (!Number.isFinite(values[i])) continue;
      count++;
      when += time[i];
      sum += values[i];
    }
    if (!count) continue;
    times.push(when / count);
    means.push(sum / count);
  }
  return { time: Float64Array.from(times), values: Float64Array.from(means) };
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
