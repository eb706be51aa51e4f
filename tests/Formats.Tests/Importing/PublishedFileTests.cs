using Aggregator.Formats.Scenarios;
using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

/// <summary>Imports files as their publishers gave them out. The counts and sums were worked out from the raw files, apart from our readers.</summary>
[Trait("Group", "SharedMaterial")]
public class PublishedFileTests
{
    [Theory]
    [InlineData("norway_12sites_2024.csv", "Europe/Oslo", 35339, 447156.76, "2019-11-28T18:08:00Z")]
    [InlineData("norway_trondheim_2021.csv", "Europe/Oslo", 6827, 87107.30, "2018-12-21T09:20:00Z")]
    [InlineData("uk_dft_2017_sample.csv", "Europe/London", 5000, 38276.93, "2017-12-31T14:46:00Z")]
    [InlineData("acn_office1.json", "UTC", 1481, 25099.70, "2019-03-25T16:24:42Z")]
    public async Task Sessions_import(string file, string zone, int count, double kilowattHours, string firstArrival)
    {
        using var folder = new TempFolder();

        await Cli.SucceedAsync(
            "import",
            "sessions",
            SharedMaterial.PathOf($"data/sessions/{file}"),
            "--out",
            folder["sessions.csv"],
            "--time-zone",
            zone
        );

        var sessions = ScenarioFolder.ReadHistory(folder.Path).Sessions;
        Assert.Equal((count, Street.Time(firstArrival)), (sessions.Count, sessions[0].Arrival));
        Assert.Equal(kilowattHours, sessions.Sum(session => session.MinEnergy.KilowattHours), 0.01);
    }

    [Theory]
    [InlineData("smard_2024_hourly.csv", "DE-LU", "2023-12-31T23:00Z", 8784, 689649.70)]
    [InlineData("smard_2024_hourly.csv", "AT", "2023-12-31T23:00Z", 8784, 716241.42)]
    [InlineData("entsoe_new_FI_2024_hourly.csv", "FI", "2023-12-31T23:00Z", 8784, 400289.29)]
    [InlineData("entsoe_old_DE_2019.csv", "DE-LU", "2018-12-31T23:00Z", 8760, 329959.42)]
    [InlineData("a44_hass_BE_60M.xml", "BE", "2024-10-07T22:00Z", 24, 1691.96)]
    [InlineData("a44_hass_BE_60M_15M_mix.xml", "BE", "2024-10-05T22:00Z", 72, 4382.21)]
    [InlineData("a44_hass_DE_60M_15M_overlap.xml", "DE-LU", "2024-10-05T22:00Z", 48, 3326.83)]
    [InlineData("awattar_AT_2023-07-02.json", "AT", "2023-07-01T22:00:00Z", 24, -415.69)]
    [InlineData("awattar_AT_2024-10-27.json", "AT", "2024-10-26T22:00:00Z", 24, 2166.90)]
    [InlineData("awattar_shape_15min_AT_2025-10-26.json", "AT", "2025-10-25T22:00:00Z", 25, 1927.91)]
    [InlineData("nordpool_dataportal.json", "SE3", "2024-11-04T23:00:00Z", 24, 1857.17)]
    [InlineData("octopus_agile_46.json", "GB", "2025-11-30T00:00:00Z", 23, 3973.67)]
    public async Task Prices_import_without_a_gap(
        string file,
        string zone,
        string start,
        double hours,
        double sumOfPriceTimesHours
    )
    {
        using var folder = new TempFolder();

        await Cli.SucceedAsync(
            "import",
            "prices",
            SharedMaterial.PathOf($"data/prices/{file}"),
            "--out",
            folder["prices.csv"],
            "--zone",
            zone
        );

        var input = ScenarioFolder.Read(folder.Path, new() { WithoutSessions = true, Fuse = FuseSize.Parse("1kW") });
        Assert.Equal((Street.Time(start), hours), (input.Start, (input.End - input.Start).TotalHours));
        Assert.Equal(
            sumOfPriceTimesHours,
            input.Prices.Sum(price => price.PerMwh * (price.End - price.Start).TotalHours),
            0.01
        );
    }
}
