using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

public sealed class PixelFileReaderTests : IDisposable
{
    private const int Pixels = PixelFileDraft.Pixels;

    private readonly ScratchFolder folder = new();
    private readonly PixelFileDraft draft = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void SoundFile_GivesItsFacts_WithNoWarning()
    {
        using var file = Read(new SuppliedFacts { Sector = new(99), Detector = new(1, 1), LiveSeconds = 5, ReadNoise = 50 });

        Assert.Equal(new TargetIdentity(new(10_005_000_001), new(14), new(2, 3), new(100, -60), 9.5), file.Identity);
        Assert.Equal((PixelProduct.Spoc, new StampShape(7, 5), new CcdPosition(1200, 300)), (file.Product, file.Cube.Shape, file.Origin));
        Assert.Equal((48 * 1.98, 48 * 81.0, 1 / 720.0), (file.Noise.LiveSeconds, file.Noise.ReadVariance, file.CadenceDays));
        Assert.Equal(draft.Time, file.Time.ToArray());
        Assert.Equal([500, 501, 502, 503, 504, 505], file.CadenceNumber.ToArray());
        Assert.Equal(Enumerable.Repeat(3, Pixels), file.ApertureBits.ToArray());
        Assert.Null(file.MissionSky);
        Assert.Empty(file.Warnings);
    }

    // These values pack so well that the cube has to grow several times as they arrive.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LongFile_HasItsSkyAddedBack_InEveryRow(bool packed)
    {
        var many = new PixelFileDraft(5000);
        var bytes = many.Bytes();

        using var file = PixelFileReader.Read(folder.Save(packed ? RawFits.Gzip(bytes) : bytes), new(), missionSky: true);

        Assert.True(file.Cube.Rates.Span.SequenceEqual([.. many.Flux.Select(flux => flux + 100)]));
        Assert.True(file.MissionSky!.Rates.Span.SequenceEqual(many.Sky));
        Assert.Equal(many.Time, file.Time.ToArray());
    }

