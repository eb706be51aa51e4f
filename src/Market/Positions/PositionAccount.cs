using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Market;

/// <summary>
/// Sets what a zone bought against what its cars drew and will draw, in each quarter hour. Sessions are added one by
/// one, so that a month of a large fleet need not be in memory at once.
/// </summary>
public sealed class PositionAccount
{
    private readonly DateTimeOffset _now;
    private readonly HashSet<int> _heldSlots;
    private readonly Energy[] _bought;
    private readonly Energy[] _delivered;
    private readonly Energy[] _planned;

    public PositionAccount(MarketSlots slots, IReadOnlyList<PowerPeriod> position, DateTimeOffset now)
    {
        Slots = slots;
        _now = now;
        _heldSlots =
        [
            .. position.SelectMany(period => slots.Pieces(period.Start, period.End)).Select(piece => piece.Slot),
        ];
        _bought = slots.Sum(position);
        _delivered = new Energy[slots.Count];
        _planned = new Energy[slots.Count];
    }

    public MarketSlots Slots { get; }

    /// <summary>Null where no position is held.</summary>
    public Energy? Bought(int slot) => _heldSlots.Contains(slot) ? _bought[slot] : null;

    /// <summary>Drawn so far.</summary>
    public Energy Delivered(int slot) => _delivered[slot];

    /// <summary>Likely still to be drawn under the present setpoints.</summary>
    public Energy Planned(int slot) => _planned[slot];

    /// <summary>Delivered and planned, less bought. Null where no position is held.</summary>
    public Energy? Deviation(int slot) => Delivered(slot) + Planned(slot) - Bought(slot);

    public void Add(LiveSession session)
    {
        foreach (var period in DeliveredEnergy.OverTime(session))
        {
            Slots.Add(period with { End = Times.Min(period.End, _now) }, _delivered);
            Slots.Add(period with { Start = Times.Max(period.Start, _now) }, _planned);
        }
    }
}
