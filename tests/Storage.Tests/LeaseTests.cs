using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage.Tests;

public sealed class LeaseTests : PostgresTest
{
    private static readonly string[] Names = ["a", "b", "c", "d"];

    [Fact]
    public async Task Holders_come_to_share_the_names_evenly_and_never_hold_the_same()
    {
        await using var first = Holder();
        await using var second = Holder();

        Assert.Equal(Names, (await first.ClaimAsync(Names, Cancel)).Order());
        Assert.Empty(await second.ClaimAsync(Names, Cancel));
        Assert.Equal(["c", "d"], (await first.ClaimAsync(Names, Cancel)).Order());
        Assert.Equal(["a", "b"], (await second.ClaimAsync(Names, Cancel)).Order());
    }

    [Fact]
    public async Task Two_trees_go_to_two_holders_whichever_has_the_leftovers()
    {
        string[] names = [LeaseHolder.Leftovers, "a", "b"];
        await using var first = Holder();
        await using var second = Holder();
        await first.ClaimAsync(names, Cancel);
        await second.ClaimAsync(names, Cancel);

        Assert.Equal([LeaseHolder.Leftovers, "b"], (await first.ClaimAsync(names, Cancel)).Order());
        Assert.Equal(["a"], await second.ClaimAsync(names, Cancel));
    }

    [Fact]
    public async Task Claims_at_the_same_moment_give_no_name_twice()
    {
        var names = Enumerable.Range(0, 60).Select(number => $"tree-{number}").ToList();
        var holders = Enumerable.Range(0, 6).Select(_ => Holder()).ToList();
        for (var round = 0; round < 4; round++)
        {
            await Task.WhenAll(holders.Select(holder => holder.ClaimAsync(names, Cancel)));
        }

        var held = await Task.WhenAll(holders.Select(holder => holder.ClaimAsync(names, Cancel)));
        await Task.WhenAll(holders.Select(holder => holder.DisposeAsync().AsTask()));

        Assert.Equal(names.Order(), held.SelectMany(share => share).Order());
    }

    [Fact]
    public async Task An_expired_holder_is_fenced_off_even_before_anyone_takes_over_and_returns_with_a_higher_token()
    {
        await using var holder = Holder();
        await holder.ClaimAsync(Names, Cancel);
        var token = holder.Token;
        await ExpireLeasesAsync();

        await using var db = Database.Open();
        await Assert.ThrowsAsync<LeaseLostException>(() => holder.FenceAsync(db, Cancel));

        Assert.Equal(Names, (await holder.ClaimAsync(Names, Cancel)).Order());
        Assert.True(holder.Token > token);
    }

    [Fact]
    public async Task Renewals_go_on_after_one_was_refused()
    {
        await using var holder = new LeaseHolder(Database, "refused", TimeSpan.FromSeconds(2));
        await holder.ClaimAsync(Names, Cancel);
        await using var db = Database.Open();

        // A sequence counts the tries, since a rollback does not take its numbers back. The first of them fails.
        await db.Database.ExecuteSqlRawAsync(
            """
            UPDATE lease_holders SET expires_at_ms = expires_at_ms + 600000;
            CREATE SEQUENCE tries;
            ALTER TABLE lease_holders ADD CHECK (nextval('tries') > 1) NOT VALID;
            """,
            Cancel
        );

        await Wait.UntilAsync(async () =>
            await db.Database.SqlQueryRaw<long>("""SELECT last_value AS "Value" FROM tries""").SingleAsync(Cancel) > 1
        );
    }

    [Fact]
    public async Task A_holder_that_leaves_is_not_waited_for()
    {
        await using var second = Holder();
        await using (var first = Holder())
        {
            await first.ClaimAsync(Names, Cancel);
        }

        Assert.Equal(Names, (await second.ClaimAsync(Names, Cancel)).Order());
    }

    [Fact]
    public async Task The_embedded_service_does_not_wait_for_its_own_earlier_run_and_takes_no_token_twice()
    {
        using TempFolder folder = new();
        using var embedded = Database.Sqlite(folder.Path);
        await embedded.MigrateAsync(Cancel);
        await using LeaseHolder killed = new(embedded, "test", TimeSpan.FromHours(1));
        await using LeaseHolder restarted = new(embedded, "test", TimeSpan.FromHours(1));
        await killed.ClaimAsync(Names, Cancel);

        Assert.Equal(Names, (await restarted.ClaimAsync(Names, Cancel)).Order());
        await Assert.ThrowsAsync<LeaseLostException>(() => killed.ClaimAsync(Names, Cancel));
    }
}
