using System.Net.Http.Headers;
using System.Text;

namespace Aggregator.Gateways.Ocpp.Connections;

internal static class BasicPassword
{
    /// <summary>
    /// The password in an Authorization header, as bytes, because in OCPP 1.6 it need not be text.
    /// It is empty where the header is absent or names another charger.
    /// </summary>
    public static byte[] Of(string? header, string chargerId)
    {
        var decoded = new byte[header?.Length ?? 0];
        if (
            !AuthenticationHeaderValue.TryParse(header, out var value)
            || !value.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            || !Convert.TryFromBase64String(value.Parameter ?? "", decoded, out var length)
        )
        {
            return [];
        }

        var user = Encoding.UTF8.GetBytes(chargerId + ":");
        return decoded.AsSpan(0, length).StartsWith(user) ? decoded[user.Length..length] : [];
    }
}
