namespace Aggregator.Domain;

/// <summary>
/// The input that changed after some revision. Each row is whole, so applying one twice does no harm.
/// </summary>
/// <param name="Revision">Everything up to this revision is included. Ask with it next time.</param>
/// <param name="Series">Each changed series whole, in order of time.</param>
public sealed record InputChanges(
    long Revision,
    IReadOnlyList<FeederRecord> Feeders,
    IReadOnlyList<LimitRecord> Limits,
    IReadOnlyList<ChargerRecord> Chargers,
    IReadOnlyDictionary<SeriesKey, IReadOnlyList<SeriesPeriod>> Series,
    IReadOnlyList<SessionRecord> Sessions
)
{
    public IReadOnlyList<PreferenceRecord> Preferences { get; init; } = [];

    public bool IsEmpty =>
        Feeders.Count + Limits.Count + Chargers.Count + Series.Count + Sessions.Count + Preferences.Count == 0;

    public static InputChanges None(long revision) =>
        new(revision, [], [], [], new Dictionary<SeriesKey, IReadOnlyList<SeriesPeriod>>(), []);
}
