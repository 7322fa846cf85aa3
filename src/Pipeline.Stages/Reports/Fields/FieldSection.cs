using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Fields;

/// <summary>A field's page, as the index lists it.</summary>
/// <param name="Title">The name of its input.</param>
/// <param name="Stars">How many it shows.</param>
/// <param name="Page">Its path from the index.</param>
internal sealed record FieldLink(string Title, int Stars, string Page);

/// <summary>The part of the index that leads to the fields.</summary>
internal static class FieldSection
{
    /// <summary>Writes nothing if there is no field.</summary>
    public static void Write(Html html, IReadOnlyList<FieldLink> fields)
    {
        if (fields.Count == 0)
        {
            return;
        }

        html.Add($"<section id=\"fields\"><h2>Fields</h2><div class=\"toolbar choices\">");
        foreach (var (title, stars, page) in fields)
        {
            html.Add($"<span><a href=\"{Readable.Link(page)}\">{title}</a> ({Readable.Fixed(stars)} {(stars == 1 ? "star" : "stars")})</span>");
        }

        html.Add($"</div><p class=\"caption\">A field's page has its image and the curve of every star, even those without a page.</p></section>");
    }
}
