using Aggregator.Domain;
using Aggregator.Flexibility;
using Google.OrTools.Graph;

namespace Aggregator.Bench;

/// <summary>
/// A scenario on the quarter-hour grid as OR-Tools' minimum-cost flow, in watts for a quarter hour and hundredths of
/// the price.
/// </summary>
internal sealed class MinCostFlowPeer : IDisposable
{
    private const int Sink = 0;
    private static readonly TimeSpan Slot = TimeSpan.FromMinutes(15);
    private static readonly Energy Unit = Power.FromKilowatts(0.001) * Slot;

    private readonly MinCostFlow _flow = new();
    private readonly List<int> _shortfallArcs = [];
    private readonly PlanInput _input;
    private readonly long _shortfallCost;

    public MinCostFlowPeer(PlanInput input)
    {
        _input = input;
        var slots = SlotOf(input.End);
        var prices = input
            .Prices.SelectMany(price =>
                Enumerable.Repeat((long)Math.Round(price.PerMwh * 100), SlotOf(price.End) - SlotOf(price.Start))
            )
            .ToArray();
        var firstNodes = input.Feeders.Select((feeder, index) => (feeder.Id, Node: 1 + (index * slots))).ToDictionary();
        var supply = input.Sessions.Sum(session => Units(session.MaxEnergy));

        // A shortfall costs more than any path can save, so it ranks before the price.
        _shortfallCost = 1 + (2 * prices.Max(Math.Abs));
        foreach (var feeder in input.Feeders)
        {
            foreach (var period in Headroom.Of(feeder, input.Start, input.End))
            {
                if (period.Least > Power.Zero)
                {
                    throw new NotSupportedException(
                        $"Feeder {feeder.Id} has a lower limit, which OR-Tools' MinCostFlow cannot state."
                    );
                }

                for (var slot = SlotOf(period.Start); slot < SlotOf(period.End); slot++)
                {
                    var (head, cost) = feeder.ParentId is { } parent
                        ? (firstNodes[parent] + slot, 0)
                        : (Sink, prices[slot]);
                    _flow.AddArcWithCapacityAndUnitCost(
                        firstNodes[feeder.Id] + slot,
                        head,
                        period.Most is { } most ? Units(most * Slot) : supply,
                        cost
                    );
                }
            }
        }

        var car = input.Feeders.Count * slots;
        foreach (var session in input.Sessions)
        {
            car++;
            _flow.SetNodeSupply(car, Units(session.MaxEnergy));
            for (var slot = SlotOf(session.Arrival); slot < SlotOf(session.Departure); slot++)
            {
                _flow.AddArcWithCapacityAndUnitCost(
                    car,
                    firstNodes[session.FeederId] + slot,
                    Units(session.MaxPower * Slot),
                    0
                );
            }

            _flow.AddArcWithCapacityAndUnitCost(car, Sink, Units(session.MaxEnergy) - Units(session.MinEnergy), 0);
            _shortfallArcs.Add(
                _flow.AddArcWithCapacityAndUnitCost(car, Sink, Units(session.MinEnergy), _shortfallCost)
            );
        }

        _flow.SetNodeSupply(Sink, -supply);
    }

    public void Solve()
    {
        var status = _flow.Solve();
        if (status != MinCostFlowBase.Status.OPTIMAL)
        {
            throw new InvalidOperationException($"OR-Tools ended with {status}.");
        }
    }

    /// <summary>After <see cref="Solve"/>.</summary>
    public (double Cost, double ShortfallKwh) Optimum()
    {
        var missing = _shortfallArcs.Sum(_flow.Flow);
        return (
            (_flow.OptimalCost() - (missing * _shortfallCost)) / 100.0 * Unit.KilowattHours / 1000,
            missing * Unit.KilowattHours
        );
    }

    public void Dispose() => _flow.Dispose();

    private static long Units(Energy energy) => energy.Millijoules / Unit.Millijoules;

    private int SlotOf(DateTimeOffset time) =>
        (time - _input.Start).Ticks % Slot.Ticks == 0
            ? (int)((time - _input.Start) / Slot)
            : throw new NotSupportedException($"{time:O} is not on the quarter-hour grid that the comparison uses.");
}
