using System.Globalization;
using Aggregator.Studies.Reports.Page;

namespace Aggregator.Studies.CaseStudy;

/// <summary>
/// One panel of an SVG figure: values that hold for a step each, over a time axis, with a legend to the right.
/// </summary>
/// <param name="top">Where the panel starts in its figure, in pixels.</param>
/// <param name="highest">The largest value that has to fit.</param>
internal sealed class StepChart(TimeAxis axis, string unit, int top, int height, double highest)
{
    private const int Width = 860;
    private const int Left = 64;
    private const int Right = 690;
    private const int HoursPerTick = 3;

    private readonly double _tick = RoundStep(highest * 32 / height);
    private readonly List<Markup> _shapes = [];
    private int _legendRows;

    private int Bottom => top + height;

    private double AxisTop => _tick * Math.Ceiling(1.03 * highest / _tick);

    public static Markup Figure(string title, params StepChart[] panels)
    {
        var figureHeight = panels[^1].Bottom + 52;
        return Markup.Of(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg"
              width="{Width}" height="{figureHeight}" viewBox="0 0 {Width} {figureHeight}"
              role="img" font-family="system-ui, sans-serif" font-size="13" fill="#16211f">
            <title>{title}</title>
            <rect width="100%" height="100%" fill="#fff"/>
            <text x="{Left}" y="28" font-size="16" font-weight="600">{title}</text>
            {panels.SelectMany(panel => panel.Frame().Concat(panel._shapes))}
            <text x="{(Left + Right) / 2}" y="{figureHeight - 10}" text-anchor="middle">Time of day (UTC)</text>
            </svg>

            """
        );
    }

    public void Line(string name, double[] values, string colour, bool isDashed = false)
    {
        var stroke = Markup.Of(
            $"fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{(isDashed ? "6 4" : "none")}\""
        );
        _shapes.Add(Markup.Of($"<polyline points=\"{string.Join(' ', Corners(values))}\" {stroke}/>"));
        _shapes.Add(Markup.Of($"<path d=\"M{Right + 16} {Legend(name)}h24\" {stroke}/>"));
    }

    public void Band(string name, double[] below, double[] above, string colour)
    {
        var outline = string.Join(' ', Corners(above).Concat(Corners(below).Reverse()));
        _shapes.Add(Markup.Of($"<polygon points=\"{outline}\" fill=\"{colour}\"/>"));
        _shapes.Add(
            Markup.Of(
                $"<rect x=\"{Right + 16}\" y=\"{Legend(name) - 6}\" width=\"24\" height=\"12\" fill=\"{colour}\"/>"
            )
        );
    }

    /// <summary>The least of 1, 2 or 5 times a power of ten that is at least a size.</summary>
    private static double RoundStep(double size)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(size)));
        int[] multiples = [1, 2, 5];
        return power * multiples.FirstOrDefault(multiple => size <= multiple * power, 10);
    }

    private double X(double step) => Left + ((Right - Left) * step / axis.Count);

    private double Y(double value) => Bottom - (height * value / AxisTop);

    private IEnumerable<string> Corners(double[] values) =>
        from step in Enumerable.Range(0, values.Length)
        from edge in Enumerable.Range(step, 2)
        select string.Create(CultureInfo.InvariantCulture, $"{X(edge):0.#},{Y(values[step]):0.#}");

    /// <summary>Adds a name to the legend, and gives the height at which its sample belongs.</summary>
    private int Legend(string name)
    {
        var y = top + 8 + (22 * _legendRows++);
        _shapes.Add(Markup.Of($"<text x=\"{Right + 48}\" y=\"{y + 4}\">{name}</text>"));
        return y;
    }

    private IEnumerable<Markup> Frame()
    {
        yield return Markup.Of(
            $"<text transform=\"translate(20 {top + (height / 2)}) rotate(-90)\" text-anchor=\"middle\">{unit}</text>"
        );
        for (var value = 0.0; value <= AxisTop; value += _tick)
        {
            yield return Markup.Of($"<path d=\"M{Left} {Y(value):0.#}H{Right}\" stroke=\"#e1e7e6\"/>");
            yield return Markup.Of(
                $"<text x=\"{Left - 8}\" y=\"{Y(value) + 4:0.#}\" text-anchor=\"end\">{value}</text>"
            );
        }

        for (var time = axis.Start; time <= axis.End; time = time.AddHours(HoursPerTick))
        {
            var x = X((time - axis.Start) / axis.Step);
            yield return Markup.Of($"<path d=\"M{x:0.#} {top}V{Bottom}\" stroke=\"#e1e7e6\"/>");
            yield return Markup.Of(
                $"<text x=\"{x:0.#}\" y=\"{Bottom + 19}\" text-anchor=\"middle\">{time:HH:mm}</text>"
            );
        }
    }
}
