using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Templates;

/// <summary>When and where in the focal plane a PRF is wanted.</summary>
internal sealed record FieldPlace(Sector Sector, Detector Detector, CcdPosition Position)
{
    public static readonly CcdPosition CcdCentre = new(1069, 1025);

    /// <summary>A file's target. Without the stamp's position on the CCD, of which its reader warns, this is the CCD's centre.</summary>
    /// <exception cref="InputException">The file does not give its sector or its CCD.</exception>
    public static FieldPlace Of(PixelFile file)
    {
        if (file.Identity is not { Sector: { } sector, Detector: { } detector })
        {
            var (keywords, options) = file.Identity switch
            {
                { Sector: null, Detector: null } => ("SECTOR, CAMERA and CCD", "--sector, --camera and --ccd"),
                { Sector: null } => ("SECTOR", "--sector"),
                _ => ("CAMERA and CCD", "--camera and --ccd"),
            };
            throw new InputException(
                ProblemKind.MissingFact, file.Path, $"its headers lack {keywords}, by which the PRF is chosen", $"Give {options}, or use --prf gaussian.");
        }

        return new(sector, detector, file.Origin is { } origin ? new(origin.Column + file.Target.X, origin.Row + file.Target.Y) : CcdCentre);
    }

    /// <summary>The one, two or four templates around this place, with their bilinear weights. Beyond the outer nodes, those of the edge are used.</summary>
    public IReadOnlyList<WeightedTemplate> Blend()
    {
        var blend = new List<WeightedTemplate>();
        var (row, up) = Bracket(TemplateName.Rows, Position.Row);
        var (column, right) = Bracket(TemplateName.Columns, Position.Column);
        for (var corner = 0; corner < 4; corner++)
        {
            var i = corner / 2;
            var j = corner % 2;
            if ((i == 0 ? 1 - up : up) * (j == 0 ? 1 - right : right) is > 0 and var weight)
            {
                blend.Add(new(new(TemplateName.EpochOf(Sector), Detector, TemplateName.Rows[row + i], TemplateName.Columns[column + j]), weight));
            }
        }

        return blend;
    }

    private static (int Below, double Share) Bracket(ReadOnlySpan<int> nodes, double value)
    {
        var below = 0;
        while (below < nodes.Length - 2 && value > nodes[below + 1])
        {
            below++;
        }

        return (below, Math.Clamp((value - nodes[below]) / (nodes[below + 1] - nodes[below]), 0, 1));
    }
}

/// <summary>A template and its weight in the interpolation.</summary>
internal sealed record WeightedTemplate(TemplateName Name, double Weight);
