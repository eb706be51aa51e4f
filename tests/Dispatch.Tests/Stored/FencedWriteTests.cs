using Aggregator.Aggregation;
using Aggregator.Aggregation.Plans;
using Aggregator.Contracts;
using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using static Aggregator.Dispatch.Tests.Samples;

namespace Aggregator.Dispatch.Tests.Stored;

/// <summary>The workers' steps taken one at a time against the database, so that something can come between deciding and storing.</summary>
public sealed class FencedWriteTests : PostgresTest
{
    private static readonly LiveSettings Settings = new() { Reserve = 0 };

    private readonly InputState input = new();

    [Fact]
    public async Task A_plan_made_under_a_lease_that_has_since_expired_is_not_stored()
    {
        await using var lease = await StartAsync();
        var (store, plan) = await PlanAsync(lease);

        await ExpireLeasesAsync();

        await Assert.ThrowsAsync<LeaseLostException>(() => store.StoreAsync([plan], Cancel));
        Assert.Empty(await AllAsync<SessionPlanRow>());
        Assert.Empty(await AllAsync<PlanRow>());
    }

    [Fact]
    public async Task A_setpoint_made_under_a_lease_that_has_since_expired_is_not_stored()
    {
        await using var lease = await StartPlannedAsync();
        var (store, batch) = await DispatchAsync(lease);

        await ExpireLeasesAsync();

        await Assert.ThrowsAsync<LeaseLostException>(() => store.StoreAsync(batch, Cancel));
        Assert.Empty(await AllAsync<SetpointRow>());
    }

    [Fact]
    public async Task Of_two_holders_that_take_a_moving_session_for_theirs_the_second_to_write_yields()
    {
        await using var lease = await StartPlannedAsync();
        var (oldStore, oldBatch) = await DispatchAsync(lease);
        await IngestAsync(Feeder("south", 4), Feeder("street", 7, "south"));
        var (newStore, newBatch) = await DispatchAsync(lease);

        await newStore.StoreAsync(newBatch, Cancel);

        await Assert.ThrowsAsync<LeaseLostException>(() => oldStore.StoreAsync(oldBatch, Cancel));
        Assert.Equal(4, Assert.Single(await AllAsync<SetpointRow>()).Schedule.At(Now.AddHours(1)).Kilowatts);
    }

    [Fact]
    public async Task A_setpoint_stored_but_not_published_is_published_unchanged_by_the_next_holder()
    {
        await using var lease = await StartPlannedAsync();
        var (store, batch) = await DispatchAsync(lease);
        await store.StoreAsync(batch, Cancel);

        var (_, next) = await DispatchAsync(lease);

        Assert.Empty(next.Setpoints);
        Assert.Equal(
            Assert.Single(batch.Messages()).Periods,
            Assert.Single(next.Messages(), message => message.Revision == 1).Periods
        );
    }

    [Fact]
    public async Task A_session_that_ended_while_no_dispatcher_ran_still_gets_its_last_setpoint()
    {
        await using var lease = await StartPlannedAsync();
        var (store, batch) = await DispatchAsync(lease);
        await store.StoreAsync(batch, Cancel);
        await IngestAsync(new SessionEnded { OccurredAt = Now, SessionId = "a" });

        var (_, next) = await DispatchAsync(lease);

        Assert.Empty(Assert.Single(next.Messages(), message => message.Revision == 2).Periods);
    }

    [Fact]
    public async Task Two_mirrors_of_one_process_hold_the_same_objects()
    {
        await using var lease = await StartPlannedAsync();
        var (store, batch) = await DispatchAsync(lease);
        var session = Assert.Single(batch.Outgoing);
        session.Delivery = session.Delivery.Published(session.Record, new(), Now);
        await store.StoreAsync(batch, Cancel);

        var (first, second) = ((await LoadAsync()).Sessions["a"], (await LoadAsync()).Sessions["a"]);

        Assert.Same(first.Record, second.Record);
        Assert.Same(first.Plan, second.Plan);
        Assert.Same(first.Delivery, second.Delivery);
    }

    [Fact]
    public async Task A_mirror_that_is_ahead_of_the_database_is_given_up()
    {
        await using var lease = await StartPlannedAsync();
        var liveState = await LoadAsync();
        liveState.Cursor = liveState.Cursor with { Plans = liveState.Cursor.Plans + 1 };

        await Assert.ThrowsAsync<LeaseLostException>(() =>
            new LiveStateLoader(Database, TimeProvider.System).RefreshAsync(liveState, new(), Cancel)
        );
    }

    private async Task<LeaseHolder> StartAsync()
    {
        await IngestAsync(Feeder("street", 7), Car("a", "street"));
        var lease = Holder();
        await lease.ClaimAsync(["street"], Cancel);
        return lease;
    }

    private async Task<LeaseHolder> StartPlannedAsync()
    {
        var lease = await StartAsync();
        var (store, plan) = await PlanAsync(lease);
        await store.StoreAsync([plan], Cancel);
        return lease;
    }

    private async Task IngestAsync(params InboundMessage[] messages)
    {
        Array.ForEach(messages, message => input.Apply(message));
        var changes = input.TakeChanges(Now);
        await using var db = Database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(Cancel);
        await db.RaiseRevisionAsync(Feeds.Input, Cancel);
        await db.UpsertAsync(changes.Feeders, Cancel);
        await db.UpsertAsync(changes.Sessions, Cancel);
        await transaction.CommitAsync(Cancel);
    }

    private async Task<LiveState> LoadAsync()
    {
        LiveState liveState = new();
        await new LiveStateLoader(Database, TimeProvider.System).RefreshAsync(liveState, new(), Cancel);
        return liveState;
    }

    private async Task<(PlanStore, PlanBatch)> PlanAsync(LeaseHolder lease)
    {
        var liveState = await LoadAsync();
        return (
            new(Database, lease, liveState, new()),
            new TreePlanner(liveState, "street", Settings).Plan(new Histories([], Now, Settings), Now)
        );
    }

    private async Task<(DispatchStore, DispatchBatch)> DispatchAsync(LeaseHolder lease)
    {
        var liveState = await LoadAsync();
        Dispatcher dispatcher = new(liveState, new());
        dispatcher.Notice(new(), liveState.Forest.Trees.Keys.ToHashSet(), Now);
        return (new(Database, lease, liveState), dispatcher.Next(Now));
    }
}
