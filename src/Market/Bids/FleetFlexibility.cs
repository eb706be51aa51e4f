using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Market;

/// <summary>
/// What a fleet can do, in the market's terms: mean kW in each quarter hour. The planner's own slots are finer wherever
/// a stay or a limit begins within one, so nothing is rounded, and the planner can follow every profile given here.
/// </summary>
public sealed class FleetFlexibility
{
    /// <summary>Up to here the planner has an edge at every quarter hour.</summary>
    public static readonly TimeSpan LongestHorizon = TimeSpan.FromDays(31);

    private static readonly SolveOptions TotalsOnly = new() { ShareFairly = false };

    private readonly PlanInput _input;
    private readonly FlexibilitySet _set;
    private readonly int[] _edges;
    private readonly int[] _marketSlotOf;
    private readonly Energy[] _fixed;

    private FleetFlexibility(Fleet fleet)
    {
        _input = fleet.Input;
        _set = fleet.Set.Attainable();
        Slots = MarketSlots.Covering(_input.Start, _input.End);
        _marketSlotOf = [.. Enumerable.Range(0, fleet.Grid.Count).Select(slot => Slots.SlotAt(fleet.Grid.Start(slot)))];
        _edges =
        [
            .. Enumerable.Range(0, Slots.Count).Select(slot => Array.IndexOf(_marketSlotOf, slot)),
            fleet.Grid.Count,
        ];
        _fixed = ByMarketSlot(fleet.FixedEnergy());
        Forecast = Slots.MeanPrices(_input.Prices);
    }

    public MarketSlots Slots { get; }

    public double[] Forecast { get; }

    /// <summary>
    /// What was bought or sent before changes nothing that the fleet can do, and would only add slots.
    /// </summary>
    public static FleetFlexibility Of(PlanInput input)
    {
        var sessions = input.Sessions.Select(session =>
            session.Previous is null ? session : session with { Previous = null }
        );
        return new(Fleet.Of(input with { Position = [], Sessions = [.. sessions] }));
    }

    /// <summary>
    /// Nearly this flexibility, with fewer cars and on market slots alone, and so quick to solve. It serves to search,
    /// never to bid.
    /// </summary>
    public FleetFlexibility Approximate()
    {
        var sample = FleetSample.Of(_input);
        if (sample == _input && _marketSlotOf.Length < 2 * Slots.Count)
        {
            return this;
        }

        var prices = Forecast.Select(
            (price, slot) => new PricePeriod(Slots.StartOf(slot), Slots.StartOf(slot + 1), price)
        );
        return new(Fleet.OnFixedGrid(sample with { Prices = [.. prices] }, MarketSlots.Length));
    }

    /// <summary>The optimal profile at one price for each market slot.</summary>
    public double[] CheapestKw(double[] prices) =>
        InKw(ByMarketSlot(_set.Cheapest(Array.ConvertAll(_marketSlotOf, slot => prices[slot]), TotalsOnly).Profile));

    public BidEnvelope Envelope(Action? betweenSteps = null)
    {
        var envelope = _set.Envelope(_edges, new InlineProgress(betweenSteps));
        return new(
            InKw(envelope.Least),
            InKw(envelope.Most),
            InKwh(envelope.LeastCumulative),
            InKwh(envelope.MostCumulative)
        );
    }

    /// <summary>The staircases at the forecast, from the lowest price that can clear.</summary>
    public List<BidCurve> Curves(double lowestPrice, Action? betweenSteps = null) =>
        [
            .. _set.DemandCurves(Forecast, _edges, new InlineProgress(betweenSteps))
                .Select((steps, slot) => Curve(slot, steps, lowestPrice)),
        ];

    private BidCurve Curve(int slot, IReadOnlyList<DemandStep> steps, double lowestPrice)
    {
        var holdingAtLowest = steps.Count(step => step.FromPrice <= lowestPrice) - 1;
        var points = steps
            .Skip(holdingAtLowest)
            .Select(step => new BidCurvePoint(
                Math.Max(step.FromPrice, lowestPrice),
                MarketSlots.MeanKw(step.Energy + _fixed[slot])
            ));
        return new(Slots.StartOf(slot), [.. points.DistinctBy(point => point.PowerKw)]);
    }

    private Energy[] ByMarketSlot(IReadOnlyList<Energy> energies)
    {
        var sums = new Energy[Slots.Count];
        for (var slot = 0; slot < energies.Count; slot++)
        {
            sums[_marketSlotOf[slot]] += energies[slot];
        }

        return sums;
    }

    private double[] InKw(IReadOnlyList<Energy> steered) =>
        [.. steered.Select((energy, slot) => MarketSlots.MeanKw(energy + _fixed[slot]))];

    private double[] InKwh(IReadOnlyList<Energy> cumulative)
    {
        var kwh = new double[cumulative.Count];
        var fixedSoFar = Energy.Zero;
        for (var slot = 0; slot < kwh.Length; slot++)
        {
            fixedSoFar += _fixed[slot];
            kwh[slot] = Math.Round((cumulative[slot] + fixedSoFar).KilowattHours, 6);
        }

        return kwh;
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it calls back on the solving thread, and so can hold it.</summary>
    private sealed class InlineProgress(Action? between) : IProgress<double>
    {
        public void Report(double value) => between?.Invoke();
    }
}
