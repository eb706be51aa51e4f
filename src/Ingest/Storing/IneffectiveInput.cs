using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest;

internal sealed record InputMistake(string Detail, string? FeederId);

/// <summary>Finds the stored input that is valid, but can have no effect as things stand.</summary>
/// <param name="after">Only what changed after this revision of the input feed is looked at.</param>
internal sealed class IneffectiveInput(AggregatorDb db, long after, DateTimeOffset now)
{
    private IQueryable<FeederRecord> Feeders => db.Set<FeederRecord>().AsNoTracking();

    public async Task<List<InputMistake>> FindAsync(CancellationToken cancellation)
    {
        var limits = await db.Set<LimitRecord>()
            .AsNoTracking()
            .Where(limit => limit.FeedRevision > after)
            .ToListAsync(cancellation);
        return
        [
            .. limits.Select(MistakeIn).OfType<InputMistake>(),
            .. await UnknownFeedersAsync(limits, cancellation),
            .. await EmptyZonesAsync(cancellation),
        ];
    }

    private static string NameOf(LimitRecord limit) => $"The limit '{limit.LimitId}'";

    /// <summary>Suggests a known id that differs only in case or in the spaces around it.</summary>
    private static Func<string, string> HintsFrom(IEnumerable<string> knownIds)
    {
        var alike = knownIds.ToLookup(id => id.Trim(), StringComparer.OrdinalIgnoreCase);
        return id => alike[id.Trim()].Min(StringComparer.Ordinal) is { } known ? $" Did you mean '{known}'?" : "";
    }

    private InputMistake? MistakeIn(LimitRecord limit)
    {
        var periods = limit.ToLimitPeriods().ToList();
        var subject = $"{NameOf(limit)} of feeder '{limit.FeederId}'";
        if (periods.Exists(period => period.End > now && period.Bounds == default))
        {
            return new($"{subject} has a period with neither maxKw nor minKw, which limits nothing.", limit.FeederId);
        }

        var wasOver = periods.Count > 0 && periods.TrueForAll(period => period.End <= limit.OccurredAt);
        if (wasOver && limit.OccurredAt > now.AddDays(-1))
        {
            return new(
                $"{subject} was over when it was sent: every period ends before its occurredAt.",
                limit.FeederId
            );
        }

        return null;
    }

    private async Task<IEnumerable<InputMistake>> UnknownFeedersAsync(
        List<LimitRecord> limits,
        CancellationToken cancellation
    )
    {
        var references = await ReferencesAsync(limits, cancellation);
        if (references.Count == 0)
        {
            return [];
        }

        var named = references.Select(reference => reference.FeederId).Distinct().ToList();
        var ids = Feeders.Select(feeder => feeder.FeederId);
        var registered = await ids.Where(id => named.Contains(id)).ToHashSetAsync(cancellation);
        references.RemoveAll(reference => registered.Contains(reference.FeederId));
        if (references.Count == 0)
        {
            return [];
        }

        var hintFor = HintsFrom(await ids.ToListAsync(cancellation));
        return references.Select(reference => new InputMistake(
            $"{reference.Subject} names the feeder '{reference.FeederId}', which is not registered."
                + hintFor(reference.FeederId),
            reference.FeederId
        ));
    }

    /// <summary>All that names a feeder, but for sessions, which have an alert of their own.</summary>
    private async Task<List<FeederReference>> ReferencesAsync(List<LimitRecord> limits, CancellationToken cancellation)
    {
        var inForce = limits.Where(limit => limit.ToLimitPeriods().Any(period => period.End > now));
        var loaded = await OwnersAsync(SeriesKind.BaseLoad, after, cancellation);
        var chargers = await db.Set<ChargerRecord>()
            .Where(charger => charger.FeedRevision > after)
            .Select(charger => new { charger.ChargerId, charger.FeederId })
            .ToListAsync(cancellation);
        var children = await Feeders
            .Where(feeder => feeder.FeedRevision > after && feeder.ParentId != null)
            .ToListAsync(cancellation);
        return
        [
            .. inForce.Select(limit => new FeederReference(NameOf(limit), limit.FeederId)),
            .. loaded.Select(feederId => new FeederReference("A base load", feederId)),
            .. chargers.Select(charger => new FeederReference($"Charger '{charger.ChargerId}'", charger.FeederId)),
            .. children.Select(child => new FeederReference(
                $"The parentId of '{child.FeederId}'",
                child.ParentId ?? ""
            )),
        ];
    }

    private async Task<IEnumerable<InputMistake>> EmptyZonesAsync(CancellationToken cancellation)
    {
        // A zone's last root may have moved away from under an older position.
        var hasGridChanged = await Feeders.AnyAsync(feeder => feeder.FeedRevision > after, cancellation);
        var held = await OwnersAsync(SeriesKind.Position, hasGridChanged ? 0 : after, cancellation);
        var priced = await OwnersAsync(SeriesKind.Price, after, cancellation);
        if (held.Count + priced.Count == 0)
        {
            return [];
        }

        var zones = await Feeders
            .Where(feeder => feeder.ParentId == null)
            .Select(root => root.Zone)
            .Distinct()
            .ToListAsync(cancellation);
        var hintFor = HintsFrom(zones);
        return
        [
            .. held.Except(zones).Select(zone => NoRoot(zone, "a position")),
            .. priced.Except(zones).Select(zone => NoRoot(zone, "prices")),
        ];

        InputMistake NoRoot(string zone, string what) =>
            new($"Zone '{zone}' has {what}, but no root feeder lies in it.{hintFor(zone)}", FeederId: null);
    }

    /// <summary>The feeders or zones whose series has changed for a time that is not over.</summary>
    private Task<List<string>> OwnersAsync(SeriesKind kind, long revision, CancellationToken cancellation) =>
        db.Set<SeriesPeriod>()
            .Where(period => period.FeedRevision > revision && period.Kind == kind && period.End > now)
            .Select(period => period.OwnerId)
            .Distinct()
            .ToListAsync(cancellation);

    private sealed record FeederReference(string Subject, string FeederId);
}
