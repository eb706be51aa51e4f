using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;

namespace Aggregator.Market;

/// <summary>
/// What the exchange and the trading account fix. The ids are templates: <c>{zone}</c>, <c>{deliveryDay}</c> and
/// <c>{auctionDay}</c> (the day before; both as yyyyMMdd), and in a contract's id <c>{number}</c> (its place in the
/// day, from 01) and <c>{start}</c> (yyyyMMddHHmm in UTC).
/// </summary>
public sealed record NordPoolSettings : ISettings, IValidatableObject
{
    private const double SmallestStep = 0.000001;
    private const string StepRule = "{0} must be at least 0.000001.";
    private const string ContractRule = "{0} must hold {{number}} or {{start}}, or every slot would have the same id.";

    public string AuctionId { get; init; } = "DA-{auctionDay}";

    public string Portfolio { get; init; } = "default";

    public string AreaCode { get; init; } = "{zone}";

    [Range(-1e9, 0, MaximumIsExclusive = true, ErrorMessage = "{0} must be below 0, and at least -1e9.")]
    public decimal MinPrice { get; init; } = -600;

    [Range(0, 1e9, MinimumIsExclusive = true, ErrorMessage = "{0} must be above 0, and at most 1e9.")]
    public decimal MaxPrice { get; init; } = 4000;

    [Range(SmallestStep, double.MaxValue, ErrorMessage = StepRule)]
    public decimal PriceStep { get; init; } = 0.01m;

    [Range(SmallestStep, double.MaxValue, ErrorMessage = StepRule)]
    public decimal VolumeStepMw { get; init; } = 0.1m;

    [Range(3, int.MaxValue, ErrorMessage = "{0} must be at least 3: both price limits and the forecast.")]
    public int MaxCurvePoints { get; init; } = 200;

    [Required(ErrorMessage = ContractRule)]
    [RegularExpression(@".*\{(number|start)\}.*", ErrorMessage = ContractRule)]
    public string ContractId { get; init; } = "DA-{deliveryDay}-{number}";

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (PriceStep > 0 && (MinPrice % PriceStep != 0 || MaxPrice % PriceStep != 0))
        {
            yield return new("MinPrice and MaxPrice must be whole multiples of PriceStep.");
        }
    }
}
