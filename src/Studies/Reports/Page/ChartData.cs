using System.Text;
using System.Text.Json;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Reports.Page;

/// <summary>
/// The numbers behind the charts, as JSON that is safe inside a script element: the writer escapes angle brackets.
/// </summary>
internal sealed class ChartData(PlanReport report, Utf8JsonWriter json)
{
    private const int MostSteps = 3000;
    private const int MostWindowSteps = 450;
    private const int MostBands = 100;

    private static readonly TimeSpan LongestWindow = TimeSpan.FromHours(36);

    private readonly PlanInput _input = report.Input;
    private readonly TimeAxis _axis = TimeAxis.Over(report.Input.Start, report.Input.End, MostSteps);

    public static string Of(PlanReport report, IReadOnlyList<FeederLoad> shown)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            new ChartData(report, json).Write(shown);
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }

    private void Write(IReadOnlyList<FeederLoad> shown)
    {
        json.WriteStartObject();
        WriteAxis(_axis);
        WriteNumbers("prices", _axis.Means(_input.Prices, price => (price.Start, price.End, price.PerMwh)));
        json.WriteStartObject("fleet");
        WriteLoad([.. report.Outcome.Feeders.Where(load => load.Feeder.ParentId is null)]);
        json.WriteEndObject();
        if (report.Position is { } position)
        {
            var covered = _axis.Means(position.Slots, slot => (slot.Start, slot.End, 1));
            var bought = _axis.Means(_input.Position, period => (period.Start, period.End, period.Power.Kilowatts));
            WriteNumbers("bought", bought.Select((kilowatts, index) => covered[index] > 0 ? kilowatts : double.NaN));
        }

        WriteComparison();
        var sessions = SessionsBelow(shown);
        json.WriteObjects("feeders", shown, load =>
        {
            json.WriteString("id", load.Feeder.Id);
            WriteLoad([load]);
            WriteStack(load, sessions[load.Feeder.Id]);
        });
        json.WriteEndObject();
    }

    private Dictionary<string, List<int>> SessionsBelow(IReadOnlyList<FeederLoad> shown)
    {
        var below = shown.ToDictionary(load => load.Feeder.Id, _ => new List<int>());
        var tree = new FeederTree(_input.Feeders);
        var byFeeder = Enumerable.Range(0, _input.Sessions.Count).GroupBy(index => _input.Sessions[index].FeederId);
        foreach (var sessions in byFeeder)
        {
            for (var feeder = tree.IndexOf(sessions.Key); feeder != FeederTree.None; feeder = tree.Parents[feeder])
            {
                below.GetValueOrDefault(tree.Feeders[feeder].Id)?.AddRange(sessions);
            }
        }

        return below;
    }

    /// <summary>
    /// The whole of a short horizon, and of a long one the time around a load's peak, since months of lines show
    /// nothing.
    /// </summary>
    private TimeAxis AroundPeak(Schedule load)
    {
        var peak = load.Periods.IsEmpty
            ? _input.Start
            : load.Periods.MaxBy(period => period.Power).Start.Floor(TimeSpan.FromHours(1));
        var start = Times.Max(_input.Start, Times.Min(peak - (LongestWindow / 2), _input.End - LongestWindow));
        return TimeAxis.Over(start, Times.Min(_input.End, start + LongestWindow), MostWindowSteps);
    }

    private void WriteComparison()
    {
        var window = AroundPeak(
            report.Comparison().MaxBy(policy => policy.Outcome.Peak)?.Outcome.Fleet ?? Schedule.Empty
        );
        json.WriteStartObject("comparison");
        WriteAxis(window);
        json.WriteObjects("policies", report.Comparison(), policy =>
            WriteSeries(policy.Name, window.Means(policy.Outcome.Fleet))
        );
        json.WriteEndObject();
    }

    /// <summary>The sum of some feeders. It has a limit only where each of them has one.</summary>
    private void WriteLoad(IReadOnlyList<FeederLoad> loads)
    {
        void WriteSum(string name, Func<LoadPeriod, Power?> power) =>
            WriteNumbers(
                name,
                _axis.Means(loads.SelectMany(load => load.Periods), p =>
                    (p.Headroom.Start, p.Headroom.End, power(p)?.Kilowatts ?? double.NaN)
                )
            );
        WriteSum("cars", period => period.Cars);
        WriteSum("base", period => period.Headroom.BaseLoad);
        WriteSum("max", period => period.Headroom.Limit.Max);
        WriteSum("min", period => period.Headroom.Limit.Min);
    }

    /// <summary>
    /// A band for each car below a feeder. Where those are too many, one band stands for all that are below each child.
    /// </summary>
    private void WriteStack(FeederLoad load, List<int> sessions)
    {
        var window = AroundPeak(load.Cars);
        IEnumerable<(string Name, Schedule Draw)> InWindow(IEnumerable<(string Name, Schedule Draw)> all) =>
            all.Select(part => (part.Name, Draw: part.Draw.Between(window.Start, window.End)))
                .Where(part => !part.Draw.Periods.IsEmpty);
        (string, Schedule) Car(int index) => (_input.Sessions[index].Id, report.Plan.Schedules[index]);

        var children = report.Outcome.Feeders.Where(child => child.Feeder.ParentId == load.Feeder.Id).ToList();
        var isByCar = children.Count == 0 || !InWindow(sessions.Select(Car)).Skip(MostBands).Any();
        var own = sessions.Where(index => isByCar || _input.Sessions[index].FeederId == load.Feeder.Id).Select(Car);
        var ofChildren = children.Select(child => ($"cars below {child.Feeder.Id}", child.Cars));
        var parts = InWindow(isByCar ? own : own.Concat(ofChildren)).ToList();
        var bands = parts
            .OrderByDescending(part => part.Draw.Energy)
            .Take(MostBands)
            .OrderBy(part => part.Draw.Periods[0].Start)
            .Select(part => (part.Name, Kilowatts: window.Means(part.Draw)))
            .ToList();
        if (parts.Count > MostBands)
        {
            var rest = window
                .Means(load.Cars)
                .Select((all, step) => Math.Max(0, all - bands.Sum(band => band.Kilowatts[step])));
            bands.Add(($"{parts.Count - MostBands} others", [.. rest]));
        }

        json.WriteStartObject("stack");
        json.WriteBoolean("isByCar", isByCar);
        WriteAxis(window);
        WriteNumbers(
            "headroom",
            window.Means(load.Periods, p =>
                (p.Headroom.Start, p.Headroom.End, p.Headroom.Most?.Kilowatts ?? double.NaN)
            )
        );
        json.WriteObjects("bands", bands, band => WriteSeries(band.Name, band.Kilowatts));
        json.WriteEndObject();
    }

    private void WriteAxis(TimeAxis steps)
    {
        json.WriteStartObject("axis");
        json.WriteNumber("start", steps.Start.ToUnixTimeSeconds());
        json.WriteNumber("end", steps.End.ToUnixTimeSeconds());
        json.WriteNumber("step", steps.Step.TotalSeconds);
        json.WriteEndObject();
    }

    private void WriteSeries(string name, double[] kilowatts)
    {
        json.WriteString("name", name);
        WriteNumbers("kw", kilowatts);
    }

    /// <summary>Equal neighbours are written once, after their count, which keeps limits and idle cars short.</summary>
    private void WriteNumbers(string name, IEnumerable<double> numbers)
    {
        json.WriteStartArray(name);
        var rounded = numbers.Select(number => Math.Round(number, 2)).ToArray();
        var first = 0;
        while (first < rounded.Length)
        {
            var end = first + 1;
            while (end < rounded.Length && rounded[end].Equals(rounded[first]))
            {
                end++;
            }

            json.WriteNumberValue(end - first);
            if (double.IsFinite(rounded[first]))
            {
                json.WriteNumberValue(rounded[first]);
            }
            else
            {
                json.WriteNullValue();
            }

            first = end;
        }

        json.WriteEndArray();
    }
}
