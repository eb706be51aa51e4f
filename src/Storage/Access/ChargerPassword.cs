using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Aggregator.Storage;

/// <summary>
/// A password that a charger already had. It may be weak, or shared with others, so it is salted and hashed slowly, and
/// opens nothing but that charger's OCPP connection.
/// </summary>
public static class ChargerPassword
{
    private const string Scheme = "pbkdf2-sha512";
    private const int Iterations = 100_000;
    private const int SaltBytes = 16;
    private const int HashBytes = 32;

    // The AuthorizationKey of OCPP 1.6.
    private const int FewestKeyBytes = 16;
    private const int MostKeyBytes = 20;

    public static bool IsTakenOver(this AccessKey key) => key.Hash.StartsWith(Scheme, StringComparison.Ordinal);

    public static AccessKey TakeOver(string chargerId, string password, DateTimeOffset now)
    {
        var salt = RandomNumberGenerator.GetBytes(SaltBytes);
        var hash = Derive(Canonical(Encoding.UTF8.GetBytes(password)), salt, Iterations);
        var stored = $"{Scheme}:{Iterations}:{Convert.ToBase64String(salt)}:{Convert.ToBase64String(hash)}";
        return new(AccessKey.NewId(), stored, KeyRole.Charger, chargerId, now);
    }

    /// <summary>Whether the bytes are the key's secret. This is slow for one that was taken over.</summary>
    public static bool HasPassword(this AccessKey key, byte[] password)
    {
        // An OCPP 1.6 charger is given its key in hexadecimal, and may send the bytes that this stands for.
        var mayBeBinary = password.Length is >= FewestKeyBytes and <= MostKeyBytes;
        return Matches(key, Canonical(password))
            || (mayBeBinary && Matches(key, Encoding.ASCII.GetBytes(Convert.ToHexStringLower(password))));
    }

    private static bool Matches(AccessKey key, byte[] password)
    {
        if (key.Hash.Split(':') is not [Scheme, var iterations, var salt, var hash])
        {
            return key.Hash == AccessKey.HashOf(Encoding.Latin1.GetString(password));
        }

        var derived = Derive(
            password,
            Convert.FromBase64String(salt),
            int.Parse(iterations, CultureInfo.InvariantCulture)
        );
        return CryptographicOperations.FixedTimeEquals(derived, Convert.FromBase64String(hash));
    }

    /// <summary>The case of a password counts, unless it is a key in hexadecimal.</summary>
    private static byte[] Canonical(byte[] password)
    {
        var text = Encoding.Latin1.GetString(password);
        var isKey = text.Length is >= 2 * FewestKeyBytes and <= 2 * MostKeyBytes && text.All(char.IsAsciiHexDigit);
        return isKey ? Encoding.ASCII.GetBytes(text.ToLowerInvariant()) : password;
    }

    private static byte[] Derive(byte[] password, byte[] salt, int iterations) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, iterations, HashAlgorithmName.SHA512, HashBytes);
}
