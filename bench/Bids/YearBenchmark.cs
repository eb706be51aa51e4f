using System.CommandLine;
using System.Globalization;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Market;
using NodaTime;

namespace Aggregator.Bench;

/// <summary>
/// Bids one day's fleet on every day of a long price series, knowing only the prices before the bid starts, and sets
/// the best profile of each bid against the optimum at the prices that came.
/// </summary>
internal static class YearBenchmark
{
    private const int FirstDaysBack = 28;

    public static Command Create()
    {
        Option<string> prices = new("--prices")
        {
            Description = "A folder whose prices.csv spans many days without a gap.",
            Required = true,
        };
        Option<string> scenario = new("--scenario")
        {
            Description = "A scenario folder of one day, or a number of cars.",
            DefaultValueFactory = _ => "200",
        };
        Option<int> lag = new("--forecast-lag")
        {
            Description = "The forecast is the prices of this many days before.",
            DefaultValueFactory = _ => 1,
        };
        lag.AcceptOnlyFromAmong([
            .. Enumerable.Range(1, 7).Select(days => days.ToString(CultureInfo.InvariantCulture)),
        ]);
        Command command = new("year", "Finds what the best profile of each day's bid costs more than foresight.")
        {
            prices,
            scenario,
            lag,
        };
        command.SetAction(parsed =>
            Run(
                Workload.Read(parsed.GetRequiredValue(scenario)),
                ScenarioFolder.ReadHistory(parsed.GetRequiredValue(prices)).Prices,
                parsed.GetValue(lag)
            )
        );
        return command;
    }

    private static void Run(PlanInput fleet, IReadOnlyList<PricePeriod> prices, int lag)
    {
        var settings = new MarketSettings();
        var offer = FleetFlexibility.Of(fleet);
        var zone = settings.Zone();
        var first = zone.Local(prices[0].Start).Date.PlusDays(FirstDaysBack).At(zone.Local(fleet.Start).TimeOfDay);
        var days = Enumerable
            .Range(0, int.MaxValue)
            .Select(day => first.PlusDays(day))
            .TakeWhile(start => SlotsFrom(start).End <= prices[^1].End)
            .ToList();
        if (days.Count == 0)
        {
            throw new InvalidOperationException($"The prices must span more than {FirstDaysBack + 1} days.");
        }

        var costs = days.AsParallel().Select(Costs).ToList();
        Console.WriteLine(
            $"{fleet.Sessions.Count:N0} cars on {days.Count} days, {days[0]:yyyy-MM-dd} "
                + $"to {days[^1]:yyyy-MM-dd}; foresight costs {costs.Sum(day => day.Optimum):N2}"
        );
        Print("the optimum at the forecast", day => day.Baseline);
        Print($"the optima of the last {settings.Profiles} days", day => day.Recent);
        Print($"the bid's {settings.Profiles} profiles", day => day.Group);

        void Print(string name, Func<DayCosts, double> cost) =>
            Console.WriteLine(
                $"  {name, -32} {100 * ((costs.Sum(cost) / costs.Sum(day => day.Optimum)) - 1):0.000}% more"
            );

        MarketSlots SlotsFrom(LocalDateTime start) => offer.Slots with { Start = zone.Utc(start) };

        DayCosts Costs(LocalDateTime start)
        {
            var slots = SlotsFrom(start);
            var cleared = PricesOf(0);
            var forecast = PricesOf(lag)
                .Select((price, slot) => new PricePeriod(slots.StartOf(slot), slots.StartOf(slot + 1), price));
            var bidder = new Bidder(
                Bidder.DefaultZone,
                Bidder.DefaultCurrency,
                [.. prices.TakeWhile(price => price.End <= slots.Start)],
                settings
            );
            var bid = bidder.Bid(Moved(fleet, slots.Start - fleet.Start) with { Prices = [.. forecast] });
            return new(
                Cost(offer.CheapestKw(cleared)),
                Cost(bid.BaselineKw),
                Enumerable.Range(1, settings.Profiles).Min(back => Cost(offer.CheapestKw(PricesOf(back)))),
                bid.Profiles.Min(profile => Cost(profile.PowerKw))
            );

            double[] PricesOf(int daysBack) =>
                (slots with { Start = slots.Start.AddDays(-daysBack) }).MeanPrices(prices);

            double Cost(IEnumerable<double> powerKw) =>
                powerKw.Zip(cleared, (kw, price) => kw * price).Sum() * MarketSlots.Length.TotalHours / 1000;
        }
    }

    private static PlanInput Moved(PlanInput input, TimeSpan by)
    {
        var sessions = input.Sessions.Select(car =>
            car with
            {
                Arrival = car.Arrival + by,
                Departure = car.Departure + by,
            }
        );
        return input with
        {
            Sessions = [.. sessions],
            Feeders = [.. input.Feeders.Select(feeder => Moved(feeder, by))],
        };
    }

    private static Feeder Moved(Feeder feeder, TimeSpan by)
    {
        var limits = feeder.Limits.Select(limit => limit with { Start = limit.Start + by, End = limit.End + by });
        var loads = feeder.BaseLoad.Periods.Select(load => load with { Start = load.Start + by, End = load.End + by });
        return feeder with { Limits = [.. limits], BaseLoad = Schedule.Of([.. loads]) };
    }

    private sealed record DayCosts(double Optimum, double Baseline, double Recent, double Group);
}
