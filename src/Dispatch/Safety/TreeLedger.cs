using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Safety;

/// <summary>
/// The ledgers of one tree's feeders. What a charger may draw is booked at its feeder and at every one above.
/// </summary>
internal sealed class TreeLedger
{
    private static readonly TimeSpan ReportedAhead = TimeSpan.FromDays(14);

    private readonly Tree _tree;
    private readonly Dictionary<string, FeederLedger> _feeders = [];
    private readonly Dictionary<LiveSession, (FeederLedger Feeder, Schedule UpperBound)> _bookings = [];
    private readonly Dictionary<string, Power> _keptFree = [];
    private readonly HashSet<FeederLedger> _unreported = [];

    public TreeLedger(Tree tree)
    {
        _tree = tree;
        foreach (var id in tree.FeederIds)
        {
            _feeders.Add(id, new(id, tree.ParentOf(id) is { } parentId ? _feeders[parentId] : null));
        }
    }

    /// <summary>Counts up whenever there may be more residual capacity than before.</summary>
    public long Releases { get; private set; }

    /// <param name="free">The fallback power of the idle chargers right at the feeder.</param>
    public void SetFeeder(Feeder feeder, Power free, DateTimeOffset now)
    {
        var ledger = _feeders[feeder.Id];
        ledger.SetHeadroom(feeder, now);
        Book(ledger, now, DateTimeOffset.MaxValue, free - _keptFree.GetValueOrDefault(feeder.Id));
        _keptFree[feeder.Id] = free;
        _unreported.Add(ledger);
        Releases++;
    }

    /// <summary>Replaces what is booked for a session. Null takes the session off the books.</summary>
    public void Book(LiveSession session, Schedule? upperBound, DateTimeOffset now)
    {
        var feeder = upperBound is null ? null : _feeders.GetValueOrDefault(session.FeederId);
        if (_bookings.TryGetValue(session, out var old) && old.Feeder != feeder)
        {
            Rebook(old.Feeder, old.UpperBound, Schedule.Empty, now);
            CountSession(old.Feeder, -1);
            _bookings.Remove(session);
            old = default;
        }

        if (feeder is not null && upperBound is not null)
        {
            if (old.Feeder is null)
            {
                CountSession(feeder, +1);
            }

            Rebook(feeder, old.UpperBound ?? Schedule.Empty, upperBound, now);
            _bookings[session] = (feeder, upperBound);
        }
    }

    /// <summary>
    /// The tightest spot in [from, until) at a feeder or above it, or null if nothing limits any of them.
    /// </summary>
    public BindingConstraint? Tightest(string feederId, DateTimeOffset from, DateTimeOffset until)
    {
        BindingConstraint? tightest = null;
        for (var ledger = _feeders.GetValueOrDefault(feederId); ledger is not null; ledger = ledger.Parent)
        {
            var constraint = ledger.Tightest(from, until);
            if (tightest is null || constraint?.Residual < tightest.Value.Residual)
            {
                tightest = constraint;
            }
        }

        return tightest;
    }

    public IEnumerable<Power> Residuals(DateTimeOffset time) =>
        _feeders.Values.Select(ledger => ledger.Tightest(time, time.AddTicks(1))?.Residual).OfType<Power>();

    /// <summary>
    /// The loads of the feeders that changed since the last call. Their ledgers forget the past meanwhile.
    /// </summary>
    public List<FeederLoadRow> TakeLoads(DateTimeOffset now)
    {
        List<FeederLoadRow> loads = [];
        foreach (var ledger in _unreported)
        {
            ledger.ForgetBefore(now);
            var leastResidual = ledger.Tightest(now, DateTimeOffset.MaxValue)?.Residual;
            var booked = ledger.Booked(now).Between(now, now + ReportedAhead);
            loads.Add(
                new(ledger.FeederId, _tree.RootId, now, booked, ledger.Sessions) { LeastResidual = leastResidual }
            );
        }

        _unreported.Clear();
        return loads;
    }

    private void Rebook(FeederLedger feeder, Schedule before, Schedule after, DateTimeOffset now)
    {
        if (before.Equals(after))
        {
            return;
        }

        foreach (var change in after.Overlay(before, now))
        {
            Book(feeder, change.Start, change.End, change.Left - change.Right);
        }
    }

    private void Book(FeederLedger feeder, DateTimeOffset from, DateTimeOffset until, Power power)
    {
        if (power == Power.Zero)
        {
            return;
        }

        if (power < Power.Zero)
        {
            Releases++;
        }

        for (var ledger = feeder; ledger is not null; ledger = ledger.Parent)
        {
            ledger.Book(from, until, power);
            _unreported.Add(ledger);
        }
    }

    private void CountSession(FeederLedger feeder, int count)
    {
        for (var ledger = feeder; ledger is not null; ledger = ledger.Parent)
        {
            ledger.Sessions += count;
            _unreported.Add(ledger);
        }
    }
}
