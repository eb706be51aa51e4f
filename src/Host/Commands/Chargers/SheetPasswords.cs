using System.Text;
using Aggregator.Formats;
using Aggregator.Formats.Chargers;
using Aggregator.Storage;

namespace Aggregator.Host.Commands;

/// <summary>The keys to add and revoke, so that each charger has the spreadsheet's password, or else some password.</summary>
internal sealed class SheetPasswords
{
    private readonly DateTimeOffset _now;

    public SheetPasswords(SiteSheet sheet, IEnumerable<AccessKey> stored, DateTimeOffset now)
    {
        _now = now;
        var keysOf = stored.ToLookup(key => key.ChargerId);
        foreach (var charger in sheet.Chargers)
        {
            if (charger.Password is { } password)
            {
                TakeOver(charger, password, [.. keysOf[charger.Id]]);
            }
            else if (keysOf[charger.Id].All(key => key.RevokedAt is not null))
            {
                Made.Add(AccessKey.Create(KeyRole.Charger, charger.Id, now));
            }
        }
    }

    public List<(AccessKey Key, string Secret)> Made { get; } = [];

    public List<AccessKey> TakenOver { get; } = [];

    /// <summary>The earlier keys of chargers whose password has changed.</summary>
    public List<AccessKey> Revoked { get; } = [];

    public List<FileFault> Faults { get; } = [];

    private void TakeOver(SheetCharger charger, string password, List<AccessKey> keys)
    {
        var bytes = Encoding.UTF8.GetBytes(password);
        var valid = keys.FindAll(key => key.RevokedAt is null);
        if (valid.Exists(key => key.HasPassword(bytes)))
        {
            return;
        }

        if (keys.Except(valid).Any(key => key.HasPassword(bytes)))
        {
            Faults.Add(charger.Line.Fault("this password was revoked or replaced. Give another, or empty the cell."));
            return;
        }

        TakenOver.Add(ChargerPassword.TakeOver(charger.Id, password, _now));
        Revoked.AddRange(valid.Select(key => key with { RevokedAt = _now }));
    }
}
