namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>A file that is too large to read whole, on disk or on a server. Thread-safe.</summary>
internal interface IByteRanges : IDisposable
{
    /// <summary>Its path or name, for messages.</summary>
    string Name { get; }

    long Length { get; }

    /// <summary>How many reads are worth having in flight at once.</summary>
    int Concurrency { get; }

    /// <summary>Fills <paramref name="bytes"/> from an offset, with the file as it was when it was opened.</summary>
    /// <exception cref="Problems.InputException">They cannot be had, or the file has changed.</exception>
    Task ReadAsync(long offset, ArraySegment<byte> bytes, CancellationToken cancellation);
}
