using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage.Tests;

public sealed class ContextPoolTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_context_is_used_again_with_nothing_left_of_its_last_use(bool onPostgres)
    {
        using var folder = new TempFolder();
        using var database = onPostgres
            ? Database.Postgres(await PostgresServer.SharedDatabaseAsync())
            : Database.Sqlite(folder.Path);
        await database.MigrateAsync(Cancel);

        var first = database.Open();
        await first.Database.BeginTransactionAsync(Cancel);
        first.Add(NewKey());
        await first.SaveChangesAsync(Cancel);
        first.Add(NewKey());
        first.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        await first.DisposeAsync();

        await using var second = await OpenAgainAsync(database, first);
        Assert.Null(second.Database.CurrentTransaction);
        Assert.Empty(second.ChangeTracker.Entries());
        Assert.Equal(QueryTrackingBehavior.TrackAll, second.ChangeTracker.QueryTrackingBehavior);
        Assert.Empty(await second.Set<AccessKey>().ToListAsync(Cancel));
    }

    private static AccessKey NewKey() => AccessKey.Create(KeyRole.Viewer, null, DateTimeOffset.UnixEpoch).Key;

    /// <summary>The migration has left a context of its own in the pool, which may come first.</summary>
    private static async Task<AggregatorDb> OpenAgainAsync(Database database, AggregatorDb used)
    {
        var next = database.Open();
        if (next != used)
        {
            await next.DisposeAsync();
            next = database.Open();
        }

        Assert.Same(used, next);
        return next;
    }
}
