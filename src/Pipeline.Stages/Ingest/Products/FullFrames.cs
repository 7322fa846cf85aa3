namespace Pipeline.Stages.Ingest.Products;

/// <summary>What to do with single full frames. A tile of them would mean a read in each of thousands of files, so they are not an input.</summary>
internal static class FullFrames
{
    /// <summary>The astrocut command that stacks the CCD of a frame, as a sentence.</summary>
    public static string Remedy(string path)
    {
        var (sector, camera, ccd) = FullFrameName.Parse(Path.GetFileName(path)) is { } name
            ? (name.Sector.Number, name.Detector.Camera, name.Detector.Ccd)
            : (1, 1, 1);
        var stem = $"s{sector:D4}-{camera}-{ccd}";
        return "Stack each CCD's frames into a cube with astrocut, and give that with --all-stars. In their folder, run: "
            + $"python -c \"import astrocut, glob; "
            + $"astrocut.CubeFactory().make_cube(glob.glob('*-{stem}-*ffic.fits'), 'tess-{stem}-cube.fits', sector={sector})\"";
    }
}
