using System.Globalization;
using System.Net;

namespace Aggregator.Studies.Reports.Page;

/// <summary>
/// HTML or SVG in which every interpolated value is escaped, unless it is markup itself. So an id cannot be forgotten.
/// </summary>
internal sealed class Markup
{
    private readonly string _text;

    private Markup(string text) => _text = text;

    public static Markup Empty { get; } = new("");

    public static Markup Of(FormattableString template) =>
        new(
            string.Format(
                CultureInfo.InvariantCulture,
                template.Format,
                Array.ConvertAll(template.GetArguments(), Escape)
            )
        );

    /// <summary>For our own scripts and styles, and nothing that a user wrote.</summary>
    public static Markup Trusted(string text) => new(text);

    public override string ToString() => _text;

    private static object? Escape(object? value) =>
        value switch
        {
            Markup or int or long or double or DateTimeOffset => value,
            IEnumerable<Markup> parts => string.Join('\n', parts),
            _ => WebUtility.HtmlEncode(value?.ToString()),
        };
}
