using System.Text.Json;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.StudyCases;

/// <summary>A command's findings on one star, in both of their forms.</summary>
internal interface ICaseResult
{
    void WriteText(TextWriter output);

    void WriteJson(Utf8JsonWriter json);
}

/// <summary>What <c>bounds</c> and <c>simulate</c> both say of a star: its parameters, its bound and its signal to noise.</summary>
internal static class CaseReport
{
    /// <summary>In JSON, one star's members are at the top level, and several stars are in "scenarios".</summary>
    public static void Print(TextWriter output, bool asJson, IReadOnlyList<ICaseResult> results)
    {
        if (asJson)
        {
            JsonOutput.Write(output, results is [var only] ? only.WriteJson : json => json.WriteObjects("scenarios", results, result => result.WriteJson(json)));
            return;
        }

        foreach (var (index, result) in results.Index())
        {
            output.Write(index > 0 ? output.NewLine : "");
            result.WriteText(output);
        }
    }

    public static void WriteText(TextWriter output, StudyCase star)
    {
        var pixels = star.Pixels;
        var limit = star.Limit;
        var shape = star.Source.Shape;
        var size = shape.Height == 1 ? $"{shape.Width} pixels in a row" : $"{shape.Width} x {shape.Height} pixels";
        var width = star.Scenario is { } scenario ? $", FWHM {scenario.FwhmArcseconds / scenario.PixelArcseconds:G6} px" : "";
        output.WriteLine(
            $"{TerminalText.Escape(star.Name)}: flux {Electrons(pixels.Flux)} e-, background {Electrons(pixels.Background)} e- a pixel, {size}{width}");
        if (star.Star is { } seen)
        {
            output.WriteLine(
                $"  {pixels.Flux / seen.LiveSeconds:G6} e-/s on a sky of {seen.SkyRate:G5} e-/s per pixel, every {seen.CadenceSeconds:G6} s. PRF: {seen.Prf}");
        }

        var magnitudes = double.IsNaN(limit.SigmaMagnitude) ? "" : $" ({1000 * limit.SigmaMagnitude:F3} mmag)";
        output.WriteLine($"  Cramer-Rao bound      flux {limit.SigmaFlux:F4} e-{magnitudes}, background {limit.SigmaBackground:F4} e-");
        output.WriteLine($"  with the other known  flux {limit.SigmaFluxKnownBackground:F4} e-, background {limit.SigmaBackgroundKnownFlux:F4} e-");
        output.WriteLine(
            $"  Signal to noise       {star.Aperture.SignalToNoise:F3} in an aperture {star.ApertureWidth} wide "
            + $"({100 * star.Aperture.Coverage:F3}% of the light), "
            + $"{pixels.SignalToNoise:F3} in all pixels; best {star.Within(star.BestWidth).SignalToNoise:F3} at {star.BestWidth}");
        if (star.Star is { } real)
        {
            var measured = double.IsNaN(real.MeasuredNoise) ? "" : $"; measured point to point, {star.PpmPerHour(real.MeasuredNoise * real.LiveSeconds):F1}";
            output.WriteLine(
                $"  Best precision        {1e6 * limit.SigmaFlux / pixels.Flux:F1} ppm per cadence, {star.PpmPerHour(limit.SigmaFlux):F1} ppm "
                + $"in an hour{measured}");
        }
    }

    public static void WriteJson(Utf8JsonWriter json, StudyCase star)
    {
        var pixels = star.Pixels;
        var limit = star.Limit;
        var source = star.Source;
        json.WriteString("name", star.Name);
        json.WriteNumbers(
            ("flux", pixels.Flux), ("background", pixels.Background), ("width", source.Shape.Width), ("height", source.Shape.Height),
            ("x", source.Position.X), ("y", source.Position.Y));
        if (star.Scenario is { } s)
        {
            json.WriteObject("scenario", () => json.WriteNumbers(
                ("fwhm", s.FwhmArcseconds), ("fwhm_pixels", s.FwhmArcseconds / s.PixelArcseconds), ("pixel_size", s.PixelArcseconds),
                ("sky", s.Sky), ("gain", s.Gain), ("dark", s.Dark), ("read_noise", s.ReadNoise), ("dither", s.Dither)));
        }

        if (star.Star is { } seen)
        {
            json.WriteObject("star", () =>
            {
                json.WriteString("prf", seen.Prf);
                json.WriteNumbers(
                    ("magnitude", TessMagnitude.FromRate(pixels.Flux / seen.LiveSeconds)), ("flux_rate", pixels.Flux / seen.LiveSeconds),
                    ("sky_rate", seen.SkyRate),
                    ("cadence_seconds", seen.CadenceSeconds), ("live_seconds", seen.LiveSeconds),
                    ("measured_ppm_per_hour", star.PpmPerHour(seen.MeasuredNoise * seen.LiveSeconds)));
            });
        }

        json.WriteObject("crlb", () =>
        {
            json.WriteNumbers(
                ("sigma_flux", limit.SigmaFlux), ("sigma_background", limit.SigmaBackground),
                ("sigma_flux_known_background", limit.SigmaFluxKnownBackground), ("sigma_background_known_flux", limit.SigmaBackgroundKnownFlux),
                ("sigma_mmag", 1000 * limit.SigmaMagnitude), ("sigma_ppm", 1e6 * limit.SigmaFlux / pixels.Flux),
                ("ppm_per_hour", star.Star is null ? double.NaN : star.PpmPerHour(limit.SigmaFlux)));
            json.WriteMatrix("fisher", limit.FisherMatrix);
            json.WriteMatrix("covariance", limit.Covariance);
        });
        json.WriteObject("snr", () => json.WriteNumbers(
            ("aperture", star.Aperture.SignalToNoise), ("aperture_width", star.ApertureWidth), ("aperture_coverage", star.Aperture.Coverage),
            ("stamp", pixels.SignalToNoise), ("best", star.Within(star.BestWidth).SignalToNoise), ("best_width", star.BestWidth)));
    }

    public static void WriteRun(this Utf8JsonWriter json, MonteCarlo run)
    {
        json.WriteNumber("trials", run.Trials);
        json.WriteNumber("seed", run.Seed);
    }

    private static string Electrons(double count) => count < 1e6 ? $"{count:G7}" : $"{count:F0}";

    private static void WriteMatrix(this Utf8JsonWriter json, string name, double[,] matrix)
    {
        json.WriteStartArray(name);
        for (var row = 0; row < 2; row++)
        {
            json.WriteStartArray();
            json.WriteNumberValue(matrix[row, 0]);
            json.WriteNumberValue(matrix[row, 1]);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }
}
