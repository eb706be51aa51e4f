namespace Aggregator.Domain;

/// <summary>
/// One event, such as a cut at the root, can touch every car. Nobody reads that many alerts, and storing them delays
/// setpoints.
/// </summary>
public static class AlertFlood
{
    private const int MostOfOneKind = 200;

    /// <summary>The first alerts of each kind, and one that counts the rest.</summary>
    public static IEnumerable<AlertRecord> Limit(IEnumerable<AlertRecord> alerts) =>
        alerts.GroupBy(alert => alert.Kind).SelectMany(LimitKind);

    private static IEnumerable<AlertRecord> LimitKind(IGrouping<string, AlertRecord> kind)
    {
        var more = kind.Count() - MostOfOneKind;
        if (more <= 0)
        {
            return kind;
        }

        var detail = $"{more} more alerts of this kind arose at the same time.";
        return kind.Take(MostOfOneKind).Append(new(kind.Key, kind.First().RaisedAt, detail));
    }
}
