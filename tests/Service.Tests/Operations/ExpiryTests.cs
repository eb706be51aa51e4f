using Aggregator.Domain;
using Aggregator.Ingest;
using NodaTime;

namespace Aggregator.Service.Tests;

public sealed class ExpiryTests
{
    [Fact]
    public async Task A_session_whose_end_is_lost_expires_and_its_chargers_fallback_is_kept_free_again()
    {
        await using var service = await TestService.StartAsync(
            ("SessionExpiryHours", "10"),
            ("Market:BuildBids", "false")
        );
        await service.PostAsync(Feeder(maxKw: 11));
        await service.PostAsync(
            new ChargerRegistered
            {
                OccurredAt = Now,
                ChargerId = "charger",
                FeederId = "street",
                MaxPowerKw = 11,
                FallbackKw = 4,
            }
        );
        await service.PostAsync(Start("lost"));
        await service.PostAsync(Start("hungry", "other") with { Departure = Now.AddHours(40), MinEnergyKwh = 1000 });
        await Wait.UntilAsync(async () => await PlannedKwAsync(service, "hungry", Now.AddHours(20)) == 11);

        service.Clock.Advance(TimeSpan.FromHours(15));

        await Wait.UntilAsync(async () => await PlannedKwAsync(service, "hungry", Now.AddHours(20)) == 7);
        var lost = await service.GetAsync("/v1/sessions/lost");
        Assert.Equal(("ended", true), ((string)lost["state"], (bool)lost["isExpired"]));
        Assert.Equal(
            "lost",
            Assert.Single(await service.RowsAsync<AlertRecord>(), alert => alert.Kind == "session-expired").SessionId
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Only_silence_past_the_departure_expires_a_session(bool onPostgres)
    {
        var database = onPostgres ? await PostgresServer.SharedDatabaseAsync() : null;
        await using var service = await TestService.StartAsync(TestService.InboundOnly, ("Database", database));
        foreach (var id in new[] { "silent", "refusing", "talking", "accepting", "slow-clock" })
        {
            await service.PostAsync(Start(id));
        }

        await service.PostAsync(Start("long-stay") with { Departure = Now.AddDays(9) });
        await service.PostAsync(Start("until-monday") with { Departure = null, DriverId = "driver" });
        await service.PostAsync(
            new PreferencesUpdated
            {
                OccurredAt = Now,
                DriverId = "driver",
                ReadyBy = new() { Monday = new(7, 0) },
            }
        );
        var later = Now.AddDays(4);
        service.Clock.SetUtcNow(later);
        await service.PostAsync(Update("talking") with { OccurredAt = later });
        await service.PostAsync(Update("slow-clock") with { PowerKw = 0 });
        await service.PostAsync(
            new SetpointConfirmed
            {
                OccurredAt = later,
                SessionId = "accepting",
                Revision = 1,
                Accepted = true,
            }
        );
        await service.PostAsync(
            new SetpointConfirmed
            {
                OccurredAt = later,
                SessionId = "refusing",
                Revision = 1,
                Accepted = false,
            }
        );

        await using var db = service.Database.Open();
        await new SilentSessions(TimeSpan.FromDays(3), DateTimeZone.Utc).ExpireAsync(db, later, Cancel);

        var ended = (await service.RowsAsync<SessionRecord>()).Where(session => session.EndedAt is not null);
        Assert.Equal(["refusing", "silent"], ended.Select(session => session.SessionId).Order());
    }

    [Fact]
    public async Task A_reading_for_an_unknown_id_is_no_car_until_its_start_arrives()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        await service.PostAsync(Update() with { DeliveredKwh = 1 });

        Assert.Equal(0, (int)(await service.GetAsync("/v1/overview"))["sessions"]);
        Assert.Empty((await service.GetAsync("/v1/sessions"))["items"].AsArray());
        Assert.Empty((await service.GetAsync("/v1/sessions?state=active"))["items"].AsArray());

        await service.PostAsync(Start());

        Assert.Equal(1, (int)(await service.GetAsync("/v1/overview"))["sessions"]);
        Assert.Equal(
            1,
            (double)
                Assert.Single((await service.GetAsync("/v1/sessions?state=active"))["items"].AsArray())["deliveredKwh"]
        );
    }

    private static async Task<double?> PlannedKwAsync(TestService service, string sessionId, DateTimeOffset at) =>
        (await service.RowsAsync<SessionPlanRow>())
            .Find(plan => plan.SessionId == sessionId)
            ?.Schedule.At(at)
            .Kilowatts;
}
