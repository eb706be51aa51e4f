namespace Aggregator.Market;

/// <summary>
/// What the exchange and the trading account fix. The ids are templates: <c>{zone}</c>, <c>{deliveryDay}</c> and
/// <c>{auctionDay}</c> (the day before; both as yyyyMMdd), and in a contract's id <c>{number}</c> (its place in the day,
/// from 01) and <c>{start}</c> (yyyyMMddHHmm in UTC).
/// </summary>
public sealed record NordPoolSettings
{
    public string AuctionId { get; init; } = "DA-{auctionDay}";

    public string ContractId { get; init; } = "DA-{deliveryDay}-{number}";

    public string Portfolio { get; init; } = "default";

    public string AreaCode { get; init; } = "{zone}";

    public decimal MinPrice { get; init; } = -500;

    public decimal MaxPrice { get; init; } = 4000;

    public decimal PriceStep { get; init; } = 0.01m;

    public decimal VolumeStepMw { get; init; } = 0.1m;

    public int MaxCurvePoints { get; init; } = 200;

    /// <summary>Each fault begins with its setting's name.</summary>
    public IEnumerable<string> Faults()
    {
        if (PriceStep < 0.000001m)
        {
            yield return $"{nameof(PriceStep)} must be at least 0.000001.";
        }
        else if (MinPrice % PriceStep != 0 || MaxPrice % PriceStep != 0)
        {
            yield return $"{nameof(MinPrice)} and {nameof(MaxPrice)} must be whole multiples of {nameof(PriceStep)}.";
        }

        if (MinPrice is >= 0 or < -1e9m || MaxPrice is <= 0 or > 1e9m)
        {
            yield return $"{nameof(MinPrice)} must be below 0 and {nameof(MaxPrice)} above it, both within 1e9.";
        }

        if (VolumeStepMw < 0.000001m)
        {
            yield return $"{nameof(VolumeStepMw)} must be at least 0.000001.";
        }

        if (MaxCurvePoints < 3)
        {
            yield return $"{nameof(MaxCurvePoints)} must be at least 3: both price limits and the forecast.";
        }

        if (
            !ContractId.Contains("{number}", StringComparison.Ordinal)
            && !ContractId.Contains("{start}", StringComparison.Ordinal)
        )
        {
            yield return $"{nameof(ContractId)} must hold {{number}} or {{start}}, or every slot would have the same id.";
        }
    }
}
