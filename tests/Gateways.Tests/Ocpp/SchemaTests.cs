using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;

namespace Aggregator.Gateways.Tests;

/// <summary>All that we send, against the Open Charge Alliance's schemas.</summary>
[Trait("Group", "SharedMaterial")]
public sealed class SchemaTests
{
    [Theory]
    [InlineData("1.6", 12)]
    [InlineData("2.0.1", 22)]
    public void Every_answer_is_valid(string version, int actions)
    {
        var folder = SharedMaterial.PathOf($"specs/ocpp/{version}");
        var idToken = new { idToken = "good" };
        object[] payloads =
        [
            new { },
            new
            {
                connectorId = 1,
                evseId = 1,
                idTag = "good",
                idToken,
                evse = new { id = 1 },
                transactionInfo = new { transactionId = "t" },
            },
        ];
        var charger = new PaperCharger(DialectOf(version)) { Settings = new() { AllowedTags = ["good"] } };
        HashSet<string> answered = [];
        foreach (var file in Directory.GetFiles(folder, "*Response.json").OrderDescending())
        {
            var action = Path.GetFileName(file).Replace("Response.json", "");
            foreach (
                var answer in payloads
                    .Select(payload => charger.Call(action, payload))
                    .Where(answer => answer["code"] is null)
            )
            {
                AssertValid(file, answer);
                answered.Add(action);
            }
        }

        Assert.True(answered.Count >= actions, string.Join(' ', answered));
    }

    [Theory]
    [InlineData("1.6", "")]
    [InlineData("2.0.1", "Request")]
    public void Every_call_is_valid(string version, string suffix)
    {
        var (dialect, folder) = (DialectOf(version), SharedMaterial.PathOf($"specs/ocpp/{version}"));
        var (action, question) = dialect.AskFor(dialect.CapabilityNames.All);
        AssertValid(Path.Combine(folder, $"{action}{suffix}.json"), question);
        var (change, newValue) = dialect.Change(dialect.MeteringNames.Interval, "60");
        AssertValid(Path.Combine(folder, $"{change}{suffix}.json"), newValue);
        object[] clearings = [dialect.Clear(101), .. Enum.GetValues<ProfilePurpose>().Select(dialect.Clear)];
        Assert.All(clearings, which => AssertValid(Path.Combine(folder, $"ClearChargingProfile{suffix}.json"), which));

        var day = Enumerable
            .Range(0, 96)
            .Select(slot => ProfileTests.Period(slot * 15, (slot + 1) * 15, 4.2 + (slot * 0.137)))
            .ToList();
        ProfileFormat[] formats =
        [
            ProfileTests.Format(new(MaxPeriods: 100)),
            ProfileTests.Format(new(RateUnit.W, 1)),
            ProfileTests.Format(ratingKw: 150),
        ];
        foreach (var format in formats)
        {
            ChargingProfile[] profiles =
            [
                ProfileBuilder.ForTransaction(day, format, defaultIsZero: true, PaperCharger.Noon) with
                {
                    Connector = 1,
                    TransactionId = "5",
                },
                ProfileBuilder.Constant(ProfilePurpose.Default, format, Power.Zero, PaperCharger.Noon),
                ProfileBuilder.Constant(
                    ProfilePurpose.StationMaximum,
                    format,
                    Power.FromKilowatts(22),
                    PaperCharger.Noon
                ),
            ];
            Assert.All(profiles, profile =>
                AssertValid(Path.Combine(folder, $"SetChargingProfile{suffix}.json"), dialect.Write(profile))
            );
        }

        Assert.False(IsValid(Path.Combine(folder, $"SetChargingProfile{suffix}.json"), question));
    }

    private static Dialect DialectOf(string version) => Dialect.Choose([$"ocpp{version}"]);

    private static void AssertValid(string file, object payload) =>
        Assert.True(
            IsValid(file, payload),
            $"{Path.GetFileName(file)}: {JsonSerializer.Serialize(payload, WireJson.Options)}"
        );

    private static bool IsValid(string file, object payload) =>
        Schemas.Allow(JsonNode.Parse(File.ReadAllText(file)).AsObject(), payload);
}
