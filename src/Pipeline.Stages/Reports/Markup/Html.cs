using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Pipeline.Stages.Reports.Markup;

/// <summary>Builds HTML from interpolated strings. Their literal parts are markup, and whatever fills a hole is escaped.</summary>
internal sealed class Html
{
    private readonly StringBuilder markup = new();

    /// <summary>Appends a line.</summary>
    [SuppressMessage("Style", "IDE0060", Justification = "The template writes itself to this object while it is being built.")]
    public void Add([InterpolatedStringHandlerArgument("")] Template line) => markup.Append('\n');

    /// <summary>Appends a row of a table of facts: a name, its value and a remark.</summary>
    public void Fact(string name, string value, string remark = "") => Add($"<tr><th scope=\"row\">{name}</th><td>{value}</td><td class=\"remark\">{remark}</td></tr>");

    public override string ToString() => markup.ToString();

    /// <summary>Writes one interpolated string to an <see cref="Html"/>.</summary>
    [InterpolatedStringHandler]
    internal readonly ref struct Template
    {
        private readonly StringBuilder markup;

        public Template(int literalLength, int formattedCount, Html html)
        {
            markup = html.markup;
            markup.EnsureCapacity(markup.Length + literalLength + formattedCount);
        }

        public void AppendLiteral(string literal) => markup.Append(literal);

        public void AppendFormatted(string? text) => markup.Append(WebUtility.HtmlEncode(Readable.Text(text ?? "")));

        /// <summary>With every digit, for a script to read.</summary>
        public void AppendFormatted(double number) => markup.Append(number.ToString("R", CultureInfo.InvariantCulture));
    }
}
