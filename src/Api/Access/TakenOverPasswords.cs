using System.Collections.Concurrent;
using System.Security.Cryptography;
using Aggregator.Storage;

namespace Aggregator.Api;

/// <summary>
/// Checks the passwords that were taken over from chargers. Their hash is slow, so one is worked out at a time, and a
/// password that was right is recognised without it for as long as its key is valid.
/// </summary>
public sealed class TakenOverPasswords(KeyStore store) : IDisposable
{
    private readonly byte[] _digestKey = RandomNumberGenerator.GetBytes(32);
    private readonly ConcurrentDictionary<string, (string KeyId, byte[] Digest)> _lastRight = [];
    private readonly SemaphoreSlim _hashing = new(1);

    public async Task<bool> AllowsAsync(string chargerId, byte[] password, CancellationToken cancellation)
    {
        var digest = HMACSHA256.HashData(_digestKey, password);
        var wasRight = _lastRight.TryGetValue(chargerId, out var last) && last.Digest.SequenceEqual(digest);
        List<AccessKey> keys;
        try
        {
            keys = (await store.ValidForAsync(chargerId, cancellation)).FindAll(key => key.IsTakenOver());
        }
        catch (Exception failure) when (wasRight && Database.IsOutage(failure))
        {
            return true;
        }

        if (wasRight && keys.Exists(key => key.Id == last.KeyId))
        {
            return true;
        }

        if (keys.Count > 0 && await FindAsync(keys, password, cancellation) is { } right)
        {
            _lastRight[chargerId] = (right.Id, digest);
            return true;
        }

        if (wasRight)
        {
            _lastRight.TryRemove(chargerId, out _);
        }

        return false;
    }

    public void Dispose() => _hashing.Dispose();

    private async Task<AccessKey?> FindAsync(List<AccessKey> keys, byte[] password, CancellationToken cancellation)
    {
        await _hashing.WaitAsync(cancellation);
        try
        {
            return keys.Find(key => key.HasPassword(password));
        }
        finally
        {
            _hashing.Release();
        }
    }
}
