using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

public class MissionPixelFileTests
{
    // Expected places: astropy's all_world2pix of the extension's RA_OBJ and DEC_OBJ.
    [MissionTheory]
    [InlineData("spoc", "*100cad_tp*", 5.37739478, 5.03917229, 95.04, null)]
    [InlineData("spoc", "*5cad_tp*", 5.12955407, 4.27149801, 95.04, "could not be verified")]
    [InlineData("cutouts", "*tic92475268*", 3.96512123, 3.96849212, 1425.6, null)]
    [InlineData("odd", "*6x6*", 3.16001102, 2.82345577, 1425.6, "could not be verified")]
    [InlineData("odd", "*tic93549226*", 4.30442, 4.25794252, 1425.6, null)]
    [InlineData("odd", "*11x10*", 5.10201027, 5.3271121, 1425.6, "could not be verified")]
    [InlineData("odd", "*tic93833197*", 4, 4, 1425.6, "off the stamp")]
    public void RealFile_HasItsTargetExposureAndWarning(string folder, string pattern, double x, double y, double live, string? warning)
    {
        using var file = PixelFileReader.Read(MissionData.Find(folder, pattern), new());

        Assert.Equal(0, file.Target.DistanceTo(new(x, y)), 1e-6);
        Assert.Equal(live, file.Noise.LiveSeconds, 1e-4);
        Assert.Equal(folder == "spoc" ? PixelProduct.Spoc : PixelProduct.Cutout, file.Product);
        Assert.Equal(warning is null ? 0 : 1, file.Warnings.Count);
        Assert.All(file.Warnings, text => Assert.Contains(warning!, text.Message));
    }

    [MissionFact]
    public void EveryCutout_ReadsWithoutWarning_AndHasTheTicOfItsName() => Assert.All(Directory.GetFiles(MissionData.Folder("cutouts")), path =>
    {
        using var file = PixelFileReader.Read(path, new());

        Assert.Contains($"_tic{file.Identity.Tic}_", path);
        Assert.Equal(ProductProbe.Identify(path).Identity, file.Identity);
        Assert.Empty(file.Warnings);
    });

    [MissionFact]
    public void OnePixel_AndOneFrameAsRows_AreRefused()
    {
        ProductFiles.Refused(ProblemKind.Unmeasurable, () => PixelFileReader.Read(MissionData.Find("odd", "*_1x1_*"), new()), "too small to separate star from sky");
        ProductFiles.Refused(ProblemKind.WrongProduct, () => PixelFileReader.Read(MissionData.Find("odd", "ABDor*"), new()), "not a pixel time series");
    }

    [MissionFact]
    public void EarlyCutout_NamesWhatWasAssumed_AndTakesItsSectorFromItsFullFrames()
    {
        using var file = PixelFileReader.Read(MissionData.Find("odd", "*5x5*"), new());

        Assert.All(["BJDREFI", "off the stamp", "CCD's centre", "1425.6 s", "--read-noise"], words => Assert.Contains(words, string.Concat(file.Warnings)));
        Assert.Equal((new StampPosition(2, 2), null, null), (file.Target, file.Origin, file.Projection));
        Assert.Equal(1 / 48.0, file.CadenceDays, 1e-4);
        Assert.Equal(1, FieldPlace.Of(file).Sector.Number);
        ProductFiles.Refused(ProblemKind.MissingFact, () => FieldPlace.Of(file with { Identity = file.Identity with { Sector = null } }), "SECTOR", "--sector");
    }

    // Expected: TIME less TIMECORR, plus astropy's light_travel_time.
    [MissionFact]
    public void Cutout_HasTheStarsOwnTimes()
    {
        using var file = PixelFileReader.Read(MissionData.Find("cutouts", "*tic92475268*"), new());

        Assert.Equal(174.175 - (0.0015442 * 86400), 86400 * (file.TimeStar.Span[0] - file.Time.Span[0]), 0.2);
    }

    // A light curve stands in, since no whole SPOC pixel file is small enough to keep; both have CHECKSUM without DATASUM.
    [MissionFact]
    public void SpocFileAsArchived_WithOneBitFlipped_FailsItsChecksum()
    {
        using var folder = new ScratchFolder();
        var bytes = File.ReadAllBytes(MissionData.Find("spoc", "*s01_2min_lc*"));
        bytes[bytes.Length / 2] ^= 1;

        ProductFiles.Refused(ProblemKind.FailedChecksum, () => Stages.Ingest.References.ReferenceReader.Read(folder.Save(bytes)));
    }
}
