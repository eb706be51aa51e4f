using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Service.Tests;

public sealed class StoringTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Two_writers_in_any_order_store_the_same_state_and_a_reader_misses_no_change(bool onPostgres)
    {
        using var folder = new TempFolder();
        var storage = await StorageAsync(onPostgres, folder);
        var services = await Task.WhenAll(
            TestService.StartAsync(TestService.InboundOnly, storage),
            TestService.StartAsync(TestService.InboundOnly, storage)
        );
        await using var first = services[0];
        await using var second = services[1];
        var messages = Enumerable
            .Range(0, 20)
            .SelectMany(seed => new RandomMessages(new(seed), $"{seed}-").Take(60))
            .ToArray();
        var copy = new InputState();

        var writing = Task.WhenAll(
            new RandomMessages(new(0))
                .Disorder(messages)
                .Chunk(20)
                .Chunk(15)
                .Select(
                    async (batches, writer) =>
                    {
                        foreach (var batch in batches)
                        {
                            Assert.Empty(
                                await services[writer % 2]
                                    .Services.GetRequiredService<IInbox>()
                                    .SubmitAsync(batch, null, Cancel)
                            );
                        }
                    }
                )
        );
        for (var (revision, isLast) = (0L, false); !isLast; await Task.Delay(5, Cancel))
        {
            isLast = writing.IsCompleted;
            revision = await FollowAsync(first.Database, copy, revision);
        }

        await writing;
        var expected = StateText.Merged(messages);
        Assert.Equal(StateText.Of(expected), await StateText.OfAsync(first.Database));

        // A reader's first look leaves out the sessions that have already ended.
        foreach (var ended in expected.Sessions.Values.Where(session => session.EndedAt is not null))
        {
            copy.Sessions.TryAdd(ended.SessionId, ended);
        }

        Assert.Equal(StateText.Of(expected), StateText.Of(copy));
    }

    [Fact]
    public async Task A_message_that_the_database_refuses_is_kept_and_holds_up_no_other()
    {
        await using var service = await TestService.StartAsync(
            TestService.InboundOnly,
            ("Database", await PostgresServer.SharedDatabaseAsync())
        );
        await using var db = service.Database.Open();
        await db.Database.ExecuteSqlRawAsync("ALTER TABLE sessions ADD CHECK (session_id <> 'car-13')", Cancel);
        var inbox = service.Services.GetRequiredService<IInbox>();

        var errors = await Task.WhenAll(
            Enumerable.Range(0, 50).Select(car => inbox.SubmitAsync([Start($"car-{car}")], null, Cancel))
        );

        Assert.Equal([13], errors.Index().Where(result => result.Item.Count > 0).Select(result => result.Index));
        Assert.Equal(49, (await service.RowsAsync<SessionRecord>()).Count);
        Assert.Contains("car-13", Assert.Single(await service.RowsAsync<RejectionRecord>()).Body);
    }

    [Fact]
    public async Task A_schema_that_does_not_fit_is_waited_out_and_rejects_no_message()
    {
        await using var service = await TestService.StartAsync(
            TestService.InboundOnly,
            ("Database", await PostgresServer.SharedDatabaseAsync())
        );
        await using var db = service.Database.Open();
        var inbox = service.Services.GetRequiredService<IInbox>();

        await db.Database.ExecuteSqlRawAsync("ALTER TABLE sessions RENAME departure TO leaves", Cancel);
        await Assert.ThrowsAsync<StorageUnavailableException>(() => inbox.SubmitAsync([Start()], null, Cancel));
        await db.Database.ExecuteSqlRawAsync("ALTER TABLE sessions RENAME leaves TO departure", Cancel);

        Assert.Empty(await inbox.SubmitAsync([Start()], null, Cancel));
        Assert.Empty(await service.RowsAsync<RejectionRecord>());
    }

    [Fact]
    public async Task After_the_wildest_answer_that_is_taken_the_next_revision_can_still_be_confirmed()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        Task<IReadOnlyList<FieldError>> AnswerAsync(long revision) =>
            service
                .Services.GetRequiredService<IInbox>()
                .SubmitAsync(
                    [
                        new SetpointConfirmed
                        {
                            OccurredAt = Now,
                            SessionId = "car",
                            Revision = revision,
                            Accepted = true,
                        },
                    ],
                    null,
                    Cancel
                );

        Assert.Equal("revision", Assert.Single(await AnswerAsync(StatedLimits.Revision + 1)).Field);
        Assert.Empty(await AnswerAsync(StatedLimits.Revision));
        Assert.Empty(await AnswerAsync(StatedLimits.Revision + 1));
        Assert.Single(await AnswerAsync(2 * StatedLimits.Revision));
    }

    [Fact]
    public async Task A_tree_may_reach_the_stated_depth_and_a_cycle_is_stored()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        var inbox = service.Services.GetRequiredService<IInbox>();
        FeederRegistered Level(int depth) =>
            Feeder($"level-{depth}", parentId: depth == 1 ? null : $"level-{depth - 1}");

        Assert.Empty(
            await inbox.SubmitAsync([.. Enumerable.Range(1, StatedLimits.TreeDepth).Select(Level)], null, Cancel)
        );
        Assert.Equal(
            "parentId",
            Assert.Single(await inbox.SubmitAsync([Level(StatedLimits.TreeDepth + 1)], null, Cancel)).Field
        );
        Assert.Empty(await inbox.SubmitAsync([Feeder("a", parentId: "b"), Feeder("b", parentId: "a")], null, Cancel));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Retention_deletes_what_is_over_and_keeps_what_still_holds(bool onPostgres)
    {
        using var folder = new TempFolder();
        await using var service = await TestService.StartAsync(
            TestService.InboundOnly,
            await StorageAsync(onPostgres, folder),
            ("RetentionDays", "2")
        );
        var inbox = service.Services.GetRequiredService<IInbox>();
        await inbox.SubmitAsync(
            [
                Feeder(),
                Limit(5),
                Start("parked"),
                Start("gone"),
                End("gone"),
                Update("stray"),
                Prices((0, 1, 5), (1, 99, 6)),
            ],
            null,
            Cancel
        );
        await inbox.SubmitAsync([Start() with { MaxPowerKw = double.NaN }], null, Cancel);
        await service.Services.GetRequiredService<AlertStore>().RaiseAsync("test", "Old.", null, null, Cancel);
        Assert.Single(await service.RowsAsync<RejectionRecord>());

        service.Clock.Advance(TimeSpan.FromDays(3));

        await Wait.UntilAsync(async () => (await service.RowsAsync<RejectionRecord>()).Count == 0);
        Assert.Empty(await service.RowsAsync<AlertRecord>());
        Assert.Equal(
            StateText.Of(StateText.Merged(Feeder(), Limit(5), Start("parked"), Prices((1, 99, 6)))),
            await StateText.OfAsync(service.Database)
        );
    }

    private static async Task<(string, string)> StorageAsync(bool onPostgres, TempFolder folder) =>
        onPostgres ? ("Database", await PostgresServer.SharedDatabaseAsync()) : ("Data", folder.Path);

    private static async Task<long> FollowAsync(Database database, InputState copy, long revision)
    {
        await using var db = database.Open();
        var changes = await InputFeed.ReadAsync(db, revision, Now, Cancel);
        changes.Feeders.ToList().ForEach(row => copy.Feeders[row.FeederId] = row);
        changes.Limits.ToList().ForEach(row => copy.Limits[(row.FeederId, row.LimitId)] = row);
        changes.Chargers.ToList().ForEach(row => copy.Chargers[row.ChargerId] = row);
        changes.Preferences.ToList().ForEach(row => copy.Preferences[row.Key] = row);
        changes.Series.ToList().ForEach(series => copy.Series[series.Key] = series.Value);
        changes.Sessions.ToList().ForEach(row => copy.Sessions[row.SessionId] = row);
        return changes.Revision;
    }
}
