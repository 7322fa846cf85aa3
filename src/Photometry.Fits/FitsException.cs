namespace Photometry.Fits;

/// <summary>What is wrong with a file.</summary>
public enum FitsFault
{
    /// <summary>It does not begin as a FITS file does.</summary>
    NotFits,

    /// <summary>It ends before the size that its headers declare.</summary>
    Truncated,

    /// <summary>It breaks a rule of the format, or uses a part of it that is not supported.</summary>
    Malformed,

    /// <summary>It declares a size above one of the <see cref="FitsLimits"/>.</summary>
    TooLarge,

    /// <summary>Its gzip wrapping cannot be decoded, or fails its own check.</summary>
    DamagedGzip,
}

/// <summary>A file cannot be read as FITS. The message is a clause with no full stop, and does not name the file.</summary>
/// <param name="fault">The sort of fault.</param>
/// <param name="message">What is wrong.</param>
/// <param name="inner">The exception that revealed it, if any.</param>
public sealed class FitsException(FitsFault fault, string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>The sort of fault.</summary>
    public FitsFault Fault { get; } = fault;
}
