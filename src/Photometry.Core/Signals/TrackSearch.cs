using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.Signals;

/// <summary>Finds sources that cross the stamp: runs of time in which the position that brightens most moves along a line.</summary>
internal static class TrackSearch
{
    private const int LeastDetections = 4;
    private const int MostFits = 3;

    // Of a run's greatest significance. Weaker detections of a bright source are what it leaves in the flanks of other boxes.
    private const double LeastShare = 0.2;

    // In pixels. The first is the root mean square, and allows for the coarse positions of the scores.
    private const double FurthestFromTrack = 1.3;
    private const double LeastTravel = 3;

    // How many times the best steady point source's power a track must explain.
    private const double LeastGain = 2;

    /// <param name="frames">The bins.</param>
    /// <param name="trials">The scores of positions around the target.</param>
    /// <param name="stamp">The bins' pixels, with the target free.</param>
    public static List<MovingSource> Find(EvenFrames frames, IReadOnlyList<BoxScores> trials, DifferencePixels stamp)
    {
        var runs = trials
            .Where(trial => trial == trials.First(other => other.Bins == trial.Bins))
            .SelectMany(first => Runs(frames, [.. trials.Where(trial => trial.Bins == first.Bins)]).Select(run => new Run(first.Bins, run)))
            .Where(run => Line(run.Detections) is not null)
            .OrderByDescending(run => run.Detections.Sum(one => one.Significance) / Math.Sqrt(run.Bins));
        List<MovingSource> sources = [];
        foreach (var (bins, run) in runs.Take(MostFits))
        {
            var isKnown = sources.Exists(source => source.Reaches(stamp.Cube.Shape, run[run.Count / 2].Day));
            sources.AddRange(!isKnown && Fit(Line(run)!, (run[^1].Day - run[0].Day) / 2, bins, frames, stamp) is { } source ? [source] : []);
        }

        return sources;
    }

    /// <summary>The best position at each time that has a significant one, in runs with no long break.</summary>
    private static List<List<Detection>> Runs(EvenFrames frames, BoxScores[] trials)
    {
        var bins = trials[0].Bins;
        var best = new Detection?[frames.Days.Length];
        foreach (var (position, _, scores) in trials)
        {
            for (var first = 0; first < scores.Length; first++)
            {
                if (scores[first] > PixelEvents.LeastSignificance && !(scores[first] < best[first]?.Significance))
                {
                    best[first] = new(frames.Days[first] + ((bins - 1) * frames.BinDays / 2), position, scores[first]);
                }
            }
        }

        // A source is not seen while it is on the target.
        List<List<Detection>> runs = [];
        foreach (var one in best.OfType<Detection>())
        {
            runs.AddRange(runs.Count == 0 || one.Day - runs[^1][^1].Day > (2.5 + (2 * bins)) * frames.BinDays ? [[]] : []);
            runs[^1].Add(one);
        }

        return runs.ConvertAll(Strong);
    }

    private static List<Detection> Strong(List<Detection> run) =>
        run.FindAll(one => one.Significance > Math.Max(PixelEvents.LeastSignificance, LeastShare * run.Max(other => other.Significance)));

    /// <summary>The straight track that fits a run best; null if it is short, or fits badly.</summary>
    private static MovingSource? Line(List<Detection> run)
    {
        if (run.Count < LeastDetections)
        {
            return null;
        }

        var middle = (run[0].Day + run[^1].Day) / 2;
        var fit = new LeastSquares([Weighted(_ => 1), Weighted(one => one.Day - middle)]);
        double[] x = Weighted(one => one.Position.X), y = Weighted(one => one.Position.Y);
        var (alongX, alongY) = (fit.Solve(x), fit.Solve(y));
        var track = new MovingSource(middle, new(alongX[0], alongY[0]), alongX[1], alongY[1], 1);
        var scatter = Math.Sqrt((fit.ChiSquare(x) + fit.ChiSquare(y)) / run.Sum(one => one.Significance));
        return track.Speed * (run[^1].Day - run[0].Day) >= LeastTravel && !(scatter > FurthestFromTrack) ? track : null;

        double[] Weighted(Func<Detection, double> value) => Array.ConvertAll([.. run], one => Math.Sqrt(one.Significance) * value(one));
    }

