using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Safety;

/// <summary>The ledgers of one tree's feeders. What a charger may draw is booked at its feeder and at every one above.</summary>
public sealed class TreeLedger
{
    private readonly Tree tree;
    private readonly Dictionary<string, FeederLedger> feeders = [];
    private readonly Dictionary<TrackedSession, (FeederLedger Feeder, Schedule Ceiling)> bookings = [];
    private readonly Dictionary<string, Power> keptFree = [];
    private readonly HashSet<FeederLedger> unreported = [];

    public TreeLedger(Tree tree)
    {
        this.tree = tree;
        foreach (var id in tree.FeederIds)
        {
            feeders.Add(id, new(id, tree.ParentOf(id) is { } parentId ? feeders[parentId] : null));
        }
    }

    /// <summary>Counts up whenever there may be more room than before.</summary>
    public long Releases { get; private set; }

    public void SetFeeder(Feeder feeder, Power free, DateTimeOffset now)
    {
        var ledger = feeders[feeder.Id];
        ledger.SetHeadroom(feeder, now);
        Book(ledger, now, DateTimeOffset.MaxValue, free - keptFree.GetValueOrDefault(feeder.Id));
        keptFree[feeder.Id] = free;
        unreported.Add(ledger);
        Releases++;
    }

    /// <summary>Replaces what is booked for a session. Null takes the session off the books.</summary>
    public void Book(TrackedSession session, Schedule? ceiling, DateTimeOffset now)
    {
        var feeder = ceiling is null ? null : feeders.GetValueOrDefault(session.FeederId);
        if (bookings.TryGetValue(session, out var old) && old.Feeder != feeder)
        {
            Rebook(old.Feeder, old.Ceiling, Schedule.Empty, now);
            CountSession(old.Feeder, -1);
            bookings.Remove(session);
            old = default;
        }

        if (feeder is not null && ceiling is not null)
        {
            if (old.Feeder is null)
            {
                CountSession(feeder, +1);
            }

            Rebook(feeder, old.Ceiling ?? Schedule.Empty, ceiling, now);
            bookings[session] = (feeder, ceiling);
        }
    }

    /// <summary>The tightest spot in [from, until) at a feeder or above it, or null if nothing limits any of them.</summary>
    public Squeeze? Tightest(string feederId, DateTimeOffset from, DateTimeOffset until)
    {
        Squeeze? tightest = null;
        for (var ledger = feeders.GetValueOrDefault(feederId); ledger is not null; ledger = ledger.Parent)
        {
            if (ledger.Tightest(from, until) is { } squeeze && !(tightest?.Room <= squeeze.Room))
            {
                tightest = squeeze;
            }
        }

        return tightest;
    }

    public IEnumerable<Power> Rooms(DateTimeOffset time) =>
        feeders.Values.Select(ledger => ledger.Tightest(time, time.AddTicks(1))?.Room).OfType<Power>();

    /// <summary>The loads of the feeders that changed since the last call. Their ledgers forget the past meanwhile.</summary>
    public List<FeederLoadRow> TakeLoads(DateTimeOffset now)
    {
        List<FeederLoadRow> loads = [];
        foreach (var ledger in unreported)
        {
            ledger.ForgetBefore(now);
            var leastRoom = ledger.Tightest(now, DateTimeOffset.MaxValue)?.Room;
            var booked = ledger.Booked(now).Between(now, now + TimeSpan.FromDays(14));
            loads.Add(new(ledger.FeederId, tree.RootId, now, booked, ledger.Sessions) { LeastRoom = leastRoom });
        }

        unreported.Clear();
        return loads;
    }

    private void Rebook(FeederLedger feeder, Schedule before, Schedule after, DateTimeOffset now)
    {
        foreach (var change in before.Equals(after) ? [] : after.Overlay(before, now))
        {
            Book(feeder, change.Start, change.End, change.Left - change.Right);
        }
    }

    private void Book(FeederLedger feeder, DateTimeOffset from, DateTimeOffset until, Power power)
    {
        Releases += power < Power.Zero ? 1 : 0;
        for (var ledger = feeder; ledger is not null && power != Power.Zero; ledger = ledger.Parent)
        {
            ledger.Book(from, until, power);
            unreported.Add(ledger);
        }
    }

    private void CountSession(FeederLedger feeder, int count)
    {
        for (var ledger = feeder; ledger is not null; ledger = ledger.Parent)
        {
            ledger.Sessions += count;
            unreported.Add(ledger);
        }
    }
}
