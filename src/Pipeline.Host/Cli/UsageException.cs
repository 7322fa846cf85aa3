using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Host.Cli;

/// <summary>The command line or the config asks for something impossible. The message says what, and what would do.</summary>
internal sealed class UsageException(string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>A flag was given text that it cannot take. The remedy is a sentence.</summary>
    public static UsageException BadValue(string flag, string text, string remedy, Exception? inner = null) =>
        new($"{flag} cannot be {Excerpt.Of(text)}. {remedy}", inner);
}
