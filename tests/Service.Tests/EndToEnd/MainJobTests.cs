using System.Net;
using System.Text.Json;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Scenarios;
using Aggregator.Ingest;
using Aggregator.Planning;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Reports;

namespace Aggregator.Service.Tests;

/// <summary>200 cars plug in, a limit is cut, and cars leave. After each step the setpoints must be as good as a plan made afresh.</summary>
public sealed class MainJobTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task A_generated_day_gets_optimal_setpoints(bool overAmqp) =>
        RunAsync(GeneratedDay.Create(new()), overAmqp, (_, _) => Task.CompletedTask);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Group", "SharedMaterial")]
    public async Task A_real_day_gets_setpoints_that_a_linear_program_cannot_better(bool overAmqp)
    {
        using var folder = new TempFolder();
        await SharedMaterial.RunToolAsync("make-scenario", folder["real"]);

        await RunAsync(ScenarioFolder.Read(folder["real"]), overAmqp, async (input, schedules) =>
        {
            var shortfalls = input.Sessions.Zip(schedules, (session, schedule) =>
                new Shortfall(session.Id, session.MinEnergy - schedule.Energy, null)
            );
            ScenarioFolder.Write(folder["scenario"], input);
            OutputFolder.Write(
                folder["out"],
                new(
                    input,
                    new(schedules, [.. shortfalls.Where(shortfall => shortfall.Missing > Energy.Zero)]),
                    TimeSpan.Zero
                )
            );
            Assert.Contains(
                "\n0 faults",
                await SharedMaterial.RunToolAsync(
                    "check-plan",
                    folder["scenario"],
                    folder["out"],
                    "--optimum",
                    "--slack",
                    "0.1"
                )
            );
        });
    }

    [Fact]
    public async Task A_session_on_an_unknown_feeder_waits_at_zero_with_an_alert()
    {
        await using var service = await TestService.StartOnServersAsync();
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        var (alerts, setpoints) = (
            await amqp.ListenAsync("alert-raised"),
            await amqp.ListenAsync("setpoint-issued", "charger")
        );

        await amqp.PublishAsync("session-started", Start());

        await Wait.UntilAsync(() =>
            !setpoints.IsEmpty && alerts.Any(alert => (string)alert.Message["sessionId"] == "car")
        );
        Assert.All(setpoints, setpoint => Assert.Empty(setpoint.Message["periods"].AsArray()));
        Assert.All(alerts, alert => Assert.Equal(alert.RoutingKey, (string)alert.Message["kind"]));
        await amqp.PublishAsync("feeder-registered", Feeder());
        await Wait.UntilAsync(() => setpoints.Last().Message["periods"].AsArray().Count > 0);
    }

    private static async Task RunAsync(PlanInput day, bool overAmqp, Func<PlanInput, Schedule[], Task> referee)
    {
        await using var service = await (overAmqp ? TestService.StartOnServersAsync() : TestService.StartAsync());
        await using var amqp = overAmqp ? await BareAmqp.ConnectAsync(service.Broker) : null;
        var heard = overAmqp ? await amqp.ListenAsync("setpoint-issued") : null;
        var input = day.PluggedInAt(Now);

        await SendAsync(input.Messages());
        var before = await SettleAsync();

        // Cut a street so far that its cars go short, and must gain when others leave.
        var street = input.Feeders.Single(feeder => feeder.Id == input.Sessions[0].FeederId);
        var cut = Math.Floor(street.BaseLoad.Periods.Min(load => load.Power.Kilowatts) + 10);
        var limited = street with { Limits = [.. street.Limits, new(Now, input.End, new(Power.FromKilowatts(cut)))] };
        input = input with { Feeders = [.. input.Feeders.Select(feeder => feeder == street ? limited : feeder)] };
        await SendAsync([Limit(cut, street.Id) with { LimitId = "cut" }]);
        var lowered = await SettleAsync();

        var onStreet = input
            .Sessions.Where(session => session.FeederId == street.Id)
            .Select(session => session.Id)
            .ToList();
        var (leaving, staying) = (onStreet[..(onStreet.Count / 2)], onStreet[(onStreet.Count / 2)..]);
        input = input with { Sessions = [.. input.Sessions.Where(session => !leaving.Contains(session.Id))] };
        await SendAsync(leaving.Select(id => End(id) with { OccurredAt = Now }));
        var freed = await SettleAsync();

        Assert.True(onStreet.Sum(id => lowered[id]) < onStreet.Sum(id => before[id]) - 10);
        Assert.True(staying.Sum(id => freed[id]) > staying.Sum(id => lowered[id]) + 1);

        async Task SendAsync(IEnumerable<InboundMessage> messages)
        {
            foreach (var kind in messages.GroupBy(message => MessageKind.Of(message).Name))
            {
                if (overAmqp)
                {
                    await amqp.PublishAsync(kind.Key, kind);
                }
                else
                {
                    Assert.Equal(
                        HttpStatusCode.Accepted,
                        (await service.PostAsync(kind.Key, Json(kind.ToArray<object>()))).StatusCode
                    );
                }
            }
        }

        async Task<Dictionary<string, double>> SettleAsync()
        {
            var best = Outcome.Of(input, Planner.Plan(input));
            Schedule[] schedules = [];
            await Wait.UntilAsync(async () =>
            {
                var latest = (
                    overAmqp ? heard.Select(item => item.Message.ToJsonString()) : await PollAsync(service, input)
                )
                    .Select(json => JsonSerializer.Deserialize<SetpointIssued>(json, WireJson.Options))
                    .ToLookup(setpoint => setpoint.SessionId);
                schedules =
                [
                    .. input.Sessions.Select(session =>
                        latest[session.Id].MaxBy(setpoint => setpoint.Revision)?.ToSchedule() ?? Schedule.Empty
                    ),
                ];
                var outcome = Outcome.Of(input, new(schedules, []));
                return outcome.WorstOverload == Power.Zero
                    && Math.Abs(outcome.Cost - best.Cost) <= 0.001 * best.Cost
                    && Math.Abs((outcome.Energy - best.Energy).KilowattHours) < 0.5;
            });
            await referee(input, schedules);
            return input
                .Sessions.Zip(schedules)
                .ToDictionary(pair => pair.First.Id, pair => pair.Second.Energy.KilowattHours);
        }
    }

    private static async Task<List<string>> PollAsync(TestService service, PlanInput input)
    {
        List<string> setpoints = [];
        foreach (var session in input.Sessions)
        {
            using var response = await service.Http.GetAsync($"/v1/sessions/{session.Id}/setpoint", Cancel);
            if (response.StatusCode == HttpStatusCode.NotFound)
            {
                break;
            }

            setpoints.Add(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync(Cancel));
        }

        return setpoints;
    }
}
