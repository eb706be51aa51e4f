using System.Text;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Formats.Bids;
using Aggregator.Studies.Generation;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Market.Tests;

public sealed class ExportTests
{
    private static readonly Lazy<BidPublished> Large = new(() =>
    {
        // A price of its own in each slot makes for the longest curves, and cars of lorry size for many volume steps.
        var (day, random) = (GeneratedDay.Create(new() { Sessions = 60, Headroom = 200 }), new Random(1));
        return BidFor(
            day with
            {
                Prices = QuarterPrices(
                    Enumerable.Range(0, 96).Select(_ => Math.Round((random.NextDouble() * 200) - 20, 3))
                ),
                Sessions =
                [
                    .. day.Sessions.Select(car =>
                        car with
                        {
                            MaxPower = Kw(30 * car.MaxPower.Kilowatts),
                            MinEnergy = Kwh(30 * car.MinEnergy.KilowattHours),
                            MaxEnergy = Kwh(30 * car.MaxEnergy.KilowattHours),
                        }
                    ),
                ],
            },
            profiles: 6
        );
    });

    [Fact]
    public void Rounding_keeps_the_sum_where_rounding_each_slot_would_lose_it() =>
        Assert.Equal([1, 0, 0, 0, 2], VolumeRounding.KeepingTheSum([45, 30, 0, 25, 200], stepKw: 100));

    [Theory]
    [InlineData(-500, 4000, 0.01, 0.1, 200)]
    [InlineData(-100, 150, 0.5, 0.05, 7)]
    [InlineData(-10, 50, 1, 0.1, 3)]
    public void Curves_keep_the_exchanges_rules_and_buy_the_baselines_energy_at_the_forecast(
        decimal minPrice,
        decimal maxPrice,
        decimal priceStep,
        decimal volumeStep,
        int mostPoints
    )
    {
        var orders = Orders(
            Large.Value,
            new()
            {
                MinPrice = minPrice,
                MaxPrice = maxPrice,
                PriceStep = priceStep,
                VolumeStepMw = volumeStep,
                MaxCurvePoints = mostPoints,
            }
        );

        var boughtKwh = 0m;
        foreach (
            var (points, forecast) in orders
                .CurveOrder.Curves.Select(curve => curve.CurvePoints)
                .Zip(Large.Value.ForecastPerMwh)
        )
        {
            Assert.InRange(points.Count, 2, mostPoints);
            Assert.Equal((minPrice, maxPrice), (points[0].Price, points[^1].Price));
            Assert.All(points, point => Assert.Equal((0, 0), (point.Price % priceStep, point.Volume % volumeStep)));
            Assert.All(points.Zip(points.Skip(1)), pair =>
                Assert.True(pair.First.Price < pair.Second.Price && pair.First.Volume >= pair.Second.Volume)
            );
            boughtKwh +=
                250
                * VolumeAt(
                    points,
                    Math.Clamp((decimal)Math.Round(forecast / (double)priceStep) * priceStep, minPrice, maxPrice)
                );
        }

        Assert.Equal(Large.Value.BaselineKw.Sum() / 4, (double)boughtKwh, (double)volumeStep * 250 / 2);
        Assert.Equal((double)boughtKwh, orders.Rounding[0].OrderedKwh, WattHour);
    }

    [Fact]
    public void Away_from_its_edges_a_curve_is_within_a_step_of_the_staircase()
    {
        foreach (
            var (curve, stairs) in Orders(Large.Value)
                .CurveOrder.Curves.Zip(Large.Value.Curves, (curve, exact) => (curve, exact.Points))
        )
        {
            foreach (
                var (stair, next) in stairs
                    .Zip(stairs.Skip(1))
                    .Where(pair => pair.Second.PricePerMwh - pair.First.PricePerMwh > 0.05)
            )
            {
                var volume = VolumeAt(curve.CurvePoints, (decimal)(stair.PricePerMwh + next.PricePerMwh) / 2);
                Assert.Equal(stair.PowerKw, (double)volume * 1000, tolerance: 100);
            }
        }
    }

    [Fact]
    public void Blocks_keep_each_profiles_energy_report_their_deviation_and_offer_the_same_money()
    {
        var orders = Orders(Large.Value);
        var blocks = orders.BlockOrder.Blocks;

        Assert.Equal(Large.Value.Profiles.Select(profile => profile.Name), blocks.Select(block => block.Name));
        Assert.Single(blocks.Select(block => (block.ExclusiveGroup, block.MinimumAcceptanceRatio)).Distinct());
        Assert.Equal(4000, blocks.Max(block => block.Price));
        Assert.True(blocks.Min(block => block.Price) < 4000);
        foreach (var (block, profile, effect) in blocks.Zip(Large.Value.Profiles, orders.Rounding.Skip(1)))
        {
            var orderedKw = block.Periods.Select(period => (double)period.Volume * 1000).ToList();
            Assert.All(block.Periods, period => Assert.Equal(0, period.Volume % 0.1m));
            Assert.Equal(profile.PowerKw.Sum() / 4, orderedKw.Sum() / 4, 12.5);
            Assert.Equal(
                orderedKw.Zip(profile.PowerKw, (ordered, kw) => Math.Abs(ordered - kw)).Sum() / 4,
                effect.DeviationKwh,
                WattHour
            );
            Assert.Equal(1, (double)(Money(block) / Money(blocks[0])), 1e-5);
        }

        static decimal Money(OrderBlock block) => block.Price * block.Periods.Sum(period => period.Volume);
    }

