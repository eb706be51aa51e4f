using System.Net.Http.Headers;
using System.Text;

namespace Aggregator.Gateways.Ocpp.Connections;

internal static class BasicPassword
{
    /// <summary>
    /// The passwords that an Authorization header may stand for. OCPP 1.6 configures a key as hex and sends its raw bytes, while other
    /// chargers send the text, so nothing is decoded. A header that is absent, or names another charger, gives the empty password.
    /// </summary>
    public static List<byte[]> FormsOf(string? header, string chargerId)
    {
        var decoded = new byte[header?.Length ?? 0];
        if (!AuthenticationHeaderValue.TryParse(header, out var value)
            || !value.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            || !Convert.TryFromBase64String(value.Parameter ?? "", decoded, out var length))
        {
            return [[]];
        }

        var user = Encoding.UTF8.GetBytes(chargerId + ":");
        var password = decoded.AsSpan(0, length).StartsWith(user) ? decoded[user.Length..length] : [];
        return password.Length is >= 16 and <= 20 ? [Encoding.ASCII.GetBytes(Convert.ToHexStringLower(password)), password] : [password];
    }
}
