namespace Pipeline.Host.Batches;

/// <summary>A large batch gets the index alone: nobody opens thousands of pages, and any one of them can be made later in a moment.</summary>
internal static class PageLimit
{
    /// <summary>The largest batch in which every target gets a page by default.</summary>
    public const int Targets = 200;

    public static string Notice =>
        $"note: a batch of more than {Targets} targets gets the index, and any field's page, but no page for each target. "
        + "'jointphot report DIR --target NAME' makes one, and --all makes them all.";
}