    /// <summary>Fits the position, the velocity and a steady flux to successive images. Null if a star that stands still does nearly as well.</summary>
    private static MovingSource? Fit(MovingSource guess, double halfSpan, int bins, EvenFrames frames, DifferencePixels stamp)
    {
        var step = bins * frames.BinDays;
        var middle = frames.Days.MinBy(day => Math.Abs(day - guess.Day));
        var reach = (int)Math.Ceiling(1.5 * halfSpan / step);
        var layout = new WindowLayout(frames.Filled, step, frames.BinDays);
        var crossing = Enumerable.Range(-reach, (2 * reach) + 1)
            .Select(i => (Day: middle + (i * step), Window: layout.Around(middle + (i * step), frames.Filled)))
            .Where(image => image.Window is not null)
            .ToList();
        var windows = new TransitWindows([.. crossing.Select(image => image.Window!.Negated())], layout.Controls());
        if (windows.Events.Count == 0 || windows.Controls.Count < TransitWindows.LeastControls)
        {
            return null;
        }

        var images = new Images(windows, DifferenceStack.TypicalNoise(windows.Controls, stamp), stamp);

        // The scores end a few pixels from the target, and so make a fast source seem slower.
        guess = Line(Strong([.. crossing.Select((image, i) => images.Strongest(i, image.Day))])) ?? guess;
        double[] data = [.. images.White.SelectMany(image => image)];
        var fit = PointSourceFit.Locate(guess.Position, [0, 0], (position, change) =>
        {
            var model = Model(Moved(position, change));
            Elementwise.Scale(model, -new LeastSquares([model]).Solve(data)[0], model);
            Elementwise.Add(model, data, model);
            return model;
        });
        var track = Moved(fit.Position, fit.Others);
        var flux = new LeastSquares([Model(track)]).Solve(data)[0];
        return flux > 0 && Elementwise.Dot(data, data) - fit.Squares > LeastGain * images.GreatestPower() ? track with { Flux = flux } : null;

        // The other unknowns are how much further the source gets by the end of the line, in pixels.
        MovingSource Moved(StampPosition position, double[] change) =>
            guess with { Position = position, SpeedX = guess.SpeedX + (change[0] / halfSpan), SpeedY = guess.SpeedY + (change[1] / halfSpan) };

        double[] Model(MovingSource source)
        {
            var drawn = windows.Events.SelectMany(window => window.Rows).Distinct().ToDictionary(
                bin => bin, bin => source.Image(stamp.Prf, stamp.Cube.Shape, frames.Days[bin], frames.BinDays));
            return [.. windows.Events.SelectMany((window, i) =>
            {
                var image = new double[stamp.Cube.Shape.PixelCount];
                for (var row = 0; row < window.Rows.Length; row++)
                {
                    Elementwise.AddScaled(drawn[window.Rows[row]], window.Weights[row], image);
                }

                return images.Whiten(i, image);
            })];
        }
    }

    private sealed record Run(int Bins, List<Detection> Detections);

    private sealed record Detection(double Day, StampPosition Position, double Significance);

    /// <summary>The successive images, and the significance in each of a point source at each pixel.</summary>
    private sealed class Images
    {
        private readonly TransitWindows windows;
        private readonly DifferenceNoise noise;
        private readonly StampShape shape;
        private readonly double[][] significances;

        public Images(TransitWindows windows, DifferenceNoise noise, DifferencePixels stamp)
        {
            (this.windows, this.noise, shape) = (windows, noise, stamp.Cube.Shape);
            double[][] templates = [.. Enumerable.Range(0, shape.PixelCount).Select(pixel => noise.Whiten(stamp.Render(shape.PositionOf(pixel))))];
            templates = Array.ConvertAll(templates, DifferenceNoise.Normalised);
            White = [.. windows.Events.Select((window, i) => Whiten(i, window.Difference(stamp.Cube)))];
            significances = Array.ConvertAll(White, image => Array.ConvertAll(templates, template => Elementwise.Dot(template, image)));
        }

        public double[][] White { get; }

        public double[] Whiten(int index, double[] image)
        {
            var white = noise.Whiten(image);
            Elementwise.Scale(white, 1 / Math.Sqrt(windows.Events[index].Variance), white);
            return white;
        }

        public Detection Strongest(int index, double day)
        {
            var best = significances[index].Max();
            return new(day, shape.PositionOf(Array.IndexOf(significances[index], best)), best);
        }

        /// <summary>The most χ² that one position explains, with a flux of its own in each image.</summary>
        public double GreatestPower() => Enumerable.Range(0, shape.PixelCount).Max(pixel => significances.Sum(scores => scores[pixel] * scores[pixel]));
    }
}
