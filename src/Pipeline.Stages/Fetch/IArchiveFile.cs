using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>A pixel file that the archive holds or can make: a <see cref="ProductName"/> or a <see cref="CutoutName"/>.</summary>
internal interface IArchiveFile
{
    /// <summary>Its file name, which identifies it and holds no folder.</summary>
    string PixelFile { get; }

    Sector Sector { get; }

    /// <summary>The user's facts, with what this name says in place of theirs, for a header that lacks it.</summary>
    SuppliedFacts AddTo(SuppliedFacts facts);
}
