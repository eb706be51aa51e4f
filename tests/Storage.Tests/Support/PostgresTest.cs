using Aggregator.TestSupport;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage.Tests;

/// <summary>Gives each test a migrated database of its own.</summary>
public abstract class PostgresTest : IAsyncLifetime
{
    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected string Connection { get; private set; }

    private protected Database Database { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Connection = await PostgresServer.SharedDatabaseAsync();
        Database = Database.Postgres(Connection);
        await Database.MigrateAsync(Cancel);
    }

    public ValueTask DisposeAsync()
    {
        Database.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    private protected LeaseHolder Holder() => new(Database, "test", TimeSpan.FromHours(1));

    protected async Task ExpireLeasesAsync()
    {
        await using var db = Database.Open();
        await db.Set<LeaseHolderRow>()
            .ExecuteUpdateAsync(set => set.SetProperty(holder => holder.ExpiresAtMs, 0), Cancel);
    }

    protected async Task<List<TRow>> AllAsync<TRow>()
        where TRow : class
    {
        await using var db = Database.Open();
        return await db.Set<TRow>().AsNoTracking().ToListAsync();
    }
}
