using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Formats.Bids;

/// <summary>The files that <c>aggregator bids</c> writes.</summary>
public sealed class BidFolder(string folder)
{
    public const string OrdersName = "nordpool.json";

    public string BidPath => PathOf("bids.json");

    /// <param name="possibleProfiles">
    /// Every name that a profile can have. One left from an earlier, larger bid would pass for part of this one.
    /// </param>
    public void WriteBid(BidPublished bid, IEnumerable<string> possibleProfiles)
    {
        Directory.CreateDirectory(PathOf("profiles"));
        Write(BidPath, file => JsonSerializer.Serialize(file, bid, WireJson.Options));
        Write(PathOf("bids.csv"), file => BidCsv.WriteSlots(bid, file));
        Write(PathOf("curves.csv"), file => BidCsv.WriteCurves(bid, file));
        foreach (var stale in possibleProfiles.Except(bid.Profiles.Select(profile => profile.Name)))
        {
            File.Delete(ProfilePath(stale));
        }

        foreach (var profile in bid.Profiles)
        {
            Write(ProfilePath(profile.Name), file => BidCsv.WritePosition(bid, profile, file));
        }
    }

    public void WriteOrders<TOrders>(TOrders orders) =>
        Write(PathOf(OrdersName), file => JsonSerializer.Serialize(file, orders, WireJson.Options));

    public void DeleteOrders() => File.Delete(PathOf(OrdersName));

    private static void Write(string path, Action<Stream> write)
    {
        using var file = File.Create(path);
        write(file);
    }

    private string PathOf(string name) => Path.Combine(folder, name);

    private string ProfilePath(string name) => Path.Combine(folder, "profiles", $"{name}.csv");
}
