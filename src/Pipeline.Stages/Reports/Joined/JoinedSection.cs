using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Joined;

/// <summary>A star with a joined light curve, as the index lists it.</summary>
/// <param name="Title">Its TIC number, or its position.</param>
/// <param name="Sectors">Ascending.</param>
/// <param name="Page">Its page's path from the index; null if it has none.</param>
internal sealed record JoinedEntry(string Title, IReadOnlyList<int> Sectors, string? Page);

/// <summary>The part of the index that leads to the joined light curves.</summary>
internal static class JoinedSection
{
    /// <summary>Writes nothing if there is no star. Only those with a page are listed, and the rest are counted.</summary>
    public static void Write(Html html, IEnumerable<JoinedEntry> stars)
    {
        var count = 0;
        List<JoinedEntry> listed = [];
        foreach (var star in stars)
        {
            count++;
            if (star.Page is not null)
            {
                listed.Add(star);
            }
        }

        if (count == 0)
        {
            return;
        }

        html.Add($"<section id=\"joined\"><h2>Joined light curves</h2><div class=\"toolbar choices\">");
        foreach (var star in listed)
        {
            html.Add($"<span><a href=\"{Readable.Link(star.Page!)}\">{star.Title}</a> "
                + $"({(star.Sectors.Count == 1 ? "sector" : "sectors")} {SectorRanges.Of(star.Sectors)})</span>");
        }

        html.Add($"</div><p class=\"caption\">{Readable.Fixed(count)} {(count == 1 ? "star has" : "stars have")} several results, "
            + $"joined in the folder <code>joined</code> and listed in <code>joined.csv</code>.");
        if (listed.Count < count)
        {
            html.Add($"<code>jointphot report DIR --target NAME</code> makes the page of a target's star.");
        }

        html.Add($"</p></section>");
    }
}
