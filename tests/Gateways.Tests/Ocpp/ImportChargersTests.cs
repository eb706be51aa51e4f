using System.Net;
using System.Net.WebSockets;
using System.Text;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Host.Commands;
using Aggregator.Storage;

namespace Aggregator.Gateways.Tests;

/// <summary>Each test imports into the database of a running service.</summary>
public sealed class ImportChargersTests : IAsyncLifetime
{
    private const string Header = "charger,feeder,fuse,rating,password\n";
    private const string HexKey = "00112233445566778899AABBCCDDEEFF";

    private readonly Site _site = new() { Settings = { ["Roles"] = "ingest,api,ocpp" } };

    private string Passwords => Path.Combine(_site.Data, "passwords.csv");

    public ValueTask InitializeAsync() => _site.InitializeAsync();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Fact]
    public async Task Chargers_connect_with_made_and_taken_over_passwords_and_a_second_import_changes_nothing()
    {
        const string Rows = $"new,main,3x63A,3x16A,\nold,main,,22 kW,Sommer:24\nbinary,main,,22 kW,{HexKey}";
        await SucceedAsync(Rows);
        var handedOver = await File.ReadAllLinesAsync(Passwords, TestContext.Current.CancellationToken);
        var keys = await _site.AllAsync<AccessKey>();
        var chargers = await _site.AllAsync<ChargerRecord>();

        var second = await SucceedAsync(Rows);

        Assert.Contains("0 made, 0 taken over, 0 revoked", second, StringComparison.Ordinal);
        Assert.Equal(handedOver, await File.ReadAllLinesAsync(Passwords, TestContext.Current.CancellationToken));
        Assert.Equal(keys, await _site.AllAsync<AccessKey>());
        Assert.Equal(chargers, await _site.AllAsync<ChargerRecord>());
        Assert.Equal(["charger_id", "new"], handedOver.Select(line => line.Split(',')[0]));
        Assert.True(await ConnectsAsync("new", handedOver[1].Split(',')[1]));
        Assert.True(await ConnectsAsync("old", "Sommer:24"));
        Assert.True(await ConnectsAsync("binary", Convert.FromHexString(HexKey)));
        Assert.False(await ConnectsAsync("old", "sommer:24"));
        Assert.False(await ConnectsAsync("new", "Sommer:24"));
    }

    [Fact]
    public async Task A_changed_password_replaces_the_old_one_for_good_and_is_no_key_to_the_routes()
    {
        var weak = new string('a', 40);
        await SucceedAsync($"a,main,3x63A,11 kW,first\nb,main,,11 kW,{weak}\nc,main,,11 kW,{weak}");
        Assert.True(await ConnectsAsync("a", "first"));

        await SucceedAsync("a,,,,second");

        Assert.False(await ConnectsAsync("a", "first"));
        Assert.True(await ConnectsAsync("a", "second"));
        Assert.True(await ConnectsAsync("c", weak));
        Assert.Contains("was revoked", (await ImportAsync("a,,,,first")).Error, StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.Unauthorized, (await _site.GetAsync("/v1/chargers/b", weak)).Status);
    }

    [Fact]
    public async Task Empty_cells_keep_what_is_registered_even_if_that_is_dated_ahead()
    {
        var ahead = DateTimeOffset.UtcNow.AddHours(1);
        await _site.SubmitAsync(
            new FeederRegistered
            {
                OccurredAt = ahead,
                FeederId = "main",
                MaxKw = 10,
                MinKw = 1,
                Zone = "NO1",
            },
            new ChargerRegistered
            {
                OccurredAt = ahead,
                ChargerId = "a",
                FeederId = "main",
                MaxPowerKw = 11,
                FallbackKw = 2,
            }
        );

        await SucceedAsync("a,main,20 kW,22 kW,");

        var feeder = Assert.Single(await _site.AllAsync<FeederRecord>());
        var charger = Assert.Single(await _site.AllAsync<ChargerRecord>());
        Assert.Equal((20, 1, "NO1"), (feeder.MaxRating.Value.Kilowatts, feeder.MinRating.Value.Kilowatts, feeder.Zone));
        Assert.Equal((22, 2), (charger.MaxPower.Kilowatts, charger.Fallback.Kilowatts));
    }

    [Theory]
    [InlineData("b,mian,,11 kW,", "line 3: there is no feeder \"mian\"")]
    [InlineData("b,main,,,", "line 3: the charger \"b\" needs a rating")]
    [InlineData("b,main,,11000 kW,", "line 3: maxPowerKw must be from 0 to 5000")]
    public async Task One_bad_row_keeps_the_whole_file_out(string row, string fault)
    {
        var (status, error) = await ImportAsync($"a,main,3x63A,11 kW,\n{row}");

        Assert.Equal(AggregatorCommand.BadUsage, status);
        Assert.Contains(fault, error, StringComparison.Ordinal);
        Assert.Empty(await _site.AllAsync<FeederRecord>());
        Assert.Empty(await _site.AllAsync<ChargerRecord>());
        Assert.Empty(await _site.AllAsync<AccessKey>());
    }

    private async Task<string> SucceedAsync(string rows)
    {
        var (status, error) = await ImportAsync(rows);
        Assert.True(status == 0, error);
        return error;
    }

    private async Task<(int Status, string Error)> ImportAsync(string rows)
    {
        var file = Path.Combine(_site.Data, "garage.csv");
        await File.WriteAllTextAsync(file, Header + rows);
        using var error = new StringWriter();
        string[] arguments = ["import", "chargers", file, "--data", _site.Data, "--out", Passwords];
        return (await AggregatorCommand.RunAsync(arguments, TextWriter.Null, error), error.ToString());
    }

    private Task<bool> ConnectsAsync(string id, string password) => ConnectsAsync(id, Encoding.UTF8.GetBytes(password));

    private async Task<bool> ConnectsAsync(string id, byte[] password)
    {
        await using var charger = new TestCharger(id) { Password = password };
        try
        {
            await charger.ConnectAsync(_site.Url);
            return true;
        }
        catch (WebSocketException) when (charger.Socket.HttpStatusCode == HttpStatusCode.Unauthorized)
        {
            return false;
        }
    }
}
