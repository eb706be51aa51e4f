using System.Net;
using Aggregator.Domain;

namespace Aggregator.Service.Tests;

public sealed class IneffectiveInputTests
{
    [Fact]
    public async Task A_message_that_can_have_no_effect_is_accepted_and_told_of_and_no_other_is()
    {
        await using var service = await TestService.StartAsync();
        var hour = Now.AddHours(1);
        PositionAwarded position = new()
        {
            OccurredAt = Now,
            Periods =
            [
                new()
                {
                    Start = Now,
                    End = hour,
                    PowerKw = 5,
                },
            ],
        };
        BaseLoadUpdated load = new()
        {
            OccurredAt = Now,
            FeederId = "oak",
            Periods =
            [
                new()
                {
                    Start = Now,
                    End = hour,
                    LoadKw = 5,
                },
            ],
        };
        InboundMessage[] sound =
        [
            Feeder("oak"),
            Limit(5, "oak"),
            Limit(5, "gone") with
            {
                Periods = [],
            },
            load,
            position,
            Prices((0, 1, 50)),
        ];
        InboundMessage[] mistaken =
        [
            Limit(5, "Oak"),
            Limit(5, "oak") with
            {
                LimitId = "late",
                Periods =
                [
                    new()
                    {
                        Start = Now.AddDays(-1),
                        End = Now,
                        MaxKw = 5,
                    },
                ],
            },
            load with
            {
                FeederId = "elm",
            },
            Feeder("twig", parentId: "ash"),
            new ChargerRegistered
            {
                OccurredAt = Now,
                ChargerId = "box",
                FeederId = "oak ",
                MaxPowerKw = 11,
            },
            position with
            {
                Zone = "NO1",
            },
            Prices((0, 1, 50)) with
            {
                Zone = "Default",
            },
        ];
        foreach (var message in sound.Concat(mistaken))
        {
            Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(message));
        }

        var misspelt = new
        {
            occurredAt = Now,
            feederId = "oak",
            limitId = "cut",
            periods = new[] { new { start = Now, limitKw = 5 } },
        };
        using var answer = await service.PostAsync("feeder-limit-updated", Json(misspelt));
        Assert.Equal(HttpStatusCode.Accepted, answer.StatusCode);

        string[] expected =
        [
            "A base load names the feeder 'elm', which is not registered.",
            "Charger 'box' names the feeder 'oak ', which is not registered. Did you mean 'oak'?",
            "The limit 'cut' of feeder 'oak' has a period with neither maxKw nor minKw, which limits nothing.",
            "The limit 'default' names the feeder 'Oak', which is not registered. Did you mean 'oak'?",
            "The limit 'late' of feeder 'oak' was over when it was sent: every period ends before its occurredAt.",
            "The parentId of 'twig' names the feeder 'ash', which is not registered.",
            "Zone 'Default' has prices, but no root feeder lies in it. Did you mean 'default'?",
            "Zone 'NO1' has a position, but no root feeder lies in it.",
        ];
        await Wait.UntilAsync(async () => (await DetailsAsync(service)).Count >= expected.Length);
        Assert.Equal(expected, await DetailsAsync(service));
    }

    private static async Task<List<string>> DetailsAsync(TestService service)
    {
        var alerts = (await service.RowsAsync<AlertRecord>()).Where(alert => alert.Kind == "message-without-effect");
        return [.. alerts.Select(alert => alert.Detail).Order(StringComparer.Ordinal)];
    }
}
