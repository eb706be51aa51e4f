using Aggregator.Domain;

namespace Aggregator.Formats.Scenarios;

/// <summary>Earlier days. Their stays are whole, their prices may have gaps, and either may be missing.</summary>
public sealed record PastDays(IReadOnlyList<Session> Sessions, IReadOnlyList<PricePeriod> Prices);

public static class ScenarioFolder
{
    /// <exception cref="BadInputException">With every fault of every file.</exception>
    public static PlanInput Read(string folder, ScenarioOptions? options = null) =>
        Read(folder, options ?? new(), out _);

    /// <exception cref="BadInputException">With every fault of every file.</exception>
    public static PlanInput Read(string folder, ScenarioOptions options, out ClippedStays clipped)
    {
        var files = new InputFiles(folder, options.Reading);
        var prices = files.Read(PricesFile.Layout, table => PricesFile.Read(table, options.AllowPriceGaps));
        var isFuseAlone = options.Fuse is not null && !files.Has(FeedersFile.Layout);
        var feeders = isFuseAlone ? null : files.Read(FeedersFile.Layout, FeedersFile.Read);
        var ids = new FeederIds(feeders?.Select(feeder => feeder.Id));

        // In a large scenario the base load is as long as the sessions, so the two are read side by side.
        var baseLoads = Task.Run(() => files.ReadOptional(BaseLoadFile.Layout, table => BaseLoadFile.Read(table, ids)));
        (DateTimeOffset Start, DateTimeOffset End)? horizon = null;
        if (prices is { Count: > 0 } && !options.ClipStays)
        {
            horizon = (prices[0].Start, prices[^1].End);
        }

        var sessions = options.WithoutSessions
            ? []
            : files.Read(SessionsFile.Layout, table => SessionsFile.Read(table, ids, horizon));
        var limits = files.ReadOptional(LimitsFile.Layout, table => LimitsFile.Read(table, ids));
        var loads = baseLoads.GetAwaiter().GetResult();
        files.ThrowIfFaulty();

        feeders ??= [.. ids.Met.Select(id => new Feeder(id, null))];
        Feeder WithSeries(Feeder feeder) =>
            feeder with
            {
                Limits = limits?.GetValueOrDefault(feeder.Id) ?? [],
                BaseLoad = loads?.GetValueOrDefault(feeder.Id) ?? Schedule.Empty,
            };
        var grid = FeedersFile.UnderFuse(feeders, options.Fuse).ConvertAll(WithSeries);
        var input = new PlanInput(grid, sessions ?? [], prices ?? []);
        clipped = default;
        return options.ClipStays ? StayClipping.Apply(input, options.Reading, out clipped) : input;
    }

    public static PastDays ReadHistory(string folder, ScenarioOptions? options = null)
    {
        var files = new InputFiles(folder, options?.Reading ?? new());
        var prices = files.ReadOptional(PricesFile.Layout, table => PricesFile.Read(table, mayHaveGaps: true));
        var sessions =
            files.Has(PricesFile.Layout) && !files.Has(SessionsFile.Layout)
                ? null
                : files.Read(SessionsFile.Layout, table => SessionsFile.Read(table, new FeederIds(null), null));
        files.ThrowIfFaulty();
        return new(sessions ?? [], prices ?? []);
    }

    public static void Write(string folder, PlanInput input)
    {
        Directory.CreateDirectory(folder);
        SessionsFile.Write(SessionsFile.Layout.PathIn(folder), input.Sessions);
        FeedersFile.Write(FeedersFile.Layout.PathIn(folder), input.Feeders);
        PricesFile.Write(PricesFile.Layout.PathIn(folder), input.Prices);
        LimitsFile.Write(LimitsFile.Layout.PathIn(folder), input.Feeders);
        BaseLoadFile.Write(BaseLoadFile.Layout.PathIn(folder), input.Feeders);
    }
}
