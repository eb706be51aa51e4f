using System.Globalization;
using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Bids;
using Aggregator.Market;

namespace Aggregator.Studies.Reports;

/// <summary>The output of <c>aggregator bids</c>: its files, and a summary of them.</summary>
public sealed class BidFolder(string folder, BidPublished bid, TextWriter output)
{
    public void Write(MarketSettings settings)
    {
        Directory.CreateDirectory(Path.Combine(folder, "profiles"));
        Write("bids.json", file => JsonSerializer.Serialize(file, bid, WireJson.Options));
        Write("bids.csv", file => BidCsv.WriteSlots(bid, file));
        Write("curves.csv", file => BidCsv.WriteCurves(bid, file));
        WriteProfiles();
        Summarise();
        WriteOrders(settings);
        output.WriteLine($"Bid: {Path.Combine(folder, "bids.json")}");
    }

    private void WriteProfiles()
    {
        // A profile left from an earlier, larger group would pass for one of this bid.
        for (var number = bid.Profiles.Count + 1; number <= MarketSettings.MostProfiles; number++)
        {
            File.Delete(Path.Combine(folder, "profiles", $"{Bidder.ProfileName(number)}.csv"));
        }

        foreach (var profile in bid.Profiles)
        {
            Write(Path.Combine("profiles", $"{profile.Name}.csv"), file => BidCsv.WritePosition(bid, profile, file));
        }
    }

    private void WriteOrders(MarketSettings settings)
    {
        const string Name = "nordpool.json";
        if (new NordPoolExport(bid, settings.NordPool, settings.Zone()).TryCreate(out var orders, out var refusal))
        {
            Write(Name, file => JsonSerializer.Serialize(file, orders, WireJson.Options));
            var (worst, step) = (orders.Rounding.Max(effect => effect.DeviationKwh), settings.NordPool.VolumeStepMw);
            Say($"  Nord Pool  steps of {step} MW move a profile by up to {worst:N1} kWh; see \"rounding\" in {Name}");
        }
        else
        {
            File.Delete(Path.Combine(folder, Name));
            output.WriteLine(refusal);
        }
    }

    private void Summarise()
    {
        var hours = bid.SlotMinutes / 60.0;
        var cost = bid.BaselineKw.Zip(bid.ForecastPerMwh, (kw, price) => kw * hours * price / 1000).Sum();
        Say($"A {bid.Kind} bid of {bid.BaselineKw.Count} slots from {bid.Start.UtcDateTime:s}Z");
        Say($"  Baseline   {bid.BaselineKw.Sum() * hours:N1} kWh, for {cost:N2} {bid.Currency} at the forecast");
        Say(
            $"  Envelope   {bid.Envelope.MinCumulativeKwh[^1]:N1} to {bid.Envelope.MaxCumulativeKwh[^1]:N1} kWh in all; it is an outer bound"
        );
        Say($"  Profiles   {bid.Profiles.Count}, each deliverable under every limit");
        if (bid.ExpectedError is { EnergyKwh: { } kwh, EnergyShare: { } share, Days: var days })
        {
            Say(
                $"  Error      the expected need was off by {kwh:N1} kWh ({100 * share:0.#}%) on average, over {days} earlier days"
            );
        }
        else if (bid.ExpectedError is not null)
        {
            Say($"  Error      unknown: the history holds fewer than two whole days of this kind");
        }
    }

    private void Say(FormattableString line) => output.WriteLine(line.ToString(CultureInfo.InvariantCulture));

    private void Write(string name, Action<Stream> write)
    {
        using var file = File.Create(Path.Combine(folder, name));
        write(file);
    }
}
