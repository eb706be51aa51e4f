using System.Text;
using Aggregator.Formats.Prices;
using Aggregator.Formats.Sessions;

namespace Aggregator.Formats.Tests;

public class JsonExportTests
{
    private const string Cdr = """
        {"id": "c7", "start_date_time": "2026-01-16T17:30:00Z", "end_date_time": "2026-01-17T06:00:00Z",
         "tariffs": [{"id": "t1", "start_date_time": "2025-01-01T00:00:00Z", "energy_mix": {"is_green_energy": true}},
                     {"id": "t2", "start_date_time": "2026-01-01T00:00:00Z"}],
         "charging_periods": [{"start_date_time": "2026-01-16T17:30:00Z", "dimensions": [{"type": "ENERGY", "volume": 2}]}],
         "total_energy": 12.5, "total_energy_cost": {"excl_vat": 3}, "last_updated": "2026-01-17T06:01:00Z"}
        """;

    [Theory]
    [InlineData("CDR")]
    [InlineData("""{"data": CDR, "status_code": 1000, "timestamp": "2026-01-18T00:00:00Z"}""")]
    [InlineData("""{"data": [CDR], "status_code": 1000}""")]
    public void A_lone_record_is_read_and_not_a_list_within_it(string envelope)
    {
        var import = SessionImport.Read(Encoding.UTF8.GetBytes(envelope.Replace("CDR", Cdr)), "export", new());

        var session = Assert.Single(import.Sessions);
        Assert.Equal(
            ("c7", Street.Time("2026-01-16T17:30Z"), Street.Time("2026-01-17T06:00Z"), 12.5),
            (session.Id, session.Arrival, session.Departure, session.MinEnergyKwh)
        );
    }

    [Theory]
    [InlineData("""{"base": CHEAP, "all_in": DEAR}""", "\"base\", \"all_in\"", "all_in")]
    [InlineData(
        """{"included": [{"attributes": {"title": "Spot", "values": CHEAP}}, {"attributes": {"title": "PVPC (€/MWh)", "values": DEAR}}]}""",
        "\"Spot\", \"PVPC (€/MWh)\"",
        "PVPC"
    )]
    [InlineData(
        """{"homes": [{"info": {"today": CHEAP}}, {"info": {"today": DEAR}}]}""",
        "\"homes 1\", \"homes 2\"",
        "homes 2"
    )]
    public void Lists_of_prices_for_the_same_times_are_named_and_one_is_picked(string layout, string names, string pick)
    {
        static string Prices(int price) =>
            $$"""[{"datetime": "2026-01-16T00:00Z", "value": {{price}}}, {"datetime": "2026-01-16T01:00Z", "value": 9}]""";
        var export = Encoding.UTF8.GetBytes(layout.Replace("CHEAP", Prices(80)).Replace("DEAR", Prices(240)));

        var refusal = Assert.Throws<BadInputException>(() => PriceImport.Read(export, "export", new()));
        var import = PriceImport.Read(export, "export", new() { Zone = pick });

        Assert.Contains($"The lists {names} have prices for the same times. Choose one with --zone", refusal.Message);
        Assert.Equal([240, 9], import.Prices.Select(price => price.PerMwh));
    }

    [Fact]
    public void Tibber_s_prices_are_per_kilowatt_hour_even_where_they_are_large()
    {
        const string Export = """
            {"data": {"viewer": {"homes": [{"currentSubscription": {"priceInfo": {
              "current": {"total": 4.5, "energy": 3.5, "tax": 1, "startsAt": "2026-01-16T23:00:00.000+01:00"},
              "today": [{"total": 4.5, "energy": 3.5, "tax": 1, "startsAt": "2026-01-16T23:00:00.000+01:00"}],
              "tomorrow": [{"total": 4, "energy": 3, "tax": 1, "startsAt": "2026-01-17T00:00:00.000+01:00"}]}}}]}}}
            """;

        var import = PriceImport.Read(Encoding.UTF8.GetBytes(Export), "export", new() { Zone = "NO1" });

        Assert.Equal([4500, 4000], import.Prices.Select(price => price.PerMwh));
    }
}
