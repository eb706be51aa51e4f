using System.Collections.Concurrent;
using System.Text;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

/// <summary>
/// Looks keys up in the database each time, so that making or revoking one counts at once in every process.
/// While the database is away the last answers stand, or the metrics could not be read when they are most wanted.
/// </summary>
public sealed class KeyRing(Database database, Listening listening) : IChargerAccess
{
    private readonly ConcurrentDictionary<string, AccessKey> lastSeen = [];
    private volatile bool asksForKeys = listening.BeyondLoopback is not null;

    /// <exception cref="UsageException">The service would be reachable from other machines, with no key to ask for.</exception>
    public async Task CheckListeningAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        asksForKeys |= await db.Set<AccessKey>().AnyAsync(cancellation);
        if (listening.BeyondLoopback is { } url && !await db.Set<AccessKey>().AnyAsync(cancellation))
        {
            throw new UsageException(
                $"Without keys the service listens on loopback only, not on {url}. "
                    + $"Make one with 'aggregator keys create --role administrator', or give --urls {Listening.DefaultUrl}."
            );
        }
    }

    /// <summary>Whether no key was ever made, so that everyone on this machine is an administrator.</summary>
    public async Task<bool> IsOpenAsync(CancellationToken cancellation)
    {
        try
        {
            await using var db = asksForKeys ? null : database.Open();
            if (db is not null && await db.Set<AccessKey>().AnyAsync(cancellation))
            {
                asksForKeys = true;
            }
        }
        catch (Exception failure) when (Database.IsOutage(failure))
        {
            // No key can be made during an outage.
        }

        return !asksForKeys;
    }

    public async Task<AccessKey?> FindAsync(string secret, CancellationToken cancellation)
    {
        if (secret.Length != 2 * AccessKey.SecretBytes)
        {
            return null;
        }

        var hash = AccessKey.HashOf(secret);
        try
        {
            await using var db = database.Open();
            if (
                await db.Set<AccessKey>().AsNoTracking().SingleOrDefaultAsync(key => key.Hash == hash, cancellation) is
                { RevokedAt: null } found
            )
            {
                return lastSeen[hash] = found;
            }

            lastSeen.TryRemove(hash, out _);
            return null;
        }
        catch (Exception failure) when (Database.IsOutage(failure) && lastSeen.TryGetValue(hash, out var seen))
        {
            return seen;
        }
    }

    public async Task<bool> AllowsAsync(string chargerId, ReadOnlyMemory<byte> password, CancellationToken cancellation)
    {
        // An OCPP 1.6 charger is given its key in hexadecimal, and may send the bytes that this stands for.
        var secret =
            password.Length == AccessKey.SecretBytes
                ? Convert.ToHexStringLower(password.Span)
                : Encoding.Latin1.GetString(password.Span);
        return await IsOpenAsync(cancellation)
            || (await FindAsync(secret, cancellation) is { Role: KeyRole.Charger } key && key.ChargerId == chargerId);
    }
}
