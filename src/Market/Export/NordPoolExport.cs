using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Aggregator.Contracts;
using NodaTime;

namespace Aggregator.Market;

/// <summary>Writes a bid as Nord Pool Auction API orders.</summary>
public sealed class NordPoolExport(BidPublished bid, NordPoolSettings settings, DateTimeZone timeZone)
{
    private readonly double _stepKw = (double)settings.VolumeStepMw * 1000;
    private readonly double _slotHours = bid.SlotMinutes / 60.0;

    public bool TryCreate([NotNullWhen(true)] out NordPoolOrders? orders, [NotNullWhen(false)] out string? refusal)
    {
        var baseline = VolumeRounding.KeepingTheSum(bid.BaselineKw, _stepKw);
        var mostKw = bid.Envelope.MaxKw.Max();
        if (mostKw < _stepKw || baseline.Sum() == 0)
        {
            orders = null;
            refusal = string.Create(
                CultureInfo.InvariantCulture,
                $"The fleet is too small for Nord Pool orders: it draws at most {mostKw:0.#} kW and plans for "
                    + $"{bid.BaselineKw.Sum() * _slotHours:0.#} kWh, and volumes come in steps of {_stepKw:0.###} kW "
                    + $"({_stepKw * _slotHours:0.###} kWh a slot). "
                    + $"Trade it within a larger portfolio, from the CSV export."
            );
            return false;
        }

        var blocks = bid
            .Profiles.Select(profile => new RoundedProfile(
                profile,
                VolumeRounding.KeepingTheSum(profile.PowerKw, _stepKw)
            ))
            .Where(block => block.Steps.Sum() > 0)
            .DistinctBy(block => string.Join(' ', block.Steps))
            .ToList();
        var contracts = Enumerable
            .Range(0, baseline.Length)
            .Select(slot => Expand(settings.ContractId, slot))
            .ToArray();
        var curves = bid.Curves.Select(
            (curve, slot) =>
                new OrderCurve(
                    contracts[slot],
                    SteppedCurve.Of(curve, bid.ForecastPerMwh[slot], baseline[slot], settings)
                )
        );

        var auction = Expand(settings.AuctionId);
        var portfolio = Expand(settings.Portfolio);
        var area = Expand(settings.AreaCode);
        orders = new(
            new(auction, portfolio, area, [.. curves]),
            new(auction, portfolio, area, Blocks(blocks, contracts)),
            [
                Effect("curves", bid.BaselineKw, baseline),
                .. blocks.Select(block => Effect(block.Profile.Name, block.Profile.PowerKw, block.Steps)),
            ]
        );
        refusal = null;
        return true;
    }

    /// <summary>
    /// The auction accepts the block whose price times volume most exceeds its cost. At one price for all, that would
    /// be the largest block. So every block offers the same sum of money, and the cheapest wins.
    /// </summary>
    private List<OrderBlock> Blocks(List<RoundedProfile> blocks, string[] contracts)
    {
        var smallest = blocks.Min(block => block.Steps.Sum());
        return blocks.ConvertAll(block => new OrderBlock(
            block.Profile.Name,
            Math.Round(settings.MaxPrice * smallest / block.Steps.Sum() / settings.PriceStep) * settings.PriceStep,
            MinimumAcceptanceRatio: 1,
            Expand("fleet-{deliveryDay}"),
            [.. block.Steps.Select((steps, slot) => new OrderPeriod(contracts[slot], steps * settings.VolumeStepMw))]
        ));
    }

    private RoundingEffect Effect(string name, IReadOnlyList<double> powerKw, long[] steps) =>
        new(
            name,
            Math.Round(powerKw.Sum() * _slotHours, 3),
            Math.Round(steps.Sum() * _stepKw * _slotHours, 3),
            Math.Round(steps.Zip(powerKw, (count, kw) => Math.Abs((count * _stepKw) - kw)).Sum() * _slotHours, 3)
        );

    private string Expand(string template, int slot = 0)
    {
        var start = bid.Start.AddMinutes(slot * bid.SlotMinutes);
        var day = MarketDay.Containing(start, timeZone);
        var number = 1 + (int)((start - day.Start).TotalMinutes / bid.SlotMinutes);
        var invariant = CultureInfo.InvariantCulture;
        return template
            .Replace("{deliveryDay}", day.Date.ToString("yyyyMMdd", invariant), StringComparison.Ordinal)
            .Replace("{auctionDay}", day.Date.AddDays(-1).ToString("yyyyMMdd", invariant), StringComparison.Ordinal)
            .Replace("{number}", number.ToString("00", invariant), StringComparison.Ordinal)
            .Replace("{start}", start.UtcDateTime.ToString("yyyyMMddHHmm", invariant), StringComparison.Ordinal)
            .Replace("{zone}", bid.Zone, StringComparison.Ordinal);
    }

    /// <summary>A profile, and its volume in each slot in whole steps.</summary>
    private readonly record struct RoundedProfile(BidProfile Profile, long[] Steps);
}
