using System.Runtime.InteropServices;
using System.Text.Json;
using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The numbers that a target's plots are drawn from. Assets/figure/series.js reads them.</summary>
internal sealed class TargetData(TargetResult result)
{
    private const FitFlags Excluded = FitFlags.QualityMasked | FitFlags.InvalidTime | FitFlags.EmptyFrame;
    private const FitFlags Doubtful = FitFlags.ScatteredLight | FitFlags.PoorFit | FitFlags.LargeCorrection;

    private const int SlowErrorSamples = 1000;

    public List<PlottedCurve> Curves { get; } = PlottedCurve.Of(result);

    /// <summary>Writes the main figure's members: the selected cadences in time order, the curves and the windows.</summary>
    public void WriteFigure(Utf8JsonWriter json)
    {
        using var selected = new Scratch<int>(result.Time.Length);
        var count = 0;
        var flags = result.Flags.Span;
        for (var row = 0; row < flags.Length; row++)
        {
            selected.Span[count] = row;
            count += (flags[row] & Excluded) == 0 ? 1 : 0;
        }

        var timeline = Timeline.Of(result.Time, selected.Span[..count].ToArray(), result.CadenceDays);
        json.WriteText("title", Labels.Title(result));
        json.WriteFigure("cadence", result.CadenceDays);
        json.WriteBytes("time", MemoryMarshal.AsBytes(timeline.Days.Span));
        WriteMarks(json, timeline.Rows.Span);
        json.WriteList("curves", Curves, curve => WriteCurve(json, curve, timeline.Rows.Span));
        WriteSlowError(json, timeline.Rows.Span);
        json.WriteList("windows", result.Scatter.Where(row => row.Curve == CurveNames.Joint && row.Window != "all"), row =>
        {
            json.WriteText("name", row.Window);
            json.WriteNumber("start", row.Span.Start);
            json.WriteNumber("end", row.Span.End);
        });
        json.WriteList("neighbours", NeighbourSection.VariableThenNearest(result), neighbour =>
        {
            json.WriteNumber("star", neighbour.Star);
            json.WriteText("label", NeighbourSection.Describe(result, neighbour.Star));
            json.WriteSingles("flux", neighbour.Flux.Span, timeline.Rows.Span);
        });
    }

    /// <summary>Writes the members that the other plots need besides.</summary>
    public void WriteDetails(Utf8JsonWriter json, IReadOnlyList<TransitMask> ephemerides)
    {
        json.WriteFigure("boundPpm", Curves[0].Flat.IsEmpty ? double.NaN : 1e6 * result.Fit.Diagnostics.NoiseBound / result.Figures.Flux);
        json.WriteList("ephemerides", ephemerides, ephemeris =>
        {
            json.WriteNumber("period", ephemeris.PeriodDays);
            json.WriteNumber("epoch", ephemeris.Epoch);
            json.WriteNumber("duration", ephemeris.DurationDays);
        });
        int[] pixels = [.. Enumerable.Range(0, result.Shape.PixelCount)];
        json.WriteStartObject("stamp");
        json.WriteNumber("width", result.Shape.Width);
        json.WriteNumber("height", result.Shape.Height);
        json.WriteSingles("data", result.Fit.MedianImage.Span, pixels);
        json.WriteSingles("model", result.Fit.ModelImage.Span, pixels);
        json.WriteBytes("aperture", MemoryMarshal.AsBytes(result.Aperture.InAperture.Span));
        json.WriteBytes("annulus", MemoryMarshal.AsBytes(result.Aperture.InAnnulus.Span));
        json.WriteList("stars", result.Fit.Stars, star =>
        {
            json.WriteFigure("x", star.Position.X);
            json.WriteFigure("y", star.Position.Y);
            json.WriteBoolean("variable", star.Variable);
        });
        json.WriteEndObject();
        DifferenceSection.WriteData(json, result, pixels);
    }

    // It changes slowly, so a sample will do.
    private void WriteSlowError(Utf8JsonWriter json, ReadOnlySpan<int> rows)
    {
        if (Curves[0].Name == CurveNames.Corrected && result.Corrected is { SlowError.IsEmpty: false } corrected)
        {
            var stride = 1 + (rows.Length / SlowErrorSamples);
            var sample = new int[(rows.Length + stride - 1) / stride];
            for (var i = 0; i < sample.Length; i++)
            {
                sample[i] = rows[i * stride];
            }

            json.WriteNumber("slowStride", stride);
            json.WriteSingles("slowError", corrected.SlowError.Span, sample);
        }
    }

    // One byte a cadence: 1 if it is doubtful, plus 2 if it is in a masked transit.
    private void WriteMarks(Utf8JsonWriter json, ReadOnlySpan<int> rows)
    {
        using var marks = new Scratch<byte>(rows.Length);
        var flags = result.Flags.Span;
        for (var i = 0; i < rows.Length; i++)
        {
            marks.Span[i] = (byte)(((flags[rows[i]] & Doubtful) != 0 ? 1 : 0) | ((flags[rows[i]] & FitFlags.InTransit) != 0 ? 2 : 0));
        }

        json.WriteBytes("marks", marks.Span);
    }

    private void WriteCurve(Utf8JsonWriter json, PlottedCurve curve, ReadOnlySpan<int> rows)
    {
        json.WriteString("role", curve.Role);
        json.WriteText("label", Labels.Curve(result, curve.Name));
        json.WriteFigure("scale", curve.Scale);
        json.WriteFigure("dilution", curve.Dilution);
        var noise = CurveNoise.Of(result.Scatter, curve.Name);
        json.WriteFigure("noise", noise.Robust * (curve.Role == "aperture" && noise.Dilution > 0 ? noise.Dilution : 1));
        foreach (var (name, series) in new[] { ("flux", curve.Flux), ("flat", curve.Flat), ("sky", curve.Sky) })
        {
            if (!series.IsEmpty)
            {
                json.WriteSingles(name, series.Span, rows);
            }
        }
    }
}