    [Theory]
    [InlineData(false, 1f)]
    [InlineData(0.0, 1f)]
    [InlineData(1, 101f)]
    public void Backapp_InAnyForm_DecidesWhetherSkyIsAdded(object backapp, float first)
    {
        draft.Extension["BACKAPP"] = backapp;

        using var file = Read();

        Assert.Equal(first, file.Cube.Frame(0)[0]);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void OddFrames_KeepTheirMeaning()
    {
        draft.Flux.AsSpan(0, Pixels).Clear();
        draft.Sky.AsSpan(Pixels, Pixels).Fill(float.NaN);
        draft.Sky[2 * Pixels] = float.NaN;
        (draft.Flux[3 * Pixels], draft.Flux[^1]) = (float.PositiveInfinity, float.NegativeInfinity);

        using var file = Read();

        Assert.Equal(new float[Pixels], file.Cube.Frame(0).ToArray());
        Assert.Equal(draft.Flux[Pixels..(2 * Pixels)], file.Cube.Frame(1).ToArray());
        Assert.Equal([2 * Pixels, 3 * Pixels, (6 * Pixels) - 1], Enumerable.Range(0, 6 * Pixels).Where(i => float.IsNaN(file.Cube.Rates.Span[i])));
        Assert.Contains("1 of the cadences", Assert.Single(file.Warnings).Message);
    }

    // The target is 4.25 columns into the stamp, and the outputs begin at columns 45, 557, 1069 and 1581.
    [Theory]
    [InlineData(30, 7)]
    [InlineData(552, 7)]
    [InlineData(553, 8)]
    [InlineData(1576, 9)]
    [InlineData(1577, 10)]
    [InlineData(2100, 10)]
    public void ReadNoise_IsThatOfTheOutputUnderTheTarget(int firstColumn, double noise)
    {
        draft.Extension["1CRV4P"] = firstColumn;

        using var file = Read();

        Assert.Equal(48 * noise * noise, file.Noise.ReadVariance);
    }

    [Theory]
    [InlineData(65, 8)]
    [InlineData(1, 8.5)]
    public void ImpossibleCcdPosition_IsDropped_AndReadNoiseComesFromTheBitsOrTheMean(int bits, double noise)
    {
        (draft.Extension["2CRV4P"], draft.ApertureBits) = (-856, bits);

        using var file = Read();

        Assert.Null(file.Origin);
        Assert.Equal(48 * noise * noise, file.Noise.ReadVariance);
    }

    [Theory]
    [InlineData("BACKAPP", "BACKAPP")]
    [InlineData("BJDREFI", "BJD - 2457000")]
    [InlineData("INT_TIME", "95.04 s")]
    [InlineData("READNOIC", "8.33 e-")]
    [InlineData("CTYPE1", "no usable WCS")]
    [InlineData("RA_OBJ", "no RA_OBJ")]
    [InlineData("1CRV4P", "CCD's centre")]
    public void WhatIsAssumed_IsSaid(string missing, string words)
    {
        draft.Without(missing);

        using var file = Read();

        Assert.Contains(file.Warnings, warning => warning.Message.Contains(words, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(20, 19.8, 10)]
    [InlineData(120, 95.04, 48)]
    [InlineData(200, 158.4, 80)]
    [InlineData(600, 475.2, 240)]
    [InlineData(1800, 1425.6, 720)]
    public void MissingExposure_AtAMissionCadence_IsAssumedAloud(double cadence, double live, int reads)
    {
        WithoutExposure(cadence);

        using var file = Read();

        Assert.Equal(live, file.Noise.LiveSeconds, 1e-9);
        Assert.Equal(100 * reads, file.Noise.ReadVariance, 1e-6);
        Assert.Collection(file.Warnings, first => Assert.Contains("--live-time", first.Message), second => Assert.Contains("--read-noise", second.Message));
    }

    [Fact]
    public void MissingExposure_AtAnotherCadence_IsRefusedByName_UntilItIsSupplied()
    {
        WithoutExposure(300).Without("SECTOR", "CCD");

        ProductFiles.Refused(ProblemKind.MissingFact, () => Read(), "NREADOUT", "--live-time");
        using var file = Read(new SuppliedFacts { LiveSeconds = 198, ReadNoise = 7, Sector = new(3), Detector = new(4, 1) });

        Assert.Equal(4900, file.Noise.ReadVariance, 1e-9);
        Assert.Equal(300 / 86400.0, file.CadenceDays, 1e-11);
        Assert.Equal((new Sector(3), new Detector(4, 1)), (file.Identity.Sector, file.Identity.Detector));
    }

    [Fact]
    public void CadenceOfRowsOutOfOrder_IsThatOfTheSortedTimes()
    {
        int[] order = [3, 0, 4, 1, 5, 2];
        Array.ConvertAll(order, row => draft.Time[row]).CopyTo(draft.Time, 0);

        using var file = Read();

        Assert.Equal(1 / 720.0, file.CadenceDays);
    }

    [Fact]
    public void CadenceOfAThinnedFile_ComesFromItsTimes()
    {
        (draft.Extension["TIMEDEL"], draft.Extension["NREADOUT"]) = (20 / 86400.0, 10);

        using var file = Read();

        Assert.Equal(1 / 720.0, file.CadenceDays, 1e-11);
        Assert.Equal(19.8, file.Noise.LiveSeconds, 1e-12);
    }

    [Fact]
    public void FileWithOnlyTimeAndDoubleFlux_IsRead()
    {
        draft.Extension["BACKAPP"] = false;
        draft.AlterColumns = columns => [columns[0], FitsColumnData.Doubles("flux", Array.ConvertAll(draft.Flux, flux => (double)flux), "", 7, 5)];

        using var file = Read();

        Assert.Equal(draft.Flux, file.Cube.Rates.ToArray());
        Assert.Equal(new int[6], file.Quality.ToArray());
        Assert.Contains("QUALITY", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void TransposedAperture_IsIgnored_WithAWarning()
    {
        draft.ApertureShape = [5, 7];

        using var file = Read();

        Assert.True(file.ApertureBits.IsEmpty);
        Assert.Contains("5x7", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void Cutout_IsKnown_AndItsPlaceholdersAreNotFacts()
    {
        (draft.Primary["CREATOR"], draft.Primary["TICID"], draft.Primary["TESSMAG"]) = ("astrocut", "", 0.0);

        using var file = Read();

        Assert.Equal((PixelProduct.Cutout, null, null), (file.Product, file.Identity.Tic, file.Identity.TessMagnitude));
    }

    [Fact]
    public void Magnitude_ThatOneHeaderGives_IsNotHiddenByTheOthersPlaceholder()
    {
        draft.Primary["TESSMAG"] = 14.5;
        draft.Extension["TESSMAG"] = 0.0;

        using var file = Read();

        Assert.Equal(14.5, file.Identity.TessMagnitude);
    }

    [Fact]
    public void ReferenceValue_FallsOnTheReferencePixelLessOne_InEachFilesOwnWcs()
    {
        using var first = Read();
        (draft.Aperture["CRPIX1"], draft.Aperture["CRPIX2"]) = (2.0, 4.0);
        using var second = Read();

        Assert.Equal(0, first.Target.DistanceTo(new(4.25, 1.5)), 1e-9);
        Assert.Equal(0, second.Target.DistanceTo(new(1, 3)), 1e-9);
    }

    [Fact]
    public void WithoutAnApertureExtension_TheColumnsWcsIsUsed()
    {
        draft.Without("NEXTEND").Aperture.Clear();
        foreach (var (keyword, value) in new Dictionary<string, object>
        {
            ["1CTYP4"] = "RA---TAN",
            ["2CTYP4"] = "DEC--TAN",
            ["1CRVL4"] = 100.0,
            ["2CRVL4"] = -59.99,
            ["1CRPX4"] = 2.0,
            ["2CRPX4"] = 3.0,
            ["1CDLT4"] = 0.005,
            ["2CDLT4"] = 0.005,
            ["11PC4"] = 0.0,
            ["12PC4"] = 1.0,
            ["21PC4"] = -1.0,
            ["22PC4"] = 0.0,
        })
        {
            draft.Extension[keyword] = value;
        }

        using var file = Read();

        Assert.Equal(0, file.Target.DistanceTo(new(3, 2)), 1e-6);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void TargetOffTheStamp_GivesTheCentre_AndItsCoordinates()
    {
        draft.Extension["DEC_OBJ"] = 60.0;

        using var file = Read();

        Assert.Equal(new StampPosition(3, 2), file.Target);
        Assert.Equal(-60 + (0.5 * 0.0058), file.Identity.Position!.Value.DecDegrees, 1e-5);
        Assert.Contains("off the stamp", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void SuppliedTarget_BeatsTheWcs_UnlessItIsOffTheStamp()
    {
        using var file = Read(new SuppliedFacts { Target = new(1, 3) });

        Assert.Equal(new StampPosition(1, 3), file.Target);
        Assert.Contains("(4.25, 1.5)", Assert.Single(file.Warnings).Message);
        ProductFiles.Refused(ProblemKind.Unmeasurable, () => Read(new SuppliedFacts { Target = new(1, 9) }), "--target-pixel");
    }

    [Fact]
    public void DisposedFile_RefusesToReadItsCube()
    {
        var file = PixelFileReader.Read(folder.Save(draft.Bytes()), new(), missionSky: true);
        var copy = file.Cube with { FrameCount = 2 };

        file.Dispose();

        Assert.Throws<ObjectDisposedException>(() => file.Cube.Frame(0).Length);
        Assert.Throws<ObjectDisposedException>(() => file.MissionSky!.Rates);
        Assert.Throws<ObjectDisposedException>(() => copy.PaddedFrame(1).Length);
    }

    [Fact]
    public void DisposedFile_GivesItsCubeToTheNext()
    {
        var path = folder.Save(new PixelFileDraft(20_000).Bytes());
        long Allocation()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            PixelFileReader.Read(path, new()).Dispose();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The least of a few, since the pool may be trimmed at any time. The cube is 2.8 MB; the other columns are 0.3 MB.
        Assert.InRange(Enumerable.Range(0, 4).Min(_ => Allocation()), 0, 600_000);
    }

    private PixelFileDraft WithoutExposure(double cadenceSeconds)
    {
        Enumerable.Range(0, draft.Time.Length).Select(row => 1500 + (row * cadenceSeconds / 86400)).ToArray().CopyTo(draft.Time, 0);
        return draft.Without("NREADOUT", "INT_TIME", "TIMEDEL", "READNOIA", "READNOIB", "READNOIC", "READNOID");
    }

    private PixelFile Read(SuppliedFacts? facts = null) => PixelFileReader.Read(folder.Save(draft.Bytes()), facts ?? new());
}
