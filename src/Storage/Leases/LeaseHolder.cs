using System.Runtime.CompilerServices;
using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>
/// What the holder knew may have been overtaken by another. It must forget it, claim again and load afresh.
/// </summary>
public sealed class LeaseLostException(string message) : Exception(message);

/// <summary>
/// Shares named pieces of work evenly among the processes of one role. All of a holder's leases hang on one row with
/// one fencing token. A write locks that row and checks that it has not expired; a takeover must delete it first. So a
/// write either commits before the takeover, and the next holder reads it, or does not commit at all. Use an instance
/// from one loop only.
/// </summary>
/// <param name="duration">
/// How long the others wait for a holder that has died. It runs in real time, on the database's clock.
/// </param>
public sealed class LeaseHolder(Database database, string role, TimeSpan duration) : IAsyncDisposable
{
    /// <summary>The name of work too small to count towards a share. It goes to whoever asks first.</summary>
    public const string Leftovers = Tree.Unplaced;

    public static readonly TimeSpan DefaultDuration = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _stop = new();
    private Task? _renewal;
    private long _token;

    /// <summary>The fencing token, or 0 before the first claim and after a loss.</summary>
    public long Token => Volatile.Read(ref _token);

    private long DurationMs => (long)duration.TotalMilliseconds;

    /// <summary>The tokens of a role's holders that have not expired.</summary>
    public static Task<List<long>> LiveTokensAsync(AggregatorDb db, string role, CancellationToken cancellation)
    {
        const string Live =
            """SELECT token AS "Value" FROM lease_holders WHERE role = {0} AND expires_at_ms > NOW_MS""";
        return db.Database.SqlQuery<long>(Sql(db, Live, role)).ToListAsync(cancellation);
    }

    /// <summary>
    /// Takes free names up to an even share, gives back any beyond it, and returns those held. Call it about once a
    /// second.
    /// </summary>
    /// <exception cref="LeaseLostException">The earlier leases have expired. The next call starts anew.</exception>
    public async Task<HashSet<string>> ClaimAsync(IReadOnlyCollection<string> names, CancellationToken cancellation)
    {
        await using var db = database.Open();
        if (Token == 0)
        {
            await JoinAsync(db, cancellation);
        }

        await db.Database.ExecuteSqlAsync(
            Sql(db, "DELETE FROM lease_holders WHERE role = {0} AND expires_at_ms <= NOW_MS", role),
            cancellation
        );
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await FenceAsync(db, cancellation);
        var holders = await db.Set<LeaseHolderRow>().CountAsync(holder => holder.Role == role, cancellation);
        var leases = db.Set<LeaseRow>().Where(lease => lease.Role == role);
        var taken = await leases
            .AsNoTracking()
            .ToDictionaryAsync(lease => lease.Name, lease => lease.Token, cancellation);

        // Everyone inserts in the same order, so two claims cannot deadlock.
        var ordered = names.Order(StringComparer.Ordinal).ToList();
        var share = (names.Count(name => name != Leftovers) + holders - 1) / holders;
        var held = WithinShare(ordered.FindAll(name => taken.GetValueOrDefault(name) == Token), share);
        var surplus = taken.Keys.Where(name => taken[name] == Token && !held.Contains(name)).ToList();
        foreach (var name in ordered.Where(name => !taken.ContainsKey(name)))
        {
            var counted = held.Contains(Leftovers) ? held.Count - 1 : held.Count;
            if (name != Leftovers && counted >= share)
            {
                break;
            }

            if (await TryTakeAsync(db, name, cancellation))
            {
                held.Add(name);
            }
        }

        if (surplus.Count > 0)
        {
            await leases.Where(lease => surplus.Contains(lease.Name)).ExecuteDeleteAsync(cancellation);
        }

        await transaction.CommitAsync(cancellation);
        return held;
    }

    /// <summary>
    /// Call this first in every transaction that writes under a lease. Nobody can take over until that transaction
    /// ends.
    /// </summary>
    /// <exception cref="LeaseLostException">The leases have expired.</exception>
    public async Task FenceAsync(AggregatorDb db, CancellationToken cancellation)
    {
        if (!await TryRenewAsync(db, cancellation))
        {
            var expired = Interlocked.Exchange(ref _token, 0);
            throw new LeaseLostException($"The {role} leases with token {expired} have expired.");
        }
    }

    /// <summary>Gives all leases back, so that the others need not wait for them to expire.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await (_renewal ?? Task.CompletedTask);
        _stop.Dispose();
        var leaving = Token;
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        await AttemptAsync(db =>
            db.Set<LeaseHolderRow>().Where(holder => holder.Token == leaving).ExecuteDeleteAsync(timeout.Token)
        );
    }

    private static HashSet<string> WithinShare(List<string> mine, int share) =>
        [.. mine.Where(name => name == Leftovers), .. mine.Where(name => name != Leftovers).TakeLast(share)];

    /// <summary>Puts the database's own clock in place of NOW_MS.</summary>
    private static FormattableString Sql(AggregatorDb db, string text, params object[] arguments)
    {
        var now =
            db is PostgresDb
                ? "(extract(epoch FROM clock_timestamp()) * 1000)::bigint"
                : "CAST(unixepoch('subsec') * 1000 AS INTEGER)";
        return FormattableStringFactory.Create(text.Replace("NOW_MS", now, StringComparison.Ordinal), arguments);
    }

    private async Task JoinAsync(AggregatorDb db, CancellationToken cancellation)
    {
        if (_renewal is null && db is SqliteDb)
        {
            // The embedded service is one process, so any other holder is its own earlier run.
            await db.Set<LeaseHolderRow>().Where(holder => holder.Role == role).ExecuteDeleteAsync(cancellation);
        }

        const string Insert = """
            INSERT INTO lease_holders (role, process, expires_at_ms) VALUES ({0}, {1}, NOW_MS + {2})
            RETURNING token AS "Value"
            """;
        var join = Sql(db, Insert, role, $"{Environment.MachineName}:{Environment.ProcessId}", DurationMs);
        Volatile.Write(ref _token, (await db.Database.SqlQuery<long>(join).ToListAsync(cancellation)).Single());
        _renewal ??= KeepRenewingAsync();
    }

    private async Task<bool> TryTakeAsync(AggregatorDb db, string name, CancellationToken cancellation)
    {
        FormattableString insert =
            $"INSERT INTO leases (role, name, token) VALUES ({role}, {name}, {Token}) ON CONFLICT DO NOTHING";
        return await db.Database.ExecuteSqlAsync(insert, cancellation) == 1;
    }

    private async Task<bool> TryRenewAsync(AggregatorDb db, CancellationToken cancellation)
    {
        const string Renew =
            "UPDATE lease_holders SET expires_at_ms = NOW_MS + {0} WHERE token = {1} AND expires_at_ms > NOW_MS";
        return await db.Database.ExecuteSqlAsync(Sql(db, Renew, DurationMs, Token), cancellation) == 1;
    }

    /// <summary>Keeps the leases through a long plan. A failure here shows at the next fence.</summary>
    private async Task KeepRenewingAsync()
    {
        using var timer = new PeriodicTimer(duration / 5);
        using var ending = _stop.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            await AttemptAsync(db => TryRenewAsync(db, _stop.Token));
        }
    }

    private async Task AttemptAsync(Func<AggregatorDb, Task> work)
    {
        try
        {
            await using var db = database.Open();
            await work(db);
        }
        catch (Exception)
        {
            // At worst the leases expire. A failure that lasts also fails the next claim, which reports it.
        }
    }
}
