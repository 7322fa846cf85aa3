using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.State;

/// <summary>An input's place in an output folder, locked against other runs until disposed.</summary>
internal sealed class Claim : IDisposable
{
    private readonly FileLock? held;

    private Claim(TargetName name, FileLock? held, TargetRecord? earlier)
    {
        Name = name;
        this.held = held;
        Earlier = earlier;
    }

    public TargetName Name { get; }

    /// <summary>What an earlier run left in this place, if anything.</summary>
    public TargetRecord? Earlier { get; }

    /// <summary>Finds the input's place and waits until no other run is working there.</summary>
    /// <param name="folder">The output folder.</param>
    /// <param name="plain">The name that it would have alone.</param>
    /// <param name="source">The input.</param>
    /// <param name="input">Its stamp, by which it is known again after a move.</param>
    /// <param name="nameIsShared">Whether another input of the batch has its name. Then neither takes the plain name, so that their order does not matter.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public static Claim Take(OutputFolder folder, TargetName plain, string source, FileStamp? input, bool nameIsShared, CancellationToken cancellation) =>
        Find(folder, plain, source, input, nameIsShared, name => Lock(folder, name.Key, cancellation));

    /// <summary>Waits until no run is working on the target or field of a <see cref="TargetName.Key"/>, and locks it.</summary>
    public static FileLock Lock(OutputFolder folder, string key, CancellationToken cancellation) =>
        FileLock.Acquire(Path.Combine(folder.Locks, $"{key}.lock"), cancellation);

    /// <summary>Finds the input's place without locking it or writing anything.</summary>
    public static Claim Peek(OutputFolder folder, TargetName plain, string source, FileStamp? input, bool nameIsShared) =>
        Find(folder, plain, source, input, nameIsShared, _ => null);

    public void Dispose() => held?.Dispose();

    private static Claim Find(OutputFolder folder, TargetName plain, string source, FileStamp? input, bool nameIsShared, Func<TargetName, FileLock?> acquire)
    {
        var store = new RecordStore(folder);
        var tagged = plain.TaggedFor(source);
        if (store.Read(tagged) is null)
        {
            var claim = At(plain);
            if (claim.Earlier is { } owner ? Yields(owner, source, input) : !nameIsShared)
            {
                return claim;
            }

            claim.Dispose();
        }

        return At(tagged);

        Claim At(TargetName name)
        {
            var held = acquire(name);
            try
            {
                return new(name, held, store.Read(name));
            }
            catch
            {
                held?.Dispose();
                throw;
            }
        }
    }

    // A place passes to another path only when its owner is gone, and the newcomer is the same file moved, or its successor
    // in the same folder (gzipped, say), or there is no result to lose.
    private static bool Yields(TargetRecord owner, string source, FileStamp? input) =>
        owner.Source == source
        || (input is not null && Sources.IsGone(owner.Source)
            && (owner.Failure is not null
                || (owner.Input?.Length == input.Length && owner.Input.Hash == input.Hash)
                || Path.GetDirectoryName(owner.Source) == Path.GetDirectoryName(source)));
}
