using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

public static class PreferenceQueries
{
    /// <summary>Loads the preferences that bear on some sessions.</summary>
    public static async Task<Preferences> LoadAsync(
        AggregatorDb db,
        IEnumerable<SessionRecord> sessions,
        CancellationToken cancellation
    )
    {
        var ownerIds = sessions.SelectMany(Preferences.KeysOf).Select(key => key.OwnerId).Distinct().ToList();
        var stored = db.Set<PreferenceRecord>().AsNoTracking().Where(row => ownerIds.Contains(row.OwnerId));
        return new(await stored.ToListAsync(cancellation));
    }
}
