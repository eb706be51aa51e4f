using Aggregator.Flexibility;
using static System.FormattableString;

namespace Aggregator.Studies.Reports;

/// <summary>
/// What an outcome saves against plain load balancing. Their prices per MWh are compared on the energy that both
/// deliver, so that energy left undelivered saves nothing.
/// </summary>
public sealed record Saving(Outcome Own, Outcome EqualShares)
{
    public Energy Energy => Energy.Min(Own.Energy, EqualShares.Energy);

    /// <summary>Negative where equal shares are cheaper.</summary>
    public double Money => (EqualShares.CostPerMwh - Own.CostPerMwh) * Energy.KilowattHours / 1000;

    /// <summary>Null where there is no bill to take a share of.</summary>
    public double? Percent =>
        EqualShares.Cost > 0 && Energy > Energy.Zero ? 100 * (1 - (Own.CostPerMwh / EqualShares.CostPerMwh)) : null;

    public string Headline
    {
        get
        {
            var share = Percent is { } percent ? Invariant($" ({Math.Abs(percent):N1}%)") : "";
            return Math.Round(Money, 2) < 0
                ? Invariant($"Costs {-Money:N2}{share} more than equal shares at once")
                : Invariant($"Saves {Math.Abs(Money):N2}{share} against equal shares at once");
        }
    }

    public string Basis =>
        Invariant($"At equal energy: {Own.CostPerMwh:N2} against {EqualShares.CostPerMwh:N2} per MWh, ")
        + Invariant($"on the {Energy.KilowattHours:N1} kWh that both deliver.");

    public string Unmet => $"Unmet: {UnmetOf(Own)}, against {UnmetOf(EqualShares)} under equal shares.";

    public bool LeavesMoreUnmet => Math.Round((Own.Shortfall - EqualShares.Shortfall).KilowattHours, 1) > 0;

    private static string UnmetOf(Outcome outcome)
    {
        var kwh = outcome.Shortfall.KilowattHours;
        var percent = outcome.Need > Energy.Zero ? 100 * kwh / outcome.Need.KilowattHours : 0;
        return Invariant($"{kwh:N1} kWh ({percent:N2}% of the need)");
    }
}
