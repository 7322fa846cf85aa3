using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Ingest.Templates;

/// <summary>One PRF template, as read from its file.</summary>
/// <param name="Path">The file.</param>
/// <param name="Samples">The fraction of a star's flux in one whole pixel at each offset, row after row.</param>
/// <param name="Size">Samples on a side; the mission's have 117.</param>
/// <param name="Oversampling">Samples in a pixel's width; the mission's have 9.</param>
/// <param name="Simulated">Whether its header says that a simulator made it.</param>
internal sealed record Template(string Path, double[] Samples, int Size, int Oversampling, bool Simulated)
{
    private const string Remedy = "Delete it and fetch it again.";

    /// <exception cref="InputException">The file is not a valid template, or not the one that it is named for.</exception>
    public static Template Read(string path, TemplateName name) => FitsOpener.Read(path, reader =>
    {
        var header = reader.Header;
        if (reader.ImageDimensions is not [>= 4 and <= 1024 and var size, var height] || height != size
            || header.GetString("DATATYPE") is not (null or "PRF")
            || (header.GetInteger("NSAMP") ?? (size == 117 ? 9 : 0)) is not (>= 1 and <= 1024 and var oversampling))
        {
            throw new InputException(ProblemKind.WrongProduct, path, "not a PRF template: it lacks a square primary image with NSAMP", Remedy);
        }

        CheckName(path, header, name);
        var samples = reader.ReadImage();
        FitsOpener.VerifyRest(reader, path);

        // Every pixel-spaced subset of the samples is a whole star. The files have no checksum, so this is their only test.
        var total = 0.0;
        foreach (var sample in samples)
        {
            total += Math.Abs(sample);
        }

        total /= oversampling * oversampling;
        return total is > 0.9 and < 1.1
            ? new Template(path, samples, size, (int)oversampling, header.GetBoolean("SIMDATA") == true)
            : throw new InputException(ProblemKind.Malformed, path, FormattableString.Invariant($"its PRF sums to {total:G3}, not to 1"), Remedy);
    });

    private static void CheckName(string path, FitsHeader header, TemplateName name)
    {
        Check("CAM", name.Detector.Camera);
        Check("CCD", name.Detector.Ccd);
        Check("CCD_RREF", name.Row);
        Check("CCD_CREF", name.Column);
        if (name.Epoch == TemplateEpoch.Sector1 && header.GetString("VERSION") == "UPDATED_2.0")
        {
            throw new InputException(ProblemKind.WrongProduct, path, "it is named for sectors 1 to 3, but its header is of the later templates", Remedy);
        }

        void Check(string keyword, int expected)
        {
            if (header.GetDouble(keyword) is { } actual && actual != expected)
            {
                throw new InputException(
                    ProblemKind.WrongProduct, path, FormattableString.Invariant($"its header has {keyword} = {actual}, but its name says {expected}"), Remedy);
            }
        }
    }
}
