using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Keeps the access keys.</summary>
public sealed class KeyStore(Database database)
{
    /// <summary>Whether a key was ever made. A revoked one counts.</summary>
    public async Task<bool> AnyAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<AccessKey>().AnyAsync(cancellation);
    }

    public async Task<AccessKey?> FindByHashAsync(string hash, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<AccessKey>().AsNoTracking().SingleOrDefaultAsync(key => key.Hash == hash, cancellation);
    }

    /// <summary>Those that are tied to a charger, and not revoked.</summary>
    public async Task<List<AccessKey>> ValidForAsync(string chargerId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<AccessKey>()
            .AsNoTracking()
            .Where(key => key.ChargerId == chargerId && key.RevokedAt == null)
            .ToListAsync(cancellation);
    }

    /// <summary>Oldest first.</summary>
    public async Task<List<AccessKey>> ListAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<AccessKey>().AsNoTracking().OrderBy(key => key.CreatedAt).ToListAsync(cancellation);
    }

    public async Task AddAsync(AccessKey key, CancellationToken cancellation)
    {
        await using var db = database.Open();
        db.Add(key);
        await db.SaveChangesAsync(cancellation);
    }

    /// <param name="idOrSecret">Whoever finds a leaked secret may not know its id, so either will do.</param>
    /// <returns>The key, or null if there is no such key.</returns>
    public async Task<AccessKey?> RevokeAsync(string idOrSecret, DateTimeOffset now, CancellationToken cancellation)
    {
        var hash = AccessKey.HashOf(idOrSecret);
        await using var db = database.Open();
        var found = await db.Set<AccessKey>()
            .AsNoTracking()
            .SingleOrDefaultAsync(key => key.Id == idOrSecret || key.Hash == hash, cancellation);
        if (found is null)
        {
            return null;
        }

        var revoked = found with { RevokedAt = found.RevokedAt ?? now };
        db.Update(revoked);
        await db.SaveChangesAsync(cancellation);
        return revoked;
    }
}
