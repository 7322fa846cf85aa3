using Photometry.Core.Geometry;
using Photometry.Core.Simulation;
using Photometry.Fits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

/// <summary>Files whose cards no longer describe their pixels. .ci/checks/edited-files does the same to real ones.</summary>
public sealed class EditedPixelFileTests : IDisposable
{
    private const double Live = 95.04;
    private const double ReadVariance = 48 * 81;
    private const int Peak = (2 * PixelFileDraft.Width) + 4;

    // astropy's barycentric correction for the draft's star at its first time.
    private const double TravelDays = 21.058 / 86400;

    private readonly ScratchFolder folder = new();
    private readonly PixelFileDraft draft = new(300);
    private string unit = "e-/s";
    private FitsColumnData[] extra = [];

    public EditedPixelFileTests() => Expose(1);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void UneditedFile_HasNoWarning() => Assert.Empty(Read().Warnings);

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void AveragedFrames_GetTheLiveTimeOfAllOfThem(int count)
    {
        Expose(count);
        Space(count);

        var file = Read();

        Assert.Equal(count * Live, file.Noise.LiveSeconds, 1e-3);
        Assert.Equal(count * ReadVariance, file.Noise.ReadVariance, 0.1);
        Assert.Contains("--live-time", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void ThinnedFrames_KeepTheirLiveTime_UnlessTheUserKnowsBetter()
    {
        Space(4);

        Assert.Equal(Live, Read().Noise.LiveSeconds, 1e-9);
        Assert.Contains("--flux-scale 0.25 and --live-time 380.16", Assert.Single(Read().Warnings).Message);
        Assert.Equal(380.16, Read(new() { LiveSeconds = 380.16 }).Noise.LiveSeconds);
    }

    [Theory]
    [InlineData(Live, "e-", "is in 'e-'")]
    [InlineData(1 / 5.2, "ADU/s", "is in 'ADU/s'")]
    [InlineData(Live, "e-/s", "electrons a cadence")]
    [InlineData(1, "electron", "electrons a second")]
    public void OtherUnit_IsConverted_ByItsLabelOrItsNoise(double factor, string label, string words)
    {
        Rescale(factor, label);

        var file = Read();

        Assert.Equal(5100, Mean(file, Peak), 5.0);
        Assert.Contains(words, Assert.Single(file.Warnings).Message);
    }

    [Theory]
    [InlineData(3, "too high")]
    [InlineData(0.4, "too low")]
    [InlineData(1e-4, "normalised")]
    public void UnknownScale_IsWarnedOf_UntilItIsGiven(double factor, string words)
    {
        Rescale(factor, "e-/s");

        var mended = Read(new() { FluxScale = 1 / factor });

        Assert.All([words, "--flux-scale"], word => Assert.Contains(word, Assert.Single(Read().Warnings).Message));
        Assert.Equal(5100, Mean(mended, Peak), 5.0);
        Assert.Empty(mended.Warnings);
    }

    [Theory]
    [InlineData(true, 100)]
    [InlineData(false, 0)]
    public void WrongBackapp_IsOverruledByThePixels(bool card, float skyInFlux)
    {
        draft.Extension["BACKAPP"] = card;
        Array.ConvertAll(draft.Flux, flux => flux + skyInFlux).CopyTo(draft.Flux, 0);

        var file = Read();

        Assert.Equal(100, Mean(file, 0), 0.5);
        Assert.Contains("BACKAPP", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void WrongReadNoise_IsNamed_AndYieldsToTheOption()
    {
        draft.Extension["READNOIC"] = 90.0;

        Assert.Contains("--read-noise", Assert.Single(Read().Warnings).Message);
        Assert.Equal(ReadVariance, Read(new() { ReadNoise = 9 }).Noise.ReadVariance);
    }

    [Fact]
    public void TicaCutout_IsInElectronsASecond_AndGetsTheStarsTimes()
    {
        Rescale(Live, "e-");
        draft.Without("NREADOUT", "TIMEDEL").Primary["FFI_TYPE"] = "TICA";
        draft.Extension["INT_TIME"] = 120.0;

        var file = Read();

        Assert.Equal(5100, Mean(file, Peak), 5.0);
        Assert.Equal(ReadVariance, file.Noise.ReadVariance);
        Assert.Equal(TimeFrame.Spacecraft, file.TimeFrame);
        Assert.Equal(draft.Time, file.Time.ToArray());
        Assert.Equal(draft.Time[0] + TravelDays, file.TimeStar.Span[0], 2e-6);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Cutout_HasItsCcdsCorrectionReplacedByTheStars()
    {
        draft.Primary["CREATOR"] = "astrocut";
        extra = [FitsColumnData.Doubles("TIMECORR", Enumerable.Repeat(TravelDays + (4 / 86400.0), 300).ToArray())];

        var file = Read();

        Assert.Equal(TimeFrame.CcdCentre, file.TimeFrame);
        Assert.Equal(-4, 86400 * (file.TimeStar.Span[0] - draft.Time[0]), 0.1);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void CutoutWithoutTimecorrOrCcdPosition_HasNoStarTimes()
    {
        draft.Without("1CRV4P").Primary["CREATOR"] = "astrocut";

        var file = Read();

        Assert.False(file.HasTimeStar);
        Assert.Contains("TIME_STAR is empty", string.Concat(file.Warnings));
    }

    [Theory]
    [InlineData(2_457_000, null, null, "full Julian date")]
    [InlineData(56_999.5, null, null, "modified Julian date")]
    [InlineData(2167, "BJDREFI", 2_454_833, "from BJD 2454833")]
    [InlineData(0, "BJDREFI", 2_400_000, "fit TESS's 2457000")]
    [InlineData(-69.184 / 86400, "TIMESYS", "UTC", "69.184 s")]
    [InlineData(-1 / 1440.0, "TIMEPIXR", 0.0, "middle")]
    public void TimesOnAnotherAxis_AreConverted(double shift, string? keyword, object? value, string words)
    {
        var right = draft.Time[0];
        Array.ConvertAll(draft.Time, days => days + shift).CopyTo(draft.Time, 0);
        draft.Extension[keyword ?? "OTHER"] = value ?? 0;

        var file = Read();

        Assert.Equal(right, file.Time.Span[0], 1e-8);
        Assert.Equal(right, file.TimeStar.Span[0], 1e-8);
        Assert.Contains(words, Assert.Single(file.Warnings).Message);
    }

    [Theory]
    [InlineData(-3999, false, "outside the mission")]
    [InlineData(0.5, true, "outside TSTART")]
    public void TimesShiftedByAnUnknownAmount_AreKept_WithAWarning(double shift, bool dated, string words)
    {
        draft.Extension["TSTART"] = draft.Time[0];
        draft.Extension["TSTOP"] = draft.Time[^1];
        Array.ConvertAll(draft.Time, days => days + shift).CopyTo(draft.Time, 0);

        var file = Read();

        Assert.Equal(draft.Time, file.Time.ToArray());
        Assert.Equal(dated, file.HasTimeStar);
        Assert.Contains(words, Assert.Single(file.Warnings).Message);
    }

    // The star is at (4.25, 1.5). One WCS is as it was before two columns and rows were cut off.
    [Theory]
    [InlineData(0, 2, "table's")]
    [InlineData(2, 0, "image's")]
    [InlineData(-2, 0, "image's")]
    public void TwoWcss_ThatDisagree_GiveTheOneOfThePixels(double tableError, double imageError, string words)
    {
        foreach (var axis in "12")
        {
            draft.Extension[$"{axis}CTYP4"] = draft.Aperture[$"CTYPE{axis}"];
            draft.Extension[$"{axis}CRVL4"] = draft.Aperture[$"CRVAL{axis}"];
            draft.Extension[$"{axis}CDLT4"] = draft.Aperture[$"CDELT{axis}"];
            draft.Extension[$"{axis}CRPX4"] = (double)draft.Aperture[$"CRPIX{axis}"] + tableError;
            draft.Aperture[$"CRPIX{axis}"] = (double)draft.Aperture[$"CRPIX{axis}"] + imageError;
        }

        var file = Read();

        Assert.Equal(0, file.Target.DistanceTo(new StampPosition(4.25, 1.5)), 1e-6);
        Assert.Contains($"The {words} was used", Assert.Single(file.Warnings).Message);
    }

    [Theory]
    [InlineData(-0.0058, 0.0058, "flipped")]
    [InlineData(0.0116, 0.0116, "41.8 arcseconds")]
    public void PixelsThatAreNotTheCcds_AreWarnedOf(double columnStep, double rowStep, string words)
    {
        draft.Aperture["CDELT1"] = columnStep;
        draft.Aperture["CDELT2"] = rowStep;

        Assert.Contains(words, Assert.Single(Read().Warnings).Message);
    }

    [Fact]
    public void CcdColumn_IsHeldAgainstTheOutputInTheApertureBits()
    {
        draft.ApertureBits = 32 + 3;

        Assert.Contains("output A", Assert.Single(Read().Warnings).Message);
    }

    [Fact]
    public void MovingTarget_IsRefused()
    {
        extra = [FitsColumnData.Doubles("TGT_X", new double[300])];

        ProductFiles.Refused(ProblemKind.WrongProduct, () => Read(), "moving target");
    }

    [Theory]
    [InlineData(5000, 5000, true)]
    [InlineData(5000, 0, false)]
    [InlineData(0, 50_000, false)]
    public void StarsThatChangePlaces_AreWarnedOf_ButNotAnEclipseOrAnOutburst(float lost, float gainedElsewhere, bool warned)
    {
        for (var start = 150 * PixelFileDraft.Pixels; start < draft.Flux.Length; start += PixelFileDraft.Pixels)
        {
            draft.Flux[start + Peak] -= lost;
            draft.Flux[start + Peak - PixelFileDraft.Width] -= lost;
            draft.Flux[start + 1] += gainedElsewhere;
        }

        Assert.Equal(warned, string.Concat(Read().Warnings).Contains("fixed star", StringComparison.Ordinal));
    }

    private static double Mean(PixelFile file, int pixel) => Enumerable.Range(0, file.Time.Length).Average(row => file.Cube.Frame(row)[pixel]);

    /// <summary>Fills FLUX with a star of 5000 e-/s in each of two pixels, and the noise of some cadences' mean.</summary>
    private void Expose(int cadences)
    {
        var random = new RandomStream(1, 0);
        for (var i = 0; i < draft.Flux.Length; i++)
        {
            var star = i % PixelFileDraft.Pixels is Peak or Peak - PixelFileDraft.Width ? 5000 : 0;
            draft.Flux[i] = (float)(star + (random.NextNormal() * Math.Sqrt((((star + 100) * Live) + ReadVariance) / cadences) / Live));
        }
    }

    private void Space(int cadences) => Array.ConvertAll(draft.Time, days => draft.Time[0] + (cadences * (days - draft.Time[0]))).CopyTo(draft.Time, 0);

    private void Rescale(double factor, string label)
    {
        Array.ConvertAll(draft.Flux, flux => (float)(flux * factor)).CopyTo(draft.Flux, 0);
        Array.ConvertAll(draft.Sky, sky => (float)(sky * factor)).CopyTo(draft.Sky, 0);
        unit = label;
    }

    private PixelFile Read(SuppliedFacts? facts = null)
    {
        draft.AlterColumns = columns => [.. columns[..3], FitsColumnData.Singles("FLUX", draft.Flux, unit, PixelFileDraft.Width, PixelFileDraft.Height), columns[4], .. extra];
        return PixelFileReader.Read(folder.Save(draft.Bytes()), facts ?? new());
    }
}
