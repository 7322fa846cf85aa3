using System.Runtime.InteropServices;
using Photometry.Core.Statistics;
using Photometry.Fits;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Output;

/// <summary>Builds a result again from the HDUs of a light curve file.</summary>
internal static class ResultReader
{
    private const FitFlags NotFromTheFit =
        FitFlags.QualityMasked | FitFlags.InvalidTime | FitFlags.EmptyFrame | FitFlags.InTransit | FitFlags.NoTrend | FitFlags.LargeCorrection;

    public static TargetResult Read(ProductHeaders headers, StoredHdus hdus)
    {
        var cards = headers.Primary;
        var curve = hdus.Table("LIGHTCURVE");
        var flags = MemoryMarshal.Cast<int, FitFlags>(curve.Integers("FIT_FLAGS").AsSpan()).ToArray();
        var bits = hdus.Image("APERTURE");
        var frame = ReadTimeFrame(headers.Extension);

        // Files of the first release have neither TIMESTAR nor its column.
        var hasTimeStar = headers.Extension.GetBoolean("TIMESTAR") ?? frame == TimeFrame.Target;
        return new TargetResult
        {
            Provenance = ResultCards.ReadProvenance(cards),
            Settings = SettingsCards.Read(cards),
            Product = ResultCards.ReadProduct(cards),
            Identity = headers.Identity,
            Shape = hdus.Shape,
            Origin = ResultCards.ReadOrigin(cards),
            Noise = ResultCards.ReadNoise(cards),
            CadenceDays = cards.Real("TIMEDEL"),
            Time = curve.Reals("TIME"),
            TimeFrame = frame,
            TimeStar = hasTimeStar && curve.Has("TIME_STAR") ? curve.Reals("TIME_STAR") : null,
            HasTimeStar = hasTimeStar,
            TimeCorrection = curve.Has("TIMECORR") ? curve.Reals("TIMECORR") : null,
            CadenceNumber = curve.Integers("CADENCENO"),
            Quality = curve.Integers("QUALITY"),
            Flags = flags,
            Counts = ResultCards.ReadCounts(cards),
            Fit = ReadFit(cards, hdus, flags),
            StarCoordinates = StarsHdu.ReadCoordinates(hdus.Table(StarsHdu.Name)),
            DifferenceImages = DifferenceHdus.Read(hdus),
            Aperture = new ApertureCurve(
                curve.Reals("AP_FLUX"), curve.Reals("AP_FLUX_ERR"), curve.Reals("AP_BKG"), Mask(bits, ApertureBit.Star), Mask(bits, ApertureBit.Sky))
            {
                Factors = new(cards.Real("CROWDSAP"), cards.Real("FLFRCSAP")),
            },
            Corrected = curve.Has("CORR_FLUX") ? ReadCorrected(curve, ResultCards.ReadScores(cards)) : null,
            Flat = ReadFlat(curve),
            Comparison = ReadComparison(cards, curve),
            Scatter = ScatterHdu.Read(hdus.Table(ScatterHdu.Name)),
            Figures = ResultCards.ReadFigures(cards),
            Warnings = WarningsHdu.Read(hdus.Table(WarningsHdu.Name)),
        };
    }

    private static CorrectedCurve ReadCorrected(StoredTable curve, CorrectionScores scores) => new(curve.Reals("CORR_FLUX"), curve.Reals("CORR_FLUX_ERR"), scores)
    {
        SlowError = curve.Has(CurveColumn.SlowErrorName) && curve.Reals(CurveColumn.SlowErrorName) is var errors && Robust.AnyFinite(errors) ? errors : null,
    };

    private static FlatCurves ReadFlat(StoredTable curve)
    {
        var flat = new FlatCurves(curve.Reals("FLAT_FLUX"), curve.Reals("FLAT_FLUX_ERR"), curve.Reals("AP_FLAT_FLUX"));
        return curve.Has("CORR_FLUX") ? flat with { CorrectedFlux = curve.Reals("CORR_FLAT_FLUX"), CorrectedFluxError = curve.Reals("CORR_FLAT_FLUX_ERR") } : flat;
    }

    private static TimeFrame ReadTimeFrame(FitsHeader table) =>
        table.GetString("TIMEREF") == "LOCAL" ? TimeFrame.Spacecraft : table.Flag("TIMETARG") ? TimeFrame.Target : TimeFrame.CcdCentre;

    private static TargetFit ReadFit(FitsHeader cards, StoredHdus hdus, FitFlags[] flags)
    {
        var curve = hdus.Table("LIGHTCURVE");
        var stars = StarsHdu.ReadStars(hdus.Table(StarsHdu.Name));
        return new TargetFit
        {
            Curve = new JointCurve
            {
                Flux = curve.Reals("FLUX"),
                FluxError = curve.Reals("FLUX_ERR"),
                Sky = curve.Reals("BKG"),
                SkyError = curve.Reals("BKG_ERR"),
                X = curve.Reals("STAMP_X"),
                XError = curve.Reals("STAMP_X_ERR"),
                Y = curve.Reals("STAMP_Y"),
                YError = curve.Reals("STAMP_Y_ERR"),
                ReducedChiSquare = curve.Reals("REDUCED_CHI2"),
                Flags = Array.ConvertAll(flags, flag => flag & ~NotFromTheFit),
            },
            Stars = stars,
            MedianImage = hdus.Image("MEDIAN"),
            ModelImage = hdus.Image("MODEL"),
            TargetShares = hdus.OptionalImage("TARGET_PRF"),
            Diagnostics = ResultCards.ReadDiagnostics(cards),
            Neighbours = ReadNeighbours(hdus.Neighbours, stars.Length, curve.RowCount),
        };
    }

    private static List<NeighbourCurve> ReadNeighbours(IReadOnlyList<StoredTable> tables, int stars, int rows)
    {
        var curves = new List<NeighbourCurve>();
        foreach (var table in tables)
        {
            for (var star = 0; star < stars; star++)
            {
                var (flux, error) = CurveColumn.NeighbourNames(star);
                if (table.Has(flux))
                {
                    curves.Add(table.RowCount == rows ? new(star, table.Reals(flux), table.Reals(error)) : throw StoredCards.Lacks("NEIGHBOURS table"));
                }
            }
        }

        return curves;
    }

    private static ReferenceComparison? ReadComparison(FitsHeader cards, StoredTable curve)
    {
        var series = cards.Numbered("REFCRV", n =>
        {
            var name = cards.Text($"REFCRV{n}");
            var (flux, flatFlux) = CurveColumn.ReferenceNames(name);
            return new PairedSeries(name, curve.Reals(flux), curve.Reals(flatFlux));
        });
        return cards.OptionalText("REFAUTH") is { } author
            ? new(author, cards.Text("REFPAIR"), cards.Real("REFSCALE"), cards.Real("REFAPSCL"), series) { FluxRatio = cards.Real("REFFLUX"), DepthRatio = cards.Real("REFDEPTH") }
            : null;
    }

    private static bool[] Mask(double[] bits, int bit) => Array.ConvertAll(bits, value => ((int)value & bit) != 0);
}
