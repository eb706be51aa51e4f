using System.Security.Cryptography;
using System.Text;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// Ids are derived from what the charger sent, so a call that is repeated after a crash gives the same session again.
/// </summary>
internal static class OcppIds
{
    private const int LongestPrefix = 48;

    public static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);

    /// <param name="key">What tells the transaction from the charger's others.</param>
    public static string Session(string chargerId, string key)
    {
        var prefix = chargerId.Take(LongestPrefix).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-');
        return $"{string.Concat(prefix)}-{Digest($"{chargerId}\n{key}")}";
    }

    /// <summary>The feeder that stands for a station at which several cars charge.</summary>
    public static string StationFeeder(string chargerId) =>
        $"ocpp:{(chargerId.Length <= LongestPrefix ? chargerId : Session(chargerId, ""))}";
}
