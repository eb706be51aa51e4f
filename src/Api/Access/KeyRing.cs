using System.Collections.Concurrent;
using System.Text;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Api;

/// <summary>
/// Looks keys up in the database each time, so that making or revoking one counts at once in every process.
/// While the database is away the last answers stand, or the metrics could not be read when they are most wanted.
/// </summary>
public sealed class KeyRing(KeyStore store, TakenOverPasswords takenOver, Listening listening) : IChargerAccess
{
    private readonly ConcurrentDictionary<string, AccessKey> _lastSeen = [];
    private volatile bool _asksForKeys = listening.BeyondLoopback is not null;

    /// <exception cref="UsageException">
    /// The service would be reachable from other machines, with no key to ask for.
    /// </exception>
    public async Task CheckListeningAsync(CancellationToken cancellation)
    {
        var hasKeys = await store.AnyAsync(cancellation);
        _asksForKeys |= hasKeys;
        if (listening.BeyondLoopback is { } url && !hasKeys)
        {
            throw new UsageException(
                $"Without keys the service listens on loopback only, not on {url}. "
                    + "Make one with 'aggregator keys create --role administrator', "
                    + $"or give --urls {Listening.DefaultUrl}."
            );
        }
    }

    /// <summary>Whether no key was ever made, so that everyone on this machine is an administrator.</summary>
    public async Task<bool> IsOpenAsync(CancellationToken cancellation)
    {
        try
        {
            if (!_asksForKeys && await store.AnyAsync(cancellation))
            {
                _asksForKeys = true;
            }
        }
        catch (Exception failure) when (Database.IsOutage(failure))
        {
            // No key can be made during an outage.
        }

        return !_asksForKeys;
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
            if (await store.FindByHashAsync(hash, cancellation) is { RevokedAt: null } found)
            {
                _lastSeen[hash] = found;
                return found;
            }

            _lastSeen.TryRemove(hash, out _);
            return null;
        }
        catch (Exception failure) when (Database.IsOutage(failure) && _lastSeen.TryGetValue(hash, out var seen))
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
        if (await IsOpenAsync(cancellation))
        {
            return true;
        }

        if (await FindAsync(secret, cancellation) is { Role: KeyRole.Charger } key && key.ChargerId == chargerId)
        {
            return true;
        }

        return !password.IsEmpty && await takenOver.AllowsAsync(chargerId, password.ToArray(), cancellation);
    }
}
