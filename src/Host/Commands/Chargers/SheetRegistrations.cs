using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats;
using Aggregator.Formats.Chargers;
using Aggregator.Formats.Scenarios;
using Aggregator.Ingest;

namespace Aggregator.Host.Commands;

/// <summary>
/// The messages that make the stored site agree with a spreadsheet. An empty cell keeps what is stored, and a row that
/// changes nothing sends nothing.
/// </summary>
internal sealed class SheetRegistrations
{
    private readonly InputState _stored;
    private readonly Dictionary<string, SheetFeeder> _feeders;
    private readonly DateTimeOffset _now;

    public SheetRegistrations(SiteSheet sheet, InputState stored, DateTimeOffset now)
    {
        _stored = stored;
        _feeders = sheet.Feeders.ToDictionary(feeder => feeder.Id);
        _now = now;
        foreach (var feeder in sheet.Feeders)
        {
            Add(feeder);
        }

        foreach (var charger in sheet.Chargers)
        {
            Add(charger);
        }
    }

    public List<InboundMessage> Messages { get; } = [];

    public List<FileFault> Faults { get; } = [];

    /// <summary>What the user may not expect.</summary>
    public List<string> Notes { get; } = [];

    private static bool IsInUse(IRetirable? record) => record is not null && !record.IsRetired();

    private void Add(SheetFeeder row)
    {
        var held = _stored.Feeders.GetValueOrDefault(row.Id);
        var name = FileFault.Quote(row.Id);
        var message = new FeederRegistered
        {
            OccurredAt = TimeToReplace(held),
            FeederId = row.Id,
            ParentId = KnownFeeder(row.ParentId, row.Line) ?? held?.ParentId,
            MaxKw = (row.Rating ?? held?.MaxRating)?.Kilowatts,
            MinKw = held?.MinRating?.Kilowatts,
            Zone = row.Zone ?? held?.Zone,
        };
        if (ParentOf(FeederTree.PathUp(row.Id, ParentOf).Last()) == row.Id)
        {
            Faults.Add(row.Line.Fault($"the feeder {name} lies below itself: its parents form a cycle."));
        }

        if (message.MaxKw is null)
        {
            Notes.Add($"{row.Line.Fault($"the feeder {name} has no rating, so it limits nothing by itself.")}");
        }

        if (held?.MaxRating is { } before && row.Rating is { } after && before != after)
        {
            Notes.Add($"{row.Line.Fault($"the rating of the feeder {name} changes from {before} to {after}.")}");
        }

        var offered = Records.Of(message) with { OccurredAt = default };
        var isSame =
            held is not null && offered == held with { OccurredAt = default, RetiredAt = null, FeedRevision = 0 };
        if (!isSame || !IsInUse(held))
        {
            Send(message, row.Line, held);
        }
    }

    private void Add(SheetCharger row)
    {
        var held = _stored.Chargers.GetValueOrDefault(row.Id);
        var registered = held?.WasEverRegistered() == true ? held : null;
        var feederId = KnownFeeder(row.FeederId, row.Line) ?? registered?.FeederId;
        var rating = row.Rating ?? registered?.MaxPower;
        if (feederId is null || rating is null || rating == Power.Zero)
        {
            var missing = feederId is null ? "a feeder_id" : "a rating, such as 11 kW or 3x16A";
            Faults.Add(row.Line.Fault($"the charger {FileFault.Quote(row.Id)} needs {missing}."));
            return;
        }

        var message = new ChargerRegistered
        {
            OccurredAt = TimeToReplace(held),
            ChargerId = row.Id,
            FeederId = feederId,
            MaxPowerKw = rating.Value.Kilowatts,
            Phases = row.Phases ?? held?.Phases,
            FallbackKw = (row.Fallback ?? held?.Fallback)?.Kilowatts,
            Upstream = row.Upstream ?? held?.Upstream,
        };
        var offered = Records.Of(message) with { OccurredAt = default };
        var isSame =
            held is not null && offered == held with { OccurredAt = default, RetiredAt = null, FeedRevision = 0 };
        if (!isSame || !IsInUse(held))
        {
            Send(message, row.Line, held);
        }
    }

    private void Send(InboundMessage message, SheetLine line, IRetirable? held)
    {
        Messages.Add(message);
        Faults.AddRange(
            MessageRules.Check(message, _now).Select(error => line.Fault($"{error.Field} {error.Reason}."))
        );
        if (held is not null && held.IsRetired())
        {
            Notes.Add($"{line.Fault("this one was retired, and is now in use again.")}");
        }
    }

    /// <summary>A sender whose clock is ahead may have dated what is stored.</summary>
    private DateTimeOffset TimeToReplace(IRetirable? held)
    {
        var newest = held is null
            ? Retirement.NeverRegistered
            : Times.Max(held.OccurredAt, held.RetiredAt ?? held.OccurredAt);
        return Times.Max(_now, newest.AddMilliseconds(1));
    }

    /// <summary>A misspelt feeder is refused, since making one up would leave its chargers without a limit.</summary>
    private string? KnownFeeder(string? cell, SheetLine line)
    {
        if (cell is not null && Find(cell) is null)
        {
            var advice = "Give it a row with its rating, or register it first";
            Faults.Add(line.Fault($"there is no feeder {FileFault.Quote(cell)}. {advice}."));
        }

        return Find(cell) ?? cell;
    }

    private string? Find(string? cell) => cell is null ? null : FeederIds.Spellings(cell).FirstOrDefault(Exists);

    private bool Exists(string feederId) =>
        _feeders.ContainsKey(feederId) || _stored.Feeders.GetValueOrDefault(feederId)?.WasEverRegistered() == true;

    private string? ParentOf(string feederId) =>
        Find(_feeders.GetValueOrDefault(feederId)?.ParentId) ?? _stored.Feeders.GetValueOrDefault(feederId)?.ParentId;
}
