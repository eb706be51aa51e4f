using System.Collections.Concurrent;
using System.Globalization;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

/// <summary>
/// A scenario folder small enough to plan on paper. Its three hours cost 100, 20 and 60, and leave the cars 10, 7.5 and 5 kW.
/// </summary>
internal sealed class Street : IDisposable
{
    public const string SessionsHeader = "session_id,feeder_id,arrival,departure,max_power_kw,min_energy_kwh\n";
    public const string PricesHeader = "start,end,price_per_mwh\n";

    public static readonly Dictionary<string, string> Files = new()
    {
        ["sessions.csv"] =
            SessionsHeader
            + """
                Zoë,street,2026-01-16T18:00:00Z,2026-01-16T21:00:00Z,7.4,9.125
                van,street,2026-01-16T19:00:00Z,2026-01-16T21:00:00Z,11,5.5

                """,
        ["feeders.csv"] = "feeder_id,parent_id,max_kw\nroot,,1250.5\nstreet,root,10\n",
        ["prices.csv"] =
            PricesHeader
            + """
                2026-01-16T18:00:00Z,2026-01-16T19:00:00Z,100
                2026-01-16T19:00:00Z,2026-01-16T20:00:00Z,20.0
                2026-01-16T20:00:00Z,2026-01-16T21:00:00Z,60

                """,
        ["limits.csv"] = "feeder_id,start,end,max_kw\nstreet,2026-01-16T20:00:00Z,2026-01-16T21:00:00Z,5\n",
        ["base_load.csv"] = "feeder_id,start,end,load_kw\nstreet,2026-01-16T19:00:00Z,2026-01-16T20:00:00Z,2.5\n",
    };

    private readonly TempFolder folder = new();

    public Street(params (string Name, string Text)[] changes)
    {
        foreach (var (name, text) in Files.Select(file => (file.Key, file.Value)).Concat(changes))
        {
            File.WriteAllText(this[name], text);
        }
    }

    public string Path => folder.Path;

    public string Out => folder["out"];

    public ConcurrentQueue<string> Notes { get; } = [];

    public string this[string name] => folder[name];

    public static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    public static void AssertSame(PlanInput expected, PlanInput actual)
    {
        Assert.Equal(expected.Sessions, actual.Sessions);
        Assert.Equal(expected.Prices, actual.Prices);
        Assert.Equal(
            expected.Feeders.Select(f => f with { Limits = null }),
            actual.Feeders.Select(f => f with { Limits = null })
        );
        Assert.Equal(expected.Feeders.SelectMany(f => f.Limits), actual.Feeders.SelectMany(f => f.Limits));
    }

    public PlanInput Read(ReadOptions options = null) =>
        ScenarioFolder.Read(Path, new() { Reading = (options ?? new()) with { Note = Notes.Enqueue } });

    public IReadOnlyList<FileFault> Faults(ReadOptions options = null) =>
        Assert.Throws<BadInputException>(() => Read(options)).Faults;

    public Task<Cli> PlanAsync(params string[] options) => Cli.SucceedAsync(["plan", Path, "--out", Out, .. options]);

    public void Dispose() => folder.Dispose();
}
