namespace Pipeline.Host.Cli;

/// <summary>The command line or the config asks for something impossible. The message says what, and what would do.</summary>
internal sealed class UsageException(string message, Exception? inner = null) : Exception(message, inner);
