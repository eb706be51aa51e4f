using Aggregator.Aggregation;
using Aggregator.Aggregation.Bids;
using Aggregator.Domain;
using Aggregator.Studies.Generation;
using Aggregator.TestSupport;

namespace Aggregator.Market.Tests;

public sealed class GivingWayTests
{
    [Fact]
    public void A_bid_can_be_held_after_every_solve_and_every_slot_of_its_envelope_and_curves()
    {
        var steps = 0;

        var bid = new Bidder("NO1", "EUR", [], new() { Profiles = 1 }).Bid(
            GeneratedDay.Create(new() { Sessions = 5 }),
            () => steps++
        );

        Assert.Equal(1 + (3 * bid.Curves.Count), steps);
    }

    [Fact]
    public async Task The_pacer_waits_while_the_service_is_busy_and_a_shutdown_ends_the_wait()
    {
        using var shutdown = new CancellationTokenSource();
        var looks = 0;
        var pacer = new Pacer(IsBusy, shutdown.Token);
        await Task.Delay(TimeSpan.FromMilliseconds(50), TestContext.Current.CancellationToken);

        Assert.Throws<OperationCanceledException>(pacer.GiveWay);
        Assert.Equal(1, looks);

        bool IsBusy()
        {
            shutdown.Cancel();
            return ++looks > 0;
        }
    }

    [Fact]
    public async Task The_planners_mirror_is_read_only_after_a_refresh_that_began_after_the_question()
    {
        var (lender, before, after) = (new SharedLiveState(), new LiveState(), new LiveState());
        var (seen, failing) = (Read(liveState => liveState), Read(_ => throw new FormatException()));
        var changes = new LiveStateChanges();
        changes.In(before.Forest.TreeOf("nowhere"));

        Lend(before, changes);
        Lend(after, new());

        Assert.Same(after, await seen);
        await Assert.ThrowsAsync<FormatException>(() => failing);
        await Wait.UntilAsync(() =>
        {
            Lend(after, new());
            return !lender.IsBusy;
        });

        // A worker that stays away is in the middle of a plan.
        await Wait.UntilAsync(() => lender.IsBusy);

        Task<LiveState> Read(Func<LiveState, LiveState> read) =>
            lender.ReadAsync(read, TestContext.Current.CancellationToken);

        void Lend(LiveState liveState, LiveStateChanges changed) =>
            lender.Lend(liveState, changed, new Histories([], Given.Noon, new()));
    }
}
