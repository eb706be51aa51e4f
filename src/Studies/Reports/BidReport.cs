using Aggregator.Contracts;
using Aggregator.Formats.Bids;
using Aggregator.Market;
using static System.FormattableString;

namespace Aggregator.Studies.Reports;

/// <summary>The output of <c>aggregator bids</c>: its files, and a summary of them.</summary>
public sealed class BidReport(string folder, BidPublished bid, TextWriter output)
{
    private readonly BidFolder _files = new(folder);

    public void Write(MarketSettings settings)
    {
        _files.WriteBid(bid, Enumerable.Range(1, MarketSettings.MostProfiles).Select(Bidder.ProfileName));
        PrintSummary();
        PrintExpectedError();
        WriteOrders(settings);
        output.WriteLine($"Bid: {_files.BidPath}");
    }

    private void WriteOrders(MarketSettings settings)
    {
        var export = new NordPoolExport(bid, settings.NordPool, settings.Zone());
        if (!export.TryCreate(out var orders, out var refusal))
        {
            _files.DeleteOrders();
            output.WriteLine(refusal);
            return;
        }

        _files.WriteOrders(orders);
        var worstKwh = orders.Rounding.Max(effect => effect.DeviationKwh);
        var effect = Invariant(
            $"steps of {settings.NordPool.VolumeStepMw} MW move a profile by up to {worstKwh:N1} kWh"
        );
        Print($"  Nord Pool  {effect}; see \"rounding\" in {BidFolder.OrdersName}");
    }

    private void PrintSummary()
    {
        var hours = bid.SlotMinutes / 60.0;
        var cost = bid.BaselineKw.Zip(bid.ForecastPerMwh, (kw, price) => kw * hours * price / 1000).Sum();
        var leastKwh = bid.Envelope.MinCumulativeKwh[^1];
        var mostKwh = bid.Envelope.MaxCumulativeKwh[^1];
        Print($"A {bid.Kind} bid of {bid.BaselineKw.Count} slots from {bid.Start.UtcDateTime:s}Z");
        Print($"  Baseline   {bid.BaselineKw.Sum() * hours:N1} kWh, for {cost:N2} {bid.Currency} at the forecast");
        Print($"  Envelope   {leastKwh:N1} to {mostKwh:N1} kWh in all; it is an outer bound");
        Print($"  Profiles   {bid.Profiles.Count}, each deliverable under every limit");
    }

    private void PrintExpectedError()
    {
        if (bid.ExpectedError is { EnergyKwh: { } kwh, EnergyShare: { } share, Days: var days })
        {
            var error = Invariant($"{kwh:N1} kWh ({100 * share:0.#}%)");
            Print($"  Error      the expected need was off by {error} on average, over {days} earlier days");
        }
        else if (bid.ExpectedError is not null)
        {
            Print($"  Error      unknown: the history holds fewer than two whole days of this kind");
        }
    }

    private void Print(FormattableString line) => output.WriteLine(Invariant(line));
}