    [Theory]
    [InlineData("2026-03-29", 92)]
    [InlineData("2026-06-01", 96)]
    [InlineData("2026-10-25", 100)]
    public void A_delivery_day_has_a_contract_for_each_of_its_quarter_hours(string date, int quarters)
    {
        var day = MarketDay.Of(
            DateOnly.Parse(date, System.Globalization.CultureInfo.InvariantCulture),
            new MarketSettings().Zone()
        );
        var depot = new Session("depot", "grid", day.Start, day.End, Kw(900), Kwh(3000), Kwh(3000));
        var bid = BidFor(new([Root("grid", 500)], [depot], [new(day.Start, day.End, 50)]), profiles: 2);

        var order = Orders(
            bid,
            new()
            {
                AuctionId = "A-{auctionDay}",
                ContractId = "C-{deliveryDay}-{number}",
                Portfolio = "cars",
            }
        ).CurveOrder;

        Assert.Equal((BidKinds.DayAhead, day.Date), (bid.Kind, bid.DeliveryDay));
        Assert.Equal(
            ($"A-{day.Date.AddDays(-1):yyyyMMdd}", "cars", "NO1"),
            (order.AuctionId, order.Portfolio, order.AreaCode)
        );
        Assert.Equal(
            Enumerable.Range(1, quarters).Select(number => $"C-{day.Date:yyyyMMdd}-{number:00}"),
            order.Curves.Select(curve => curve.ContractId)
        );
    }

    [Fact]
    public void A_fleet_below_the_volume_step_is_told_so()
    {
        var bid = BidFor(new([Root("fuse", 22)], [Car("fuse", 0, 30, 11, 4)], QuarterPrices(1, 2)));

        Assert.False(new NordPoolExport(bid, new(), new MarketSettings().Zone()).TryCreate(out _, out var refusal));
        Assert.StartsWith(
            "The fleet is too small for Nord Pool orders: it draws at most 11 kW and plans for 4 kWh",
            refusal
        );
    }

    [Fact]
    public void Every_setting_at_fault_is_named()
    {
        var settings = new MarketSettings
        {
            Profiles = 0,
            TimeZone = "Mars",
            NordPool = new()
            {
                PriceStep = 0.3m,
                VolumeStepMw = 0,
                ContractId = "c",
            },
        };

        Assert.Empty(new MarketSettings().Faults());
        Assert.Equal(
            ["Profiles", "TimeZone", "NordPool:MinPrice", "NordPool:VolumeStepMw", "NordPool:ContractId"],
            settings.Faults().Select(fault => fault.Split(' ')[0])
        );
    }

    [Fact]
    public void The_table_has_a_row_for_each_slot_and_a_column_for_each_profile()
    {
        using var bytes = new MemoryStream();
        BidCsv.WriteSlots(
            BidFor(new([Root("fuse", 8)], [Car("fuse", 0, 30, 11, 3)], QuarterPrices(-0.25, 0.1))),
            bytes
        );

        Assert.Equal(
            """
            start,end,forecast_per_mwh,baseline_kw,min_kw,max_kw,min_cumulative_kwh,max_cumulative_kwh,p1_kw,p2_kw
            2026-01-15T12:00:00Z,2026-01-15T12:15:00Z,-0.25,8,4,8,1,2,8,4
            2026-01-15T12:15:00Z,2026-01-15T12:30:00Z,0.1,4,4,8,3,3,4,8

            """.ReplaceLineEndings("\n"),
            Encoding.UTF8.GetString(bytes.ToArray())
        );
    }

    private static NordPoolOrders Orders(BidPublished bid, NordPoolSettings settings = null)
    {
        Assert.True(
            new NordPoolExport(bid, settings ?? new(), new MarketSettings().Zone()).TryCreate(
                out var orders,
                out var refusal
            ),
            refusal
        );
        return orders;
    }

    /// <summary>As the exchange reads a curve: a straight line between neighbouring points.</summary>
    private static decimal VolumeAt(IReadOnlyList<OrderPoint> points, decimal price)
    {
        var (left, right) = points.Zip(points.Skip(1)).First(pair => pair.Second.Price >= price);
        return left.Volume + ((right.Volume - left.Volume) * (price - left.Price) / (right.Price - left.Price));
    }
}
