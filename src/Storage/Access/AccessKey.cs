using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

public enum KeyRole
{
    Charger,
    GridOperator,
    Market,
    Viewer,
    Administrator,
}

/// <summary>
/// A key, of whose secret only the hash is kept. A revoked key stays, so that revoking the last one does not open the
/// service.
/// </summary>
/// <param name="ChargerId">The one charger that the key stands for. A charger key without it stands for any.</param>
public sealed record AccessKey(string Id, string Hash, KeyRole Role, string? ChargerId, DateTimeOffset CreatedAt)
{
    /// <summary>
    /// The most that OCPP 1.6 takes as a key. In hexadecimal it is 40 characters, the most that 2.0.1 takes.
    /// </summary>
    public const int SecretBytes = 20;

    public DateTimeOffset? RevokedAt { get; init; }

    public static (AccessKey Key, string Secret) Create(KeyRole role, string? chargerId, DateTimeOffset now)
    {
        var secret = RandomNumberGenerator.GetHexString(2 * SecretBytes, lowercase: true);
        return (new(NewId(), HashOf(secret), role, chargerId, now), secret);
    }

    public static string NewId() => RandomNumberGenerator.GetHexString(12, lowercase: true);

    /// <summary>A secret is 160 random bits, so there is nothing for a salt or a slow hash to protect.</summary>
    public static string HashOf(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret.ToLowerInvariant())));
}

internal sealed class AccessKeyTable : IEntityTypeConfiguration<AccessKey>
{
    public void Configure(EntityTypeBuilder<AccessKey> builder)
    {
        builder.ToTable("access_keys").HasIndex(key => key.Hash).IsUnique();
        builder.HasIndex(key => key.ChargerId);
        builder.Property(key => key.Role).HasConversion<string>();
    }
}
