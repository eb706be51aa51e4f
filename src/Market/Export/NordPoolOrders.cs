namespace Aggregator.Market;

// The request bodies of Nord Pool's Auction API. Volumes are in MW, positive to buy.
public sealed record CurveOrder(string AuctionId, string Portfolio, string AreaCode, IReadOnlyList<OrderCurve> Curves);

public sealed record OrderCurve(string ContractId, IReadOnlyList<OrderPoint> CurvePoints);

public sealed record OrderPoint(decimal Price, decimal Volume);

public sealed record BlockOrder(string AuctionId, string Portfolio, string AreaCode, IReadOnlyList<OrderBlock> Blocks);

public sealed record OrderBlock(
    string Name,
    decimal Price,
    decimal MinimumAcceptanceRatio,
    string ExclusiveGroup,
    IReadOnlyList<OrderPeriod> Periods
);

public sealed record OrderPeriod(string ContractId, decimal Volume);

/// <summary>What rounding to the volume step did to one profile.</summary>
/// <param name="OrderedKwh">Within half a step for one slot of <paramref name="EnergyKwh"/>.</param>
/// <param name="DeviationKwh">
/// Summed over the slots, sign ignored. The fleet can follow the order at least this closely.
/// </param>
public sealed record RoundingEffect(string Name, double EnergyKwh, double OrderedKwh, double DeviationKwh);

/// <summary>Two ways to buy the same energy: a trader submits one order or the other.</summary>
/// <param name="Rounding">First the curves at the forecast, then each block.</param>
public sealed record NordPoolOrders(
    CurveOrder CurveOrder,
    BlockOrder BlockOrder,
    IReadOnlyList<RoundingEffect> Rounding
);
