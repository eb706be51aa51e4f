using Aggregator.Domain;

namespace Aggregator.Service.Tests;

public sealed class MovedRootTests
{
    [Fact]
    public async Task A_root_that_changes_zone_leaves_its_allotment_and_the_tree_left_alone_takes_the_whole_position()
    {
        await using var service = await TestService.StartAsync(("Market:BuildBids", "false"));
        double[] boughtKw = [0, 0, 10, 0];
        await service.PostAsync(Feeder("north") with { Zone = "other" });
        await service.PostAsync(Prices((0, 1, 10), (1, 4, 90)) with { Zone = "other" });
        foreach (var root in new[] { "east", "west" })
        {
            await service.PostAsync(Feeder(root));
            await service.PostAsync(Start(root, root, root) with { MinEnergyKwh = 5, MaxEnergyKwh = 10 });
        }

        var periods = boughtKw.Select(
            (kw, hour) =>
                new PowerKwPeriod
                {
                    Start = Now.AddHours(hour),
                    End = Now.AddHours(hour + 1),
                    PowerKw = kw,
                }
        );
        await service.PostAsync(new PositionAwarded { OccurredAt = Now, Periods = [.. periods] });
        await UntilAsync(service, "east", hour: 2, kwh: 5);
        await UntilAsync(service, "west", hour: 2, kwh: 5);

        await service.PostAsync(Feeder("east") with { OccurredAt = Now.AddSeconds(1), Zone = "other" });

        await UntilAsync(service, "east", hour: 0, kwh: 5);
        await UntilAsync(service, "west", hour: 2, kwh: 10);
    }

    private static Task UntilAsync(TestService service, string sessionId, int hour, double kwh) =>
        Wait.UntilAsync(
            async () =>
            {
                var sent = (await service.RowsAsync<DeliveryRow>()).Find(row => row.SessionId == sessionId)?.Latest;
                var energy = sent?.EnergyBetween(Now.AddHours(hour), Now.AddHours(hour + 1));
                return energy is { } offered && Math.Abs(offered.KilowattHours - kwh) < 0.05;
            },
            $"{sessionId} is offered {kwh} kWh in hour {hour}"
        );
}
