using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Host.Inputs;

/// <summary>
/// One of the parts that a batch is split into. A target's part follows from its name alone, so machines agree on it even if
/// files arrive meanwhile, and inputs of the same name meet in the same part.
/// </summary>
/// <param name="Number">From 1 to <paramref name="Count"/>.</param>
/// <param name="Count">The number of parts.</param>
internal sealed record Shard(int Number, int Count)
{
    /// <summary>Parses "i/n". 0/n is n/n, so that counting from 0 covers the batch too.</summary>
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second] && PlainNumber.Digits(first) is { } number
        && PlainNumber.Digits(second) is > 0 and <= int.MaxValue and var count && number <= count
            ? new((int)(number == 0 ? count : number), (int)count)
            : throw UsageException.BadValue("--shard", text, "Give I/N with I from 1 to N, such as 3/8.");

    /// <summary>A cube's tiles are dealt round the parts in turn, so that each part gets as many, from all over the CCD.</summary>
    public static Shard Of(string source, int count)
    {
        var first = Digest.Number(TargetName.Of(Sources.FileOf(source)).Folded) % (ulong)count;
        return new((int)((first + (ulong)(Sources.TileOf(source)?.Index ?? 0)) % (ulong)count) + 1, count);
    }

    public bool Contains(string source) => Of(source, Count) == this;

    public override string ToString() => $"{Number}/{Count}";
}
